//! Arithmetic on CRC-32s, which are polynomials over GF(2) modulo the CRC's own.
//!
//! As in the CRC itself, the top bit is the constant term. Feeding a zero byte to a CRC's state
//! multiplies it by x^8, and that can be undone, since the polynomial is irreducible.

const POLYNOMIAL: u32 = 0xEDB8_8320;
const ONE: u32 = 1 << 31;
const BYTE: u32 = ONE >> 8;

const fn multiply(a: u32, mut b: u32) -> u32 {
    let (mut product, mut bit) = (0, 32);
    while bit > 0 {
        bit -= 1;
        product ^= b & (a >> bit & 1).wrapping_neg();
        b = b >> 1 ^ POLYNOMIAL & (b & 1).wrapping_neg();
    }
    product
}

const fn power(mut base: u32, mut exponent: u32) -> u32 {
    let mut result = ONE;
    while exponent > 0 {
        if exponent & 1 == 1 {
            result = multiply(result, base);
        }
        (base, exponent) = (multiply(base, base), exponent >> 1);
    }
    result
}

const fn inverse(value: u32) -> u32 {
    power(value, u32::MAX - 1)
}

/// What feeding `digit * 2048^place` zero bytes multiplies by.
static SHIFTS: [[u32; 2048]; 2] = {
    let (mut shifts, steps) = ([[ONE; 2048]; 2], [BYTE, power(BYTE, 2048)]);
    let mut digit = 1;
    while digit < 2048 {
        shifts[0][digit] = multiply(shifts[0][digit - 1], steps[0]);
        shifts[1][digit] = multiply(shifts[1][digit - 1], steps[1]);
        digit += 1;
    }
    shifts
};

/// A state after `len` zero bytes, fewer than 2^22.
fn shift(state: u32, len: usize) -> u32 {
    multiply(multiply(state, SHIFTS[0][len % 2048]), SHIFTS[1][len / 2048])
}

/// The CRC of the last `len` bytes of some bytes, from the CRCs of all and of the rest.
pub(crate) fn of_suffix(whole: u32, prefix: u32, len: usize) -> u32 {
    whole ^ shift(prefix, len)
}

/// The CRC of `len` times `byte`.
pub(crate) fn of_run(byte: u8, len: usize) -> u32 {
    // The one state that this byte leaves as it is. Any other keeps its distance, shifted.
    let fixed = multiply(byte.into(), const { multiply(BYTE, inverse(BYTE ^ ONE)) });
    !(fixed ^ shift(!fixed, len))
}

/// The position that a block's checksum implies, but for its high half.
#[derive(Clone, Copy)]
pub(crate) struct Implied(u32);

impl Implied {
    /// From the stored checksum, and the one that the block would have at position 0.
    pub fn new(stored: u32, at_zero: u32) -> Self {
        // The position and the tag are the last 9 bytes that the checksum covers.
        Self(multiply(stored ^ at_zero, const { inverse(power(BYTE, 9)) }))
    }

    /// The one position with this high half at which the block passes its checksum.
    pub fn with_high_half(self, high: u32) -> u64 {
        let moved = if high == 0 { 0 } else { multiply(high, const { inverse(power(BYTE, 4)) }) };
        u64::from(high) << 32 | u64::from(self.0 ^ moved)
    }

    /// Whether `later` is `distance` bytes on for any high half at all. That changes both low halves
    /// by the same bits, and adding flips a bit upwards only where it has a carry or a 1 to add.
    pub fn may_precede(self, later: Self, distance: u32) -> bool {
        let flipped = self.0 ^ later.0;
        flipped.wrapping_sub(distance) & !(flipped << 1) == 0
    }

    pub fn is(self, position: u64) -> bool {
        self.with_high_half((position >> 32) as u32) == position
    }
}

#[cfg(test)]
mod tests {
    use alloc::vec;

    use super::*;
    use crate::header::{Digest, Header};

    #[test]
    fn runs_and_suffixes_match_the_plain_crc() {
        for (byte, len) in [(0, 0), (0, 1), (7, 2047), (255, 2048), (97, 1 << 20)] {
            let run = vec![byte; len];
            assert_eq!(of_run(byte, len), crc32fast::hash(&run));
            let whole = crc32fast::hash(&[b"prefix", &run[..]].concat());
            assert_eq!(of_suffix(whole, crc32fast::hash(b"prefix"), len), crc32fast::hash(&run));
        }
    }

    #[test]
    fn a_checksum_gives_back_its_position() {
        let checksum = |at| Header::stored(3, false).checksum_of(Digest::of(b"abc"), at);
        for position in [0, 1, 131_072, u32::MAX.into(), 5 << 32 | 77, u64::MAX] {
            let implied = Implied::new(checksum(position), checksum(0));
            assert!(implied.is(position) && !implied.is(position ^ 4));
            let later = Implied::new(checksum(position ^ 0x7000), checksum(0));
            let distance = (position ^ 0x7000).wrapping_sub(position) as u32;
            assert!(implied.may_precede(later, distance) && !implied.may_precede(later, 0x10_0000));
        }
    }
}
