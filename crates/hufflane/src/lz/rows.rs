//! The match finder for a block's lazy parser.
//!
//! The method is that of zstd's middle levels. A hash picks a *row* of the last positions that had it, and each of those
//! has a *tag* of more bits, so that comparing them all at once says which are worth a look. Our row is one cache line.

use core::ops::Range;

use super::finder::Finder;
use super::hash::{Hasher, common_len, common_len_before, word_at};
use super::price::{BIT, Match, Prices, RECENT_OFFSET};
use crate::kernel::{COMPARED, LINE_BYTES, MIN_MATCH, at, at_mut, prefetch};

/// A ring of the last positions, how many there have been, and the tags of all but the oldest, with the latest first.
type Row = [u8; LINE_BYTES];
const WAYS: usize = 16;
const POSITION_BYTES: usize = 3;
const COUNT: usize = WAYS * POSITION_BYTES;
const _: () = assert!(COUNT + WAYS == LINE_BYTES);

/// Where in its row the position with this number stands.
#[inline(always)]
fn place_of(number: u8) -> usize {
    POSITION_BYTES * (usize::from(number) % WAYS)
}

/// Half as many rows would lose 0.8% of the size, and be no faster.
pub(super) const MOST_TABLE_BYTES: usize = 1 << 20;
/// So many positions of a row are compared. All would save 1.2%, and take a sixth longer.
const TRIES: usize = 6;

pub(super) struct RowFinder<'a, F> {
    data: &'a [u8],
    rows: &'a mut [Row],
    hasher: Hasher,
    prices: Prices,
    common_prefix: F,
}

impl<'a, F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy> RowFinder<'a, F> {
    #[inline(always)]
    pub fn new(data: &'a [u8], literal_bits: f32, table: &'a mut [u8], common_prefix: F) -> Self {
        // A shorter string could not pay for its offset and, at 7 bits, its lengths.
        let hashed = ((data.len().ilog2() as f32 + 7.0) / literal_bits) as usize + 1;
        let literal = ((literal_bits * BIT as f32) as i32).max(2);
        let prices =
            Prices { literal, lengths: 8 * BIT, offset_width: 3 * BIT, shortest: MIN_MATCH };
        let (rows, hasher) = (table.as_chunks_mut().0, Hasher::new(hashed.clamp(4, 8)));
        Self { data, rows, hasher, prices, common_prefix }
    }

    #[inline(always)]
    fn row_and_tag(&self, position: usize) -> (usize, u8) {
        let (index, entry) = self.hasher.index_and_entry(word_at(self.data, position), 0);
        (index & (self.rows.len() - 1), (entry >> 24) as u8)
    }

    /// The length of the match from `source`, at a position that is searched.
    #[inline(always)]
    fn len_from(&self, source: usize, position: usize) -> usize {
        match (self.common_prefix)(at(self.data, source), at(self.data, position)) {
            COMPARED => {
                COMPARED
                    + common_len(
                        self.data,
                        [source + COMPARED, position + COMPARED],
                        self.common_prefix,
                    )
            }
            len => len,
        }
    }

    /// Makes `position` the first of its row.
    #[inline(always)]
    fn push(&mut self, position: usize, (index, tag): (usize, u8)) {
        let row = &mut self.rows[index];
        let [low, high] = [0, 8].map(|start| u64::from_le_bytes(*at(row, COUNT + start)));
        let count = low as u8;
        *at_mut::<POSITION_BYTES>(row, place_of(count)) = *at(&(position as u32).to_le_bytes(), 0);
        let front = u16::from_le_bytes([count.wrapping_add(1), tag]);
        *at_mut(row, COUNT) = (low >> 8 << 16 | u64::from(front)).to_le_bytes();
        *at_mut(row, COUNT + 8) = (high << 8 | low >> 56).to_le_bytes();
    }
}

/// Bit k is set if the k-th last position of `row` has `tag`.
#[inline(always)]
fn ways_with(row: &Row, tag: u8) -> u32 {
    const ONES: u64 = u64::MAX / 255;
    let eight = |start: usize| {
        let differences = u64::from_le_bytes(*at(row, COUNT + start)) ^ (ONES * u64::from(tag));
        // A borrow can mark one more way than there is, which only costs a look.
        let zeros = differences.wrapping_sub(ONES) & !differences & ONES << 7;
        (zeros.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u32
    };
    eight(0) & !1 | eight(8) << 8
}

impl<F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy> Finder for RowFinder<'_, F> {
    fn prices(&self) -> Prices {
        self.prices
    }

    fn searched(&self) -> Range<usize> {
        1..self.data.len().saturating_sub(COMPARED)
    }

    #[inline(always)]
    fn best_at(&mut self, position: usize, recent: [usize; 2]) -> Match {
        prefetch(self.rows.as_ptr().addr() + LINE_BYTES * self.row_and_tag(position + 1).0);
        let (prices, (index, tag)) = (self.prices, self.row_and_tag(position));
        let row = &self.rows[index];
        let mut best = Match::default();
        for offset in recent {
            prices.offer(
                &mut best,
                self.len_from(position - offset, position),
                offset,
                RECENT_OFFSET,
            );
        }
        let mut ways = ways_with(row, tag);
        for _ in 0..TRIES {
            if ways == 0 {
                break;
            }
            let place = place_of(row[COUNT].wrapping_sub(ways.trailing_zeros() as u8));
            ways &= ways - 1;
            let source = u32::from_le_bytes(*at(row, place)) as usize % (1 << (8 * POSITION_BYTES));
            prices.offer(
                &mut best,
                self.len_from(source, position),
                position - source,
                prices.new_offset(position - source),
            );
        }
        self.push(position, (index, tag));
        best
    }

    #[inline(always)]
    fn insert(&mut self, position: usize) {
        if position < self.searched().end {
            self.push(position, self.row_and_tag(position));
        }
    }

    fn may_improve(&self, position: usize, _: Match) -> bool {
        position + 1 < self.searched().end
    }

    #[inline(always)]
    fn start_of(&self, mut start: usize, offset: usize, anchor: usize) -> usize {
        loop {
            let before = common_len_before(self.data, [start - offset, start]).min(start - anchor);
            start -= before;
            if before < 8 {
                return start;
            }
        }
    }
}
