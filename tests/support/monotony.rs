//! Data with so many matches that a careless search takes quadratic time.

use fastrand::Rng;

use crate::samples::Maker;

/// Each with its name.
pub const ALL: [(&str, Maker); 6] = [
    ("one run", |len, _| vec![b'a'; len]),
    ("runs of up to 600 bytes", |len, seed| stretches(len, seed, 1)),
    ("a period of 7", |len, _| b"abacaba".iter().copied().cycle().take(len).collect()),
    ("short periods, often broken", |len, seed| stretches(len, seed, 12)),
    ("a Fibonacci string", fibonacci),
    ("noise of two letters", two_letters),
];

fn two_letters(len: usize, seed: u64) -> Vec<u8> {
    let mut rng = Rng::with_seed(seed);
    Vec::from_iter((0..len).map(|_| b'a' + u8::from(rng.bool())))
}

fn stretches(len: usize, seed: u64, longest_period: usize) -> Vec<u8> {
    let (mut rng, mut bytes) = (Rng::with_seed(seed), Vec::new());
    while bytes.len() < len {
        let pattern = two_letters(rng.usize(1..=longest_period), rng.u64(..));
        bytes.extend(pattern.iter().cycle().take(rng.usize(1..=600)));
    }
    bytes.truncate(len);
    bytes
}

fn fibonacci(len: usize, _: u64) -> Vec<u8> {
    let (mut word, mut earlier_len) = (b"ab".to_vec(), 1);
    while word.len() < len {
        let taken = std::mem::replace(&mut earlier_len, word.len());
        word.extend_from_within(..taken);
    }
    word.truncate(len);
    word
}
