//! A second decoder, written from `docs/format.md` alone, to show that the page is enough.
//!
//! It must share no code with the `hufflane` crate, and it follows the page rather than being fast.

mod bodies;
mod chain;
mod code;
mod columns;
mod elements;
mod encoder;
mod feature;
mod input;
mod machine;
mod parts;
mod records;
mod repeats;
mod spelling;
mod stream;
mod style;
mod tree;
mod window;
mod words;

use std::sync::LazyLock;

use hufflane_tests::log_reference;

use self::bodies::SKIPPABLE;
use self::chain::Dictionary;
use self::code::Table;
use self::feature::{Feature, Features};
use self::input::{Input, Ruled};
use self::stream::{Given, Stream, decode};
use self::window::Reference;
use crate::golden;

/// All that a golden stream may need.
fn all_given() -> Given<'static> {
    static TABLE: LazyLock<Table> = LazyLock::new(|| Table::load(&golden::saved_table()).unwrap());
    static DICTIONARY: LazyLock<Dictionary> =
        LazyLock::new(|| Dictionary::load(&golden::saved_dictionary()).unwrap());
    static REFERENCE: LazyLock<Reference> =
        LazyLock::new(|| Reference::new(log_reference().as_bytes()));
    Given { table: Some(&TABLE), dictionary: Some(&DICTIONARY), reference: Some(&REFERENCE) }
}

#[test]
fn it_decodes_every_valid_stream() {
    for golden in golden::valid() {
        golden.check(&decode(&golden.stream, all_given()).expect(&golden.name));
    }
}

#[test]
fn the_valid_streams_have_the_features_of_trees() -> Ruled<()> {
    let mut seen = Features::new();
    for golden in golden::valid().iter().filter(|golden| golden.name.starts_with("tree-")) {
        let input = &mut Input { rest: &golden.stream[3..], if_short: "truncated" };
        let mut walk = Stream::new(golden.stream[2].into(), all_given());
        while !input.rest.is_empty() {
            walk.block(input)?;
        }
        seen.extend(walk.features);
    }
    let mut missing = Features::from([
        Feature::EmptyTree,
        Feature::TreeInSection,
        Feature::SeveralTiles,
        Feature::IdleNode,
        Feature::IgnoredBit,
        Feature::RawLeaf,
        Feature::UnusedRanks,
        Feature::SeveralGroups,
        Feature::IgnoredRank,
    ]);
    missing.extend((1..=3).map(|count_bytes| Feature::Fork { count_bytes }));
    missing.extend((0..=7).map(|rank_bits| Feature::Leaf { rank_bits }));
    missing.retain(|feature| !seen.contains(feature));
    assert!(missing.is_empty(), "{missing:?}");
    Ok(())
}

#[test]
fn it_refuses_every_invalid_stream_by_its_rule() {
    let mut wrong = Vec::new();
    for (name, rule, stream) in golden::invalid() {
        let found = decode(&stream, all_given()).err();
        if found != Some(rule.as_str()) {
            wrong.push((name, found));
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn it_decodes_the_worked_examples() {
    for stream in golden::worked_examples() {
        assert_eq!(decode(&stream, Given::default()), Ok(b"abracadabra".repeat(3)));
    }
}

#[test]
fn the_index_points_at_blocks() -> Ruled<()> {
    let golden = golden::valid().into_iter().find(|golden| golden.name == "index.hfl").unwrap();
    let stream = &golden.stream[..];

    // Where the blocks really are, found from the front.
    let input = &mut Input { rest: &stream[3..], if_short: "truncated" };
    let (mut blocks, mut decoded) = (Vec::new(), 0);
    let mut walk = Stream::new(stream[2].into(), Given::default());
    while !input.rest.is_empty() {
        blocks.push((decoded, stream.len() - input.rest.len()));
        decoded += walk.block(input)?.0.len();
    }

    // What the index says, found from the end as a reader would.
    let footer_at = stream.len() - 28;
    let footer = &mut Input { rest: &stream[footer_at..], if_short: "truncated" };
    assert_eq!((footer.number(8)?, footer.number(8)?), (decoded, stream.len()));
    let count = footer.number(4)?;
    assert_eq!(footer.rest, b"\xB7HLindex");
    assert!((1..=4096).contains(&count));

    let index_at = footer_at - 16 * count - 8;
    assert_eq!(blocks.last(), Some(&(decoded, index_at)));
    let index = &mut Input { rest: &stream[index_at..], if_short: "truncated" };
    assert_eq!(index.number(1)?, 0x80 | (3 << 3) | SKIPPABLE);
    assert_eq!(index.number(3)?, 16 * count + 28);
    index.take(4)?; // The checksum, which the walk has tested.
    let entries = (0..count).map(|_| Ok((index.number(8)?, index.number(8)?)));
    let entries = entries.collect::<Ruled<Vec<(usize, usize)>>>()?;
    assert!(entries.is_sorted_by(|a, b| a < b), "{entries:?}");
    assert!(entries.iter().all(|entry| blocks.contains(entry)), "{entries:?} in {blocks:?}");
    Ok(())
}
