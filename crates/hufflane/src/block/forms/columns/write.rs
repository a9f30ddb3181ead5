//! Writing the routes, and each column in the way that suits it.

use core::ops::Range;

use super::estimate::{Choice, ColumnEstimate};
use super::numerals::{Fewest, Scaler, take_digits};
use super::pool::{SLACK, copy};
use super::split::{Cells, Column, Split};
use super::syntax::Syntax;
use super::wire::{Coding, WIDTH_SHIFT};
use super::words::{self, Lexicon, MOST_NARROW_WORDS, MOST_WORDS};
use crate::block::encode::contest::Contest;
use crate::block::encode::spec::Size;
use crate::block::forms::prelude::*;
use crate::shape::Shape;

/// The encoder leaves a column whose numbers would be longer than the block to the other ways.
const NUMBERS: SectionSpec = SectionSpec {
    forms: SectionSpec::RANKS.forms.with(Kinds::of(&[Kind::Palette])),
    size: Size::Share { sixteenths: 16, narrowest: 2 },
    ..SectionSpec::RANKS
};
pub(super) const SECTIONS: &[SectionSpec] =
    &[words::TEXT, words::NARROW_INDEXES, words::WIDE_INDEXES, NUMBERS];

/// Beside the split: a rival, and a column's text, its indexes and its numbers.
pub(super) const WRITING: Memory = Split::MEMORY
    .plus(Memory::buffers(6, 16 + 16 + 16 + 32))
    .plus(Memory::fixed(Lexicon::MOST_TABLE_BYTES + Fewest::BYTES * (MOST_NARROW_WORDS + 1)));

pub(super) fn write(
    writer: &SectionWriter,
    syntax: &Syntax,
    body: &mut Body,
    mut arena: Arena,
) -> Option<()> {
    let mut arena = arena.lend();
    let split = Split::of(writer.kernels(), syntax, writer.data, &mut arena)?;
    body.bytes(&[split.overhang() as u8, split.columns().len() as u8])?;
    body.count(split.records)?;
    write_routes(writer, &split, body, arena.lend())?;
    split.columns().try_for_each(|(column, cells)| {
        ColumnWriter { writer, column, cells }.write_best(body, arena.lend())
    })
}

fn write_routes(
    writer: &SectionWriter,
    split: &Split,
    body: &mut Body,
    mut arena: Arena,
) -> Option<()> {
    let mut loan = arena.lend();
    let mut lexicon =
        Lexicon::new(MOST_WORDS, (split.records, split.routes.len()), &mut loan).ok()?;
    for route in split.routes[..split.routes.len() - 1].split(|&column| column == b'\n') {
        lexicon.draft()[..route.len()].copy_from_slice(route);
        lexicon.add(route.len())?;
    }
    lexicon.write(writer, body, loan)
}

struct ColumnWriter<'a> {
    writer: &'a SectionWriter<'a>,
    column: &'a Column,
    cells: Cells<'a>,
}

