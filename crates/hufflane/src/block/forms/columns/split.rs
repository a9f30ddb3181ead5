//! Cutting text into cells, and sorting those by their columns.

use core::ops::Range;

use super::marks::Marks;
use super::syntax::{EVERYWHERE, MOST_PERIOD, Syntax, key_of};
use super::wire::{FIRST_COLUMN, MOST_COLUMNS};
use crate::arena::{Arena, Memory};
use crate::kernel::Kernels;

/// A cell ends with a separator, a line feed or a carriage return.
const ENDINGS: usize = 3;
/// Each place may come to have a column for each ending, but few have more than one.
const MOST_PLACES: usize = 200;
/// The place of the lines that fit no record, and of the cells for which no column is left.
const OTHER: usize = 0;

/// Where a cell stands: behind a key, at the start of a line, or behind a cell of another place.
#[derive(Clone, Default)]
struct Slot {
    key: Range<usize>,
    /// The place of a cell without a key behind this one, and that of the last with a key. 0 is none.
    next: u8,
    next_key: u8,
    /// How many places without a key lead here.
    depth: u8,
    /// The last record that had its key, from 1.
    record: u32,
    /// For each ending, as a route names it. 0 is none.
    columns: [u8; ENDINGS],
}

#[derive(Clone, Default)]
pub(super) struct Column {
    pub prefix: Range<usize>,
    pub last: u8,
    pub cells: usize,
    /// Without their prefixes.
    pub bytes: usize,
}

pub(super) struct Split<'a> {
    data: &'a [u8],
    /// Where each cell starts, and then where another would.
    starts: &'a [[u8; 4]],
    /// The cells' numbers, column after column.
    order: &'a [[u8; 4]],
    /// The route of each record, with a line feed after it.
    pub routes: &'a [u8],
    pub records: usize,
    columns: [Column; MOST_COLUMNS],
    count: usize,
}

/// The cells of one column.
#[derive(Clone, Copy)]
pub(super) struct Cells<'a> {
    pub data: &'a [u8],
    starts: &'a [[u8; 4]],
    order: &'a [[u8; 4]],
    prefix_len: usize,
}

impl Cells<'_> {
    pub fn len(&self) -> usize {
        self.order.len()
    }

    /// Where a cell is in the data, without its prefix and its last byte.
    #[inline(always)]
    pub fn get(&self, index: usize) -> Range<usize> {
        let cell = u32::from_le_bytes(self.order[index]) as usize;
        let [start, next] =
            [cell, cell + 1].map(|cell| u32::from_le_bytes(self.starts[cell]) as usize);
        start + self.prefix_len..next - 1
    }
}

impl<'a> Split<'a> {
    /// Two bitmaps and the routes, and two numbers for each cell.
    pub const MEMORY: Memory = Memory::buffers(5, 2 * 2 + 16 + 2 * 4 * 8);

    /// `None` if the cells are more than half as many as the bytes, and so mostly empty.
    pub fn of(
        kernels: Kernels,
        syntax: &Syntax,
        data: &'a [u8],
        arena: &mut Arena<'a>,
    ) -> Option<Self> {
        let most = data.len() / 2;
        let (starts, routes) = (arena.take_items(most + 1).ok()?, arena.take(2 * most).ok()?);
        let mut tokenizer = Tokenizer {
            data,
            syntax,
            line_ends: Marks::of(kernels, [b'\n', syntax.line_end], data, arena).ok()?,
            separators: Marks::of(kernels, [syntax.separator; 2], data, arena).ok()?,
            places: core::array::from_fn(|_| Slot::default()),
            place_count: 1 + MOST_PERIOD,
            most_depth: 0,
            columns: core::array::from_fn(|_| Column::default()),
            column_count: 0,
            starts,
            routes,
            cells: 0,
            records: 0,
        };
        kernels.with_bit_instructions(
            #[inline(always)]
            || tokenizer.run(),
        )?;
        let Tokenizer { starts, routes, cells, records, columns, column_count: count, .. } =
            tokenizer;
        let (routes, order) = (&routes[..cells + records], arena.take_items(cells).ok()?);
        let (mut cursors, mut start) = ([0; 256], 0);
        for (cursor, column) in cursors[FIRST_COLUMN.into()..].iter_mut().zip(&columns) {
            (*cursor, start) = (start, start + column.cells);
        }
        for (cell, &column) in (0_u32..).zip(routes.iter().filter(|&&column| column != b'\n')) {
            order[cursors[usize::from(column)]] = cell.to_le_bytes();
            cursors[usize::from(column)] += 1;
        }
        Some(Self { data, starts: &starts[..=cells], order, routes, records, columns, count })
    }

