//! The encoder picks the form that suits the data.

use hufflane::{EncodeOptions, Level, Planes, compress};
use hufflane_tests::{LEVELS, blocks, pack, samples};

const LEN: usize = 120_000;
const PLANES: u8 = 5;

fn ratio(data: &[u8], options: EncodeOptions) -> f64 {
    pack(data, options).len() as f64 / data.len() as f64
}

#[test]
fn each_kind_of_data_gets_its_kind_of_block() {
    let cases: [(samples::Maker, u8); 15] = [
        (samples::noise, 0),
        (samples::constant, 1),
        (samples::text, 2),
        (samples::dna, 4),
        (samples::sparse, 8),
        (samples::stereo, 9),
        (samples::pixels, 9),
        (samples::timestamps, 9),
        (samples::grid, 9),
        (samples::decimals32, 10),
        (samples::decimals64, 10),
        (samples::log, 2),
        (samples::samples16, PLANES),
        (samples::floats32, PLANES),
        (samples::floats64, PLANES),
    ];
    for (number, (make, kind)) in cases.into_iter().enumerate() {
        assert_eq!(blocks(&compress(&make(LEN, 1)))[0].kind, kind, "case {number}");
    }
}

#[test]
fn floats_are_rotated_wherever_a_header_leaves_them() {
    // Two exponents that differ in both bytes: one bit together, two apart.
    let mut rng = fastrand::Rng::with_seed(2);
    let values =
        (0..LEN / 4).map(|_| (1.0 + rng.f32()) * rng.choice([0.25, -0.25, 0.5, -0.5]).unwrap());
    let floats: Vec<u8> = values.flat_map(f32::to_le_bytes).collect();
    for header in 0..9 {
        let stream = compress(&[&b"{header:}"[..header], &floats].concat());
        let layout = stream[3 + 11] as usize;
        assert_eq!(layout, 2 | 4 | (header % 4) << 3, "4-byte elements, rotated, after the header");
        assert!((stream.len() as f64) < 0.79 * LEN as f64);
    }
}

#[test]
fn planes_can_be_forced_or_forbidden() {
    let forced =
        |data: &[u8], planes| blocks(&pack(data, EncodeOptions::new().planes(planes)))[0].kind;
    assert_eq!(forced(&samples::floats32(LEN, 3), Planes::Off), 2);
    for planes in [Planes::Two, Planes::Four, Planes::Eight] {
        assert_eq!(forced(&samples::text(LEN, 3), planes), PLANES);
        assert_eq!(forced(&samples::noise(LEN, 3), planes), 0);
    }
}

#[test]
fn pairs_beat_the_best_code_for_single_bytes() {
    // Huffman's code takes 213 bits for 130 of these bases.
    assert!(ratio(&samples::dna(LEN, 4), EncodeOptions::new()) < 213.0 / 130.0 / 8.0);
    assert!(ratio(&samples::sparse(LEN, 4), EncodeOptions::new()) < 1.0 / 8.0);
}

#[test]
fn best_splits_where_the_statistics_change() {
    let data =
        [samples::text(40_960, 5), samples::noise(49_152, 5), samples::dna(40_900, 5)].concat();
    let stream = pack(&data, EncodeOptions::new().level(Level::Best));
    assert_eq!(
        Vec::from_iter(blocks(&stream).iter().map(|block| block.decoded)),
        [40_960, 49_152, 40_900]
    );
    assert!(stream.len() * 10 < compress(&data).len() * 9);
}

#[test]
fn records_in_step_with_the_sample_do_not_fool_it() {
    for period in [128, 512, 960, 1024, 2048] {
        let (text, noise) = (samples::text(128 << 10, 6), samples::noise(128 << 10, 6));
        let data: Vec<u8> =
            (0..text.len()).map(|at| if at % period < 64 { noise[at] } else { text[at] }).collect();
        let mut shuffled = data.clone();
        fastrand::Rng::with_seed(6).shuffle(&mut shuffled);
        assert!(
            ratio(&data, EncodeOptions::new()) < 1.01 * ratio(&shuffled, EncodeOptions::new()),
            "{period}"
        );
    }
}

#[test]
fn without_models_and_in_format_1_only_the_first_forms_are_used() {
    for ((name, make), level) in
        samples::ALL.into_iter().flat_map(|maker| LEVELS.map(|level| (maker, level)))
    {
        let (data, options) = (make(20_000, 7), EncodeOptions::new().level(level));
        let mut plain = pack(&data, options.clone().models(false));
        assert!(plain[2] == 4 && blocks(&plain).iter().all(|block| block.kind < 8), "{name}");
        // A decoder refuses all that a later format adds in a stream that is marked as an earlier one.
        let second = pack(&data, options.clone().format_version(2).unwrap());
        assert!(second[2] == 2 && hufflane::decompress(&second).unwrap() == data, "{name}");
        plain = pack(&data, options.format_version(1).unwrap());
        assert!(plain[2] == 1 && hufflane::decompress(&plain).unwrap() == data, "{name}");
    }
    for version in [0, 5] {
        assert!(EncodeOptions::new().format_version(version).is_err());
    }
}

#[test]
fn planes_that_are_forced_or_forbidden_stay_so_at_every_level() {
    for (make, level) in [samples::stereo, samples::decimals64, samples::log]
        .into_iter()
        .flat_map(|make| LEVELS.map(|level| (make, level)))
    {
        let kinds = |planes| {
            Vec::from_iter(
                blocks(&pack(&make(30_000, 8), EncodeOptions::new().level(level).planes(planes)))
                    .iter()
                    .map(|block| block.kind),
            )
        };
        assert!(kinds(Planes::Off).iter().all(|kind| ![PLANES, 9, 10].contains(kind)));
        assert!(kinds(Planes::Four).iter().all(|&kind| kind == PLANES));
    }
}

#[test]
fn a_sparse_byte_costs_far_less_than_a_bit() {
    let data: Vec<u8> = (0..LEN).map(|at| if at % 3001 == 0 { at as u8 } else { 9 }).collect();
    assert!(ratio(&data, EncodeOptions::new()) < 0.04 / 8.0);
}
