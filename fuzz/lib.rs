//! What the fuzz targets share.

use std::sync::LazyLock;

use hufflane::{DecodeOptions, SharedTable};
use hufflane_logic::search::Options;

/// Enough for the largest block, and little enough to keep each run short.
pub const OUTPUT_LIMIT: usize = 1 << 21;

/// The table that the golden streams, which seed the targets, use.
pub static TABLE: LazyLock<SharedTable> = LazyLock::new(|| {
    SharedTable::from_bytes(include_bytes!("../tests/golden/text.table")).unwrap()
});

pub fn decode_options() -> DecodeOptions {
    DecodeOptions::new().table(TABLE.clone()).max_output(OUTPUT_LIMIT as u64)
}

/// A short search that does not depend on the clock.
pub fn short_search() -> Options {
    Options::new().time_limit(None).step_limit(50)
}
