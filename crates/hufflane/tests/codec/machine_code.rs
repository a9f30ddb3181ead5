//! Programs, whose calls become absolute.

use fastrand::Rng;
use hufflane::{EncodeOptions, Level, decompress};
use hufflane_tests::{backends, pack, programs, samples};

const MACHINES: [samples::Maker; 2] = [programs::x86, programs::arm64];

fn size(data: &[u8], options: EncodeOptions) -> usize {
    let stream = pack(data, options);
    assert!(decompress(&stream).unwrap() == data);
    stream.len()
}

fn at(level: Level) -> EncodeOptions {
    EncodeOptions::new().level(level)
}

#[test]
fn a_program_is_smaller_than_in_format_3_wherever_it_starts() {
    for (make, seed) in MACHINES.into_iter().flat_map(|make| (0..4).map(move |seed| (make, seed))) {
        let (code, level) = (make(150_000, seed), [Level::Best, Level::Max][seed as usize % 2]);
        let [new, old] =
            [4, 3].map(|version| size(&code, at(level).format_version(version).unwrap()));
        assert!(100 * new < 93 * old, "{new} {old}, seed {seed}");
    }
}

/// With a change in every 600 bytes, as after a small edit of the source.
fn edited(code: &[u8]) -> Vec<u8> {
    Vec::from_iter((0..).zip(code).map(|(place, byte)| byte ^ u8::from(place % 600 == 0)))
}

fn twice(code: &[u8]) -> Vec<u8> {
    [code, b"a gap of odd length", &edited(code)].concat()
}

#[test]
fn a_patch_of_a_program_is_no_larger_at_a_higher_level() {
    for (make, len) in MACHINES.into_iter().flat_map(|make| [(make, 990), (make, 300_000)]) {
        let old = make(len, 1);
        let (new, reference) = (edited(&old), hufflane::Reference::new(old));
        let sizes = [Level::Max, Level::Best, Level::Balanced]
            .map(|level| pack(&new, at(level).reference(reference.clone())).len());
        assert!(sizes.is_sorted() && sizes[2] < 100 + len / 100, "{sizes:?}");
    }
}

#[test]
fn two_copies_in_one_block_keep_their_repeats() {
    for (make, level) in
        MACHINES.into_iter().flat_map(|make| [(make, Level::Best), (make, Level::Max)])
    {
        let data = twice(&make(200_000, 1));
        let [new, old] =
            [4, 3].map(|version| size(&data, at(level).format_version(version).unwrap()));
        assert!(new < old + old / 50, "{level}: {new} {old}");
    }
}

#[test]
fn a_copy_from_earlier_blocks_costs_little() {
    for make in MACHINES {
        for options in [at(Level::Best).window(1 << 22).unwrap(), at(Level::Max)] {
            let code = make(1_200_000, 1);
            let (once, both) = (size(&code, options.clone()), size(&twice(&code), options));
            assert!(both < once + once / 8, "{both} {once}");
        }
    }
}

#[test]
fn any_bytes_among_the_code_come_back_from_every_back_end() {
    let mut rng = Rng::with_seed(1);
    for seed in 0..200 {
        let mut code = MACHINES[seed as usize % 2](rng.usize(600..9000), seed / 2);
        for _ in 0..rng.usize(..20) {
            let start = rng.usize(..code.len());
            for byte in code[start..].iter_mut().take(rng.usize(..40)) {
                *byte = rng.choice([0xE8, 0x8B, 0x05, 0x00, 0xFF, 0x94, 0x90]).unwrap();
            }
        }
        let options = at([Level::Best, Level::Max][usize::from(rng.bool())]);
        let stream = pack(&code, options.clone());
        assert!(decompress(&stream).unwrap() == code, "{seed}");
        for backend in backends() {
            assert!(pack(&code, options.clone().backend(backend).unwrap()) == stream, "{seed}");
        }
    }
}
