//! Byte orders, records, fill values and palettes are found without being told.

use fastrand::Rng;
use hufflane::raw::Outline;
use hufflane::{ByteOrder, EncodeOptions, ErrorKind, decompress};
use hufflane_tests::{LEVELS, pack, samples};

use crate::outline;

const COUNT: usize = 60_000;

fn size_with(data: &[u8], options: EncodeOptions) -> f64 {
    let stream = pack(data, options);
    assert!(decompress(&stream).unwrap() == data);
    stream.len() as f64
}

fn size(data: &[u8]) -> f64 {
    size_with(data, EncodeOptions::new())
}

/// Asserts that at every level, `data` takes at most `factor` times what the `others` take apart.
#[track_caller]
fn assert_within(factor: f64, data: &[u8], others: &[&[u8]]) {
    for options in LEVELS.map(|level| EncodeOptions::new().level(level)) {
        let apart: f64 = others.iter().map(|other| size_with(other, options.clone())).sum();
        let ratio = size_with(data, options.clone()) / apart;
        assert!(ratio <= factor, "{ratio} with {options:?}");
    }
}

fn walk(count: usize, step: i64, seed: u64) -> Vec<i64> {
    let mut rng = Rng::with_seed(seed);
    let mut value = rng.i64(-9..9) * step;
    let next = |_| {
        value += rng.i64(-step..=step) - value / 4096;
        value
    };
    (0..count).map(next).collect()
}

fn stored<const N: usize>(values: &[i64], store: impl Fn(i64) -> [u8; N]) -> Vec<u8> {
    values.iter().copied().flat_map(store).collect()
}

/// The low `kept` bytes of each element, in this order.
fn recast(data: &[u8], width: usize, kept: usize, order: ByteOrder) -> Vec<u8> {
    let mut bytes =
        Vec::from_iter(data.chunks(width).flat_map(|element| &element[..kept]).copied());
    if order == ByteOrder::Big {
        bytes.chunks_mut(kept).for_each(<[u8]>::reverse);
    }
    bytes
}

fn behind(header: usize, data: &[u8]) -> Vec<u8> {
    [&samples::text(header, 1), data].concat()
}

#[test]
fn big_endian_elements_come_within_a_tenth_of_native_ones() {
    let (small, large) = (walk(COUNT, 40, 1), walk(COUNT, 9000, 2));
    let arrays = [
        (2, stored(&small, |value| (value as i16).to_le_bytes())),
        (2, samples::stereo(2 * COUNT, 1)),
        (2, samples::samples16(2 * COUNT, 1)),
        (2, samples::grid(2 * COUNT, 1)),
        (4, stored(&large, |value| (value as i32).to_le_bytes())),
        (4, stored(&large, |value| (value as f32 / 7.0 + 3e5).to_le_bytes())),
        (4, samples::decimals32(4 * COUNT, 1)),
        (4, samples::floats32(4 * COUNT, 1)),
        (8, samples::timestamps(8 * COUNT, 1)),
        (8, samples::decimals64(8 * COUNT, 1)),
        (8, samples::scaled(8 * COUNT, 1)),
    ];
    for (header, (width, native)) in arrays.iter().enumerate() {
        assert_within(
            1.1,
            &behind(header, &recast(native, *width, *width, ByteOrder::Big)),
            &[native],
        );
    }
}

#[test]
fn elements_of_3_bytes_come_within_15_percent_of_native_ones() {
    let channels = [walk(COUNT, 700, 3), walk(COUNT, 2000, 4)];
    let stereo = Vec::from_iter(channels[0].iter().zip(&channels[1]).flat_map(|(&a, &b)| [a, b]));
    for (values, header) in [(walk(COUNT, 30, 5), 0), (walk(COUNT, 20_000, 6), 44), (stereo, 68)] {
        let native = stored(&values, |value| (value as i32).to_le_bytes());
        for order in [ByteOrder::Little, ByteOrder::Big] {
            assert_within(1.15, &behind(header, &recast(&native, 4, 3, order)), &[&native]);
        }
    }
}

