//! The thorough search: several candidates for each position, each priced in bits, and a match is
//! given up if the next position has a better one.
//!
//! The time is linear on any input. A position has a fixed number of candidates, whatever the hashes
//! do, and none is compared for longer than the match that is then taken or bettered.

use core::hint::select_unpredictable;

use super::task::{
    END_MARGIN, Hasher, Matches, POSITION_MASK, Task, common_len, common_len_before, word_at,
};
use crate::kernel::{COMPARED, MIN_MATCH, Search};

/// A larger table falls out of the L2 cache, and finds little more in 1 MiB.
pub(super) const MOST_TABLE_BYTES: usize = 16 << 15;
/// After this many bytes without a match, each step grows by one more.
const PATIENCE_LOG: usize = 7;
/// Prices are in sixteenths of a bit.
const BIT: i32 = 16;
/// What a match's two lengths cost, and what its offset does if it is a recent one.
const LENGTHS_PRICE: i32 = 8 * BIT;
const RECENT_PRICE: i32 = 2 * BIT;
/// A match this long is taken without looking further, since a better one would save under 3%.
const LONG_ENOUGH: usize = 128;
/// Of a long match, only this many positions at each end are remembered. The others were before.
const REMEMBERED: usize = 16;

#[derive(Clone, Copy, Default)]
struct Match {
    len: usize,
    offset: usize,
    /// What it saves over literals.
    gain: i32,
}

struct Searcher<'a, F> {
    data: &'a [u8],
    /// The entries of the last four positions with each index.
    buckets: &'a mut [[u8; 16]],
    hasher: Hasher,
    literal_price: i32,
    recent: [usize; 2],
    common_prefix: F,
}

impl<F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy> Searcher<'_, F> {
    /// Remembers `position`, and returns the entries that it joins.
    #[inline(always)]
    fn insert(&mut self, position: usize) -> u128 {
        let (index, entry) = self.hasher.index_and_entry(word_at(self.data, position), position);
        let bucket = &mut self.buckets[index & (self.buckets.len() - 1)];
        let earlier = u128::from_le_bytes(*bucket);
        *bucket = (earlier << 32 | u128::from(entry)).to_le_bytes();
        earlier
    }

    #[inline(always)]
    fn consider(&self, best: &mut Match, position: usize, offset: usize, price: i32) {
        let len = common_len(self.data, [position - offset, position], self.common_prefix);
        let gain = len as i32 * self.literal_price - LENGTHS_PRICE - price;
        let is_better = (gain > best.gain) & (len >= MIN_MATCH);
        best.len = select_unpredictable(is_better, len, best.len);
        best.offset = select_unpredictable(is_better, offset, best.offset);
        best.gain = select_unpredictable(is_better, gain, best.gain);
    }

    #[inline(always)]
    fn best_at(&mut self, position: usize) -> Match {
        let (earlier, mut best) = (self.insert(position), Match::default());
        for offset in self.recent {
            self.consider(&mut best, position, offset, RECENT_PRICE);
        }
        for way in 0..4 {
            let offset = position - ((earlier >> (32 * way)) as u32 & POSITION_MASK) as usize;
            // A new offset costs its own bits, and about two more to say how many those are.
            let bits = (u32::BITS - (offset as u32).leading_zeros()) as i32 + 2;
            self.consider(&mut best, position, offset, bits * BIT);
        }
        best
    }
}

pub(super) struct Lazy<'a, 'b>(pub Task<'a, 'b>);

impl Search for Lazy<'_, '_> {
    #[inline(always)]
    fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
        let Task { data, literal_bits, tables, streams } = self.0;
        // A shorter string could not pay for its offset and, at 7 bits, its lengths.
        let hashed = ((data.len().ilog2() as f32 + 7.0) / literal_bits) as usize + 1;
        let (buckets, hasher) = (tables.as_chunks_mut().0, Hasher::new(hashed.clamp(4, 8)));
        let literal_price = ((literal_bits * BIT as f32) as i32).max(2);
        let mut searcher =
            Searcher { data, buckets, hasher, literal_price, recent: [1, 1], common_prefix };
        let (end, mut anchor, mut position) = (data.len() - END_MARGIN, 0, 1);
        while position < end {
            let mut found = searcher.best_at(position);
            if found.gain <= 0 {
                position += 1 + ((position - anchor) >> PATIENCE_LOG);
                continue;
            }
            let mut remembered = position + 1;
            while found.len < LONG_ENOUGH && remembered < end {
                let next = searcher.best_at(remembered);
                remembered += 1;
                // The byte that is given up may well join a later match, so it costs only half.
                if next.gain <= found.gain + literal_price / 2 {
                    break;
                }
                (position, found) = (position + 1, next);
            }
            let mut start = position;
            while let before @ 1.. =
                common_len_before(data, [start - found.offset, start]).min(start - anchor)
            {
                start -= before;
                if before < 8 {
                    break;
                }
            }
            streams.push(anchor, start..position + found.len, found.offset);
            anchor = position + found.len;
            if found.offset != searcher.recent[0] {
                searcher.recent = [found.offset, searcher.recent[0]];
            }
            let stop = anchor.min(end);
            let first_few = remembered..stop.min(remembered + REMEMBERED);
            for inside in
                first_few.clone().chain(first_few.end.max(stop.saturating_sub(REMEMBERED))..stop)
            {
                searcher.insert(inside);
            }
            position = anchor;
        }
        streams.push_literals(anchor..data.len());
    }
}
