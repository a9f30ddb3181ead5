//! Finding the matches of a block in its history, and in a dictionary.
//!
//! A short block has time to spare, beside what any codec spends on a flush. So it gets two candidates
//! from each table and the last two offsets, priced in bits, and a look at the next position. A long
//! one gets the quick search of `Balanced`. The time is linear: a position has a fixed number of
//! candidates, and none is compared for longer than the match that is then taken or bettered.

use core::ops::Range;

use super::SLACK;
use super::sequences::Sequences;
use crate::block::matching::{Hasher, Matches, POSITION_MASK, common_len_before, scan, word_at};
use crate::code::linked::SHORTEST;
use crate::dictionary::Prepared;
use crate::kernel::{COMPARED, Search, at};
use crate::limits::WINDOW_BYTES;

/// Five bytes are the fewest that pay for a new offset.
const HASHER: Hasher = Hasher::new(5);
/// The entries of the last two positions with one index, the later first.
type Bucket = [u8; 8];

/// What a literal costs in text, what a match's two lengths do with the time to decode it, and a recent offset.
const LITERAL_BITS: i32 = 5;
const LENGTHS_BITS: i32 = 16;
const RECENT_BITS: i32 = 2;
/// So many literals cost what a new offset does.
const AFFORDABLE: usize = 3;
/// After this many bytes without a match, each step grows by one more.
const PATIENCE_LOG: usize = 5;

const _: () = assert!(COMPARED <= SLACK && WINDOW_BYTES < POSITION_MASK as usize);

#[derive(Clone, Copy)]
pub(crate) struct Care {
    /// Up to what length a block gets the careful search.
    pub most_bytes: usize,
    /// A match this long is taken without a look at the next position.
    pub long_enough: usize,
    /// Of a match, only this many positions at each end are remembered. The others were before.
    pub remembered: usize,
}

impl Care {
    /// Looking past matches of up to 32 bytes would save 3% of the bytes, and take 9% longer.
    pub const ANY_LENGTH: Self = Self { most_bytes: usize::MAX, long_enough: 8, remembered: 2 };
    /// A message that stands alone copies mostly from its dictionary, so this costs it under 1% of the bytes.
    pub const ALONE: Self = Self { long_enough: 0, remembered: 0, ..Self::ANY_LENGTH };
}

pub(super) struct Text<'a> {
    /// The history and the block, and then zeros as slack.
    pub bytes: &'a [u8],
    pub block: Range<usize>,
    /// A power of two of buckets, with positions before the block.
    pub table: &'a mut [u8],
    /// It stands just before `bytes`.
    pub dictionary: Option<&'a Prepared>,
}

pub(super) struct Task<'a, 'b> {
    pub text: Text<'a>,
    pub care: Care,
    pub sequences: &'a mut Sequences<'b>,
}

/// Remembers every `step`th of `positions`, and all `bytes` have slack after them.
pub(super) fn remember(table: &mut [u8], bytes: &[u8], positions: Range<usize>, step: usize) {
    positions
        .step_by(step)
        .for_each(|position| _ = insert(table.as_chunks_mut().0, bytes, position));
}

/// Moves the positions in `table` back with their bytes.
pub(super) fn slide(table: &mut [u8], by: usize) {
    for bytes in table.as_chunks_mut().0 {
        let entry = u32::from_le_bytes(*bytes);
        *bytes =
            if entry & POSITION_MASK >= by as u32 { entry - by as u32 } else { 0 }.to_le_bytes();
    }
}

/// Returns the entry of `position`, its index, and the two entries that were there.
#[inline(always)]
fn insert(buckets: &mut [Bucket], bytes: &[u8], position: usize) -> (u32, usize, u64) {
    let (index, entry) = HASHER.index_and_entry(word_at(bytes, position), position);
    // The quick search takes the table for single entries, and this finds the same ones.
    let bucket = &mut buckets[(index / 2) & (buckets.len() - 1)];
    let earlier = u64::from_le_bytes(*bucket);
    *bucket = (earlier << 32 | u64::from(entry)).to_le_bytes();
    (entry, index / 2, earlier)
}

