//! What the real encoder writes now, through the second decoder.

use std::collections::BTreeSet;

use hufflane::{EncodeOptions, Level};
use hufflane_tests::{
    LEVELS, blocks_of, flushed, lines, log_dictionary, log_reference, pack, programs, samples,
    window_of,
};

use super::all_given;
use super::feature::{Feature, Features};
use super::input::Input;
use super::stream::{Given, Stream, decode};
use super::window::Reference;

/// Decodes what the encoder makes of a sample, at every level and in every version.
fn check_round_trips(name: &str, data: &[u8], options: &EncodeOptions) {
    for version in [1, 2, 3, 4] {
        for level in LEVELS {
            let stream = pack(data, options.clone().level(level).format_version(version).unwrap());
            let case = format!("{name}, {} bytes, {level:?}, version {version}", data.len());
            assert_eq!(stream[2], version, "{case}");
            assert_eq!(
                decode(&stream, Given::default()).map(|decoded| decoded == data),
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
        let decoded = decode(&pack(&data, EncodeOptions::new()), Given::default());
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

const OPENING: u8 = 0x4F;
const WINDOWED: u8 = 0x47;

/// What has come up so far.
#[derive(Default)]
struct Seen {
    /// With only the kind and the bit that starts a chain.
    tags: BTreeSet<u8>,
    features: Features,
}

impl Seen {
    fn check(&mut self, case: &str, stream: &[u8], data: &[u8], given: Given) {
        let input = &mut Input { rest: &stream[3..], if_short: "truncated" };
        let (mut walk, mut decoded) = (Stream::new(stream[2].into(), given), Vec::new());
        loop {
            self.tags.extend(input.rest.first().map(|tag| tag & 0x4F));
            let (bytes, last) = walk.block(input).expect(case);
            decoded.extend(bytes);
            if last {
                break;
            }
        }
        assert!(input.rest.is_empty() && decoded == data, "{case}");
        self.features.extend(walk.features);
    }

    fn must_have(&self, tags: &[u8]) {
        let seen = &self.tags;
        assert!(tags.iter().all(|tag| seen.contains(tag)), "{tags:02X?} in {seen:02X?}");
    }

    fn must_have_features(&self, level: Level, features: &[Feature]) {
        let seen = &self.features;
        assert!(
            features.iter().all(|one| seen.contains(one)),
            "{level:?}: {features:?} in {seen:?}"
        );
    }
}

#[test]
fn it_decodes_what_the_encoder_writes_with_flushes() {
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
    let cases = [("lines", lines(&log).collect()), ("pieces", pieces)];
    for version in [3, 4] {
        let mut seen = Seen::default();
        for (name, pieces) in &cases {
            for (options, dictionary) in [(&plain, None), (&primed, all_given().dictionary)] {
                let options = options.clone().format_version(version).unwrap();
                let case =
                    format!("{name}, version {version}, dictionary: {}", dictionary.is_some());
                let stream = flushed(pieces.iter().copied(), options);
                seen.check(
                    &case,
                    &stream,
                    &pieces.concat(),
                    Given { dictionary, ..Given::default() },
                );
            }
        }
        // Linked and kept blocks must both have come up, starting a chain and going on with one.
        seen.must_have(&[0x4C, 0x44, 0x4D, 0x45]);
    }
}

/// Stretches of `old` and of itself, from near and far, between new ones.
fn edited(old: &[u8], len: usize, rng: &mut fastrand::Rng) -> Vec<u8> {
    let mut new = Vec::new();
    while new.len() < len {
        let most = 1 << rng.u32(3..=15);
        let (_, sample) = rng.choice(samples::ALL).unwrap();
        let fresh = sample(most, rng.u64(..));
        let source = rng.choice([old, &new, &fresh]).unwrap();
        let stretch = source[rng.usize(..=source.len())..].iter().take(most);
        new.extend(Vec::from_iter(stretch.copied()));
    }
    new.truncate(len);
    new
}

#[test]
fn it_decodes_what_the_encoder_writes_with_windows_and_seeds() {
    let (log, mut seen) = (log_reference(), Seen::default());
    for seed in 0..72 {
        let rng = &mut fastrand::Rng::with_seed(seed as u64);
        // On both sides of a linked block's own reach, and of the window that lets it be longer.
        let window = [1 << 10, 1 << 14, 200 << 10, 1 << 20][seed % 4];
        let options = blocks_of(1 << rng.u32(11..=18)).window(window).unwrap();
        let options = options.level(rng.choice(LEVELS).unwrap());
        let options = match seed % 3 {
            0 => options,
            1 => options.dictionary(log_dictionary()),
            _ => options.reference(log.clone()),
        };
        let data = edited(log.as_bytes(), rng.usize(..400_000), rng);
        let (mut pieces, mut rest) = (Vec::new(), &data[..]);
        while seed >= 24 && !rest.is_empty() {
            let most = 1 << rng.u32(0..=17);
            pieces.push(rest.split_off(..rng.usize(0..=most).min(rest.len())).unwrap());
        }
        let stream =
            if pieces.is_empty() { pack(&data, options) } else { flushed(pieces, options) };
        seen.check(&format!("seed {seed}"), &stream, &data, all_given());
    }
    seen.must_have(&[OPENING, WINDOWED, 0x44, 0x45]);
}

#[test]
fn it_decodes_what_the_encoder_writes_for_far_copies() {
    // Too far for an offset that is not wide, and for a chain without an opening.
    let (noise, zeros) = (samples::noise(100_000, 1), vec![0; 1_200_000]);
    let pieces = [&noise[..], &zeros, &noise[..2000], &noise[2000..]];
    let (data, mut seen) = (pieces.concat(), Seen::default());
    for level in LEVELS {
        let options = window_of(1 << 21).level(level);
        for stream in [pack(&data, options.clone()), flushed(pieces, options)] {
            assert!(stream.len() < 110_000, "{level:?} did not copy the noise");
            seen.check(&format!("{level:?}"), &stream, &data, Given::default());
        }
    }
    seen.must_have(&[OPENING, WINDOWED, 0x44]);
}

#[test]
fn it_decodes_the_patches_that_the_encoder_writes() {
    let (rng, mut seen) = (&mut fastrand::Rng::with_seed(6), Seen::default());
    for len in [0, 1, 33, 5000, 1_300_000] {
        let old = samples::mixed(len, 7);
        let (new, reference) = (edited(&old, 150_000, rng), Reference::new(&old));
        let options = EncodeOptions::new().reference(hufflane::Reference::new(old));
        for level in LEVELS {
            let given = Given { reference: Some(&reference), ..Given::default() };
            let stream = pack(&new, options.clone().level(level));
            seen.check(&format!("{len} old bytes, {level:?}"), &stream, &new, given);
        }
    }
    seen.must_have(&[OPENING, WINDOWED]);
}

#[test]
fn it_decodes_what_the_encoder_writes_for_long_messages_with_a_dictionary() {
    let mut seen = Seen::default();
    for len in [65_536, 65_537, 140_001, 300_000] {
        let data = samples::log(2000, len as u64).repeat(150)[..len].to_vec();
        for (version, level) in [3, 4].into_iter().flat_map(|v| LEVELS.map(|level| (v, level))) {
            let options = EncodeOptions::new().level(level).dictionary(log_dictionary());
            let stream = pack(&data, options.format_version(version).unwrap());
            let case = format!("{len} bytes, {level:?}, version {version}");
            seen.check(&case, &stream, &data, all_given());
        }
    }
    seen.must_have(&[OPENING, WINDOWED, 0x4C]);
}

#[test]
fn it_decodes_the_styles_and_parts_that_the_encoder_writes() {
    let changing = [samples::log, samples::hex, samples::text, samples::dna];
    let mut cases = vec![
        ("x86".to_owned(), programs::x86(100_003, 1)),
        ("changing".to_owned(), changing.map(|sample| sample(40_000, 1)).concat()),
        // The others have no use for differences.
        ("grid".to_owned(), samples::grid(60_000, 1)),
    ];
    // The seeds give each of the four heads.
    cases.extend((0..4).map(|seed| (format!("arm64 {seed}"), programs::arm64(50_001, seed))));
    let in_a_window = blocks_of(1 << 15).window(1 << 20).unwrap();
    let only_max = [Feature::ShorterMatches, Feature::MoveToFront];
    for (level, also) in [(Level::Best, &[][..]), (Level::Max, &only_max)] {
        let mut seen = Seen::default();
        for (name, data) in &cases {
            for (way, options) in [("alone", &EncodeOptions::new()), ("in a window", &in_a_window)]
            {
                let stream = pack(data, options.clone().level(level));
                seen.check(&format!("{name}, {level:?}, {way}"), &stream, data, Given::default());
            }
        }
        seen.must_have(&[WINDOWED]);
        let features = [Feature::Differences, Feature::X86, Feature::Arm64, Feature::Parts];
        seen.must_have_features(level, &features);
        seen.must_have_features(level, also);
    }
}

#[test]
fn it_decodes_the_trees_that_the_encoder_writes() {
    let mut features = vec![
        Feature::TreeInSection,
        Feature::SeveralTiles,
        Feature::RawLeaf,
        Feature::UnusedRanks,
        Feature::SeveralGroups,
    ];
    features.extend((1..=3).map(|count_bytes| Feature::Fork { count_bytes }));
    features.extend((0..=5).map(|rank_bits| Feature::Leaf { rank_bits }));
    let also_fast =
        [Feature::IdleNode, Feature::Leaf { rank_bits: 6 }, Feature::Leaf { rank_bits: 7 }];
    for level in LEVELS {
        let mut seen = Seen::default();
        for (name, sample) in samples::ALL {
            // One whole tile and a short one.
            let data = sample(70_001, 8);
            let stream = pack(&data, EncodeOptions::new().level(level));
            seen.check(&format!("{name}, {level:?}"), &stream, &data, Given::default());
        }
        seen.must_have_features(level, &features);
        if level == Level::Fast {
            seen.must_have_features(level, &also_fast);
        }
    }
}
