//! Where a parser puts its matches.

use core::ops::Range;

pub(crate) trait Sink {
    /// Adds the literals from `anchor`, and then a match for `bytes`.
    fn push(&mut self, anchor: usize, bytes: Range<usize>, offset: usize);

    /// Adds the literals after the last match.
    fn push_literals(&mut self, bytes: Range<usize>);
}
