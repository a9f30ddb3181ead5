//! Inputs on which a small change of shape must make no large change of size.

use fastrand::Rng;
use hufflane::{EncodeOptions, Level, decompress};
use hufflane_tests::{families, pack, samples};

fn size(data: &[u8], options: EncodeOptions) -> usize {
    let stream = pack(data, options);
    assert!(decompress(&stream).unwrap() == data);
    stream.len()
}

fn size_at(level: Level, data: &[u8]) -> usize {
    size(data, EncodeOptions::new().level(level))
}

#[test]
fn fast_takes_long_copies_of_any_data_in_blocks_of_any_size() {
    let mut missed = Vec::new();
    for seed in 0..600 {
        let rng = &mut Rng::with_seed(seed);
        let block = [16 << 10, 128 << 10, 128 << 10, 1 << 20][seed as usize % 4];
        let period = rng.usize(1100..(block / 3).min(100_000));
        let (name, step) = families::drawn(period, seed);
        let mut data = Vec::new();
        while data.len() < block {
            data.extend(&step);
            // Sometimes each copy has a header of its own, which also shifts the next.
            data.extend((0..rng.usize(..=seed as usize % 3 * 20)).map(|_| rng.u8(..)));
        }
        data.truncate(block);
        let [fast, balanced] = [Level::Fast, Level::Balanced]
            .map(|level| size(&data, EncodeOptions::new().level(level).block_size(block).unwrap()));
        if 10 * fast > 13 * balanced {
            // The probe has a few tries, and can spend them all on a value that fills most of the block.
            assert!(fast < block / 10, "{period} bytes of {name}, seed {seed}: {fast}, {balanced}");
            missed.push(seed);
        }
    }
    assert!(missed.len() <= 3, "{missed:?}");
}

#[test]
fn fast_leaves_short_repeats_alone() {
    let log = samples::log(300_000, 1);
    assert!(size_at(Level::Fast, &log) > 2 * size_at(Level::Balanced, &log));
}

#[test]
fn the_corners_of_a_mesh_share_their_values_at_fast() {
    const SIDE: usize = 90;
    let rng = &mut Rng::with_seed(1);
    let points = Vec::from_iter((0..SIDE * SIDE).map(|_| [(); 3].map(|()| rng.f64() * 100.0)));
    let squares = (0..SIDE * (SIDE - 1)).filter(|at| at % SIDE != SIDE - 1);
    let corners = squares.flat_map(|at| [0, 1, SIDE, 1, SIDE + 1, SIDE].map(|step| at + step));
    let data = Vec::from_iter(corners.flat_map(|at| points[at]).flat_map(f64::to_le_bytes));
    // A value is noise, so only its six uses can save more than an eighth.
    assert!(size_at(Level::Fast, &data) < data.len() * 2 / 5);
}

#[test]
fn a_line_break_in_a_quoted_cell_does_not_spoil_the_columns() {
    let table = |separator: &str, gap: &str| {
        let rng = &mut Rng::with_seed(2);
        let rows = (0..12_000).map(|row| {
            let gap = if row % 4 == 0 { gap } else { " " };
            let (price, count) = (rng.u16(100..9000), rng.u8(..40));
            let [first, second] =
                [(); 2].map(|()| ["left", "at the", "door", "late"][rng.usize(..4)]);
            format!(
                "{},{},\"{first}{gap}{second}\",{price},{count}\n",
                500_000 + row,
                1_700_000_000 + 60 * row
            )
        });
        size_at(Level::Best, String::from_iter(rows).replace(',', separator).as_bytes())
    };
    for (separator, gap) in [(",", "\n"), (",", "\r\n"), (";", "\n\n"), ("\t", "\n"), (", ", "\n")]
    {
        assert!(10 * table(separator, gap) <= 11 * table(separator, " "), "{separator:?} {gap:?}");
    }
}

#[test]
fn fast_takes_long_copies_of_a_log_whose_lines_are_much_alike() {
    let rng = &mut Rng::with_seed(4);
    let words = String::from_utf8(samples::text(300, 4)).unwrap();
    for lines in 20..80 {
        let step = String::from_iter((0..lines).map(|_| format!("{} {words}\n", rng.u64(..))));
        let data = Vec::from_iter(step.bytes().cycle().take(128 << 10));
        let sizes = [Level::Fast, Level::Balanced].map(|level| size_at(level, &data));
        assert!(10 * sizes[0] <= 13 * sizes[1], "{lines} lines: {sizes:?}");
    }
}

#[test]
fn fast_waits_for_a_palette_that_saves_a_quarter() {
    let rng = &mut Rng::with_seed(5);
    let values = Vec::from_iter((0..4000).map(|_| rng.f32() * 1000.0));
    let data = Vec::from_iter((0..1 << 16).flat_map(|_| values[rng.usize(..4000)].to_le_bytes()));
    assert!(10 * size_at(Level::Fast, &data) < 8 * size(&data, EncodeOptions::new().models(false)));
}

#[test]
fn balanced_finds_the_repeats_of_a_very_wide_table() {
    let rng = &mut Rng::with_seed(3);
    let bases = Vec::from_iter((0..784).map(|_| rng.u32(100_000_000..1_000_000_000)));
    let mut row = || Vec::from_iter(bases.iter().map(|base| (base + rng.u32(..1000)).to_string()));
    let table = String::from_iter((0..130).map(|_| row().join(",") + "\n"));
    let sizes = [Level::Fast, Level::Balanced].map(|level| size_at(level, table.as_bytes()));
    assert!(4 * sizes[1] < 3 * sizes[0], "{sizes:?}");
}
