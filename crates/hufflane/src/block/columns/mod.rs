//! Text as columns.
//!
//! A *cell* is some bytes between its column's prefix, such as a key, and its last byte, such as a comma.
//! Each record has a *route*, which lists the columns of its cells in turn. So the decoder knows nothing
//! of separators, quotes or keys, and any way of cutting the bytes is exact.
//!
//! The encoder finds the [`syntax`] from a sample, cuts by it in [`split`], and picks each column's way
//! after a [`glance`]. Routes, cells and the spellings of [`numerals`] are all lists of [`words`]. The
//! decoder puts whole cells in a [`pool`], those with numbers through the [`speller`], and joins them.

mod glance;
mod marks;
mod names;
mod numerals;
mod pool;
mod read;
mod speller;
mod split;
mod syntax;
mod words;
mod write;

pub(super) use read::read;
pub(super) use syntax::Syntax;
pub(super) use write::{PARTS, WRITING, write};

/// In a route, this byte names the first column. No column is then a line feed, which ends a word.
const FIRST_COLUMN: u8 = 32;
const MOST_COLUMNS: usize = 256 - FIRST_COLUMN as usize;

/// How a column's cells are written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Way {
    Words = 0,
    Digits = 1,
    Decimal = 2,
}

/// In a column's first byte, the way is below the log2 of its numbers' width.
const WIDTH_SHIFT: usize = 2;