impl ColumnWriter<'_> {
    /// Writes the ways that are predicted to be smallest, and keeps the smallest.
    fn write_best(&self, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (writer, mut contest) = (self.writer, Contest::new(body.spare()));
        let (budget, mut left) = (writer.budget.get(), 0);
        let mut enter = |choice: Choice| -> bool {
            writer.budget.set(budget);
            let mut is_possible = true;
            let has_won = contest.enter(arena.lend(), |buffer, arena| {
                let mut body = Body::new(buffer);
                let written = self.write(choice, &mut body, arena);
                // A way that gives up before its first byte has too many words, and did not just lose.
                is_possible = body.len() > 0;
                written.map(|()| (body.len(), ()))
            });
            left = if has_won { writer.budget.get() } else { left };
            is_possible
        };
        let ColumnEstimate { numbers, has_words } = ColumnEstimate::at(self.cells);
        let has_numbers = numbers.into_iter().flatten().any(&mut enter);
        if (has_words || !has_numbers) && !enter(Choice::Words) {
            enter(Choice::Text);
        }
        writer.budget.set(left);
        let (len, ()) = contest.winner()?;
        body.claim(len).map(drop)
    }

    fn write(&self, choice: Choice, body: &mut Body, arena: Arena) -> Option<()> {
        self.writer.kernels().with_bit_instructions(
            #[inline(always)]
            || self.write_as(choice, body, arena),
        )
    }

    #[inline(always)]
    fn write_as(&self, choice: Choice, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (writer, count, bytes) = (self.writer, self.cells.len(), self.column.bytes);
        match choice {
            Choice::Text => {
                self.write_header(&[Coding::Words as u8], body)?;
                let (text, mut len) = (arena.take(bytes + SLACK).ok()?, 0);
                for cell in (0..count).map(|index| self.cells.get(index)) {
                    len += self.copy(cell, &mut text[len..]) + 1;
                    text[len - 1] = b'\n';
                }
                words::write_text(writer, count, &text[..len], body, arena)
            }
            Choice::Words => {
                let mut lexicon = Lexicon::new(MOST_WORDS, (count, bytes), &mut arena).ok()?;
                for index in 0..count {
                    let len = self.copy(self.cells.get(index), lexicon.draft());
                    lexicon.add(len)?;
                }
                self.write_header(&[Coding::Words as u8], body)?;
                lexicon.write(writer, body, arena)
            }
            Choice::Digits => self.write_numbers(
                Coding::Digits,
                &[],
                body,
                arena,
                #[inline(always)]
                |cell, out| {
                    let len = self.copy(cell, out);
                    (len, take_digits(&mut out[..len]))
                },
            ),
            Choice::Decimal(places) => {
                let mut scaler = Scaler::new(places);
                self.write_numbers(
                    Coding::Decimal,
                    &[places as u8],
                    body,
                    arena,
                    #[inline(always)]
                    |cell, out| scaler.take(&self.cells.data[cell], out),
                )
            }
        }
    }

    /// Copies a cell to the start of `out`, which has slack, and returns its length.
    #[inline(always)]
    fn copy(&self, cell: Range<usize>, out: &mut [u8]) -> usize {
        let (data, len) = (self.cells.data, cell.len());
        if cell.start + SLACK <= data.len() {
            copy(data, cell, out, 0);
        } else {
            out[..len].copy_from_slice(&data[cell]);
        }
        len
    }

    fn write_header(&self, way: &[u8], body: &mut Body) -> Option<()> {
        body.bytes(way)?;
        body.count(self.column.prefix.len())?;
        body.bytes(&self.cells.data[self.column.prefix.clone()])?;
        body.bytes(&[self.column.last])
    }

    /// `take` puts a cell's spelling in a buffer, and returns its length and any number.
    #[inline(always)]
    fn write_numbers(
        &self,
        way: Coding,
        fields: &[u8],
        body: &mut Body,
        mut arena: Arena,
        mut take: impl FnMut(Range<usize>, &mut [u8]) -> (usize, Option<i64>),
    ) -> Option<()> {
        let (writer, count) = (self.writer, self.cells.len());
        let bytes = self.column.bytes + Fewest::BYTES * (MOST_NARROW_WORDS + 1);
        let mut lexicon = Lexicon::new(MOST_NARROW_WORDS, (count, bytes), &mut arena).ok()?;
        // Cells so short that they leave no room for wide numbers seldom hold any.
        let room = if 4 * count <= writer.data.len() { 8 } else { 4 };
        let numbers = arena.take(room * count + 8).ok()?;
        // A cell without a number repeats the one before, which costs least.
        let (mut number, mut bits) = (0, 0);
        for index in 0..count {
            let (len, taken) = take(self.cells.get(index), lexicon.draft());
            lexicon.add(len)?;
            number = taken.unwrap_or(number);
            bits |= if way == Coding::Digits { number } else { number << 1 ^ number >> 63 };
            numbers[room * index..][..8].copy_from_slice(&number.to_le_bytes());
        }
        let width = (bits.max(1).ilog2() as usize / 8 + 1).next_power_of_two();
        if width > room || width * count > writer.data.len() {
            return None;
        }
        if width < room {
            (0..count).for_each(|index| {
                numbers.copy_within(room * index..room * index + 4, width * index)
            });
        }
        body.number(way as usize | (width.ilog2() as usize) << WIDTH_SHIFT, 1)?;
        self.write_header(fields, body)?;
        lexicon.write(writer, body, arena.lend())?;
        let spec = if width == 1 { words::NARROW_INDEXES } else { NUMBERS };
        writer.elements(&numbers[..width * count], spec, Shape::of_width(width)).write(body, arena)
    }
}
