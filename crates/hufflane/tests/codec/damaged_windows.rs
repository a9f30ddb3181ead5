//! Recovering and reopening streams that have a window.

use fastrand::Rng;
use hufflane::raw::Kind;
use hufflane::{Corruption, DecodeOptions, ErrorKind, Tail, recover};
use hufflane_tests::{
    blocks, blocks_of, damage, flushed, golden_options, lines, log_reference, pack, samples,
    window_of,
};

const BLOCK_BYTES: usize = 8 << 10;

/// Noise, or with `Some` a copy of that earlier block.
const SOURCES: [Option<usize>; 12] =
    [None, None, Some(0), None, Some(1), Some(2), None, Some(4), Some(3), Some(0), Some(6), None];

fn is_made_from(block: usize, lost: usize) -> bool {
    block == lost || SOURCES[block].is_some_and(|source| is_made_from(source, lost))
}

#[test]
fn every_block_is_restored_that_does_not_copy_from_lost_bytes() {
    let mut data = Vec::new();
    for (number, source) in SOURCES.into_iter().enumerate() {
        match source {
            None => data.extend(samples::noise(BLOCK_BYTES, number as u64)),
            Some(source) => {
                data.extend_from_within(source * BLOCK_BYTES..(source + 1) * BLOCK_BYTES)
            }
        }
    }
    let stream = pack(&data, blocks_of(BLOCK_BYTES).window(1 << 20).unwrap());
    let (layout, mut rng) = (blocks(&stream), Rng::with_seed(1));
    // The opening comes first, and holds no data.
    for (lost, block) in
        (0_usize..).map(|number| number.checked_sub(1)).zip(&layout[..SOURCES.len() - 1])
    {
        for place in block.bytes.clone().take(30) {
            let (mut wire, mut output) = (stream.clone(), Vec::new());
            wire[place] ^= rng.u8(1..);
            let report = recover(&wire[..], &mut output, DecodeOptions::new()).unwrap();
            assert_eq!(output.len(), data.len(), "at {place}: {report:?}");
            for (number, (ours, theirs)) in
                output.chunks(BLOCK_BYTES).zip(data.chunks(BLOCK_BYTES)).enumerate()
            {
                // The encoder may have taken any earlier copy of the same bytes.
                let root = (0..=number).find(|&root| is_made_from(number, root)).unwrap();
                let may_be_lost =
                    lost.is_some_and(|lost| number >= lost && is_made_from(lost, root));
                assert!(
                    ours == theirs || (may_be_lost && ours == [0; BLOCK_BYTES]),
                    "{number}, at {place}: {report:?}"
                );
            }
            assert_eq!(report.is_complete(), lost.is_none(), "at {place}: {report:?}");
            if lost == Some(1) {
                assert_eq!(
                    *report.losses[1].cause.kind(),
                    ErrorKind::Corrupt(Corruption::LostSource)
                );
            }
        }
    }
}

#[test]
fn a_flushed_stream_keeps_its_length_although_mebibytes_are_lost() {
    let data = samples::log(3 << 20, 1);
    let mut wire = flushed(data.chunks(4000), window_of(1 << 20));
    let middle = blocks(&wire)[9].bytes.end - 5;
    wire[middle] ^= 1;
    let report = recover(&wire[..], std::io::sink(), DecodeOptions::new()).unwrap();
    assert_eq!(report.written, data.len() as u64);
    assert!(report.losses.iter().all(|loss| loss.is_length_known), "{report:?}");
}

#[test]
fn a_missing_dictionary_loses_only_the_blocks_that_need_it() {
    const LEN: usize = 70_000;
    let (noise, log) = (samples::noise(LEN, 1), samples::log(2000, 8).repeat(35));
    let options = blocks_of(LEN).dictionary(hufflane_tests::log_dictionary());
    let (stream, mut output) = (pack(&[&noise[..], &log, &noise].concat(), options), Vec::new());
    assert_eq!(blocks(&stream)[1].kind, Kind::Opening as u8);
    let report = recover(&stream[..], &mut output, DecodeOptions::new()).unwrap();
    assert!(matches!(report.losses[0].cause.kind(), ErrorKind::DictionaryNeeded { .. }));
    assert!(output == [&noise[..], &[0; LEN], &noise].concat(), "{report:?}");
}

#[test]
fn no_damage_gives_a_wrong_byte() {
    let data = [
        samples::log(30_000, 1),
        log_reference().as_bytes().to_vec(),
        samples::timestamps(9000, 1),
    ]
    .concat()
    .repeat(3);
    let options = blocks_of(4096).window(1 << 18).unwrap().reference(log_reference());
    let (stream, mut rng) = (flushed(data.chunks(9000), options), Rng::with_seed(2));
    for _ in 0..300 {
        let (mut wire, mut output) = (stream.clone(), Vec::new());
        damage(&mut wire, rng.usize(..stream.len()), 600, &mut rng);
        let report = recover(&wire[..], &mut output, golden_options()).unwrap();
        let mut expected = data.clone();
        expected.resize(output.len(), 0);
        for loss in &report.losses {
            expected[loss.output.start as usize..loss.output.end as usize].fill(0);
        }
        assert!(output == expected, "{report:?}");
    }
}

#[test]
fn a_log_with_a_window_can_be_reopened_after_a_crash_at_any_byte() {
    let (log, page) = (samples::log(600, 1), samples::text(400, 1).repeat(170));
    let pieces = Vec::from_iter(lines(&log).chain([&page[..], &page]).chain(lines(&log)));
    let stream = flushed(pieces, window_of(1 << 17));
    let layout = blocks(&stream);
    assert!(layout.iter().any(|block| block.kind == Kind::Windowed as u8));
    for cut in 1..stream.len() {
        let tail = Tail::find(&stream[..cut], DecodeOptions::new())
            .unwrap_or_else(|error| panic!("{cut}: {error}"));
        let whole = layout.iter().map(|block| block.bytes.end).filter(|&end| end <= cut).max();
        assert_eq!(tail.kept_len() as usize, whole.unwrap_or(0));
    }
    // A last block with a damaged length is whole, and must not be dropped as a torn one.
    for block in &layout[..layout.len() - 1] {
        let mut wire = stream[..block.bytes.end].to_vec();
        for place in block.bytes.start + 1..block.bytes.start + 3 {
            wire[place] ^= 4;
            assert!(Tail::find(&wire[..], DecodeOptions::new()).is_err(), "{block:?}");
            wire[place] ^= 4;
        }
    }
}
