//! A second decoder, written from `docs/format.md` alone, to show that the page is enough.
//!
//! It must share no code with the `hufflane` crate, and it follows the page rather than being fast.

mod bodies;
mod chain;
mod code;
mod columns;
mod elements;
mod input;
mod records;
mod spelling;
mod stream;
mod words;

use hufflane::{EncodeOptions, Level};
use hufflane_tests::{LEVELS, blocks, blocks_of, flushed, lines, log_dictionary, pack, samples};

use self::bodies::SKIPPABLE;
use self::chain::Dictionary;
use self::code::Table;
use self::input::{Input, Ruled};
use self::stream::{Stream, decode};
use crate::golden;

#[test]
fn it_decodes_every_valid_stream() {
    let table = Table::load(&golden::saved_table()).unwrap();
    let dictionary = Dictionary::load(&golden::saved_dictionary()).unwrap();
    for golden in golden::valid() {
        golden.check(&decode(&golden.stream, Some(&table), Some(&dictionary)).expect(&golden.name));
    }
}

#[test]
fn it_refuses_every_invalid_stream_by_its_rule() {
    let table = Table::load(&golden::saved_table()).unwrap();
    let dictionary = Dictionary::load(&golden::saved_dictionary()).unwrap();
    let mut wrong = Vec::new();
    for (name, rule, stream) in golden::invalid() {
        let found = decode(&stream, Some(&table), Some(&dictionary)).err();
        if found != Some(rule.as_str()) {
            wrong.push((name, found));
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn it_decodes_the_worked_example() {
    assert_eq!(decode(&golden::worked_example(), None, None), Ok(b"abracadabra".repeat(3)));
}

#[test]
fn the_index_points_at_blocks() -> Ruled<()> {
    let golden = golden::valid().into_iter().find(|golden| golden.name == "index.hfl").unwrap();
    let stream = &golden.stream[..];

    // Where the blocks really are, found from the front.
    let input = &mut Input { rest: &stream[3..], if_short: "truncated" };
    let (mut blocks, mut decoded) = (Vec::new(), 0);
    let mut walk = Stream::new(stream[2].into(), None, None);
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

/// Decodes what the encoder makes of a sample, at every level and in every version.
fn check_round_trips(name: &str, data: &[u8], options: &EncodeOptions) {
    for version in [1, 2, 3] {
        for level in LEVELS {
            let stream = pack(data, options.clone().level(level).format_version(version).unwrap());
            let case = format!("{name}, {} bytes, {level:?}, version {version}", data.len());
            assert_eq!(stream[2], version, "{case}");
            assert_eq!(
                decode(&stream, None, None).map(|decoded| decoded == data),
                Ok(true),
                "{case}"
            );
        }
    }
}

#[test]
fn it_decodes_what_the_encoder_writes_now() {
    for (name, sample) in samples::ALL {
        // Odd lengths leave spare bytes and tails, and the longest is more than a block of 128 KiB.
        for len in [0, 1, 33, 191, 1000, 20_003, 140_001] {
            check_round_trips(name, &sample(len, len as u64), &EncodeOptions::new());
        }
    }
}

#[test]
fn it_decodes_what_the_encoder_writes_for_many_families() {
    for seed in 0..500 {
        let (name, data) = hufflane_tests::families::drawn(12_001, seed);
        let decoded = decode(&pack(&data, EncodeOptions::new()), None, None);
        assert_eq!(decoded.map(|decoded| decoded == data), Ok(true), "{name}");
    }
}

#[test]
fn it_decodes_what_the_encoder_writes_for_a_stated_width_and_row() {
    for (name, sample) in samples::ALL {
        let data = sample(6003, 1);
        for width in [1, 2, 4, 8] {
            // Blocks of an odd size start within an element, which gives them heads.
            let options = blocks_of(4099).element_width(width).unwrap();
            check_round_trips(&format!("{name}, width {width}"), &data, &options);
            let options = options.row_length(samples::GRID_ROW);
            check_round_trips(&format!("{name}, width {width} in rows"), &data, &options);
        }
    }
}

#[test]
fn it_decodes_what_the_encoder_writes_with_flushes() {
    let dictionary = Dictionary::load(&golden::saved_dictionary()).unwrap();
    let log = samples::log(40_000, 1);
    // More than one chain can hold, with stretches that are not worth linking.
    let long = [samples::log(700_000, 2), samples::mixed(300_000, 3), samples::log(300_000, 4)];
    let long = long.concat();
    let (mut rng, mut rest) = (fastrand::Rng::with_seed(5), &long[..]);
    // One piece is too long to be linked, and the others are of every magnitude below that.
    let mut pieces = vec![rest.split_off(..300_000).unwrap()];
    while !rest.is_empty() {
        let most = 1 << rng.u32(0..=17);
        pieces.push(rest.split_off(..rng.usize(0..=most).min(rest.len())).unwrap());
    }

    let plain = EncodeOptions::new().level(Level::Balanced);
    let primed = plain.clone().dictionary(log_dictionary());
    let mut tags = Vec::new();
    for (name, pieces) in [("lines", lines(&log).collect()), ("pieces", pieces)] {
        for (options, dictionary) in [(&plain, None), (&primed, Some(&dictionary))] {
            let stream = flushed(pieces.iter().copied(), options.clone());
            let same = decode(&stream, None, dictionary).map(|out| out == pieces.concat());
            assert_eq!(same, Ok(true), "{name}, dictionary: {}", dictionary.is_some());
            tags.extend(blocks(&stream).iter().map(|block| stream[block.bytes.start] & 0x4F));
        }
    }
    // Linked and kept blocks must both have come up, starting a chain and going on with one.
    for tag in [0x4C, 0x44, 0x4D, 0x45] {
        assert!(tags.contains(&tag), "no block has the tag {tag:02X}");
    }
}
