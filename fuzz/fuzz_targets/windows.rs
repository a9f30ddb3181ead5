//! Data that repeats itself comes back through any window and seed, with any threads, and damage gives no wrong byte.
#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use arbitrary::Arbitrary;
use hufflane::{DecodeOptions, Decompressor, HuffmanReader, Reference, parallel, recover};
use hufflane_fuzz::piece::{Length, Piece};
use hufflane_fuzz::{DICTIONARY, decode_options, level};
use hufflane_tests::{blocks_of, flushed};

#[derive(Arbitrary, Debug)]
enum Part<'a> {
    New(Piece<'a>),
    /// From the reference and the parts so far.
    Copy {
        back: Length,
        len: Length,
    },
}

#[derive(Arbitrary, Debug)]
enum Seed<'a> {
    None,
    Dictionary,
    Reference(Piece<'a>),
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    level: u8,
    block_shrink: u8,
    /// In steps of 4 bytes.
    window: Option<Length>,
    is_flushed: bool,
    damage: (Length, u8),
    seed: Seed<'a>,
    parts: Vec<Part<'a>>,
}

fn check_damage(
    mut stream: Vec<u8>,
    (place, bits): (Length, u8),
    data: &[u8],
    options: DecodeOptions,
) {
    let (place, mut output) = (place.get() % stream.len(), Vec::new());
    stream[place] ^= bits;
    let Ok(report) = recover(&stream[..], &mut output, options) else { return };
    let mut expected = data.to_vec();
    expected.resize(output.len(), 0);
    for loss in &report.losses {
        expected[loss.output.start as usize..loss.output.end as usize].fill(0);
    }
    assert!(output == expected, "{report:?}");
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let options = blocks_of(1 << (20 - case.block_shrink % 12)).level(level(case.level));
    let window = case.window.map(|window| 1024 + 4 * window.get());
    let options = window.into_iter().fold(options, |options, bytes| options.window(bytes).unwrap());
    let decoding = decode_options().max_output(u64::MAX);
    let (mut known, options, decoding) = match &case.seed {
        Seed::None => (Vec::new(), options, decoding),
        Seed::Dictionary => {
            (DICTIONARY.to_bytes(), options.dictionary(DICTIONARY.clone()), decoding)
        }
        Seed::Reference(piece) => {
            let reference = Reference::new(piece.bytes());
            (piece.bytes(), options.reference(reference.clone()), decoding.reference(reference))
        }
    };
    let mut ends = vec![known.len()];
    for part in case.parts.iter().take(8) {
        match part {
            Part::New(piece) => known.extend(piece.bytes()),
            Part::Copy { back, len } => {
                let start = known.len().saturating_sub(4 * back.get());
                known.extend_from_within(start..known.len().min(start + len.get()));
            }
        }
        ends.push(known.len());
    }
    let data = &known[ends[0]..];
    let stream = match case.is_flushed {
        true => flushed(ends.windows(2).map(|ends| &known[ends[0]..ends[1]]), options),
        false => hufflane_tests::pack(data, options),
    };
    assert!(Decompressor::with_options(decoding.clone()).decompress(&stream).unwrap() == data);

    let (start, mut rest) = (case.damage.0.get() % (data.len() + 1), Vec::new());
    let mut reader = HuffmanReader::with_options(Cursor::new(&stream), decoding.clone());
    reader.seek(SeekFrom::Start(start as u64)).and_then(|_| reader.read_to_end(&mut rest)).unwrap();
    assert!(rest == data[start..]);
    if case.damage.1 == 0 {
        let (threads, mut batched) = (NonZeroUsize::new(2).unwrap(), Vec::new());
        parallel::decompress(&stream[..], &mut batched, decoding, threads).unwrap();
        assert!(batched == data);
    } else if !case
        .parts
        .iter()
        .any(|part| matches!(part, Part::New(Piece::Plain(_) | Piece::Repeat { .. })))
    {
        // Bytes of the fuzzer's own choice could hold whole blocks, which recovery would rightly find.
        check_damage(stream, case.damage, data, decoding);
    }
});
