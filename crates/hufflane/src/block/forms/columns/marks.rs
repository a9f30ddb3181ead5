//! The places of some byte values, as a bitmap.

use crate::arena::Arena;
use crate::bits::set_bits;
use crate::error::OutOfMemory;
use crate::kernel::Kernels;

pub(super) struct Marks<'a>(&'a [[u8; 8]]);

impl<'a> Marks<'a> {
    /// The end of `data` is marked too.
    pub fn of(
        kernels: Kernels,
        marked: [u8; 2],
        data: &[u8],
        arena: &mut Arena<'a>,
    ) -> Result<Self, OutOfMemory> {
        let words = arena.take_items(data.len() / 64 + 1)?;
        words[data.len() / 64] = [0; 8];
        let bitmap = words.as_flattened_mut();
        kernels.mark_bytes(marked, data, bitmap);
        bitmap[data.len() / 8] |= 1 << (data.len() % 8);
        Ok(Self(words))
    }

    #[inline(always)]
    fn word(&self, index: usize) -> u64 {
        u64::from_le_bytes(self.0[index])
    }

    /// The first place from `start` on, which is at most the end.
    #[inline(always)]
    pub fn next(&self, start: usize) -> usize {
        self.next_of_either(self, start)
    }

    /// The same among these marks and `others` of the same data.
    #[inline(always)]
    pub fn next_of_either(&self, others: &Self, start: usize) -> usize {
        let word = |index: usize| self.word(index) | others.word(index);
        let (mut index, mut bits) = (start / 64, word(start / 64) & u64::MAX << (start % 64));
        while bits == 0 {
            index += 1;
            bits = word(index);
        }
        64 * index + bits.trailing_zeros() as usize
    }

    #[inline(always)]
    pub fn places(&self) -> impl Iterator<Item = usize> {
        (0..self.0.len())
            .flat_map(|index| set_bits(self.word(index)).map(move |bit| 64 * index + bit))
    }
}
