//! No level is badly wrong, whatever the data.

use hufflane::{EncodeOptions, decompress};
use hufflane_tests::{LEVELS, families, pack, samples};

/// The sizes without models and at each of the first `levels`.
fn check(name: &str, data: &[u8], levels: usize) -> Vec<usize> {
    let all = [EncodeOptions::new().models(false)]
        .into_iter()
        .chain(LEVELS.map(|level| EncodeOptions::new().level(level)));
    let size = |options: EncodeOptions| {
        let stream = pack(data, options);
        assert!(decompress(&stream).unwrap() == data, "{name}");
        stream.len()
    };
    let sizes = Vec::from_iter(all.take(1 + levels).map(size));
    assert!(100 * sizes[1] <= 105 * sizes[0], "Fast on {name}: {sizes:?}");
    assert!(100 * sizes[2] <= 102 * sizes[1], "Balanced on {name}: {sizes:?}");
    assert!(
        sizes.get(3).is_none_or(|&best| best <= sizes[1].min(sizes[2])),
        "Best on {name}: {sizes:?}"
    );
    // A longer stream also pays for its window.
    let framing = if data.len() < 1 << 20 { 0 } else { 40 };
    assert!(sizes.get(4).is_none_or(|&max| max <= sizes[3] + framing), "Max on {name}: {sizes:?}");
    sizes
}

#[test]
fn on_many_families_and_scales() {
    for seed in 0..1400 {
        let lens = [300, 2000, 9000, 40_000, 131_072, 300_000, 1_100_000];
        // The longest only now and then, to keep this quick.
        let len = lens[seed as usize % if seed % 5 == 0 { 7 } else { 5 }];
        let (name, data) = families::drawn(len, seed);
        check(
            &format!("{len} bytes of {name}, seed {seed}"),
            &data,
            2 + usize::from(seed % 9 == 0) + usize::from(seed % 18 == 0),
        );
    }
}

#[test]
fn bfloat16_in_f32_is_not_taken_for_decimals() {
    let weights = samples::floats32(400_000, 1);
    let widened = weights.as_chunks().0.iter().flat_map(|&bytes| {
        ((f32::from_le_bytes(bytes) * 920.0).to_bits() & 0xFFFF_0000).to_le_bytes()
    });
    assert!(check("embeddings", &Vec::from_iter(widened), 3)[1] < 400_000 * 36 / 100);
}

#[test]
fn big_endian_channels_of_unlike_spread_keep_their_wide_planes() {
    let mut rng = fastrand::Rng::with_seed(4);
    let samples = (0..200_000).flat_map(|at| rng.u16(..400 << (2 * (at % 4))).to_be_bytes());
    check("channels", &Vec::from_iter(samples), 2);
}

#[test]
fn a_scaled_grid_does_not_lose_its_model_to_repeats() {
    let (mut rng, mut count) = (fastrand::Rng::with_seed(2), 0);
    let cells = (0..150_000).flat_map(|_| {
        count += rng.i32(-20..=20);
        (f64::from(count) * 0.0018311 + 271.3).to_le_bytes()
    });
    assert!(check("a grid", &Vec::from_iter(cells), 3)[2] < 150_000);
}

#[test]
fn balanced_keeps_to_the_line_above_across_a_field_that_differs() {
    let mut rng = fastrand::Rng::with_seed(3);
    let mut line = || {
        let [a, b, c] = [(); 3].map(|()| rng.u8(10..100));
        format!("sensor {a} of the north wing reports {b} degrees and a load of {c} percent\n")
    };
    let lines: String = (0..9000).map(|_| line()).collect();
    // The three numbers take 2.5 bytes, and a new offset for each field would take 5 more.
    assert!(check("lines", lines.as_bytes(), 3)[2] < 9000 * 6);
}

#[test]
fn a_level_is_read_from_its_name() {
    for (level, name) in LEVELS.into_iter().zip(["fast", "balanced", "best", "max"]) {
        assert_eq!((level.to_string(), name.to_uppercase().parse()), (name.to_owned(), Ok(level)));
    }
    let error = "quick".parse::<hufflane::Level>().unwrap_err();
    assert_eq!(error.to_string(), "a level must be fast, balanced, best or max");
}
