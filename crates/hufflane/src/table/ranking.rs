//! Byte values in order of their counts.

use crate::code::{Counts, Keys, SymbolSet};
use crate::kernel::Kernels;
use crate::limits::MAX_BLOCK_BYTES;

// A key has a count in its upper 24 bits.
const _: () = assert!(MAX_BLOCK_BYTES < 1 << 24);

/// The bytes that occur, from the commonest to the rarest. Of equals, the lower comes first.
pub(crate) struct Ranking {
    keys: Keys,
    pub symbols: SymbolSet,
    pub len: usize,
}

impl Ranking {
    /// No count is above 2^24 - 1.
    #[inline(always)]
    pub fn of(kernels: Kernels, counts: &Counts) -> Self {
        let mut this = Self { keys: [u32::MAX; _], symbols: SymbolSet::default(), len: 0 };
        this.symbols = kernels.list_keys(counts, &mut this.keys);
        this.len = this.symbols.len();
        kernels.sort_keys(&mut this.keys, this.len);
        this
    }

    /// Each byte's place in the list of the symbols, and its count.
    pub fn iter(&self) -> impl Iterator<Item = (usize, u32)> {
        self.keys[..self.len].iter().map(|&key| (key as usize % 256, !key >> 8))
    }
}
