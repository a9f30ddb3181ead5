//! Lists of words: each distinct one once, ended by a line feed, and an index for each cell.
//!
//! The index 0 stands for the next new word. Where every cell is a new word, or all are the same one,
//! there are no indexes. Plain text is thus a list whose equal words were not looked for.

use super::marks::Marks;
use super::pool::{SLACK, Span, span};
use crate::block::encode::spec::Size;
use crate::block::forms::prelude::*;
use crate::error::OutOfMemory;
use crate::kernel::at;
use crate::shape::Shape;

/// What an index of two bytes can name.
pub(super) const MOST_WORDS: usize = u16::MAX as usize;
pub(super) const MOST_NARROW_WORDS: usize = u8::MAX as usize;

pub(super) const TEXT: SectionSpec = SectionSpec {
    size: Size::Share { sixteenths: 16, narrowest: 1 },
    is_text: true,
    ..SectionSpec::PLANE
};
/// The cells are at most half as many as the bytes.
pub(super) const NARROW_INDEXES: SectionSpec = SectionSpec::BYTES.at_most(8);
pub(super) const WIDE_INDEXES: SectionSpec =
    SectionSpec { size: Size::Share { sixteenths: 16, narrowest: 2 }, ..SectionSpec::RANKS };

/// The bytes of an index, or 0 if there are none.
fn index_width(words: usize, cells: usize) -> usize {
    match words {
        _ if words == 1 || words == cells => 0,
        ..=MOST_NARROW_WORDS => 1,
        _ => 2,
    }
}

/// Collects the words of some cells.
pub(super) struct Lexicon<'a> {
    text: &'a mut [u8],
    len: usize,
    /// Where each word starts, and then where the next will.
    starts: &'a mut [[u8; 4]],
    count: usize,
    /// A hash table of the words' numbers, from 1.
    slots: &'a mut [[u8; 2]],
    indexes: &'a mut [[u8; 2]],
    cells: usize,
}

impl<'a> Lexicon<'a> {
    /// Beside the text and the indexes.
    pub const MOST_TABLE_BYTES: usize = (4 + 2 * 2) * (MOST_WORDS + 1) + 4 * SLACK;

    /// For up to `most` words of `cells` that have `bytes` in all, with their line feeds.
    pub fn new(
        most: usize,
        (cells, bytes): (usize, usize),
        arena: &mut Arena<'a>,
    ) -> Result<Self, OutOfMemory> {
        let most = most.min(cells);
        let (starts, slots) =
            (arena.take_items(most + 1)?, arena.take_items((2 * most).next_power_of_two())?);
        starts[0] = [0; 4];
        slots.fill([0; 2]);
        let (text, indexes) = (arena.take(bytes + SLACK)?, arena.take_items(cells)?);
        Ok(Self { text, len: 0, starts, count: 0, slots, indexes, cells: 0 })
    }

    /// Where the next cell's word is put together, with slack.
    #[inline(always)]
    pub fn draft(&mut self) -> &mut [u8] {
        &mut self.text[self.len..]
    }

    /// Adds a cell whose word is the first `len` bytes of the draft. `None` if the words are too many, or
    /// are made to collide.
    #[inline(always)]
    pub fn add(&mut self, len: usize) -> Option<()> {
        /// In a table that is half empty, chance all but never makes so long a search.
        const MOST_PROBES: usize = 96;
        let (start, text) = (self.len, &*self.text);
        let mask = u64::MAX.checked_shr(64 - 8 * (len % 8) as u32).unwrap_or(0);
        let eight = |start: usize| u64::from_le_bytes(*at(text, start));
        let whole = len / 8 * 8;
        let last = eight(start + whole) & mask;
        let mix = |hash: u64, bytes: u64| {
            (hash.rotate_left(23) ^ bytes).wrapping_mul(0x9E37_79B9_7F4A_7C15)
        };
        let hash = mix(
            (0..whole).step_by(8).fold(len as u64, |hash, at| mix(hash, eight(start + at))),
            last,
        );
        let first = (((hash >> 32) * self.slots.len() as u64) >> 32) as usize;
        for probe in first..first + MOST_PROBES {
            let slot = &mut self.slots[probe & (self.slots.len() - 1)];
            let number = usize::from(u16::from_le_bytes(*slot));
            if number == 0 {
                *self.starts.get_mut(self.count + 1)? = ((start + len + 1) as u32).to_le_bytes();
                (self.count, self.len) = (self.count + 1, start + len + 1);
                (*slot, self.text[start + len]) = ((self.count as u16).to_le_bytes(), b'\n');
                self.note(0);
                return Some(());
            }
            let [other, next] =
                [number - 1, number].map(|at| u32::from_le_bytes(self.starts[at]) as usize);
            if next - other == len + 1
                && eight(other + whole) & mask == last
                && (0..whole).step_by(8).all(|at| eight(other + at) == eight(start + at))
            {
                self.note(number);
                return Some(());
            }
        }
        None
    }

