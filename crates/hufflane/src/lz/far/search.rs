//! Finding the far matches of one block.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::anchors::{Anchor, BATCH, KEY_BYTES, WindowTable, position_mask};
use super::list::{FarMatch, FarMatches, SHORTEST};
use crate::kernel::{CELL_BYTES, COMPARED, Kernels, Search, at, prefetch};
use crate::lz::hash::word_at;
use crate::past::Past;

/// Inside a match, one cell in so many is looked at. That keeps a string in the table while the window slides.
const SPARSE_CELLS: usize = 16;
/// The first batch is short, since a message that was sent before is one match from its first anchor on.
const FIRST_BATCH: usize = 4;
/// How far past the end of a match its offset is tried again.
const RESUME_BYTES: usize = 32;
/// A new offset needs a copy so long. The parser chooses better among shorter ones, as far as it sees them.
const NEW_LEN: usize = 40;
/// A match must be longer to show where a whole earlier version stands.
const MAIN_LEN: usize = 1 << 10;

/// A reference or a dictionary, with its table.
#[derive(Clone, Copy)]
pub(crate) struct Seed<'a> {
    pub bytes: &'a [u8],
    pub anchors: &'a [u32],
    pub is_dictionary: bool,
}

/// Where a block's far matches may come from.
pub(crate) struct Sources<'a> {
    pub past: Past<'a>,
    /// That of the past, unless it is not to be searched.
    pub seed: Option<Seed<'a>>,
    /// It gains the block's anchors.
    pub window: Option<&'a mut WindowTable>,
}

/// Writes the matches to `room`, which has [`FarMatches::bytes_for`] the data. Returns how many there are.
pub(crate) fn find(kernels: Kernels, data: &[u8], sources: Sources, room: &mut [u8]) -> usize {
    struct InBlock<'a, 'b>(Kernels, &'a [u8], Sources<'b>, &'a mut [u8], &'a mut usize);
    impl Search for InBlock<'_, '_> {
        #[inline(always)]
        fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
            let Self(kernels, data, Sources { past, seed, window }, room, count) = self;
            let mut found = Found {
                data,
                past,
                room,
                count: 0,
                end: 0,
                main_offset: 1,
                longest: 0,
                has_dictionary: seed.is_some_and(|seed| seed.is_dictionary),
                common_prefix,
            };
            found.search(kernels, seed, window);
            *count = found.count;
        }
    }
    let mut count = 0;
    kernels.search(InBlock(kernels, data, sources, room, &mut count));
    count
}

/// The matches so far.
struct Found<'a, F> {
    data: &'a [u8],
    past: Past<'a>,
    room: &'a mut [u8],
    count: usize,
    /// Where the last ends.
    end: usize,
    /// The offset of the longest, and its length. The offset is the last block's until a long match comes.
    main_offset: usize,
    longest: usize,
    has_dictionary: bool,
    common_prefix: F,
}

impl<'a, F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize> Found<'a, F> {
    #[inline(always)]
    fn search(
        &mut self,
        kernels: Kernels,
        seed: Option<Seed>,
        mut window: Option<&mut WindowTable>,
    ) {
        if let Some(window) = &mut window {
            window.grow_for(self.data.len());
            self.main_offset = window.main_offset.max(1);
            self.offer(0, self.main_offset);
        }
        let (cells, mut cell) = (Anchor::count(self.data), 0);
        let (mut positions, mut batch, mut most) =
            ([0; BATCH], [Anchor::default(); BATCH], FIRST_BATCH);
        let mut candidates = [[0; 2]; 2 * BATCH];
        while cell < cells {
            let (mut len, first_open) = (0, self.end / CELL_BYTES);
            while len < most && cell < cells {
                (positions[len], len) = ((cell * CELL_BYTES) as u32, len + 1);
                cell = (cell + SPARSE_CELLS).min(first_open).max(cell + 1);
            }
            kernels.place_anchors(self.data, &mut positions[..len]);
            for (anchor, &position) in batch.iter_mut().zip(&positions[..len]) {
                *anchor = Anchor::at(self.data, position);
                window.iter().for_each(|window| anchor.prefetch(&window.slots));
                seed.iter().for_each(|seed| anchor.prefetch(seed.anchors));
            }
            // Few anchors have a candidate, and which do is too hard to predict for a branch.
            let mut count = 0;
            for &anchor in &batch[..len] {
                let in_seed = seed.map_or(0, |seed| self.offset_in(seed, anchor));
                let in_window = window.as_mut().map_or(0, |window| window.swap(anchor));
                for offset in [in_seed, in_window] {
                    candidates[count] = [anchor.position as u32, offset];
                    count += usize::from((offset != 0) & (anchor.position >= self.end));
                }
            }
            for &[position, offset] in &candidates[..count] {
                if let Some((source, from)) = self.source(position as usize, offset as usize) {
                    prefetch(source.as_ptr().addr() + from);
                    prefetch(source.as_ptr().addr() + from + KEY_BYTES);
                }
            }
            for &[position, offset] in &candidates[..count] {
                self.offer(position as usize, offset as usize);
            }
            most = BATCH.min(2 * most);
        }
        if let Some(window) = window {
            window.main_offset = self.main_offset;
            window.pass(self.data.len());
        }
    }

