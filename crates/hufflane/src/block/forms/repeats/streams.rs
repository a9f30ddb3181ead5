//! Turning matches into the runs of bytes that become a body's sections.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use crate::arena::{ALIGNMENT, Arena, Memory};
use crate::error::OutOfMemory;
use crate::fields::Body;
use crate::kernel::{FAR_SYMBOLS, LONG_LENGTH, MIN_MATCH, RECENT_OFFSETS, at, at_mut};
use crate::lz::Sink;

/// Nearly every run of literals is one copy of this many bytes, whatever its length.
const COPY: usize = 32;
/// Offsets are found again in the list by this many values of a hash.
const PLACES: usize = 1024;
const NEAR_OFFSETS: usize = (FAR_SYMBOLS - RECENT_OFFSETS) << 8;

pub(super) struct Streams<'a> {
    data: &'a [u8],
    literals: &'a mut [u8],
    /// For each match: the length of its literals, its own, and the symbol of its offset; and for
    /// some, the offset's low byte and its middle one. Each has a fifth of this.
    fields: &'a mut [u8],
    fifth: usize,
    literal_count: usize,
    matches: usize,
    lows: usize,
    middles: usize,
    long_lengths: Body<'a>,
    /// For each hash of an offset: the last such offset, and the length of the list with it added.
    places: [[u32; 2]; PLACES],
}

impl<'a> Streams<'a> {
    /// The literals, five bytes for each match of four, and 3 in 255 for the long lengths.
    pub const MEMORY: Memory =
        Memory::buffers(3, 16 + 20 + 1).plus(Memory::fixed(5 * 2 * ALIGNMENT));

    pub fn new<'b: 'a>(data: &'a [u8], arena: &mut Arena<'b>) -> Result<Self, OutOfMemory> {
        // An odd number of cache lines, so that the five do not compete for one set of the cache.
        let fifth = ((data.len() / MIN_MATCH / ALIGNMENT + 1) | 1) * ALIGNMENT;
        Ok(Self {
            data,
            literals: arena.take(data.len() + COPY)?,
            fields: arena.take(5 * fifth)?,
            fifth,
            literal_count: 0,
            matches: 0,
            lows: 0,
            middles: 0,
            long_lengths: Body::new(arena.take(3 * (data.len() / LONG_LENGTH))?),
            places: [[0; 2]; PLACES],
        })
    }

    /// The byte for a length, with the rest of a long one set aside.
    fn shorten(&mut self, length: usize) -> usize {
        if let Some(more) = length.checked_sub(LONG_LENGTH) {
            self.long_lengths.count(more).expect("a long length stands for many bytes");
        }
        length.min(LONG_LENGTH)
    }

    /// The literals; the lengths of literals, the lengths of matches, the symbols of offsets; their
    /// low bytes and their middle ones; and the long lengths.
    pub fn sections(&self) -> [&[u8]; 7] {
        let counts = [self.matches, self.matches, self.matches, self.lows, self.middles];
        let [runs, lengths, symbols, lows, middles] =
            core::array::from_fn(|field| &self.fields[field * self.fifth..][..counts[field]]);
        [
            &self.literals[..self.literal_count],
            runs,
            lengths,
            symbols,
            lows,
            middles,
            self.long_lengths.written(),
        ]
    }
}

impl Sink for Streams<'_> {
    /// A search spends most of its time waiting for the cache, and this work hides in that wait.
    #[inline(always)]
    fn push(&mut self, anchor: usize, Range { start, end }: Range<usize>, offset: usize) {
        let (mut run, mut len) = (start - anchor, end - start - MIN_MATCH);
        if run <= COPY && len < LONG_LENGTH && anchor + COPY <= self.data.len() {
            *at_mut::<COPY>(self.literals, self.literal_count) = *at(self.data, anchor);
            self.literal_count += run;
        } else {
            self.push_literals(anchor..start);
            (run, len) = (self.shorten(run), self.shorten(len));
        }

        let place = &mut self.places
            [((offset as u32).wrapping_mul(0x9E37_79B9) >> (32 - PLACES.ilog2())) as usize];
        let back = self.lows - place[1] as usize;
        let is_new = (place[0] != offset as u32) | (back >= RECENT_OFFSETS);
        let (distance, is_far) = (offset - 1, offset > NEAR_OFFSETS);
        let high = select(is_far, (distance >> 16) + FAR_SYMBOLS, (distance >> 8) + RECENT_OFFSETS);
        let (fields, fifth) = (&mut *self.fields, self.fifth);
        fields[4 * fifth + self.middles] = (distance >> 8) as u8;
        fields[3 * fifth + self.lows] = distance as u8;
        fields[2 * fifth + self.matches] = select(is_new, high, back) as u8;
        fields[fifth + self.matches] = len as u8;
        fields[self.matches] = run as u8;
        self.matches += 1;
        self.lows += usize::from(is_new);
        self.middles += usize::from(is_new & is_far);
        *place = [offset as u32, select(is_new, self.lows as u32, place[1])];
    }

    #[inline(never)]
    fn push_literals(&mut self, bytes: Range<usize>) {
        self.literals[self.literal_count..][..bytes.len()]
            .copy_from_slice(&self.data[bytes.clone()]);
        self.literal_count += bytes.len();
    }
}
