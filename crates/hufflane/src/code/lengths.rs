//! The lengths of a code.

use core::ops::Range;

use super::{Counts, MAX_CODE_BITS, SLOT_BITS, SLOTS, SymbolSet};
use crate::Corruption;

/// How many codes have each length.
pub(crate) type Census = [usize; MAX_CODE_BITS + 1];

/// The byte values that have a code, in ascending order, and their lengths.
///
/// There is at least one, every length is from 1 to 12, and together they fit in 64 slots.
#[derive(Clone)]
pub(crate) struct CodeLengths {
    symbols: SymbolSet,
    /// Zeros follow the `count` lengths.
    lengths: [u8; 256],
    count: usize,
    census: Census,
}

/// The slots that `codes` codes of one length fill.
#[inline(always)]
pub(crate) fn slots_filled(length: usize, codes: usize) -> usize {
    ((codes << SLOT_BITS) + (1 << length) - 1) >> length
}

impl CodeLengths {
    /// Takes a length for each symbol, in ascending order of the symbols, and zeros after them.
    /// `take_census` is given those and their number.
    #[inline(always)]
    pub fn counted(
        symbols: SymbolSet,
        lengths: [u8; 256],
        take_census: impl FnOnce(&[u8; 256], usize) -> Census,
    ) -> Result<Self, Corruption> {
        let count = symbols.len();
        let census = take_census(&lengths, count);
        if census.iter().sum::<usize>() != count {
            return Err(Corruption::CodeLength);
        }
        let slots = census.iter().enumerate().map(|(len, &codes)| slots_filled(len, codes));
        if !(1..=SLOTS).contains(&slots.sum()) {
            return Err(Corruption::CodeSpace);
        }
        Ok(Self { symbols, lengths, count, census })
    }

    pub fn symbols(&self) -> &SymbolSet {
        &self.symbols
    }

    pub fn lengths(&self) -> &[u8] {
        &self.lengths[..self.count]
    }

    /// The lengths, and zeros after them.
    pub fn padded(&self) -> &[u8; 256] {
        &self.lengths
    }

    /// The lengths, with zeros up to a whole number of vectors.
    #[cfg(x86_vectors)]
    pub fn rows(&self) -> &[[u8; 64]] {
        &self.lengths.as_chunks().0[..self.count.div_ceil(64)]
    }

    pub fn census(&self) -> &Census {
        &self.census
    }

    /// From the shortest length to the longest.
    #[inline]
    pub fn range(&self) -> Range<usize> {
        let used =
            self.census.iter().rev().fold(0_u32, |used, &codes| used << 1 | u32::from(codes > 0));
        used.trailing_zeros() as usize..(u32::BITS - used.leading_zeros()) as usize
    }

    /// The bits that these counts take in this code.
    pub fn cost_bits(&self, counts: &Counts) -> u64 {
        let symbols = self.symbols.list();
        let codes = symbols.iter().zip(self.lengths());
        codes.map(|(&symbol, &len)| u64::from(counts[usize::from(symbol)]) * u64::from(len)).sum()
    }
}
