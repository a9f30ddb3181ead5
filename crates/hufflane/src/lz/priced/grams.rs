//! Finding candidates from the nearest earlier copy of each *gram*, which is a string of a fixed length.
//!
//! A priced parse wants the nearest match of every length. A binary tree gives those, but must be built in order, one cache
//! miss after another. Here each of a few lengths has a *sweep* of its own, through a hash table:
//!
//! 1. The block's grams take their slots, where no candidate covers them yet.
//! 2. The prefix passes by, and each of its grams that has a slot leaves its position there.
//! 3. The block passes by, and each gram takes the position from its slot and leaves its own.
//!
//! So the table is as small as the block, whatever the prefix, and its cache misses overlap. Nothing is kept from one block to the
//! next, so any thread can search any block. A gram has one candidate, and a long comparison covers the bytes that it
//! passes, so the time is linear on any input.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::candidates::{Candidate, Candidates, MOST_PER_BYTE, NICE_LEN};
use crate::kernel::{COMPARED, Kernels, Search, prefetch};
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz::hash::{common_len, common_len_before, word_at};
use crate::lz::text::Prefixed;

/// It looks for short matches so many times a block's length before that. Its time grows with this.
pub(crate) const PREFIX_PER_BYTE: usize = 16;
/// An entry has a position in these bits, and more of its hash above them. Position 0 stands for none.
const POSITION_BITS: u32 = 25;
const _: () = assert!((PREFIX_PER_BYTE + 1) * MAX_BLOCK_BYTES <= 1 << POSITION_BITS);
/// With so many slots in flight, the memory is as busy as one core can keep it.
const BATCH: usize = 64;
const WORD: usize = 8;

#[derive(Clone, Copy)]
struct Sweep {
    len: usize,
    /// How much of the prefix it looks at, since a short match cannot pay for a far offset.
    reach: usize,
    /// It looks at one gram in so many there. A longer match is found all the same, and extended backwards.
    step: usize,
}

/// Twice as many, each with every gram of the prefix, would save 0.5% and take three times as long.
const SWEEPS: [Sweep; 9] = [
    Sweep { len: 3, reach: 64 << 10, step: 1 },
    Sweep { len: 4, reach: 512 << 10, step: 1 },
    Sweep { len: 5, reach: 2 << 20, step: 1 },
    Sweep { len: 6, reach: 4 << 20, step: 1 },
    Sweep { len: 8, reach: usize::MAX, step: 1 },
    Sweep { len: 11, reach: usize::MAX, step: 2 },
    Sweep { len: 16, reach: usize::MAX, step: 3 },
    Sweep { len: 24, reach: usize::MAX, step: 4 },
    Sweep { len: 48, reach: usize::MAX, step: 8 },
];

/// A slot for each byte of a full block. Twice as many would save 0.1%, and a shorter block can afford them.
pub(super) fn table_bytes(len: usize) -> usize {
    4 * (2 * len.next_power_of_two()).min(MAX_BLOCK_BYTES)
}

pub(super) fn search(
    kernels: Kernels,
    text: Prefixed,
    shortest: usize,
    table: &mut [[u8; 4]],
    found: &mut Candidates,
) {
    struct Sweeping<'a, 'b, const WORDS: usize>(Grams<'a, WORDS>, &'a mut Candidates<'b>, usize);
    impl<const WORDS: usize> Search for Sweeping<'_, '_, WORDS> {
        #[inline(always)]
        fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
            let Self(mut grams, found, most) = self;
            grams.table.fill([0; 4]);
            if grams.block.start > 0 {
                grams.claim_slots(found);
                grams.pass_prefix();
            }
            grams.pass_block(found, most, common_prefix);
        }
    }
    let (bytes, len) = (text.bytes, text.bytes.len() - text.first);
    for (number, sweep) in SWEEPS.into_iter().enumerate().filter(|(_, sweep)| sweep.len >= shortest)
    {
        let block = text.first..bytes.len().saturating_sub(sweep.len.max(WORD));
        // Each sweep leaves room for the later ones, whose matches are worth more.
        let most = MOST_PER_BYTE * len - (SWEEPS.len() - number) * (len / 4);
        match sweep.len {
            _ if block.is_empty() => {}
            ..=WORD => {
                kernels.search(Sweeping::<1>(Grams { bytes, block, sweep, table }, found, most))
            }
            9..=16 => {
                kernels.search(Sweeping::<2>(Grams { bytes, block, sweep, table }, found, most))
            }
            _ => kernels.search(Sweeping::<4>(Grams { bytes, block, sweep, table }, found, most)),
        }
    }
}

/// One sweep, which hashes so many words of each gram.
struct Grams<'a, const WORDS: usize> {
    bytes: &'a [u8],
    /// The positions of the block that have a whole gram.
    block: Range<usize>,
    sweep: Sweep,
    /// A power of two of entries.
    table: &'a mut [[u8; 4]],
}

