//! What a lazy parser asks of a match finder, and the finder for links. That keeps the last two positions of every
//! hash in a bucket, and tries those and the recent offsets. A bucket is one integer, so that inserting a position is a shift.

use core::ops::Range;

use super::far::FarMatches;
use super::hash::{Hasher, POSITION_MASK, common_len_before, word_at};
use super::price::{BIT, Match, Prices, RECENT_OFFSET};
use crate::code::linked::SHORTEST;
use crate::dictionary::Prepared;
use crate::kernel::{COMPARED, at};
use crate::limits::NEAR_BYTES;

pub(crate) trait Finder {
    fn prices(&self) -> Prices;

    /// The positions at which a match may start.
    fn searched(&self) -> Range<usize>;

    /// Inserts `position`, and returns the match from there that saves most.
    fn best_at(&mut self, position: usize, recent: [usize; 2]) -> Match;

    fn insert(&mut self, position: usize);

    /// Whether the position after that of a match is worth a search.
    fn may_improve(&self, position: usize, found: Match) -> bool;

    /// Where a match at `start` really starts, but not before `anchor`.
    fn start_of(&self, start: usize, offset: usize, anchor: usize) -> usize;
}

/// Five bytes are the fewest that pay for a new offset.
pub(crate) const WINDOW_HASHER: Hasher = Hasher::new(5);
/// As in text. The lengths also pay for the time to decode a match.
const WINDOW_PRICES: Prices =
    Prices { literal: 5 * BIT, lengths: 16 * BIT, offset_width: 2 * BIT, shortest: SHORTEST };
/// The entries of the last two positions with one index, the later first.
type Bucket = [u8; 8];

const _: () = assert!(NEAR_BYTES < POSITION_MASK as usize);

/// A block after its history.
pub(crate) struct Text<'a> {
    /// The history and the block, and then at least [`COMPARED`] zeros.
    pub bytes: &'a [u8],
    pub block: Range<usize>,
    /// A power of two of buckets, with positions before the block.
    pub table: &'a mut [u8],
    /// It stands just before `bytes`.
    pub dictionary: Option<&'a Prepared>,
    pub far: FarMatches<'a>,
}

/// Inserts every `step`th of `positions`, and all `bytes` have slack after them.
pub(crate) fn insert_all(table: &mut [u8], bytes: &[u8], positions: Range<usize>, step: usize) {
    positions
        .step_by(step)
        .for_each(|position| _ = insert(table.as_chunks_mut().0, bytes, position));
}

/// Moves the positions in `table` back with their bytes.
pub(crate) fn slide(table: &mut [u8], by: usize) {
    for bytes in table.as_chunks_mut().0 {
        let entry = u32::from_le_bytes(*bytes);
        *bytes =
            if entry & POSITION_MASK >= by as u32 { entry - by as u32 } else { 0 }.to_le_bytes();
    }
}

/// Returns the entry of `position`, its index, and the two entries that were there.
#[inline(always)]
fn insert(buckets: &mut [Bucket], bytes: &[u8], position: usize) -> (u32, usize, u64) {
    let (index, entry) = WINDOW_HASHER.index_and_entry(word_at(bytes, position), position);
    // The greedy parser takes the table for single entries, and this finds the same ones.
    let bucket = &mut buckets[(index / 2) & (buckets.len() - 1)];
    let earlier = u64::from_le_bytes(*bucket);
    *bucket = (earlier << 32 | u64::from(entry)).to_le_bytes();
    (entry, index / 2, earlier)
}

/// Finds matches in a block's history and in a dictionary, from two positions for each hash in each.
pub(crate) struct WindowFinder<'a, F> {
    pub text: Text<'a>,
    pub common_prefix: F,
}

impl<'a, F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize> WindowFinder<'a, F> {
    /// The bytes that hold what stands `offset` before `position`, the place in them, and how far a
    /// match from there may go.
    #[inline(always)]
    fn source(&self, position: usize, offset: usize) -> Option<(&'a [u8], usize, usize)> {
        let most = self.text.block.end - position;
        let Some(back @ 1..) = offset.checked_sub(position) else {
            return Some((self.text.bytes, position - offset, most));
        };
        let dictionary = self.text.dictionary.filter(|_| offset <= NEAR_BYTES)?;
        Some((&dictionary.padded, dictionary.len.checked_sub(back)?, most.min(back)))
    }

    #[inline(always)]
    fn consider(&self, best: &mut Match, position: usize, offset: usize, offset_price: i32) {
        let Some((source, from, most)) = self.source(position, offset) else { return };
        let mut len = 0;
        while len < most {
            let equal =
                (self.common_prefix)(at(source, from + len), at(self.text.bytes, position + len));
            len += equal;
            if equal < COMPARED {
                break;
            }
        }
        WINDOW_PRICES.offer(best, len.min(most), offset, offset_price);
    }

    /// `end` is as far from the start of the bucket's bytes as `position` is.
    #[inline(always)]
    fn consider_bucket(
        &self,
        best: &mut Match,
        (position, entry): (usize, u32),
        bucket: u64,
        end: usize,
    ) {
        for other in [bucket as u32, (bucket >> 32) as u32] {
            let offset = end.wrapping_sub((other & POSITION_MASK) as usize);
            if other ^ entry <= POSITION_MASK && offset > 0 {
                self.consider(best, position, offset, WINDOW_PRICES.new_offset(offset));
            }
        }
    }
}

impl<F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize> Finder for WindowFinder<'_, F> {
    fn prices(&self) -> Prices {
        WINDOW_PRICES
    }

    fn searched(&self) -> Range<usize> {
        self.text.block.start..(self.text.block.end + 1).saturating_sub(SHORTEST)
    }

    #[inline(always)]
    fn insert(&mut self, position: usize) {
        insert(self.text.table.as_chunks_mut().0, self.text.bytes, position);
    }

    fn may_improve(&self, position: usize, found: Match) -> bool {
        position + found.len < self.text.block.end
    }

    #[inline(always)]
    fn best_at(&mut self, position: usize, recent: [usize; 2]) -> Match {
        let (entry, index, earlier) =
            insert(self.text.table.as_chunks_mut().0, self.text.bytes, position);
        let mut best = Match::default();
        for offset in recent {
            self.consider(&mut best, position, offset, RECENT_OFFSET);
        }
        self.consider_bucket(&mut best, (position, entry), earlier, position);
        if let Some(dictionary) = self.text.dictionary {
            let buckets: &[Bucket] = dictionary.table.as_chunks().0;
            let bucket = u64::from_le_bytes(buckets[index & (buckets.len() - 1)]);
            self.consider_bucket(&mut best, (position, entry), bucket, dictionary.len + position);
        }
        best
    }

    #[inline(always)]
    fn start_of(&self, mut start: usize, offset: usize, anchor: usize) -> usize {
        if offset <= start {
            return start
                - common_len_before(self.text.bytes, [start - offset, start]).min(start - anchor);
        }
        let Some((source, from, _)) = self.source(start, offset) else { return start };
        for &byte in source[..from].iter().rev() {
            if start == anchor || self.text.bytes[start - 1] != byte {
                break;
            }
            start -= 1;
        }
        start
    }
}
