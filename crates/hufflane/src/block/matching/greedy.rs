//! The quick search: one candidate for each position, and the first match is taken.
//!
//! Most of its time goes to one mispredicted branch for each match. An entry holds more bits of the
//! hash, so that this branch need not wait for the candidate's own bytes to come from the cache.

use core::hint::select_unpredictable;

use super::streams::Streams;
use super::task::{
    END_MARGIN, Hasher, POSITION_MASK, Task, common_len, common_len_before, word_at,
};
use crate::kernel::{COMPARED, MIN_MATCH, Search, at};

const MOST_ENTRIES: usize = 1 << 15;
pub(super) const MOST_TABLE_BYTES: usize = 4 * MOST_ENTRIES;
/// Two positions are tried in each step, and the third is left to be found backwards.
const STEP: usize = 3;
/// After this many bytes without a match, each step grows by one more.
const PATIENCE_LOG: usize = 6;

pub(super) struct Greedy<'a, 'b>(pub Task<'a, 'b>);

impl Search for Greedy<'_, '_> {
    #[inline(always)]
    fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy) {
        let Task { data, literal_bits, tables, streams } = self.0;
        // A match must save more than it costs, and offsets are longer in a longer block.
        let cost_bits = data.len().ilog2() as f32 + 13.0;
        let hasher = Hasher::new(((cost_bits / literal_bits) as usize + 1).clamp(5, 8));
        // With the size known to the compiler, the loop has a register and a check to spare.
        match tables.as_chunks_mut().0 {
            table if table.len() == MOST_ENTRIES => {
                scan(data, hasher, &mut table[..MOST_ENTRIES], streams, common_prefix)
            }
            table => scan(data, hasher, table, streams, common_prefix),
        }
    }
}

#[inline(always)]
fn scan(
    data: &[u8],
    hasher: Hasher,
    table: &mut [[u8; 4]],
    streams: &mut Streams,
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
    let (mut anchor, mut position, mut offset) = (0, 1, 1);
    while let Some(ahead) = data.get(position..).and_then(<[u8]>::first_chunk::<END_MARGIN>) {
        let (here, next) = (word_at(ahead, 0), word_at(ahead, 1));
        let candidates = (swap(here, position), swap(next, position + 1));
        let [from, start] = if at::<4>(data, position + 1 - offset) == at(ahead, 1) {
            [position + 1 - offset, position + 1]
        } else if candidates.0.min(candidates.1) <= POSITION_MASK {
            let is_first = candidates.0 <= POSITION_MASK;
            [
                select_unpredictable(is_first, candidates.0, candidates.1) as usize,
                position + usize::from(!is_first),
            ]
        } else {
            position += STEP + skipped(position - anchor, here);
            continue;
        };
        let len = common_len(data, [from, start], common_prefix);
        if len < MIN_MATCH {
            position += 2;
            continue;
        }
        let before = common_len_before(data, [from, start]).min(start - anchor);
        (position, offset) = (start + len, start - from);
        streams.push(anchor, start - before..position, offset);
        anchor = position;
        if let Some(&word) = data[position - 2..].first_chunk() {
            swap(u64::from_le_bytes(word), position - 2);
        }
    }
    streams.push_literals(anchor..data.len());
}

/// How much further to step after `run` bytes without a match. The longest steps depend on the
/// bytes alone, so that two copies of a long stretch fall into step and one finds the other.
#[inline(always)]
fn skipped(run: usize, word: u64) -> usize {
    const LONG_STEP: usize = 32;
    match run >> PATIENCE_LOG {
        short @ ..LONG_STEP => short,
        _ => {
            LONG_STEP
                + (word.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - LONG_STEP.ilog2())) as usize
        }
    }
}