    /// That of the seed's anchor with the same hash, or 0.
    #[inline(always)]
    fn offset_in(&self, seed: Seed, anchor: Anchor) -> u32 {
        let (entry, mask) =
            (seed.anchors[anchor.slot(seed.anchors)], position_mask(seed.bytes.len()));
        let end = (anchor.position + self.past.reach() + seed.bytes.len()) as u32;
        select(anchor.may_match(entry, mask), end - (entry & mask), 0)
    }

    /// The bytes that hold what stands `offset` before `position`, and the place in them.
    #[inline(always)]
    fn source(&self, position: usize, offset: usize) -> Option<(&'a [u8], usize)> {
        match position.checked_sub(offset) {
            Some(from) => Some((self.data, from)),
            None => self.past.locate(offset - position),
        }
    }

    /// Where the copy from `offset` back ends that starts at `position`.
    #[inline(always)]
    fn end_of(&self, mut position: usize, offset: usize) -> usize {
        while let Some((source, from)) = self.source(position, offset) {
            let (source, rest) = (&source[from..], &self.data[position..]);
            let (most, mut len) = (source.len().min(rest.len()), 0);
            while len + COMPARED <= most {
                let equal = (self.common_prefix)(at(source, len), at(rest, len));
                if equal < COMPARED {
                    return position + len + equal;
                }
                len += COMPARED;
            }
            len += source[len..].iter().zip(&rest[len..]).take_while(|(a, b)| a == b).count();
            position += len;
            if len < source.len() || position == self.data.len() {
                break;
            }
        }
        position
    }

    /// Takes the copy from `offset` back around `position`, if it is long enough, and those that resume it.
    #[inline(always)]
    fn offer(&mut self, position: usize, mut offset: usize) {
        if position < self.end {
            return;
        }
        let mut end = self.end_of(position, offset);
        if end - position < KEY_BYTES {
            return;
        }
        // Of several earlier versions, the table may hold any, and the main offset leads to the likest.
        if offset != self.main_offset {
            let main_end = self.end_of(position, self.main_offset);
            if main_end >= end {
                (offset, end) = (self.main_offset, main_end);
            }
        }
        let Some((source, from)) = self.source(position, offset) else { return };
        let before = common_suffix(&source[..from], &self.data[self.end..position]);
        let mut next = Some(position - before..end)
            .filter(|bytes| bytes.len() >= self.least_len(position, offset));
        while let Some(bytes) = next {
            self.end = bytes.end;
            if bytes.len() > self.longest.max(MAIN_LEN) {
                (self.main_offset, self.longest) = (offset, bytes.len());
            }
            FarMatches::write(self.room, self.count, FarMatch { bytes, offset });
            self.count += 1;
            next = self.resumed(offset);
        }
    }

    /// The further the data has come, the more of a dictionary's strings it has itself, and at cheaper offsets.
    #[inline(always)]
    fn least_len(&self, position: usize, offset: usize) -> usize {
        /// After 128 KiB, only a copy of 1 KiB is sure to be new.
        const BYTES_PER_STEP: usize = 128;
        let passed = position + self.past.reach();
        let is_from_dictionary = self.has_dictionary && offset > passed;
        NEW_LEN + if is_from_dictionary { MAIN_LEN.min(passed / BYTES_PER_STEP) } else { 0 }
    }

    /// The next bytes that agree at the last match's `offset` again.
    #[inline(always)]
    fn resumed(&self, offset: usize) -> Option<Range<usize>> {
        const SEEN: usize = RESUME_BYTES + SHORTEST;
        let (source, from) = self.source(self.end, offset)?;
        let ours: &[u8; SEEN] = self.data[self.end..].first_chunk()?;
        let theirs: &[u8; SEEN] = source[from..].first_chunk()?;
        let gap = (1..=RESUME_BYTES).find(|&gap| word_at(ours, gap) == word_at(theirs, gap))?;
        Some(self.end + gap..self.end_of(self.end + gap, offset))
    }
}

#[inline(always)]
fn common_suffix(one: &[u8], other: &[u8]) -> usize {
    let mut len = 0;
    for (&a, &b) in one.as_rchunks().1.iter().rev().zip(other.as_rchunks().1.iter().rev()) {
        match u64::from_le_bytes(a) ^ u64::from_le_bytes(b) {
            0 => len += 8,
            difference => return len + difference.leading_zeros() as usize / 8,
        }
    }
    len + one.iter().rev().zip(other.iter().rev()).skip(len).take_while(|(a, b)| a == b).count()
}
