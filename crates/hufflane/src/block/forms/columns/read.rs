//! Reading the columns, each into whole cells, and joining those along the routes.

use super::names::Names;
use super::numerals::{Fewest, MOST_PLACES};
use super::pool::{Pool, SLACK, Span, bytes_of, copy, span};
use super::speller::Speller;
use super::wire::{Coding, FIRST_COLUMN, MOST_COLUMNS, WIDTH_SHIFT};
use super::words::{MOST_NARROW_WORDS, Words};
use crate::block::forms::prelude::*;

pub(super) fn read(
    mut reader: SectionReader,
    out: &mut [u8],
    mut arena: Arena,
) -> Result<(), ErrorKind> {
    let fields = &mut reader.fields;
    let (overhang, columns, records) = (fields.number(1)?, fields.number(1)?, fields.count()?);
    if overhang > 1 || columns > MOST_COLUMNS {
        return Err(Corruption::Reserved.into());
    }
    let len = out.len() + overhang;
    if records > len / 2 {
        return Err(Corruption::Cells.into());
    }
    let narrator = reader.block_narrator();
    narrator.inspect(|narrator| narrator.name(format_args!("lines in columns")));
    let routes = reader.part(MOST_COLUMNS, |reader| {
        narrator.inspect(|narrator| narrator.name(format_args!("which columns each line has")));
        Words::read(reader, records, len, &mut arena)
    })?;
    let uses = arena.take_items(routes.spans.len())?;
    let counts = count_cells(&routes, uses, columns, len)?;

    let (mut pool, mut cursors) = (Pool::new(len, &mut arena)?, [0; 256]);
    let spans = arena.take_items(counts.iter().sum())?;
    let (mut start, mut names) = (0, narrator.map(|_| Names::new(&routes, uses)));
    for (column, &cells) in (FIRST_COLUMN..=u8::MAX).zip(&counts[..columns]) {
        let spans = &mut spans[start..][..cells];
        reader.part(usize::from(column - FIRST_COLUMN), |reader| {
            read_column(reader, names.as_mut(), &mut pool, spans, arena.lend())
        })?;
        (cursors[usize::from(column)], start) = (start as u32, start + cells);
    }
    reader.fields.end()?;

    Ok(join(&routes, (pool.bytes, spans), cursors, out, len)?)
}

/// Fills `out` with all of `len` bytes that fit it. Each column's cursor is at its first span.
#[inline(never)]
fn join(
    routes: &Words,
    (pool, spans): (&[u8], &[Span]),
    mut cursors: [u32; 256],
    out: &mut [u8],
    len: usize,
) -> Result<(), Corruption> {
    let mut written = 0;
    routes.indexes.for_each(
        #[inline(always)]
        |_, route| {
            for &column in &routes.text[bytes_of(routes.spans[route])] {
                let cursor = &mut cursors[usize::from(column)];
                let cell = bytes_of(spans[*cursor as usize]);
                let end = written + (cell.end - cell.start);
                if copy(pool, cell.clone(), out, written).is_none() {
                    copy(pool, cell.start..cell.end - 1, out, written)
                        .filter(|()| end == len)
                        .ok_or(Corruption::Cells)?;
                }
                (written, *cursor) = (end, *cursor + 1);
            }
            Ok(())
        },
    )?;
    if written == len { Ok(()) } else { Err(Corruption::Cells) }
}

/// The cells of each column. It also counts the `uses` of each route.
fn count_cells(
    routes: &Words,
    uses: &mut [[u8; 4]],
    columns: usize,
    len: usize,
) -> Result<[usize; MOST_COLUMNS], Corruption> {
    uses.fill([0; 4]);
    let mut cells = 0;
    routes.indexes.for_each(|_, route| {
        uses[route] = (u32::from_le_bytes(uses[route]) + 1).to_le_bytes();
        cells += bytes_of(routes.spans[route]).len();
        if cells <= len / 2 { Ok(()) } else { Err(Corruption::Cells) }
    })?;
    let mut counts = [0; MOST_COLUMNS];
    for (&route, &uses) in routes.spans.iter().zip(&*uses) {
        let route = Some(&routes.text[bytes_of(route)]).filter(|route| !route.is_empty());
        for &column in route.ok_or(Corruption::Route)? {
            let count = counts[..columns].get_mut(usize::from(column.wrapping_sub(FIRST_COLUMN)));
            *count.ok_or(Corruption::Route)? += u32::from_le_bytes(uses) as usize;
        }
    }
    if counts[..columns].contains(&0) { Err(Corruption::Route) } else { Ok(counts) }
}

