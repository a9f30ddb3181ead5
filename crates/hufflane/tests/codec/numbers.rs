//! The models for numbers are found without being told.

use fastrand::Rng;
use hufflane::{EncodeOptions, Level, compress, decompress};
use hufflane_tests::{pack, samples};

const LEN: usize = 240_000;

/// The bits that each element of `width` bytes takes.
fn bits_each(data: &[u8], width: usize, options: EncodeOptions) -> f64 {
    let stream = pack(data, options);
    assert!(decompress(&stream).unwrap() == data);
    8.0 * stream.len() as f64 / (data.len() / width) as f64
}

/// Channels that each step by one of 8 amounts, from starts far apart. `order` 2 steps the slope.
fn walks(width: usize, channels: usize, order: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut states: Vec<[u64; 2]> = (0..channels).map(|_| [rng.u64(..), 0]).collect();
    let element = |index: usize| {
        let [value, slope] = &mut states[index % channels];
        let is_steep = (*slope as i64).abs() > 60 << (2 * width - 2).min(6);
        let step = if is_steep { -4 * (*slope as i64).signum() } else { rng.i64(-4..4) };
        *slope = if order == 1 { step as u64 } else { slope.wrapping_add_signed(step) };
        *value = value.wrapping_add(*slope);
        value.to_le_bytes().into_iter().take(width)
    };
    (0..LEN / width).flat_map(element).collect()
}

#[test]
fn differences_of_every_width_stride_and_shift() {
    for (width, channels) in [1, 2, 4, 8]
        .into_iter()
        .flat_map(|width| [1, 2, 3, 7, 12, 16].map(|channels| (width, channels)))
    {
        for header in [0, 1, 3, 44, 127] {
            let data =
                [samples::text(header, 1), walks(width, channels, 1, header as u64)].concat();
            let bits = bits_each(&data, width, EncodeOptions::new());
            assert!(bits < 3.7, "{width} {channels} {header}: {bits}");
        }
    }
}

#[test]
fn second_differences() {
    for (width, channels) in [(2, 1), (2, 2), (4, 1), (4, 5), (8, 1), (8, 3)] {
        let bits = bits_each(&walks(width, channels, 2, 2), width, EncodeOptions::new());
        assert!(bits < 3.7, "{width} {channels}: {bits}");
    }
}

#[test]
fn a_common_factor_is_divided_out_in_any_order_and_despite_outliers() {
    let mut data = samples::timestamps(LEN, 3);
    assert!(bits_each(&data, 8, EncodeOptions::new()) < 5.5);
    for at in [8000, 160_000] {
        data[at..at + 8].copy_from_slice(&i64::MIN.to_le_bytes());
    }
    assert!(bits_each(&data, 8, EncodeOptions::new()) < 5.8);
    let mut rng = Rng::with_seed(3);
    let unsorted: Vec<u8> =
        (0..LEN / 8).flat_map(|_| (7 + rng.i64(-100..100) * 86_400_000).to_le_bytes()).collect();
    assert!(bits_each(&unsorted, 8, EncodeOptions::new()) < 9.0);
}

#[test]
fn decimals_cost_little_more_than_their_integers_behind_any_header() {
    for (make, width) in [(samples::decimals32 as samples::Maker, 4), (samples::decimals64, 8)] {
        for header in 0..9 {
            let bits = bits_each(
                &[samples::text(header, 1), make(LEN, 4)].concat(),
                width,
                EncodeOptions::new(),
            );
            assert!(bits < 6.5, "{width} {header}: {bits}");
        }
    }
}

#[test]
fn rows_help_whether_they_are_stated_or_found() {
    let data = samples::grid(LEN, 5);
    let told = EncodeOptions::new().element_width(2).unwrap().row_length(samples::GRID_ROW);
    assert!(bits_each(&data, 2, EncodeOptions::new().models(false)) > 8.0);
    assert!(bits_each(&data, 2, EncodeOptions::new()) < 2.0);
    assert!(bits_each(&data, 2, told) < 2.0);
    assert!(bits_each(&data, 2, EncodeOptions::new().row_length(samples::GRID_ROW)) < 2.0);
    assert!(bits_each(&data, 2, EncodeOptions::new().level(Level::Best)) < 2.0);
    assert!(EncodeOptions::new().element_width(3).unwrap_err().to_string().contains("not 3"));
}

#[test]
fn rows_of_any_length_come_back() {
    let mut rng = Rng::with_seed(6);
    for row in [2, 17, 64, 4095, 4096, 4097, 9000, 30_000, usize::MAX] {
        let slopes: Vec<u16> = (0..row.min(30_000)).map(|_| rng.u16(..40)).collect();
        let heights = slopes.iter().cycle().scan(0_u16, |height, &slope| {
            Some(height.wrapping_add(slope)).inspect(|next| *height = *next)
        });
        let data: Vec<u8> = heights.take(LEN).flat_map(u16::to_le_bytes).collect();
        let options = hufflane_tests::blocks_of(1 << 20).element_width(2).unwrap().row_length(row);
        let bits = bits_each(&data, 2, options);
        assert!(bits < if row == usize::MAX { 6.0 } else { 1.5 }, "{row}: {bits}");
    }
}

#[test]
fn data_that_is_no_numbers_does_not_grow() {
    for make in [
        samples::text,
        samples::dna,
        samples::floats32,
        samples::floats64,
        samples::samples16,
        samples::log,
        samples::hex,
    ] {
        let data = make(LEN, 7);
        assert!(compress(&data).len() <= pack(&data, EncodeOptions::new().models(false)).len());
        // Trees, which are newer, give a little size for speed. `trees.rs` holds them to that.
        let [with, without] = [3, 1].map(|version| {
            pack(&data, EncodeOptions::new().format_version(version).unwrap()).len()
        });
        assert!(with <= without);
    }
}
