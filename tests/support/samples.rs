//! Made-up data, with the statistics that lead to each kind of block.

use fastrand::Rng;

/// Makes this many bytes from a seed.
pub type Maker = fn(usize, u64) -> Vec<u8>;

/// Every maker, by name.
pub const ALL: [(&str, Maker); 11] = [
    ("text", text),
    ("noise", noise),
    ("constant", constant),
    ("dna", dna),
    ("hex", hex),
    ("sparse", sparse),
    ("all bytes", all_bytes),
    ("samples16", samples16),
    ("floats32", floats32),
    ("floats64", floats64),
    ("mixed", mixed),
];

fn each<const N: usize>(
    len: usize,
    seed: u64,
    mut make: impl FnMut(&mut Rng) -> [u8; N],
) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    std::iter::repeat_with(|| make(&mut rng)).flatten().take(len).collect()
}

/// Between 0 and `count`, mostly low.
fn skewed(rng: &mut Rng, count: usize, power: u32) -> usize {
    (0..power).fold(count, |below, _| 1 + rng.usize(..below)) - 1
}

fn bell(rng: &mut Rng) -> f64 {
    rng.f64() + rng.f64() + rng.f64() - 1.5
}

/// Letters about as uneven as those of prose.
pub fn text(len: usize, seed: u64) -> Vec<u8> {
    const LETTERS: &[u8] = b" etaoinshrdlucmwfgypb,.\nvkIT'\"AHS-WBMxO!?;jqzCEDFGLNPRY0123456789()";
    each(len, seed, |rng| [LETTERS[skewed(rng, LETTERS.len(), 2)]])
}

/// Does not compress.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| rng.u64(..).to_le_bytes())
}

/// One byte, repeated.
pub fn constant(len: usize, seed: u64) -> Vec<u8> {
    vec![seed as u8; len]
}

/// Four letters, unevenly.
pub fn dna(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| match rng.u8(..130) {
        ..70 => *b"A",
        70..107 => *b"T",
        107..127 => *b"G",
        _ => *b"C",
    })
}

/// Sixteen letters: one more than pairs have.
pub fn hex(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| [rng.digit(16) as u8])
}

/// Zeros, with any other byte now and then.
pub fn sparse(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| [if rng.u8(..) < 12 { skewed(rng, 256, 2) as u8 } else { 0 }])
}

/// All 256 values, down to the longest codes.
pub fn all_bytes(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| [(skewed(rng, 256, 2) as u8).wrapping_mul(77)])
}

/// Sound, as 16-bit integers.
pub fn samples16(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| ((bell(rng) * 900.0) as i16).to_le_bytes())
}

/// A model's weights.
pub fn floats32(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| (bell(rng) as f32 / 20.0).to_le_bytes())
}

/// Measurements.
pub fn floats64(len: usize, seed: u64) -> Vec<u8> {
    each(len, seed, |rng| (bell(rng) / 20.0).to_le_bytes())
}

/// Stretches of the others.
pub fn mixed(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    let mut data = Vec::new();
    while data.len() < len {
        let (_, make) = ALL[rng.usize(..ALL.len() - 1)];
        data.extend(make(rng.usize(1..=1 + len / 3).min(len - data.len()), rng.u64(..)));
    }
    data
}
