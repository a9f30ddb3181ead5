//! The tests' decoder, which was written from `docs/format.md` alone.

#[path = "../../tests/suite/second_decoder/bodies.rs"]
mod bodies;
#[path = "../../tests/suite/second_decoder/chain.rs"]
mod chain;
#[path = "../../tests/suite/second_decoder/code.rs"]
mod code;
#[path = "../../tests/suite/second_decoder/columns.rs"]
mod columns;
#[path = "../../tests/suite/second_decoder/elements.rs"]
mod elements;
#[path = "../../tests/suite/second_decoder/feature.rs"]
mod feature;
#[path = "../../tests/suite/second_decoder/input.rs"]
mod input;
#[path = "../../tests/suite/second_decoder/machine.rs"]
mod machine;
#[path = "../../tests/suite/second_decoder/parts.rs"]
mod parts;
#[path = "../../tests/suite/second_decoder/records.rs"]
mod records;
#[path = "../../tests/suite/second_decoder/repeats.rs"]
mod repeats;
#[path = "../../tests/suite/second_decoder/spelling.rs"]
mod spelling;
#[path = "../../tests/suite/second_decoder/stream.rs"]
mod stream;
#[path = "../../tests/suite/second_decoder/style.rs"]
mod style;
#[path = "../../tests/suite/second_decoder/tree.rs"]
mod tree;
#[path = "../../tests/suite/second_decoder/window.rs"]
mod window;
#[path = "../../tests/suite/second_decoder/words.rs"]
mod words;

use std::sync::LazyLock;

/// The decoded bytes, or the name of the rule that `wire` breaks. It always compares checksums.
pub fn decode(wire: &[u8]) -> Result<Vec<u8>, &'static str> {
    static TABLE: LazyLock<code::Table> =
        LazyLock::new(|| code::Table::load(crate::SAVED_TABLE).unwrap());
    static DICTIONARY: LazyLock<chain::Dictionary> = LazyLock::new(|| {
        chain::Dictionary::load(include_bytes!("../../tests/golden/log.dictionary")).unwrap()
    });
    static REFERENCE: LazyLock<window::Reference> = LazyLock::new(|| {
        window::Reference::new(include_bytes!("../../tests/golden/log.reference"))
    });
    let given = stream::Given {
        table: Some(&TABLE),
        dictionary: Some(&DICTIONARY),
        reference: Some(&REFERENCE),
    };
    stream::decode(wire, given)
}
