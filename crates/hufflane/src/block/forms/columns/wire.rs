//! The numbers in a body of columns that its writer and its reader share.

/// In a route, this byte names the first column. No column is then a line feed, which ends a word.
pub(super) const FIRST_COLUMN: u8 = 32;
pub(super) const MOST_COLUMNS: usize = 256 - FIRST_COLUMN as usize;

/// How a column's cells are written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Coding {
    Words = 0,
    Digits = 1,
    Decimal = 2,
}

/// In a column's first byte, the coding is below the log2 of its numbers' width.
pub(super) const WIDTH_SHIFT: usize = 2;