    #[inline(always)]
    fn note(&mut self, index: usize) {
        self.indexes[self.cells] = (index as u16).to_le_bytes();
        self.cells += 1;
    }

    pub fn write(self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        write_text(writer, self.count, &self.text[..self.len], body, arena.lend())?;
        let (width, indexes) =
            (index_width(self.count, self.cells), self.indexes.as_flattened_mut());
        let spec = match width {
            0 => return Some(()),
            1 => {
                (0..self.cells).for_each(|cell| indexes[cell] = indexes[2 * cell]);
                NARROW_INDEXES
            }
            _ => WIDE_INDEXES,
        };
        writer
            .elements(&indexes[..width * self.cells], spec, Shape::of_width(width))
            .write(body, arena)
    }
}

/// Writes a list as far as its `count` words.
pub(super) fn write_text(
    writer: &SectionWriter,
    count: usize,
    text: &[u8],
    body: &mut Body,
    arena: Arena,
) -> Option<()> {
    body.count(count)?;
    body.count(text.len())?;
    writer.section(text, TEXT).write(body, arena)
}

/// A list that has been read.
pub(super) struct Words<'a> {
    /// With slack.
    pub text: &'a [u8],
    /// Each word in the text, without its line feed.
    pub spans: &'a mut [Span],
    pub indexes: Indexes<'a>,
}

pub(super) struct Indexes<'a> {
    bytes: &'a [u8],
    words: usize,
    cells: usize,
}

impl<'a> Words<'a> {
    /// Reads the list for so many cells of a body that decodes to at most `len` bytes.
    pub fn read(
        reader: &mut SectionReader,
        cells: usize,
        len: usize,
        arena: &mut Arena<'a>,
    ) -> Result<Self, ErrorKind> {
        let (words, text_len) = (reader.fields.count()?, reader.fields.count()?);
        let width = index_width(words, cells);
        if !(1..=cells).contains(&words) || width > 0 && words > MOST_WORDS || text_len > 3 * len {
            return Err(Corruption::Words.into());
        }
        let (text, bytes) = (arena.take(text_len + SLACK)?, arena.take(width * cells)?);
        reader.aside(|reader| {
            reader.section_into(&mut text[..text_len], arena.lend())?;
            if width == 0 { Ok(()) } else { reader.section_into(bytes, arena.lend()) }
        })?;
        let spans = arena.take_items(words)?;
        let mut loan = arena.lend();
        let marks = Marks::of(reader.kernels(), [b'\n'; 2], &text[..text_len], &mut loan)?;
        let (mut count, mut start) = (0, 0);
        marks.places().filter(|&end| end < text_len).for_each(|end| {
            spans[count.min(words - 1)] = span(start..end);
            (count, start) = (count + 1, end + 1);
        });
        if count != words || start != text_len {
            return Err(Corruption::Words.into());
        }
        Ok(Self { text, spans, indexes: Indexes { bytes, words, cells } })
    }
}

impl Indexes<'_> {
    pub fn is_text(&self) -> bool {
        self.words == self.cells && self.cells > 1
    }

    /// Calls `visit` with each cell's number and that of its word.
    #[inline(always)]
    pub fn for_each(
        &self,
        mut visit: impl FnMut(usize, usize) -> Result<(), Corruption>,
    ) -> Result<(), Corruption> {
        let (width, mut used) = (index_width(self.words, self.cells), 0);
        for cell in 0..self.cells {
            let index = match width {
                0 => usize::from(self.words == 1 && cell > 0),
                1 => self.bytes[cell].into(),
                _ => u16::from_le_bytes(*at(self.bytes, 2 * cell)).into(),
            };
            let next = used + usize::from(index == 0);
            if index > used || next > self.words {
                return Err(Corruption::Words);
            }
            used = next;
            visit(cell, core::hint::select_unpredictable(index == 0, used, index) - 1)?;
        }
        if used == self.words { Ok(()) } else { Err(Corruption::Words) }
    }
}