#[derive(Clone, Copy, Default)]
struct Match {
    len: usize,
    offset: usize,
    /// What it saves over literals.
    gain: i32,
}

struct Searcher<'a, F> {
    text: Text<'a>,
    common_prefix: F,
}

impl<'a, F: Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize> Searcher<'a, F> {
    /// The bytes that hold what stands `offset` before `position`, the place in them, and how far a
    /// match from there may go.
    #[inline(always)]
    fn source(&self, position: usize, offset: usize) -> Option<(&'a [u8], usize, usize)> {
        let most = self.text.block.end - position;
        let Some(back @ 1..) = offset.checked_sub(position) else {
            return Some((self.text.bytes, position - offset, most));
        };
        let dictionary = self.text.dictionary.filter(|_| offset <= WINDOW_BYTES)?;
        Some((&dictionary.padded, dictionary.len.checked_sub(back)?, most.min(back)))
    }

    #[inline(always)]
    fn consider(&self, best: &mut Match, position: usize, offset: usize, offset_bits: i32) {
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
        let len = len.min(most);
        let gain = len as i32 * LITERAL_BITS - LENGTHS_BITS - offset_bits;
        if gain > best.gain && len >= SHORTEST {
            *best = Match { len, offset, gain };
        }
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
                // A new offset costs its own bits, and about two more to say how many those are.
                self.consider(best, position, offset, offset.ilog2() as i32 + 2);
            }
        }
    }

    #[inline(always)]
    fn best_at(&mut self, position: usize, recent: [usize; 2]) -> Match {
        let (entry, index, earlier) =
            insert(self.text.table.as_chunks_mut().0, self.text.bytes, position);
        let mut best = Match::default();
        for offset in recent {
            self.consider(&mut best, position, offset, RECENT_BITS);
        }
        self.consider_bucket(&mut best, (position, entry), earlier, position);
        if let Some(dictionary) = self.text.dictionary {
            let buckets: &[Bucket] = dictionary.table.as_chunks().0;
            let bucket = u64::from_le_bytes(buckets[index & (buckets.len() - 1)]);
            self.consider_bucket(&mut best, (position, entry), bucket, dictionary.len + position);
        }
        best
    }

    /// Where a match at `start` really starts, but not before `anchor`.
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

impl Search for Task<'_, '_> {
    #[inline(always)]
    fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
        let Task { text, care, sequences } = self;
        let Range { start: mut anchor, end } = text.block;
        // The quick search knows nothing of a dictionary, which matters until the history is longer.
        if text.block.len() > care.most_bytes
            && text.dictionary.is_none_or(|words| anchor > words.len)
        {
            let table = text.table.as_chunks_mut().0;
            return scan(
                &text.bytes[..end],
                anchor,
                (HASHER, AFFORDABLE),
                table,
                sequences,
                common_prefix,
            );
        }
        let (mut searcher, mut position) = (Searcher { text, common_prefix }, anchor);
        while position + SHORTEST <= end {
            let mut found = searcher.best_at(position, sequences.recent);
            if found.len == 0 {
                position += 1 + ((position - anchor) >> PATIENCE_LOG);
                continue;
            }
            let mut remembered = position + 1;
            while found.len < care.long_enough && position + found.len < end {
                let next = searcher.best_at(remembered, sequences.recent);
                remembered += 1;
                if next.gain <= found.gain + LITERAL_BITS / 2 {
                    break;
                }
                (position, found) = (position + 1, next);
            }
            let bytes = searcher.start_of(position, found.offset, anchor)..position + found.len;
            sequences.push(anchor, bytes.clone(), found.offset);
            (anchor, position) = (bytes.end, bytes.end);
            let first_few = remembered..anchor.min(remembered + care.remembered);
            let last_few = first_few.end.max(anchor - care.remembered)..anchor;
            for inside in first_few.chain(last_few) {
                insert(searcher.text.table.as_chunks_mut().0, searcher.text.bytes, inside);
            }
        }
    }
}
