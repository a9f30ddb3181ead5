//! Long and realistic bytes, from a few that describe them.

use arbitrary::Arbitrary;
use hufflane_tests::{families, programs, samples};

#[derive(Arbitrary, Debug)]
pub enum Piece<'a> {
    Plain(&'a [u8]),
    Repeat {
        len: Length,
        bytes: &'a [u8],
    },
    Sample {
        kind: u8,
        len: Length,
    },
    /// Numbers in one of thousands of layouts.
    Family {
        seed: u16,
        len: Length,
    },
    Program {
        is_x86: bool,
        seed: u8,
        len: Length,
    },
}

/// Below 128 KiB, and as likely to have any one number of digits as another.
#[derive(Arbitrary, Clone, Copy, Debug)]
pub struct Length(u16, u8);

impl Length {
    pub fn get(self) -> usize {
        (2 * usize::from(self.0) + usize::from(self.1 / 128)) >> (self.1 % 16)
    }
}

impl Piece<'_> {
    pub fn bytes(&self) -> Vec<u8> {
        match *self {
            Self::Plain(bytes) => bytes.to_vec(),
            Self::Repeat { len, bytes } => bytes.iter().copied().cycle().take(len.get()).collect(),
            Self::Sample { kind, len } => {
                let (_, make) = samples::ALL[usize::from(kind) % samples::ALL.len()];
                make(len.get(), kind.into())
            }
            Self::Family { seed, len } => families::drawn(len.get(), seed.into()).1,
            Self::Program { is_x86: true, seed, len } => programs::x86(len.get(), seed.into()),
            Self::Program { seed, len, .. } => programs::arm64(len.get(), seed.into()),
        }
    }
}