    /// 1 if the last cell's last byte is not in the data.
    pub fn overhang(&self) -> usize {
        u32::from_le_bytes(self.starts[self.starts.len() - 1]) as usize - self.data.len()
    }

    pub fn columns(&self) -> impl ExactSizeIterator<Item = (&Column, Cells<'a>)> {
        let (data, starts, mut rest) = (self.data, self.starts, self.order);
        self.columns[..self.count].iter().map(move |column| {
            let order = rest.split_off(..column.cells).expect("the cells were counted");
            (column, Cells { data, starts, order, prefix_len: column.prefix.len() })
        })
    }
}

struct Tokenizer<'a, 's> {
    data: &'a [u8],
    syntax: &'s Syntax,
    line_ends: Marks<'a>,
    separators: Marks<'a>,
    /// After [`OTHER`] come those at the start of each line of a record.
    places: [Slot; MOST_PLACES],
    place_count: usize,
    /// Cells that are further from a key or a line's start share a place.
    most_depth: usize,
    columns: [Column; MOST_COLUMNS],
    column_count: usize,
    starts: &'a mut [[u8; 4]],
    routes: &'a mut [u8],
    cells: usize,
    records: usize,
}

impl Tokenizer<'_, '_> {
    #[inline(always)]
    fn run(&mut self) -> Option<()> {
        /// A column with fewer cells does not pay for its tables.
        const FEWEST_CELLS: usize = 24;
        /// The first few items of an array may be unlike, as coordinates are.
        const MOST_ITEMS: usize = 4;
        let (data, syntax) = (self.data, self.syntax);
        let has_lines = self.line_ends.places().nth(FEWEST_CELLS).is_some();
        self.most_depth =
            if syntax.key_end.is_some() || !has_lines { MOST_ITEMS } else { MOST_PLACES };
        let (mut start, mut class) = (0, 0);
        while start < data.len() {
            // The block's first line may be a part of one, or a header.
            let is_odd = start == 0 && has_lines && syntax.key_end.is_none()
                || class == 0 && syntax.leader.is_some_and(|leader| data[start] != leader);
            if is_odd {
                start = self.add(OTHER, start, self.line_ends.next(start))?;
            } else {
                start = self.line(1 + class, syntax.cuts[class], start)?;
                class = (class + 1) % syntax.period;
            }
            if class == 0 || start >= data.len() {
                self.routes[self.cells + self.records] = b'\n';
                self.records += 1;
            }
        }
        self.starts[self.cells] = (start as u32).to_le_bytes();
        Some(())
    }

    /// Adds the cells of a line from the place at its start, and returns where the next line starts.
    #[inline(always)]
    fn line(&mut self, mut before: usize, mut cuts: usize, mut start: usize) -> Option<usize> {
        loop {
            let place = self.place_behind(before, start);
            let end = if cuts == 0 {
                self.line_ends.next(start)
            } else {
                self.cell_end(place, &mut start)?
            };
            start = self.add(place, start, end)?;
            if start >= self.data.len() || self.ending(end) != 0 {
                return Some(start);
            }
            (before, cuts) = (place, if cuts == EVERYWHERE { cuts } else { cuts - 1 });
        }
    }

    /// The place of the cell at `start`.
    #[inline(always)]
    fn place_behind(&mut self, before: usize, start: usize) -> usize {
        if let Some(place) =
            self.syntax.key_end.and_then(|key_end| self.keyed_place(before, start, key_end))
        {
            return place;
        }
        let Slot { next, depth, .. } = self.places[before];
        if next == 0 {
            let is_deep = usize::from(depth) >= self.most_depth;
            let new = (!is_deep)
                .then(|| self.new_place(Slot { depth: depth + 1, ..Slot::default() }))
                .flatten();
            // A place with a key cannot take a cell without one.
            self.places[before].next =
                new.unwrap_or(if self.places[before].key.is_empty() { before } else { OTHER })
                    as u8;
        }
        self.places[before].next.into()
    }

