//! What a match saves over literals, in sixteenths of a bit.

use core::hint::select_unpredictable as select;

pub(crate) const BIT: i32 = 16;
/// What the offset costs if it is one of the last two.
pub(crate) const RECENT_OFFSET: i32 = 2 * BIT;

#[derive(Clone, Copy)]
pub(crate) struct Prices {
    pub literal: i32,
    /// The two lengths of a match.
    pub lengths: i32,
    /// What a new offset costs besides the bits under its highest one: saying how many those are.
    pub offset_width: i32,
    pub shortest: usize,
}

impl Prices {
    #[inline(always)]
    pub fn new_offset(self, offset: usize) -> i32 {
        (offset as u32 | 1).ilog2() as i32 * BIT + self.offset_width
    }

    /// Makes this match the `best`, if it saves more.
    #[inline(always)]
    pub fn offer(self, best: &mut Match, len: usize, offset: usize, offset_price: i32) {
        let gain = len as i32 * self.literal - self.lengths - offset_price;
        let is_better = (gain > best.gain) & (len >= self.shortest);
        best.len = select(is_better, len, best.len);
        best.offset = select(is_better, offset, best.offset);
        best.gain = select(is_better, gain, best.gain);
    }
}

/// The default is no match.
#[derive(Clone, Copy, Default)]
pub(crate) struct Match {
    pub len: usize,
    pub offset: usize,
    pub gain: i32,
}
