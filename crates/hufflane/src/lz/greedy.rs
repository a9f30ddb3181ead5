//! The greedy parser. The method is that of LZ4: a hash table gives one candidate for each position, the
//! first match is taken, and the steps grow while nothing is found. Ours departs from that in two ways.
//!
//! Most of its time goes to one mispredicted branch for each match. An entry holds more bits of the
//! hash, so that this branch need not wait for the candidate's own bytes to come from the cache.
//!
//! A line of a log or a table often differs from an earlier one in a field, and then agrees with it
//! again. Keeping to that offset costs a few bits, where a new one costs twenty. So before a match is
//! taken, the last two offsets are tried a little further on.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::hash::{END_MARGIN, Hasher, POSITION_MASK, common_len, common_len_before, word_at};
use super::sink::Sink;
use super::text::Prefixed;
use crate::kernel::{COMPARED, MIN_MATCH, at};

/// A larger table falls out of the L2 cache beside the block.
const MOST_ENTRIES: usize = 1 << 15;
pub(super) const MOST_TABLE_BYTES: usize = 4 * MOST_ENTRIES;
/// Two positions are tried in each step, and the third is left to be found backwards.
const STEP: usize = 3;
/// One position in so many of a prefix is entered. It has no factor in common with the step.
const PREFIX_STEP: usize = 4;
/// After this many bytes without a match, each step grows by one more.
const PATIENCE_LOG: usize = 6;
/// A recent offset may agree this many bytes later than a new one. Further on, it would seldom pay
/// for the literals.
const GAP: usize = 4;
/// What a match costs besides the bits of its offset: two lengths, a symbol, and the time to find it.
const MATCH_BITS: f32 = 13.0;

/// Finds the matches in a block, if a literal costs about `literal_bits`.
#[inline(always)]
pub(super) fn parse(
    text: Prefixed,
    literal_bits: f32,
    table: &mut [u8],
    sink: &mut impl Sink,
    common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy,
) {
    // A match must save more than it costs, and offsets are longer in a longer block. Four bytes
    // seldom do, and a word has eight.
    let cost_bits = text.bytes.len().ilog2() as f32 + MATCH_BITS;
    let hasher = Hasher::new(((cost_bits / literal_bits) as usize + 1).clamp(5, 8));
    // So many more literals cost what a new offset does, which spans a 16th of the block or so.
    let affordable = ((text.bytes.len() / 16).ilog2() as f32 / literal_bits) as usize;
    let table = table.as_chunks_mut().0;
    for position in (0..text.first).step_by(PREFIX_STEP) {
        let (index, entry) = hasher.index_and_entry(word_at(text.bytes, position), position);
        table[index & (table.len() - 1)] = entry.to_le_bytes();
    }
    // With the size known to the compiler, the loop has a register and a check to spare.
    match table {
        table if table.len() == MOST_ENTRIES => {
            scan(text, (hasher, affordable), &mut table[..MOST_ENTRIES], sink, common_prefix)
        }
        table => scan(text, (hasher, affordable), table, sink, common_prefix),
    }
}

/// Finds the matches in a block. Each entry of `table` is of a position before it, or zero. It has a
/// power of two of them.
#[inline(always)]
pub(crate) fn scan(
    Prefixed { bytes: data, first, far }: Prefixed,
    (hasher, affordable): (Hasher, usize),
    table: &mut [[u8; 4]],
    sink: &mut impl Sink,
    common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy,
) {
    let Some(last_index) = table.len().checked_sub(1) else { return };
    // The earlier position with the same hash, or else a number above any position.
    let mut swap = |word: u64, position: usize| -> u32 {
        let (index, entry) = hasher.index_and_entry(word, position);
        u32::from_le_bytes(core::mem::replace(&mut table[index & last_index], entry.to_le_bytes()))
            ^ entry
            ^ position as u32
    };
    let (mut anchor, mut position, mut offset, mut older) = (first, first.max(1), 1, 1);
    let mut far = far.placed(first);
    loop {
        let given = far.next();
        let searched = given
            .as_ref()
            .and_then(|given| data.get(..given.bytes.start + END_MARGIN - 1))
            .unwrap_or(data);
        while let Some(ahead) = searched.get(position..).and_then(<[u8]>::first_chunk::<END_MARGIN>)
        {
            let (here, next) = (word_at(ahead, 0), word_at(ahead, 1));
            let candidates = (swap(here, position), swap(next, position + 1));
            let (mut start, mut end);
            if at::<4>(data, position + 1 - offset) == at(ahead, 1) {
                start = position + 1;
                end = start + common_len(data, [start - offset, start], common_prefix);
            } else if candidates.0.min(candidates.1) <= POSITION_MASK {
                let is_first = candidates.0 <= POSITION_MASK;
                let from = select(is_first, candidates.0, candidates.1) as usize;
                start = position + usize::from(!is_first);
                let (again, len) = (start + GAP, common_len(data, [from, start], common_prefix));
                if len < MIN_MATCH {
                    position += 2;
                    continue;
                }
                let mut new = start - from;
                end = start + len;
                let recent = [offset, older];
                if let Some((recent, reach)) =
                    resumed(data, again..end, recent, affordable, common_prefix)
                {
                    (start, end, new) = (again, reach, recent);
                }
                (offset, older) = (new, select(new == offset, older, offset));
            } else {
                position += STEP + skipped(position - anchor, here);
                continue;
            }
            start -= common_len_before(data, [start - offset, start]).min(start - anchor);
            sink.push(anchor, start..end, offset);
            (anchor, position) = (end, end);
            if let Some(&word) = data[end - 1..].first_chunk() {
                swap(u64::from_le_bytes(word), end - 1);
            }
        }
        let Some(given) = given else { break };
        if given.push_after(anchor, sink) {
            (anchor, position) = (given.bytes.end, given.bytes.end);
        }
    }
    sink.push_literals(anchor..data.len());
}

/// A `recent` offset that agrees over all of `bytes`, and where it stops agreeing, if that makes up for
/// the literals in the gap before them.
#[inline(always)]
fn resumed(
    data: &[u8],
    Range { start, end }: Range<usize>,
    recent: [usize; 2],
    affordable: usize,
    common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy,
) -> Option<(usize, usize)> {
    let later = data.get(start..)?.first_chunk()?;
    let [a, b] = recent.map(|offset| common_prefix(at(data, start - offset), later));
    let (offset, agreed) = select(b > a, (recent[1], b), (recent[0], a));
    if agreed < (end - start).clamp(MIN_MATCH, COMPARED) {
        return None;
    }
    let mut reach = start + agreed;
    if agreed == COMPARED {
        reach += common_len(data, [reach - offset, reach], common_prefix);
    }
    let lost = GAP.saturating_sub(common_len_before(data, [start - offset, start]));
    (reach >= end && reach + affordable >= end + lost).then_some((offset, reach))
}

/// How much further to step after `run` bytes without a match. The longest steps depend on the
/// bytes alone, so that two copies of a long stretch fall into step and one finds the other.
#[inline(always)]
fn skipped(run: usize, word: u64) -> usize {
    /// Longer steps would save no time that shows, beside the coding of the literals.
    const LONG_STEP: usize = 32;
    match run >> PATIENCE_LOG {
        short @ ..LONG_STEP => short,
        _ => {
            LONG_STEP
                + (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - LONG_STEP.ilog2())) as usize
        }
    }
}