    #[inline(always)]
    fn keyed_place(&mut self, before: usize, start: usize, key_end: u8) -> Option<usize> {
        let (data, usual) = (self.data, usize::from(self.places[before].next_key));
        let is_usual =
            usual != 0 && data[start..].starts_with(&data[self.places[usual].key.clone()]);
        let place = if is_usual { usual } else { self.look_up(start, key_end)? };
        (self.places[before].next_key, self.places[place].record) =
            (place as u8, self.records as u32 + 1);
        Some(place)
    }

    /// A key that a record has already is that of another inner object, and gets a place of its own.
    fn look_up(&mut self, start: usize, key_end: u8) -> Option<usize> {
        /// More are the items of an array.
        const MOST_TWINS: usize = 3;
        let (data, record) = (self.data, self.records as u32 + 1);
        let key = key_of(&data[start..self.next_ending(start)], key_end)?;
        let twins =
            (0..self.place_count).filter(|&place| data[self.places[place].key.clone()] == *key);
        let known = (1..)
            .zip(twins)
            .find(|&(count, place)| self.places[place].record != record || count == MOST_TWINS);
        known
            .map(|(_, place)| place)
            .or_else(|| self.new_place(Slot { key: start..start + key.len(), ..Slot::default() }))
    }

    fn new_place(&mut self, place: Slot) -> Option<usize> {
        *self.places.get_mut(self.place_count)? = place;
        self.place_count += 1;
        Some(self.place_count - 1)
    }

    #[inline(always)]
    fn next_ending(&self, start: usize) -> usize {
        self.separators.next_of_either(&self.line_ends, start)
    }

    /// Which of the endings stands at `end`. The data ends as a line does.
    #[inline(always)]
    fn ending(&self, end: usize) -> usize {
        match self.data.get(end) {
            Some(b'\n') | None => 1,
            Some(&byte) => 2 * usize::from(byte == self.syntax.line_end),
        }
    }

    /// Where the cell at `start` ends. Lines that end within its quotes are added, and move its start.
    #[inline(always)]
    fn cell_end(&mut self, place: usize, start: &mut usize) -> Option<usize> {
        /// A quote that is still open after so many separators and lines was no quote.
        const MOST_QUOTED: usize = 64;
        let (data, mut value) = (self.data, *start + self.places[place].key.len());
        while self.syntax.separator == b' ' && data.get(value) == Some(&b' ') {
            value += 1;
        }
        let mut end = self.next_ending(value);
        // UTF-16 has a zero beside each quote.
        let inside = match data[value..] {
            [b'"', ..] => value + 1,
            [0, b'"', ..] => value + 2,
            _ => return Some(end),
        };
        for _ in 0..MOST_QUOTED {
            let last =
                data[inside..end].iter().rfind(|byte| !matches!(byte, 0 | b'\r' | b'}' | b']'));
            let ends_line = self.ending(end) != 0;
            if last == Some(&b'"')
                || end + 1 >= data.len()
                || ends_line && self.syntax.key_end.is_some()
            {
                break;
            }
            if ends_line {
                *start = self.add(place, *start, end)?;
            }
            end = self.next_ending(end + 1);
        }
        Some(end)
    }

    /// Adds the cell from `start` whose last byte is at `end`, and returns where the next starts.
    #[inline(always)]
    fn add(&mut self, place: usize, start: usize, end: usize) -> Option<usize> {
        let named = match self.places[place].columns[self.ending(end)] {
            0 => self.new_column(place, end),
            named => named,
        };
        let column = &mut self.columns[usize::from(named - FIRST_COLUMN)];
        (column.cells, column.bytes) =
            (column.cells + 1, column.bytes + end + 1 - start - column.prefix.len());
        // One is kept for the end.
        self.starts.get(self.cells + 1)?;
        (self.starts[self.cells], self.routes[self.cells + self.records]) =
            ((start as u32).to_le_bytes(), named);
        self.cells += 1;
        Some(end + 1)
    }

    #[cold]
    fn new_column(&mut self, place: usize, end: usize) -> u8 {
        let ending = self.ending(end);
        let owner = if self.column_count + ENDINGS < MOST_COLUMNS { place } else { OTHER };
        if self.places[owner].columns[ending] == 0 {
            let (prefix, last) =
                (self.places[owner].key.clone(), self.data.get(end).map_or(b'\n', |&last| last));
            self.columns[self.column_count] = Column { prefix, last, ..Column::default() };
            self.places[owner].columns[ending] = FIRST_COLUMN + self.column_count as u8;
            self.column_count += 1;
        }
        self.places[place].columns[ending] = self.places[owner].columns[ending];
        self.places[place].columns[ending]
    }
}
