//! The blocks of chains, put together bit by bit.

use crate::parts::{Bytes, RUN, block};

pub const LINKED: u8 = 0x44;
pub const KEPT: u8 = 0x45;
const MARK: u8 = 0x46;
pub const STARTS: u8 = 0x08;
pub const ENDS_MESSAGE: u8 = 0x10;
/// The largest offset of a linked block that needs no window.
pub const NEAR: usize = 176 << 10;

/// What the bits of a linked body hold.
#[derive(Clone, Copy)]
pub enum Item<'a> {
    /// A run and its literals.
    Literals(&'a [u8]),
    /// A length, and the number that names an offset.
    Match(usize, usize),
    /// A length, and an offset in the form that only a window has.
    Far(usize, usize),
}
use Item::{Far, Literals, Match};

/// A linked body with no preface, in the codes that a chain starts with.
pub fn flat(items: &[Item]) -> Bytes {
    packed(&[0], items)
}

/// The four tables of the codes that a chain starts with.
pub fn flat_tables() -> Bytes {
    let table = |len: u8| {
        [&[len][..], &(u32::MAX >> (16 * (8 - len))).to_le_bytes(), &vec![0xFF; 1 << (len - 3)]]
            .concat()
    };
    [8, 7, 7, 7].map(table).concat()
}

pub fn packed(first_bits: &[u8], items: &[Item]) -> Bytes {
    let low_bits = |value: usize, count: u32| (0..count).map(move |bit| (value >> bit & 1) as u8);
    let symbol = |symbol: usize, len: u32| {
        low_bits((symbol >> (len - 6)).reverse_bits() >> (usize::BITS - 6), 6)
            .chain(low_bits(symbol, len - 6))
    };
    let number = |number: usize| {
        let extra = (number | 8).ilog2() - 3;
        symbol(8 * extra as usize + (number >> extra), 7).chain(low_bits(number, extra))
    };
    let mut bits = first_bits.to_vec();
    for &item in items {
        match item {
            Literals(bytes) => bits.extend(
                number(bytes.len()).chain(bytes.iter().flat_map(|&byte| symbol(byte.into(), 8))),
            ),
            Match(len, named) => bits.extend(number(len - 3).chain(number(named))),
            Far(len, offset) => bits.extend(
                number(len - 3).chain(number(245_760 + (offset >> 18))).chain(low_bits(offset, 18)),
            ),
        }
    }
    bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

/// A count of three bytes.
pub fn count(number: usize) -> [u8; 3] {
    [number as u8 | 0x80, (number >> 7) as u8 | 0x80, (number >> 14) as u8]
}

/// A stream, and what it decodes to.
#[derive(Clone)]
pub struct Stream(pub Bytes, pub Bytes);

impl Stream {
    pub fn new(version: u8) -> Self {
        Self(vec![0xB7, 0x4C, version], Vec::new())
    }

    pub fn raw(mut self, tag: u8, counts: &[usize], content: &[u8], body: &[u8]) -> Self {
        let checksum =
            crc32fast::hash(&[content, &(self.1.len() as u64).to_le_bytes(), &[tag]].concat());
        let counts = counts.iter().flat_map(|&number| count(number));
        self.0.extend(
            [&[tag], &counts.collect::<Bytes>()[..], &checksum.to_le_bytes(), body].concat(),
        );
        self.1.extend(content);
        self
    }

    pub fn with(self, tag: u8, content: &[u8], body: &[u8]) -> Self {
        self.raw(tag, &[content.len(), body.len()], content, body)
    }

    pub fn stored(self, role: u8, content: &[u8]) -> Self {
        self.raw(KEPT | role, &[content.len(), 0], content, content)
    }

    pub fn mark(self, role: u8, number: usize) -> Self {
        self.raw(MARK | role, &[number], b"", b"")
    }

    /// A run that is no part of a chain.
    pub fn apart(mut self, len: usize) -> Self {
        self.0.extend(block(RUN, 3, self.1.len() as u64, &vec![b'-'; len], b"-"));
        self.1.extend(vec![b'-'; len]);
        self
    }
}