/// Fields of many types that fill `width` bytes, each with its own width.
fn fields(width: usize, count: usize, rng: &mut Rng) -> Vec<(usize, Vec<u8>)> {
    let (mut fields, mut left) = (Vec::new(), width);
    while left > 0 {
        let (seed, step) = (rng.u64(..), rng.choice([3, 100, 5000]).unwrap());
        let values = walk(count, step, seed);
        let field = match rng.u8(..9) {
            0 => samples::timestamps(8 * count, seed),
            1 => samples::decimals64(8 * count, seed),
            2 => samples::decimals32(4 * count, seed),
            3 => samples::floats32(4 * count, seed),
            4 => stored(&values, |value| (value as i32).to_le_bytes()),
            5 => stored(&values, |value| (value as i32).to_be_bytes()),
            6 => stored(&values, |value| (value as i16).to_le_bytes()),
            7 => samples::dna(count, seed),
            _ => samples::constant(count, seed),
        };
        if let Some(rest) = left.checked_sub(field.len() / count) {
            fields.push((left - rest, field));
            left = rest;
        }
    }
    fields
}

fn interleaved(fields: &[(usize, Vec<u8>)]) -> Vec<u8> {
    let record = |index: usize| {
        fields.iter().flat_map(move |(width, field)| &field[index * width..][..*width])
    };
    (0..fields[0].1.len() / fields[0].0).flat_map(record).copied().collect()
}

#[test]
fn records_of_any_width_come_near_their_fields_apart() {
    let mut rng = Rng::with_seed(7);
    for width in [5, 6, 7, 8, 9, 12, 13, 16, 20, 24, 28, 32, 37, 48, 64, 100, 128, 199, 255, 256] {
        let fields = fields(width, (1 << 19) / width, &mut rng);
        let apart: f64 = fields.iter().map(|(_, field)| size(field)).sum();
        let ratio = size(&behind(rng.usize(..400), &interleaved(&fields))) / apart;
        assert!(ratio <= 1.3, "{width}: {ratio}");
    }
    let fields = fields(28, 9000, &mut rng);
    assert_within(
        1.3,
        &behind(321, &interleaved(&fields)),
        &Vec::from_iter(fields.iter().map(|(_, field)| &field[..])),
    );
}

#[test]
fn many_channels_are_found() {
    let mut rng = Rng::with_seed(8);
    for count in [17, 100, 384, 1000] {
        let channel = |_| {
            let offset = rng.i64(-3000..3000);
            (
                2,
                stored(&walk(300_000 / count, 5, rng.u64(..)), |value| {
                    ((value + offset) as i16).to_le_bytes()
                }),
            )
        };
        let data = interleaved(&Vec::from_iter((0..count).map(channel)));
        let told = EncodeOptions::new().element_width(2).unwrap().row_length(count);
        assert!(size(&behind(128, &data)) < 1.05 * size_with(&data, told), "{count}");
    }
}

#[test]
fn gaps_cost_little_more_than_their_bitmap() {
    let mut rng = Rng::with_seed(9);
    let tenths = stored(&walk(COUNT, 30, 9), |value| (value as f64 / 10.0).to_le_bytes());
    let cases: [(Vec<u8>, &[u8]); 4] = [
        (samples::timestamps(8 * COUNT, 9), &i64::MIN.to_le_bytes()),
        (tenths, &f64::NAN.to_le_bytes()),
        (
            stored(&walk(COUNT, 30, 9), |value| (value as f32 / 100.0).to_le_bytes()),
            &9.969_21e36_f32.to_le_bytes(),
        ),
        (
            stored(&walk(COUNT, 9, 9), |value| (value as i16).to_le_bytes()),
            &(-9999_i16).to_le_bytes(),
        ),
    ];
    for (whole, fill) in cases {
        let mut holed = whole.clone();
        holed
            .chunks_mut(fill.len())
            .filter(|_| rng.u8(..50) == 0)
            .for_each(|gap| gap.copy_from_slice(fill));
        // Which 2% they are takes 0.14 bits for each element.
        assert!(size(&holed) < size(&whole) + 0.3 / 8.0 * COUNT as f64, "{fill:?}");
    }
}

#[test]
fn few_distinct_values_cost_their_ranks() {
    let mut rng = Rng::with_seed(10);
    let values = Vec::from_iter((0..200).map(|_| rng.f64() * 1e3));
    let ranks = Vec::from_iter((0..COUNT).map(|_| rng.u8(..200)));
    let drawn =
        Vec::from_iter(ranks.iter().flat_map(|&rank| values[usize::from(rank)].to_le_bytes()));
    assert_within(1.15, &drawn, &[&ranks]);

    let values = Vec::from_iter((0..2000).map(|_| rng.f32() - 0.5));
    let drawn = Vec::from_iter((0..COUNT).flat_map(|_| values[rng.usize(..2000)].to_le_bytes()));
    assert!(size(&drawn) < 13.0 / 8.0 * COUNT as f64);

    let counts = walk(COUNT, 9, 10);
    let scaled = stored(&counts, |count| (count as f32 * 0.001_831_1 + 271.3).to_le_bytes());
    assert_within(1.15, &scaled, &[&stored(&counts, |count| (count as i16).to_le_bytes())]);
}

