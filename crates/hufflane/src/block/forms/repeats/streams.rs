//! Turning matches into the runs of bytes that become a body's sections.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::style::Style;
use crate::arena::{ALIGNMENT, Arena, Memory};
use crate::error::OutOfMemory;
use crate::fields::Body;
use crate::kernel::{FAR_SYMBOLS, LONG_LENGTH, MIN_MATCH, RECENT_OFFSETS, WIDE_SYMBOL, at, at_mut};
use crate::lz::{Prefixed, Sink};

/// Nearly every run of literals is one copy of this many bytes, whatever its length.
pub(super) const COPY: usize = 32;
/// Offsets are found again in the list by this many values of a hash.
const PLACES: usize = 1024;
const NEAR_OFFSETS: usize = (FAR_SYMBOLS - RECENT_OFFSETS) << 8;
/// In a windowed body, any higher offset is wide.
const FAR_OFFSETS: usize = (WIDE_SYMBOL - FAR_SYMBOLS) << 16;

/// The most that a body has.
pub(super) const SECTIONS: usize = 9;

/// The symbol of a new offset in a windowed body, and how many bytes it takes besides.
#[inline(always)]
pub(super) fn offset_bytes(offset: usize) -> (usize, usize) {
    select(
        offset > FAR_OFFSETS,
        (WIDE_SYMBOL, 4),
        (narrow_symbol(offset), 1 + usize::from(offset > NEAR_OFFSETS)),
    )
}

#[inline(always)]
fn narrow_symbol(offset: usize) -> usize {
    let distance = offset - 1;
    select(offset > NEAR_OFFSETS, (distance >> 16) + FAR_SYMBOLS, (distance >> 8) + RECENT_OFFSETS)
}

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
    /// How many offsets were listed again when they were used.
    moved: usize,
    /// The third and the fourth bytes of the offsets above `narrow_offsets`.
    uppers: [Body<'a>; 2],
    narrow_offsets: usize,
    long_lengths: Body<'a>,
    /// For each hash of an offset: the last such offset, and the length of the list with it added.
    places: [[u32; 2]; PLACES],
}

impl<'a> Streams<'a> {
    /// The literals, five bytes for each match of four, and 3 in 255 for the long lengths.
    pub const MEMORY: Memory =
        Memory::buffers(3, 16 + 20 + 1).plus(Memory::fixed(5 * 2 * ALIGNMENT));

    /// What a windowed body takes besides.
    pub const WIDE_MEMORY: Memory = Memory::buffers(2, 8);

    pub fn new<'b: 'a>(
        text: Prefixed<'a>,
        (is_windowed, style): (bool, Style),
        arena: &mut Arena<'b>,
    ) -> Result<Self, OutOfMemory> {
        let (len, most_matches) = (text.len(), text.len() / style.shortest());
        // An odd number of cache lines, so that the five do not compete for one set of the cache.
        let fifth = ((most_matches / ALIGNMENT + 1) | 1) * ALIGNMENT;
        let (most_wide, narrow_offsets) =
            if is_windowed { (most_matches, FAR_OFFSETS) } else { (0, usize::MAX) };
        Ok(Self {
            data: text.bytes,
            literals: arena.take(len + COPY)?,
            uppers: [Body::new(arena.take(most_wide)?), Body::new(arena.take(most_wide)?)],
            narrow_offsets,
            fields: arena.take(5 * fifth)?,
            fifth,
            literal_count: 0,
            matches: 0,
            lows: 0,
            middles: 0,
            moved: 0,
            long_lengths: Body::new(arena.take(3 * (len / LONG_LENGTH))?),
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

    /// Sets aside the upper bytes of an offset less 1, and returns its symbol.
    #[inline(never)]
    fn widen(&mut self, distance: usize) -> usize {
        for (bytes, shift) in self.uppers.iter_mut().zip([16, 24]) {
            bytes.bytes(&[(distance >> shift) as u8]).expect("there is room for every match");
        }
        WIDE_SYMBOL
    }

    /// The literals; the lengths of literals, the lengths of matches, the symbols of offsets; their
    /// low, middle and upper bytes; and the long lengths.
    pub fn sections(&self) -> [&[u8]; SECTIONS] {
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
            self.uppers[0].written(),
            self.uppers[1].written(),
            self.long_lengths.written(),
        ]
    }

    /// A search spends most of its time waiting for the cache, and this work hides in that wait.
    #[inline(always)]
    pub fn add(
        &mut self,
        (shortest, moves_to_front): (usize, bool),
        anchor: usize,
        Range { start, end }: Range<usize>,
        offset: usize,
    ) {
        let (mut run, mut len) = (start - anchor, end - start - shortest);
        if run <= COPY && len < LONG_LENGTH && anchor + COPY <= self.data.len() {
            *at_mut::<COPY>(self.literals, self.literal_count) = *at(self.data, anchor);
            self.literal_count += run;
        } else {
            self.push_literals(anchor..start);
            (run, len) = (self.shorten(run), self.shorten(len));
        }

        let place = &mut self.places
            [((offset as u32).wrapping_mul(0x9E37_79B9) >> (32 - PLACES.ilog2())) as usize];
        let listed = self.lows + if moves_to_front { self.moved } else { 0 };
        let back = listed - place[1] as usize;
        let is_new = (place[0] != offset as u32) | (back >= RECENT_OFFSETS);
        let moves = moves_to_front & !is_new & (back > 0);
        *place = [offset as u32, select(is_new | moves, listed as u32 + 1, place[1])];
        self.moved += usize::from(moves);
        let (distance, is_far, mut high) =
            (offset - 1, offset > NEAR_OFFSETS, narrow_symbol(offset));
        if offset > self.narrow_offsets && is_new {
            high = self.widen(distance);
        }
        let (fields, fifth) = (&mut *self.fields, self.fifth);
        fields[4 * fifth + self.middles] = (distance >> 8) as u8;
        fields[3 * fifth + self.lows] = distance as u8;
        fields[2 * fifth + self.matches] = select(is_new, high, back) as u8;
        fields[fifth + self.matches] = len as u8;
        fields[self.matches] = run as u8;
        self.matches += 1;
        self.lows += usize::from(is_new);
        self.middles += usize::from(is_new & is_far);
    }
}

impl Sink for Streams<'_> {
    #[inline(always)]
    fn push(&mut self, anchor: usize, bytes: Range<usize>, offset: usize) {
        self.add((MIN_MATCH, false), anchor, bytes, offset);
    }

    #[inline(never)]
    fn push_literals(&mut self, bytes: Range<usize>) {
        self.literals[self.literal_count..][..bytes.len()]
            .copy_from_slice(&self.data[bytes.clone()]);
        self.literal_count += bytes.len();
    }
}
