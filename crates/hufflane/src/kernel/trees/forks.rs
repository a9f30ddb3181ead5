//! A fork's bytes are its children's, merged as its bitmap says: 0 takes the next byte of the left *run*, and 1
//! the next of the right.

use super::STEP;
use crate::kernel::{Prefetch, at, at_mut};

/// A fork checks its bounds once for so many bytes, so each buffer must go on for so many after its runs.
pub(crate) const STRIDE: usize = 4 * STEP;

/// The runs of a fork's children, each with at least a stride of other bytes after it.
#[derive(Clone, Copy)]
pub(crate) struct Runs<'a> {
    /// If the left child has a single symbol, this is a step of that.
    pub left: &'a [u8],
    pub is_left_single: bool,
    pub right: &'a [u8],
}

/// Fills `out` by `step`, which returns the ones in its word. The result is the ones in the bitmap, or `None` if they lead out of a run.
#[inline(always)]
pub fn merge_steps<const IS_LEFT_SINGLE: bool>(
    bitmap: &[u8],
    Runs { left, right, .. }: Runs,
    out: &mut [u8],
    ahead: &mut Prefetch,
    step: impl Fn(&[u8; 8], &[u8; STEP], &[u8; STEP], &mut [u8; STEP]) -> usize,
) -> Option<usize> {
    let last_starts = [left.len().checked_sub(STRIDE)?, right.len().checked_sub(STRIDE)?];
    let mut taken = [0, 0];
    // A store that crosses a cache line takes twice as long, so a few bytes go first if that aligns the rest.
    let head = (out.as_ptr().addr().wrapping_neg() % STEP).min(out.len()) / 8;
    let ((first_bytes, bitmap), (first, out)) = (bitmap.split_at(head), out.split_at_mut(8 * head));
    merge_few::<IS_LEFT_SINGLE>(first_bytes, [left, right], &mut taken, first, &step)?;
    let (whole, rest) = out.as_chunks_mut::<STRIDE>();
    let (words, last_bytes) = bitmap.split_at(STRIDE / 8 * whole.len());
    let mut fetched = *ahead;
    for (out, words) in whole.iter_mut().zip(words.as_chunks::<{ STRIDE / 8 }>().0) {
        if taken[0] > last_starts[0] || taken[1] > last_starts[1] {
            return None;
        }
        let (left, right, mut ones) =
            (at::<STRIDE>(left, taken[0]), at::<STRIDE>(right, taken[1]), 0);
        unrolled!(word in [0 1 2 3] {
            let zeros = if IS_LEFT_SINGLE { 0 } else { STEP * word - ones };
            let out = at_mut(out, STEP * word);
            ones += step(at(words, 8 * word), at(left, zeros), at(right, ones), out);
        });
        taken = [taken[0] + if IS_LEFT_SINGLE { 0 } else { STRIDE - ones }, taken[1] + ones];
        fetched.fetch::<2>();
    }
    *ahead = fetched;
    merge_few::<IS_LEFT_SINGLE>(last_bytes, [left, right], &mut taken, rest, &step)?;
    Some(taken[1])
}

/// The same a step at a time, for any number of bytes. `taken` says how many have been taken from each run.
#[inline(always)]
fn merge_few<const IS_LEFT_SINGLE: bool>(
    bitmap: &[u8],
    [left, right]: [&[u8]; 2],
    taken: &mut [usize; 2],
    out: &mut [u8],
    step: &impl Fn(&[u8; 8], &[u8; STEP], &[u8; STEP], &mut [u8; STEP]) -> usize,
) -> Option<()> {
    for (out, word) in out.chunks_mut(STEP).zip(bitmap.chunks(8)) {
        let bits = word.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        let (bits, mut last) = (bits & u64::MAX >> (STEP - out.len()), [0; STEP]);
        let ones = step(
            &bits.to_le_bytes(),
            left.get(taken[0]..)?.first_chunk()?,
            right.get(taken[1]..)?.first_chunk()?,
            &mut last,
        );
        out.copy_from_slice(&last[..out.len()]);
        *taken = [taken[0] + if IS_LEFT_SINGLE { 0 } else { out.len() - ones }, taken[1] + ones];
    }
    Some(())
}

/// Fills the bitmap with what `mark` gives for each step of the ranks, and counts the ones.
///
/// A split that marked its own ranks would wait for each word, and could not know where its runs go.
#[inline(always)]
pub fn mark_steps(ranks: &[u8], bitmap: &mut [u8], mark: impl Fn(&[u8; STEP]) -> u64) -> usize {
    let ((words, last_bytes), steps, mut ones) =
        (bitmap.as_chunks_mut::<8>(), ranks.as_chunks().0, 0);
    for (word, ranks) in words.iter_mut().zip(steps) {
        let bits = mark(ranks);
        (*word, ones) = (bits.to_le_bytes(), ones + bits.count_ones() as usize);
    }
    let bits = steps.get(words.len()).map_or(0, mark);
    last_bytes.iter_mut().zip(bits.to_le_bytes()).for_each(|(to, byte)| *to = byte);
    ones + bits.count_ones() as usize
}

/// A run of ranks to share out at a fork, and the room for its children's, each with a stride to spare.
pub(crate) struct Split<'a> {
    /// They are padded to whole strides.
    pub ranks: &'a [u8],
    pub bitmap: &'a [u8],
    /// The left run then need not be written.
    #[allow(dead_code, reason = "only the vector back ends use it")]
    pub is_left_single: bool,
    pub left: &'a mut [u8],
    pub right: &'a mut [u8],
}

/// Splits by `step`, which gathers some ranks at the start of each run as their bits say, and counts the ones.
#[inline(always)]
pub fn split_steps(
    Split { ranks, bitmap, left, right, .. }: Split,
    ahead: &mut Prefetch,
    step: impl Fn(&[u8; STEP], &[u8; 8], &mut [u8; STEP], &mut [u8; STEP]) -> usize,
) {
    let ((whole, rest), mut last) = (bitmap.as_chunks::<{ STRIDE / 8 }>(), [0; STRIDE / 8]);
    last[..rest.len()].copy_from_slice(rest);
    let (mut taken, mut fetched) = ([0, 0], *ahead);
    for (index, ranks) in ranks.as_chunks::<STRIDE>().0.iter().enumerate() {
        let (left, right) = (at_mut::<STRIDE>(left, taken[0]), at_mut::<STRIDE>(right, taken[1]));
        let (words, mut ones) = (whole.get(index).unwrap_or(&last), 0);
        unrolled!(word in [0 1 2 3] {
            let (ranks, bits) = (at(ranks, STEP * word), at(words, 8 * word));
            ones += step(ranks, bits, at_mut(left, STEP * word - ones), at_mut(right, ones));
        });
        taken = [taken[0] + STRIDE - ones, taken[1] + ones];
        fetched.fetch::<2>();
    }
    *ahead = fetched;
}