impl<const WORDS: usize> Grams<'_, WORDS> {
    /// The slot of the gram at `position`, which is fetched, and its entry.
    #[inline(always)]
    fn slot_and_entry(&self, position: usize) -> (u32, u32) {
        const MULTIPLIER: u64 = 0x9E37_79B9_7F4A_7C15;
        let len = self.sweep.len;
        let hash = if WORDS == 1 {
            word_at(self.bytes, position).wrapping_mul(MULTIPLIER << (8 * (WORD - len)))
        } else {
            let gram = &self.bytes[position..position + len];
            let words = (0..WORDS).map(|word| word_at(gram, word * (len - WORD) / (WORDS - 1)));
            words.fold(0_u64, |hash, word| {
                (hash ^ hash >> 32).wrapping_add(word).wrapping_mul(MULTIPLIER)
            })
        };
        let slot = (hash >> (64 - MAX_BLOCK_BYTES.ilog2())) as usize & (self.table.len() - 1);
        prefetch(self.table.as_ptr().addr() + 4 * slot);
        // The tag is the bits just under the slot's, since the lower ones say too little of a short gram.
        (slot as u32, ((hash >> 37) as u32) << POSITION_BITS | position as u32)
    }

    #[inline(always)]
    fn slot(&mut self, slot: u32) -> &mut [u8; 4] {
        &mut self.table[slot as usize]
    }

    #[inline(always)]
    fn claim_slots(&mut self, found: &Candidates) {
        let (mut batch, mut covered) = ([(0, 0); BATCH], 0);
        for start in self.block.clone().step_by(BATCH) {
            let mut count = 0;
            for position in start..self.block.end.min(start + BATCH) {
                covered = found.longest_from(position).end.max(covered);
                batch[count % BATCH] = self.slot_and_entry(position);
                count += usize::from(covered < position + self.sweep.len);
            }
            for &(slot, entry) in &batch[..count] {
                *self.slot(slot) = (entry >> POSITION_BITS << POSITION_BITS).to_le_bytes();
            }
        }
    }

    #[inline(always)]
    fn pass_prefix(&mut self) {
        let (Sweep { reach, step, .. }, end) = (self.sweep, self.block.start);
        let mut batch = [(0, 0); BATCH];
        for start in (end.saturating_sub(reach)..end).step_by(BATCH * step) {
            let batch = &mut batch[..BATCH.min((end - start).div_ceil(step))];
            for (number, gram) in batch.iter_mut().enumerate() {
                *gram = self.slot_and_entry(start + number * step);
            }
            for &(slot, entry) in &*batch {
                let known = u32::from_le_bytes(*self.slot(slot));
                *self.slot(slot) =
                    select((known ^ entry) >> POSITION_BITS == 0, entry, known).to_le_bytes();
            }
        }
    }

    /// Adds candidates until there are `most`.
    #[inline(always)]
    fn pass_block(
        &mut self,
        found: &mut Candidates,
        most: usize,
        common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy,
    ) {
        let (mut batch, mut sources) = ([(0, 0); BATCH], [0; BATCH]);
        let (mut cover, mut last_offset) = (Candidate::default(), 0);
        for start in self.block.clone().step_by(BATCH) {
            if found.count() >= most {
                return;
            }
            let batch = &mut batch[..BATCH.min(self.block.end - start)];
            for (number, gram) in batch.iter_mut().enumerate() {
                *gram = self.slot_and_entry(start + number);
            }
            for (source, &(slot, entry)) in sources.iter_mut().zip(&*batch) {
                let known =
                    u32::from_le_bytes(core::mem::replace(self.slot(slot), entry.to_le_bytes()));
                let is_alike = (known ^ entry) >> POSITION_BITS == 0;
                *source = select(is_alike, known % (1 << POSITION_BITS), 0) as usize;
                prefetch(self.bytes.as_ptr().addr() + *source);
            }
            for (position, &source) in (start..).zip(&sources[..batch.len()]) {
                let (longest, offset) = (found.longest_from(position), position - source);
                cover = select(longest.end > cover.end, longest, cover);
                let is_new =
                    (source > 0) & (offset != core::mem::replace(&mut last_offset, offset));
                // Inside a known match, only a far nearer one can save anything, and only if both are short.
                let is_nearer = (self.sweep.len <= WORD)
                    & (2 * offset < cover.offset)
                    & (cover.end < position + NICE_LEN);
                if !(is_new & ((cover.end < position + self.sweep.len) | is_nearer)) {
                    continue;
                }
                let end = position + common_len(self.bytes, [source, position], common_prefix);
                if end >= position + self.sweep.len {
                    found.add(self.start_of(position, offset)..end, offset);
                    cover = select(end > cover.end, Candidate { end, offset }, cover);
                }
            }
        }
    }

    /// Where the match at `position` really starts.
    #[inline(always)]
    fn start_of(&self, position: usize, offset: usize) -> usize {
        let (mut start, earliest) =
            (position, position.saturating_sub(NICE_LEN).max(self.block.start));
        loop {
            let before =
                common_len_before(self.bytes, [start - offset, start]).min(start - earliest);
            start -= before;
            if before < WORD {
                return start;
            }
        }
    }
}
