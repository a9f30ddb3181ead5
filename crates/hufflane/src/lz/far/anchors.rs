//! Choosing anchors, and the tables that hold them.
//!
//! A table has a power of two of slots. An entry has a position in its low bits, and more of the hash above them.

use alloc::vec::Vec;
use core::fmt;
use core::hint::select_unpredictable as select;

use crate::error::OutOfMemory;
use crate::kernel::{CELL_BYTES, Kernels, at, prefetch};
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz::hash::word_at;

/// The bytes that are hashed at an anchor. A shorter copy is seldom worth a far offset.
pub(super) const KEY_BYTES: usize = 32;
/// With so many slots in flight, the memory is as busy as one core can keep it.
pub(super) const BATCH: usize = 64;
/// Clearing a smaller table saves nothing that shows.
const FEWEST_SLOTS: usize = 1 << 10;

#[derive(Clone, Copy, Default)]
pub(super) struct Anchor {
    pub position: usize,
    hash: u64,
}

impl Anchor {
    /// How many cells of `data` have one. The last needs room for its key.
    pub fn count(data: &[u8]) -> usize {
        data.len().saturating_sub(KEY_BYTES) / CELL_BYTES
    }

    /// At a position that [`Kernels::place_anchors`] has given.
    #[inline(always)]
    pub fn at(data: &[u8], position: u32) -> Self {
        /// Any odd numbers with bits all over would do.
        const MULTIPLIERS: [u64; 4] = [
            0x9E37_79B9_7F4A_7C15,
            0xD6E8_FEB8_6659_FD93,
            0xA076_1D64_78BD_642F,
            0xE703_7ED1_A0B4_28DB,
        ];
        let key = at::<KEY_BYTES>(data, position as usize);
        let term = |word: usize| word_at(key, 8 * word).wrapping_mul(MULTIPLIERS[word]);
        let sum = (0..KEY_BYTES / 8).map(term).fold(0, u64::wrapping_add);
        let hash = (sum ^ sum >> 32).wrapping_mul(MULTIPLIERS[0]);
        Self { position: position as usize, hash }
    }

    /// The low bits choose, so that doubling a table only adds to each slot's number.
    #[inline(always)]
    pub fn slot(self, table: &[u32]) -> usize {
        (self.hash >> 32) as usize & (table.len() - 1)
    }

    #[inline(always)]
    pub fn prefetch(self, table: &[u32]) {
        prefetch(table.as_ptr().addr() + size_of::<u32>() * self.slot(table));
    }

    #[inline(always)]
    pub fn entry(self, position: u32, position_mask: u32) -> u32 {
        self.hash as u32 & !position_mask | position & position_mask
    }

    /// Whether `entry` may be of the same key.
    #[inline(always)]
    pub fn may_match(self, entry: u32, position_mask: u32) -> bool {
        entry ^ self.hash as u32 <= position_mask
    }
}

/// The bits that tell apart the positions of so many bytes.
pub(super) fn position_mask(len: usize) -> u32 {
    (len.next_power_of_two() - 1) as u32
}

fn slots_for(len: usize) -> usize {
    (len / CELL_BYTES).next_power_of_two()
}

/// The table of a reference or a dictionary.
pub(crate) fn index(kernels: Kernels, bytes: &[u8]) -> Result<Vec<u32>, OutOfMemory> {
    let (mut table, mask, cells) = (Vec::new(), position_mask(bytes.len()), Anchor::count(bytes));
    table.try_reserve_exact(slots_for(bytes.len()))?;
    table.resize(slots_for(bytes.len()), 0);
    let (mut positions, mut batch) = ([0; BATCH], [Anchor::default(); BATCH]);
    for first in (0..cells).step_by(BATCH) {
        let positions = &mut positions[..BATCH.min(cells - first)];
        positions
            .iter_mut()
            .zip(first..)
            .for_each(|(position, cell)| *position = (cell * CELL_BYTES) as u32);
        kernels.place_anchors(bytes, positions);
        for (anchor, &position) in batch.iter_mut().zip(&*positions) {
            *anchor = Anchor::at(bytes, position);
            anchor.prefetch(&table);
        }
        for (anchor, &position) in batch.iter().zip(&*positions) {
            let slot = anchor.slot(&table);
            table[slot] = anchor.entry(position, mask);
        }
    }
    Ok(table)
}

/// The table of a sliding window. It grows with the bytes, up to a slot for each cell of the window.
#[derive(Clone, Default)]
pub(crate) struct WindowTable {
    pub(super) slots: Vec<u32>,
    window: usize,
    position_mask: u32,
    /// How many bytes the chain has had.
    passed: u64,
    /// The offset of the longest match of late, or 0.
    pub(super) main_offset: usize,
}

impl WindowTable {
    pub fn new(window: usize) -> Self {
        Self { window, position_mask: position_mask(window + MAX_BLOCK_BYTES), ..Self::default() }
    }

    /// Forgets the bytes, and keeps the memory.
    pub fn clear(&mut self) {
        self.slots.clear();
        (self.passed, self.main_offset) = (0, 0);
    }

    /// How many bytes of the window are filled.
    pub fn filled(&self) -> usize {
        self.passed.min(self.window as u64) as usize
    }

    fn slots_after(&self, more: usize) -> usize {
        slots_for(self.filled().saturating_add(more).min(self.window)).max(FEWEST_SLOTS)
    }

    /// Takes the memory for `more` bytes, so that searching them cannot fail.
    pub fn reserve(&mut self, more: usize) -> Result<(), OutOfMemory> {
        Ok(self.slots.try_reserve_exact(self.slots_after(more).saturating_sub(self.slots.len()))?)
    }

    /// Each doubling copies the table, so that every entry is in its new slot too.
    pub(super) fn grow_for(&mut self, more: usize) {
        if self.slots.is_empty() {
            self.slots.resize(self.slots_after(more), 0);
        }
        while self.slots.len() < self.slots_after(more) {
            self.slots.extend_from_within(..);
        }
    }

    /// Enters `anchor`. Returns the offset of the one that it replaces, if that may have the same key, or else 0.
    #[inline(always)]
    pub(super) fn swap(&mut self, anchor: Anchor) -> u32 {
        let (slot, mask) = (anchor.slot(&self.slots), self.position_mask);
        let position = (self.passed + anchor.position as u64) as u32;
        let earlier = core::mem::replace(&mut self.slots[slot], anchor.entry(position, mask));
        let offset = position.wrapping_sub(earlier) & mask;
        let reach = (self.filled() + anchor.position).min(self.window).max(anchor.position);
        let is_in_reach = offset as usize <= reach;
        select(anchor.may_match(earlier, mask) & is_in_reach, offset, 0)
    }

    /// Moves past a block. A search does that itself.
    pub fn pass(&mut self, len: usize) {
        self.passed += len as u64;
    }
}

impl fmt::Debug for WindowTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("WindowTable").field("window", &self.window).finish_non_exhaustive()
    }
}