#[test]
fn floats_over_a_power_of_two_come_within_15_percent_of_the_integers() {
    let loud =
        Vec::from_iter(walk(COUNT, 400, 11).iter().map(|value| *value.clamp(&-32_768, &32_767)));
    for values in [loud, walk(COUNT, 20, 12)] {
        let integers = stored(&values, |value| (value as i16).to_le_bytes());
        assert_within(
            1.15,
            &stored(&values, |value| (value as f32 / 32_768.0).to_le_bytes()),
            &[&integers],
        );
        assert_within(
            1.15,
            &stored(&values, |value| (value as f64 / 32_768.0).to_le_bytes()),
            &[&integers],
        );
    }
}

#[test]
fn noise_is_read_in_its_own_type() {
    let mut rng = Rng::with_seed(16);
    let values = Vec::from_iter((0..COUNT).map(|_| rng.i64(-50..50)));
    let bytes = stored(&values, |value| [value as u8]);
    assert_within(1.05, &stored(&values, i64::to_le_bytes), &[&bytes]);
    assert_within(1.05, &stored(&values, |value| (value as i32).to_le_bytes()), &[&bytes]);
    // Two of these side by side are a decimal of 8 bytes.
    assert_within(
        1.05,
        &stored(&values, |value| ((value + 3700) as f32 / 100.0).to_le_bytes()),
        &[&bytes],
    );
}

#[test]
fn the_steps_compose_and_every_nan_comes_back() {
    let mut data = samples::ocean(4 * COUNT, 13);
    for (payload, cell) in (1_u32..).zip(data.chunks_mut(4).step_by(9973)) {
        cell.copy_from_slice(&(0x7F80_0000 | payload | payload << 31).to_be_bytes());
    }
    assert!(size(&data) < 5.0 / 8.0 * COUNT as f64);
    let found = outline(&data, EncodeOptions::new());
    assert_eq!(found.name(), "elements of 4 bytes, big-endian");
    assert_eq!(
        found.way(),
        "gaps of 0xF7F684DF (-1e34 as a float); floats that are integers over 10^2; differences"
    );
}

#[test]
fn stated_fields_are_kept_behind_any_header() {
    use ByteOrder::{Big, Little};
    let fields = [(8, Little), (4, Big), (4, Little), (1, Little), (2, Little)];
    let data = behind(19 + 7, &samples::records(COUNT, 14));
    let found = outline(&data, EncodeOptions::new().record_fields(fields).unwrap());
    assert_eq!(found.name(), "records of 19 bytes");
    assert_eq!(
        Vec::from_iter(found.parts().iter().map(Outline::name)),
        [
            "from byte 0 of every 19: 4 bytes, little-endian",
            "from byte 4 of every 19: 1 byte",
            "from byte 5 of every 19: 2 bytes, little-endian",
            "from byte 7 of every 19: 8 bytes, little-endian",
            "from byte 15 of every 19: 4 bytes, big-endian"
        ]
    );
}

#[test]
fn wrong_hints_lose_nothing_and_cost_little() {
    let mut rng = Rng::with_seed(15);
    for (name, make) in samples::ALL {
        for width in [1, 2, 3, 7, 300, 1024, 1025, 40_000, usize::MAX] {
            let (data, order) = (
                make(rng.usize(..200_000) >> rng.u8(..12), 15),
                rng.choice([ByteOrder::Big, ByteOrder::Little]).unwrap(),
            );
            let options = EncodeOptions::new().byte_order(order);
            let options = if rng.bool() {
                options.record_width(width)
            } else {
                options.record_fields([(width, order), (2, order)])
            };
            let plain = size_with(&data, EncodeOptions::new().models(false));
            assert!(size_with(&data, options.unwrap()) <= 1.05 * plain, "{name} {width}");
        }
    }
    for error in [EncodeOptions::new().record_width(0), EncodeOptions::new().record_fields([])] {
        assert_eq!(error.unwrap_err().kind(), &ErrorKind::EmptyRecord);
    }
}