/// Adds a column's cells to the `pool`, and gives each its span there.
fn read_column(
    reader: &mut SectionReader,
    names: Option<&mut Names>,
    pool: &mut Pool,
    spans: &mut [Span],
    mut arena: Arena,
) -> Result<(), ErrorKind> {
    let (most, first) = (pool.most(), reader.fields.number(1)?);
    let (way, width) = match (first & 3, first >> WIDTH_SHIFT) {
        (0, 0) => (Coding::Words, 0),
        (1, log @ 0..4) => (Coding::Digits, 1 << log),
        (2, log @ 0..4) => (Coding::Decimal, 1 << log),
        _ => return Err(Corruption::Reserved.into()),
    };
    let places = if way == Coding::Decimal { reader.fields.number(1)? } else { 0 };
    if places > MOST_PLACES {
        return Err(Corruption::Reserved.into());
    }
    let prefix_len = reader.fields.count()?;
    let (prefix, last) = (reader.fields.bytes(prefix_len)?, reader.fields.number(1)? as u8);
    if let Some((names, narrator)) = names.zip(reader.block_narrator()) {
        narrator.name(format_args!("{}", names.next(prefix)));
    }
    let words = Words::read(reader, spans.len(), most, &mut arena)?;
    if way == Coding::Words {
        reader.say(format_args!(
            "{}",
            if words.indexes.is_text() { "text" } else { "words from a list" }
        ));
        let words = frame(words, (prefix, last), pool, arena)?;
        return Ok(words.indexes.for_each(|cell, word| {
            spans[cell] = words.spans[word];
            Ok(())
        })?);
    }

    if words.spans.len() > MOST_NARROW_WORDS {
        return Err(Corruption::Spelling.into());
    }
    reader.say(format_args!("{}", if way == Coding::Digits { "digits" } else { "decimals" }));
    let numbers = arena.take(spans.len() * width)?;
    reader.section_into(numbers, arena.lend())?;
    let framed = words.text.len() + words.spans.len() * prefix_len;
    let mut frames = Pool::new(framed.min(most + Fewest::BYTES * words.spans.len()), &mut arena)?;
    let spellings = frame(words, (prefix, last), &mut frames, arena.lend())?;
    let (kernels, frames) = (reader.kernels(), &*frames.bytes);
    let speller = Speller { kernels, frames, spellings, prefix_len, width, numbers };
    if way == Coding::Digits {
        speller.digits(pool, spans, arena)
    } else {
        speller.decimals(places, pool, spans, arena)
    }
}

/// Adds each word to the `pool` between a prefix and a last byte, and turns its span to that.
fn frame<'a>(
    words: Words<'a>,
    (prefix, last): (&[u8], u8),
    pool: &mut Pool,
    mut arena: Arena,
) -> Result<Words<'a>, ErrorKind> {
    if prefix.len() > pool.most() {
        return Err(Corruption::Cells.into());
    }
    let padded = arena.take(prefix.len() + SLACK)?;
    padded[..prefix.len()].copy_from_slice(prefix);
    for word in words.spans.iter_mut() {
        let (start, bytes) = (pool.len, bytes_of(*word));
        pool.push(padded, 0..prefix.len())?;
        pool.push(words.text, bytes.start..bytes.end + 1)?;
        (pool.bytes[pool.len - 1], *word) = (last, span(start..pool.len));
    }
    Ok(words)
}
