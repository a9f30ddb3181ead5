//! What the fuzz targets share.

pub mod body;
mod columns;
pub mod layout;
pub mod mutation;
pub mod piece;
pub mod recipe;
pub mod second_decoder;

use std::sync::LazyLock;

use fastrand::Rng;
use hufflane::{DecodeOptions, Dictionary, Level, Reference, SharedTable};
use hufflane_logic::search::Options;

/// Enough for the largest block, and little enough to keep each run short.
pub const OUTPUT_LIMIT: usize = 1 << 21;

/// How every stream starts, before its version.
pub const MAGIC: &[u8] = b"\xB7\x4C";

const SAVED_TABLE: &[u8] = include_bytes!("../../tests/golden/text.table");

/// The table that the golden streams, which seed the targets, use.
pub static TABLE: LazyLock<SharedTable> =
    LazyLock::new(|| SharedTable::from_bytes(SAVED_TABLE).unwrap());

/// The same for their dictionary.
pub static DICTIONARY: LazyLock<Dictionary> = LazyLock::new(hufflane_tests::log_dictionary);

/// And for their reference.
pub static REFERENCE: LazyLock<Reference> = LazyLock::new(hufflane_tests::log_reference);

pub fn decode_options() -> DecodeOptions {
    DecodeOptions::new()
        .table(TABLE.clone())
        .dictionary(DICTIONARY.clone())
        .reference(REFERENCE.clone())
        .max_output(OUTPUT_LIMIT as u64)
}

/// Any level but `Max`, which would take too long on long input, and has a target of its own.
pub fn level(choice: u8) -> Level {
    [Level::Fast, Level::Balanced, Level::Best][usize::from(choice) % 3]
}

/// Choices that depend on the input alone, so that a failure repeats. Any mutation draws them
/// anew, so the corpus cannot drift towards the inputs that get a slow check.
pub fn choices_for(input: &[u8]) -> Rng {
    Rng::with_seed(crc32fast::hash(input).into())
}

/// A short search that does not depend on the clock.
pub fn short_search() -> Options {
    Options::new().time_limit(None).step_limit(50)
}
