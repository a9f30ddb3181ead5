//! The far matches of a block, in working memory.

use core::ops::Range;

use crate::lz::sink::Sink;

/// Its start, its end and its offset.
type Entry = [[u8; 4]; 3];

/// A word. No far match is shorter, and a parser drops what is left of one below this.
pub(super) const SHORTEST: usize = 8;

pub(crate) struct FarMatch {
    pub bytes: Range<usize>,
    pub offset: usize,
}

impl FarMatch {
    /// Gives `sink` the part of it after `anchor`, if that is worth a match. Returns whether it was.
    #[inline(always)]
    pub fn push_after(&self, anchor: usize, sink: &mut impl Sink) -> bool {
        let bytes = self.bytes.start.max(anchor)..self.bytes.end;
        let is_worth = bytes.len() >= SHORTEST;
        if is_worth {
            sink.push(anchor, bytes, self.offset);
        }
        is_worth
    }
}

/// They are in order, and do not overlap.
#[derive(Clone, Copy, Default)]
pub(crate) struct FarMatches<'a>(&'a [Entry]);

impl<'a> FarMatches<'a> {
    /// The most that those of `len` bytes take.
    pub const fn bytes_for(len: usize) -> usize {
        len / SHORTEST * size_of::<Entry>()
    }

    /// The first `count` that were written to `room`.
    pub fn new(room: &'a [u8], count: usize) -> Self {
        Self(&room.as_chunks().0.as_chunks().0[..count])
    }

    pub(super) fn write(room: &mut [u8], number: usize, FarMatch { bytes, offset }: FarMatch) {
        let entry: Entry =
            [bytes.start, bytes.end, offset].map(|field| (field as u32).to_le_bytes());
        room.as_chunks_mut().0.as_chunks_mut().0[number] = entry;
    }

    pub fn len(self) -> usize {
        self.0.len()
    }

    /// With their places in a text whose block starts at `first`.
    #[inline(always)]
    pub fn placed(self, first: usize) -> impl Iterator<Item = FarMatch> {
        self.0.iter().map(move |entry| {
            let [start, end, offset] = entry.map(|field| u32::from_le_bytes(field) as usize);
            FarMatch { bytes: first + start..first + end, offset }
        })
    }

    /// Writes to `room` the parts of them that are still copies, now that the `block` has become `changed`.
    pub fn unchanged<'b>(self, block: &[u8], changed: &[u8], room: &'b mut [u8]) -> FarMatches<'b> {
        /// A shorter part would seldom pay for a far offset.
        const LEAST_BYTES: usize = 4 * SHORTEST;
        let mut count = 0;
        for FarMatch { bytes, offset } in self.placed(0) {
            // A source before the block has not changed, so it is what this byte was.
            let source =
                |place: usize| place.checked_sub(offset).map_or(block[place], |from| changed[from]);
            let mut start = bytes.start;
            for end in
                bytes.clone().filter(|&place| changed[place] != source(place)).chain([bytes.end])
            {
                if end - start >= LEAST_BYTES {
                    FarMatches::write(room, count, FarMatch { bytes: start..end, offset });
                    count += 1;
                }
                start = bytes.end.min(end + 1);
            }
        }
        FarMatches::new(room, count)
    }

    /// How many bytes they stand for.
    pub fn covered_bytes(self) -> usize {
        self.placed(0).map(|found| found.bytes.len()).sum()
    }
}
