//! The matches of a block, each listed once, at the place where it starts.

use core::ops::Range;

use crate::arena::Arena;
use crate::error::OutOfMemory;
use crate::lz::text::Prefixed;

type Triple = [[u8; 4]; 3];

#[inline(always)]
fn unpacked(triple: Triple) -> [usize; 3] {
    triple.map(|field| u32::from_le_bytes(field) as usize)
}

#[inline(always)]
fn packed(fields: [usize; 3]) -> Triple {
    fields.map(|field| (field as u32).to_le_bytes())
}

/// Programs have about 1.3 for each byte, and noise of two letters has up to this many.
pub(super) const MOST_PER_BYTE: usize = 3;

/// A match this long is taken at once. That bounds the work at each position.
pub(super) const NICE_LEN: usize = 256;

/// A match, but for its start.
#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    pub end: usize,
    pub offset: usize,
}

pub(crate) struct Candidates<'a> {
    /// Where the block starts in its text.
    first: usize,
    /// For each position of the block: the longest candidate from there, and the number of the last, or 0.
    starts: &'a mut [Triple],
    /// Each candidate, with the number of the one before it that has the same start. Number 0 is not used.
    list: &'a mut [Triple],
    count: usize,
}

impl<'a> Candidates<'a> {
    pub(super) fn bytes_for(len: usize) -> usize {
        (1 + MOST_PER_BYTE) * len * size_of::<Triple>()
    }

    /// With none yet.
    pub(super) fn new(text: Prefixed, arena: &mut Arena<'a>) -> Result<Self, OutOfMemory> {
        let len = text.len();
        let mut take = |count: usize| -> Result<&'a mut [Triple], OutOfMemory> {
            Ok(arena.take_items(3 * count)?.as_chunks_mut().0)
        };
        let (starts, list) = (take(len)?, take(MOST_PER_BYTE * len)?);
        starts.fill(Triple::default());
        Ok(Self { first: text.first, starts, list, count: 1 })
    }

    pub(super) fn count(&self) -> usize {
        self.count
    }

    /// Adds one, unless there is no room or one as long and as near has the same start.
    #[inline(always)]
    pub(super) fn add(&mut self, Range { start, end }: Range<usize>, offset: usize) {
        let is_beaten =
            self.from(start).any(|(_, other)| other.end >= end && other.offset <= offset);
        let Some(entry) = self.list.get_mut(self.count).filter(|_| !is_beaten) else {
            return;
        };
        let [longest_end, longest_offset, last] = unpacked(self.starts[start - self.first]);
        *entry = packed([end, offset, last]);
        let [end, offset] =
            if end > longest_end { [end, offset] } else { [longest_end, longest_offset] };
        self.starts[start - self.first] = packed([end, offset, self.count]);
        self.count += 1;
    }

    /// The one that reaches furthest from `start`. It ends at 0 if there is none.
    #[inline(always)]
    pub(super) fn longest_from(&self, start: usize) -> Candidate {
        let [end, offset, _] = unpacked(self.starts[start - self.first]);
        Candidate { end, offset }
    }

    /// All from `start`, each after its number.
    #[inline(always)]
    pub(super) fn from(&self, start: usize) -> impl Iterator<Item = (usize, Candidate)> {
        let mut next = unpacked(self.starts[start - self.first])[2];
        core::iter::from_fn(move || {
            let number = Some(next).filter(|&number| number > 0)?;
            let [end, offset, before] = unpacked(self.list[number]);
            next = before;
            Some((number, Candidate { end, offset }))
        })
    }

    #[inline(always)]
    pub(super) fn offset_of(&self, number: usize) -> usize {
        unpacked(self.list[number])[1]
    }
}
