//! Whether a search for repeats is worth its time.
//!
//! Strings at even steps are remembered, and a few stretches are looked up at every position. A
//! stretch is a step long, so it cannot miss a long repeat. The strings hold so many bits that none
//! is found by chance, which lets noise, weights and DNA pass for a few microseconds.

use super::task::{POSITION_BITS, word_at};
use crate::block::survey::golden_places;

/// Searching so few bytes costs no more than asking would.
const UNASKED_BYTES: usize = 8 << 10;
const STRING_BITS: f32 = 36.0;
const SLOTS: usize = 8192;
const ENOUGH_FOUND: usize = 3;

#[inline(never)]
pub(in crate::block) fn has_repeats(data: &[u8], literal_bits: f32) -> bool {
    if data.len() <= UNASKED_BYTES {
        return true;
    }
    let len = ((STRING_BITS / literal_bits) as u32 + 1).min(16);
    let mask = u128::MAX >> (128 - 8 * len);
    let string = |position: usize| -> (u64, u64) {
        (word_at(data, position) & mask as u64, word_at(data, position + 8) & (mask >> 64) as u64)
    };
    let slot_and_entry = |position: usize| -> (usize, u32) {
        let (low, high) = string(position);
        let hash = (low ^ high.rotate_left(29)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (
            (hash >> (64 - SLOTS.ilog2())) as usize,
            ((hash >> 39) as u32) << POSITION_BITS | position as u32,
        )
    };
    // Odd, so as not to fall in with the width of any element.
    let (end, step) = (data.len() - 16, (data.len() / 1536).min(126) | 1);
    let mut table = [0_u32; SLOTS];
    for position in (0..end).step_by(step) {
        let (slot, entry) = slot_and_entry(position);
        table[slot % SLOTS] = entry;
    }
    let mut found = 0;
    for start in golden_places(end - step).take(end / step / step + 1) {
        for position in start..start + step {
            let (slot, entry) = slot_and_entry(position);
            let known = table[slot % SLOTS];
            if (1..1 << POSITION_BITS).contains(&(known ^ entry)) {
                found +=
                    usize::from(string(known as usize % (1 << POSITION_BITS)) == string(position));
            }
        }
        if found >= ENOUGH_FOUND {
            return true;
        }
    }
    false
}
