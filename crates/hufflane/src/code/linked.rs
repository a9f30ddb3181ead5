//! The four codes of a chain, and the symbols that stand for numbers in three of them.
//!
//! A small number is its own symbol. A larger one has a symbol for its top four bits and their place,
//! and the bits below those follow as they are.

use super::{CodeLengths, DecodeTable, EncodeTable};
use crate::limits::{MAX_LINKED_BYTES, NEAR_BYTES};

/// In a set of four, the place of each code.
pub(crate) const LITERALS: usize = 0;
pub(crate) const RUNS: usize = 1;
pub(crate) const LENGTHS: usize = 2;
pub(crate) const OFFSETS: usize = 3;
pub(crate) const SYMBOLS: [usize; 4] = [256, NUMBER_SYMBOLS, NUMBER_SYMBOLS, NUMBER_SYMBOLS];

/// The shortest match.
pub(crate) const SHORTEST: usize = 3;
/// The numbers below this name the last offsets, and any other is one more than its offset.
pub(crate) const RECENT: usize = 2;

/// Eight symbols for each power of two. Finer ones would gain less than their longer tables cost.
const FINE_BITS: u32 = 3;
const NUMBER_SYMBOLS: usize = 128;
/// The numbers of the last symbol hold the high bits of an offset that is too far for the others.
pub(crate) const FIRST_FAR: usize = joined(NUMBER_SYMBOLS as u8 - 1).0;
/// So many low bits follow such a number, which makes 32 in all.
pub(crate) const FAR_LOW_BITS: u32 = 18;
const _: () = assert!(NEAR_BYTES + 1 < FIRST_FAR && MAX_LINKED_BYTES < NEAR_BYTES);

/// The symbol of `number`, and how many of its low bits follow that.
#[inline(always)]
pub(crate) const fn split(number: usize) -> (usize, u32) {
    let extra_bits = (number | 1 << FINE_BITS).ilog2() - FINE_BITS;
    (((extra_bits as usize) << FINE_BITS) + (number >> extra_bits), extra_bits)
}

/// The least number that has this symbol, and how many bits follow it.
#[inline(always)]
pub(crate) const fn joined(symbol: u8) -> (usize, u32) {
    let extra_bits = (symbol as u32 >> FINE_BITS).saturating_sub(1);
    ((symbol as usize - ((extra_bits as usize) << FINE_BITS)) << extra_bits, extra_bits)
}

/// Four codes as a sender has them. Every symbol has a code.
#[derive(Clone)]
pub(crate) struct SendingCodes {
    pub lengths: [CodeLengths; 4],
    pub tables: [EncodeTable; 4],
}

/// Codes of up to so many bits are nearly all that occur.
const QUICK_BITS: u32 = 9;

/// A code as a receiver has it.
#[derive(Clone)]
pub(crate) struct ReceivingCode {
    pub table: DecodeTable,
    /// The bits of a number with its code, by their start, or 0 where that is too little to tell. With
    /// these, the next number waits for one load, and not for three.
    number_bits: [u8; 1 << QUICK_BITS],
}

impl ReceivingCode {
    pub const fn new(table: DecodeTable) -> Self {
        let (mut number_bits, mut start) = ([0; _], 0);
        while start < 1 << QUICK_BITS {
            let (symbol, code_bits) = table.look_up(start as u32);
            if code_bits as u32 <= QUICK_BITS {
                number_bits[start] = code_bits + joined(symbol).1 as u8;
            }
            start += 1;
        }
        Self { table, number_bits }
    }

    /// The number that `word` starts with, and its bits.
    #[inline(always)]
    pub fn number(&self, word: u64) -> (usize, u32) {
        #[cold]
        fn rarely(bits: u32) -> u32 {
            core::hint::black_box(bits)
        }
        let (symbol, code_bits) = self.table.look_up(word as u32);
        let (least, extra_bits) = joined(symbol);
        let bits = match self.number_bits[word as usize % (1 << QUICK_BITS)] {
            0 => rarely(u32::from(code_bits) + extra_bits),
            bits => bits.into(),
        };
        (least + ((word >> code_bits) & !(u64::MAX << extra_bits)) as usize, bits)
    }
}

pub(crate) type ReceivingCodes = [ReceivingCode; 4];

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_number_comes_back_from_its_symbol() {
        for number in 0..=NEAR_BYTES + 1 {
            let (symbol, extra_bits) = split(number);
            assert_eq!(joined(symbol as u8), (number >> extra_bits << extra_bits, extra_bits));
        }
    }
}
