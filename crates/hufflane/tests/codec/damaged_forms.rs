//! Damage at every byte of streams in each form of formats 3 and 4, read in order, by seek and by recovery.

use std::io::{Cursor, Read, Seek, SeekFrom};

use fastrand::Rng;
use hufflane::raw::Kind;
use hufflane::{DecodeOptions, EncodeOptions, HuffmanReader, Level, recover};
use hufflane_tests::{
    blocks, blocks_of, damage, flushed, golden_options, lines, log_dictionary, log_reference, pack,
    samples, tables, window_of,
};

fn options() -> DecodeOptions {
    golden_options().max_output(1 << 22)
}

fn read_from(wire: &[u8], start: usize, options: &DecodeOptions) -> (Vec<u8>, bool) {
    let (mut reader, mut read) =
        (HuffmanReader::with_options(Cursor::new(wire), options.clone()), Vec::new());
    let sought = if start > 0 { reader.seek(SeekFrom::Start(start as u64)) } else { Ok(0) };
    let is_ok = sought.and_then(|_| reader.read_to_end(&mut read)).is_ok();
    (read, is_ok)
}

/// `stream` must have several blocks, and some of each of these kinds.
fn sweep(stream: &[u8], data: &[u8], kinds: &[Kind]) {
    let (blocks, options, mut rng) = (blocks(stream), options(), Rng::with_seed(29));
    for &kind in kinds {
        assert!(blocks.iter().any(|block| block.kind == kind as u8), "no {kind} in {blocks:?}");
    }
    let has_chains = kinds.contains(&Kind::Linked) || kinds.contains(&Kind::Opening);
    for place in 0..stream.len() {
        let mut wire = stream.to_vec();
        damage(&mut wire, place, 8, &mut rng);
        let decoded = |is_counted: &dyn Fn(&std::ops::Range<usize>) -> bool| -> usize {
            blocks.iter().filter(|block| is_counted(&block.bytes)).map(|block| block.decoded).sum()
        };
        let before = decoded(&|bytes| bytes.end <= place);

        let (read, is_ok) = read_from(&wire, 0, &options);
        assert!(data.starts_with(&read) && read.len() >= before, "in order, at {place}");
        assert!(!is_ok || read == data, "in order, at {place}");

        let start = rng.usize(..data.len());
        let (read, is_ok) = read_from(&wire, start, &options);
        assert!(data[start..].starts_with(&read), "from {start}, at {place}");
        assert!(
            start + read.len() >= if is_ok { data.len() } else { before },
            "{start}, at {place}"
        );

        let mut output = Vec::new();
        let report = recover(&wire[..], &mut output, options.clone()).unwrap();
        let mut expected = data.to_vec();
        expected.resize(output.len(), 0);
        for loss in &report.losses {
            expected[loss.output.start as usize..loss.output.end as usize].fill(0);
        }
        assert!(
            output == expected && output.starts_with(&data[..before]),
            "at {place}: {report:?}"
        );
        assert!(!report.is_complete() || output == data, "at {place}: {report:?}");
        // Two blocks vouch for each other, unless their chain is broken.
        let is_after = |bytes: &std::ops::Range<usize>| bytes.start >= place + 8;
        if !has_chains
            && blocks.iter().filter(|one| is_after(&one.bytes) && one.decoded > 0).count() > 1
        {
            let rest = data.len() - decoded(&is_after);
            assert!(output.get(rest..) == Some(&data[rest..]), "at {place}: {report:?}");
        }
    }
}

fn sweep_blocks(data: &[u8], level: Level, kind: Kind) {
    sweep(&pack(data, blocks_of(data.len() / 3 + 5).level(level)), data, &[kind]);
}

#[test]
fn records() {
    sweep_blocks(&samples::records(12_000, 1), Level::Best, Kind::Records);
}

#[test]
fn turned_elements() {
    let mut data = samples::stereo(6000, 1);
    data.chunks_mut(2).for_each(<[u8]>::reverse);
    sweep_blocks(&data, Level::Best, Kind::Records);
}

#[test]
fn fill() {
    let mut rng = Rng::with_seed(1);
    let walk = (0..1800).map(|at| if rng.u8(..8) == 0 { 1 << 31 } else { at * 37 + rng.u32(..29) });
    sweep_blocks(&Vec::from_iter(walk.flat_map(u32::to_le_bytes)), Level::Best, Kind::Fill);
}

#[test]
fn palettes() {
    let (values, mut rng) = (samples::noise(8 * 20, 1), Rng::with_seed(1));
    let data = Vec::from_iter((0..3300).flat_map(|_| values.as_chunks::<8>().0[rng.usize(..20)]));
    sweep_blocks(&data, Level::Fast, Kind::Palette);
}

#[test]
fn floats_over_a_power_of_two() {
    let wave = (0..1800).map(|at| ((at as f32 / 20.0).sin() * 900.0).round() / 32_768.0);
    sweep_blocks(&Vec::from_iter(wave.flat_map(f32::to_le_bytes)), Level::Best, Kind::Decimals);
}

#[test]
fn columns() {
    sweep_blocks(&tables::table(18_000, 1), Level::Best, Kind::Columns);
}

#[test]
fn styled_repeats_and_machine_code() {
    for make in [hufflane_tests::programs::x86, hufflane_tests::programs::arm64] {
        let data = make(6000, 1);
        let options = blocks_of(2005).level(Level::Max).history(false);
        sweep(&pack(&data, options), &data, &[Kind::Repeats]);
    }
}

#[test]
fn chains_with_kept_blocks() {
    let (log, numbers) = (samples::log(1200, 1), samples::timestamps(2400, 1));
    let pieces = || lines(&log).chain([&numbers[..]]).chain(lines(&log));
    let stream = flushed(pieces(), EncodeOptions::new().level(Level::Best));
    sweep(&stream, &Vec::from_iter(pieces()).concat(), &[Kind::Linked, Kind::Numbers]);
}

#[test]
fn chains_from_a_dictionary() {
    let log = samples::log(3000, 2);
    for level in [Level::Fast, Level::Balanced] {
        let options = EncodeOptions::new().level(level).dictionary(log_dictionary());
        sweep(&flushed(lines(&log), options), &log, &[Kind::Linked]);
    }
}

#[test]
fn windows() {
    let data = [samples::log(1500, 1), samples::timestamps(1200, 1)].concat().repeat(2);
    let kinds = [Kind::Opening, Kind::Windowed, Kind::Numbers];
    sweep(&pack(&data, blocks_of(750).window(1 << 16).unwrap()), &data, &kinds);
}

#[test]
fn links_in_a_window() {
    // The page is too long to be linked, and pushes the log out of the near bytes.
    let (log, page) = (samples::log(600, 1), samples::text(300, 1).repeat(900));
    let pieces = || lines(&log).chain([&page[..], &page[..70_000], &log]);
    let kinds = [Kind::Opening, Kind::Windowed, Kind::Linked];
    sweep(&flushed(pieces(), window_of(1 << 19)), &Vec::from_iter(pieces()).concat(), &kinds);
}

#[test]
fn patches() {
    let mut data = log_reference().as_bytes().to_vec();
    (0..30).for_each(|change| data[change * 199] = b'#');
    // Without an opening of its own, a block must still be found by its seal.
    sweep(&pack(&data, blocks_of(1500).reference(log_reference())), &data, &[Kind::Windowed]);
}
