//! Seeks, bookmarks and reads in any order give what reading in order gives.
//!
//! An input that starts as a stream does is the file itself. Any other is a recipe for a valid one.
#![no_main]

use std::io::{self, Cursor, Read, Seek, SeekFrom};

use arbitrary::{Arbitrary, Unstructured};
use fastrand::Rng;
use hufflane::{Bookmark, DecodeOptions, HuffmanReader};
use hufflane_fuzz::layout::{self, INDEX_MAGIC};
use hufflane_fuzz::recipe::Recipe;
use hufflane_fuzz::{MAGIC, choices_for, decode_options};

const MOVES: usize = 8;
const SIGNPOST_MAGIC: &[u8] = b"\xB7HLsigns";

/// How far a seek can be held to the bytes that were read in order.
#[derive(Clone, Copy, PartialEq)]
enum Promise {
    /// Every seek and read succeeds, with the right bytes.
    Everything,
    /// The file is faulty. Before the fault, a seek and a read give the right bytes or an error.
    NoWrongBytes,
    /// A false index or signpost can say anything, but a seek that fails must still not move the reader.
    Nothing,
}

/// Goes to `target` in one of the ways that there are.
fn go_to(
    reader: &mut HuffmanReader<Cursor<&[u8]>>,
    target: u64,
    end: Option<u64>,
    find_elsewhere: impl Fn() -> io::Result<Bookmark>,
    rng: &mut Rng,
) -> io::Result<u64> {
    let from = |base: u64| target as i64 - base as i64;
    match (rng.u8(..4), end) {
        (0, Some(end)) => reader.seek(SeekFrom::End(from(end))),
        (1, _) => reader.seek(SeekFrom::Current(from(reader.total_out()))),
        (2, _) => {
            let bookmark = find_elsewhere()?;
            assert_eq!(Bookmark::from_bytes(&bookmark.to_bytes()), Some(bookmark));
            reader.seek_bookmark(bookmark).and_then(|()| reader.stream_position())
        }
        _ => reader.seek(SeekFrom::Start(target)),
    }
}

/// Returns what the file decodes to, if it is valid and its indexes are true.
fn check_moves(wire: &[u8], options: &DecodeOptions, rng: &mut Rng) -> Option<Vec<u8>> {
    // Positions count from where the inner reader stands at first.
    let origin = rng.usize(..3);
    let shifted = [&[0xB7; 2][..origin], wire].concat();
    let open = || {
        let mut inner = Cursor::new(&shifted[..]);
        inner.set_position(origin as u64);
        HuffmanReader::with_options(inner, options.clone())
    };
    let mut data = Vec::new();
    let is_valid = open().read_to_end(&mut data).is_ok();
    let has_index = wire
        .windows(INDEX_MAGIC.len())
        .any(|bytes| bytes == INDEX_MAGIC || bytes == SIGNPOST_MAGIC);
    let promise = match (is_valid, has_index) {
        (true, true) if open().check_indexes().is_ok() => Promise::Everything,
        (true, false) => Promise::Everything,
        (false, false) => Promise::NoWrongBytes,
        (_, true) => Promise::Nothing,
    };

    let mut edges = vec![0];
    for block in layout::blocks(wire) {
        edges.push(edges[edges.len() - 1] + block.body.decoded_len);
    }
    let (mut reader, end) = (open(), (promise == Promise::Everything).then_some(data.len() as u64));
    for _ in 0..MOVES {
        let target = if rng.bool() {
            rng.choice(&edges).unwrap().saturating_add_signed(rng.isize(-1..=1))
        } else {
            rng.usize(..=data.len())
        };
        let before = reader.total_out();
        let result = match rng.u8(..8) {
            0 => reader.check_indexes().map(|()| before),
            1 => reader.bookmark(target as u64).map(|_| before),
            2 => reader.seek(SeekFrom::End(0)).inspect(|&at| assert_eq!(at, end.unwrap_or(at))),
            _ => go_to(&mut reader, target as u64, end, || open().bookmark(target as u64), rng)
                .inspect(|&at| assert_eq!(at, target as u64)),
        };
        let at = *result.as_ref().unwrap_or(&before);
        assert_eq!(reader.stream_position().unwrap(), at);

        let (wanted, mut bytes) = (rng.usize(..300), Vec::new());
        let result = result.and(reader.by_ref().take(wanted as u64).read_to_end(&mut bytes));
        let rest = data.get(at as usize..).unwrap_or_default();
        match promise {
            Promise::Everything => {
                assert_eq!(bytes[..result.unwrap()], rest[..wanted.min(rest.len())])
            }
            Promise::NoWrongBytes => {
                assert!(bytes.starts_with(rest) || rest.starts_with(&bytes));
                assert!(result.is_err() || bytes.len() >= wanted.min(rest.len()));
            }
            Promise::Nothing => {}
        }
    }
    (promise == Promise::Everything).then_some(data)
}

/// Lengthens `data` until the encoder writes an index of its own.
fn check_encoders_index(data: &[u8], options: &DecodeOptions, rng: &mut Rng) {
    let mut long = vec![0; (16 << 20) + data.len()];
    long[rng.usize(..=16 << 20)..][..data.len()].copy_from_slice(data);
    let wire = hufflane::compress(&long);
    assert!(wire.ends_with(INDEX_MAGIC) && check_moves(&wire, options, rng) == Some(long));
}

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let rng = &mut choices_for(input);
    // Landmarks are 4 MiB apart, and so much output is slow to make.
    let is_long = rng.u8(..32) == 0;
    let is_padded = rng.bool();
    let options = decode_options().zero_padding(is_padded);
    if input.starts_with(MAGIC) {
        let limit = if is_long { 20 << 20 } else { 1 << 16 };
        // A seek tests the seals of the blocks that it passes, even in this build.
        let input = &layout::sealed(input, options.clone().max_output(limit));
        check_moves(input, &options.max_output(limit).single_stream(rng.u8(..4) == 0), rng);
    } else if let Ok(recipe) = Recipe::arbitrary_take_rest(Unstructured::new(input)) {
        let mut file = recipe.file(if is_long { 20 } else { 12 });
        file.wire.resize(file.wire.len() + if is_padded { rng.usize(..40) } else { 0 }, 0);
        let (data, options) = (file.data(), options.max_output(32 << 20));
        match rng.u8(..4) {
            _ if rng.u32(..512) == 0 => check_encoders_index(&data, &options, rng),
            0 => {
                let at = rng.usize(..file.wire.len());
                hufflane_tests::damage(&mut file.wire, at, 40, rng);
                check_moves(&file.wire, &options, rng);
            }
            1 => {
                let limit = rng.u64(..=data.len() as u64);
                let fits = check_moves(&file.wire, &options.max_output(limit), rng).is_some();
                assert_eq!(fits, limit == data.len() as u64);
            }
            _ => assert!(check_moves(&file.wire, &options, rng) == Some(data)),
        }
    }
});
