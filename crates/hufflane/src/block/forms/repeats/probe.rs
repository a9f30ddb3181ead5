//! What a search for repeats is likely to gain, at a fiftieth of its cost.
//!
//! Strings at even steps are remembered, and a few stretches are looked up at every position. A
//! stretch is a step long, so it cannot miss a long repeat. The strings hold so many bits that none
//! is found by chance, which lets noise, weights and DNA pass for a few microseconds.
//!
//! One string in a step is remembered, so a stretch that finds a match has probably missed others.
//! It is priced as if it were all matches like its longest.

use crate::block::analyze::sampling::golden_places;
use crate::block::analyze::stats::{entropy_bits, tally};
use crate::kernel::Kernels;
use crate::limits::MAX_BLOCK_BYTES;
use crate::lz::hash::{POSITION_BITS, common_len_before, word_at};

/// Searching so few bytes costs no more than asking would.
const UNASKED_BYTES: usize = 8 << 10;
/// Two strings of the 2^26 pairs that are compared are then equal by chance once in a thousand times.
const STRING_BITS: f32 = 36.0;
/// A slot for each string of the longest block. They fill the first cache.
const SLOTS: usize = 8192;
/// The strings of a shorter block, which is also how many positions are looked up.
const FEWEST_STRINGS: usize = 1536;
const LONGEST_STEP: usize = MAX_BLOCK_BYTES / SLOTS - 1;
/// One or two matches may be a header's.
const ENOUGH_FOUND: usize = 3;
/// What a match costs with a far offset, and with a near one. If a stretch finds matches for half of its
/// bytes, its strings are so common that the search will find them near by.
const MATCH_BITS: [f32; 2] = [24.0, 16.0];
/// So many stretches may find nothing by chance. Where the rest is long matches, they would outweigh it.
const UNLUCKY: usize = 2;
/// The search crosses matches this long faster than any other form is written, so they count as free.
const LONG_MATCH: usize = 64;
/// So many bytes of each stretch without a match give the price of a literal.
const COUNTED_BYTES: usize = 32;

/// About how many bytes `data` takes as repeats, if a literal costs about `literal_bits`. It is all of
/// them if there are no repeats to speak of. It `is_even` if no byte has over a fifth of it.
pub(super) fn likely_bytes(kernels: Kernels, data: &[u8], literal_bits: f32, is_even: bool) -> f32 {
    /// The greedy parser finds strings of a word. In even bytes, such as digits, those are seldom equal by chance.
    const WORD: u32 = 8;
    if data.len() <= UNASKED_BYTES {
        return 0.0;
    }
    let len = ((STRING_BITS / literal_bits) as u32 + 1).min(16);
    let with = |len: u32| with_strings_of(len, kernels, data, literal_bits);
    with(len).or_else(|| (is_even && len > WORD).then(|| with(WORD))?).unwrap_or(data.len() as f32)
}

#[inline(never)]
fn with_strings_of(len: u32, kernels: Kernels, data: &[u8], literal_bits: f32) -> Option<f32> {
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
    let (end, step) = (data.len() - 16, (data.len() / FEWEST_STRINGS).min(LONGEST_STEP) | 1);
    let mut table = [0_u32; SLOTS];
    for position in (0..end).step_by(step) {
        let (slot, entry) = slot_and_entry(position);
        table[slot % SLOTS] = entry;
    }
    let twin = |position: usize| -> Option<[usize; 2]> {
        let (slot, entry) = slot_and_entry(position);
        let known = table[slot % SLOTS];
        let other = known as usize % (1 << POSITION_BITS);
        ((1..1 << POSITION_BITS).contains(&(known ^ entry)) && string(other) == string(position))
            .then(|| [other.min(position), other.max(position)])
    };
    let stretches = end / step / step + 1;
    let (mut found, mut matched_bits, mut literals, mut counts) = (0, 0.0, 0, [0; 256]);
    for start in golden_places(end - step).take(stretches) {
        // The bytes in long matches are free. Those in short ones only show how common they are.
        let (mut position, mut free, mut covered, mut longest) = (start, 0, 0, 0);
        while position < start + step {
            let Some(places) = twin(position) else {
                position += 1;
                continue;
            };
            let (before, after) = (len_before(data, places), len_after(data, places).max(1));
            let inside = before.min(position - start) + after.min(start + step - position);
            if before + after >= LONG_MATCH {
                free += inside;
            } else {
                (covered, longest) = (covered + after, longest.max(before + after));
            }
            (position, found) = (position + after, found + 1);
        }
        let rest = step.saturating_sub(free);
        if longest > 0 {
            let match_bits = MATCH_BITS[usize::from(2 * covered >= rest)];
            matched_bits += rest as f32 * (match_bits / longest as f32).min(literal_bits);
        } else if free == 0 {
            literals += step;
            let counted = &data[start..][..COUNTED_BYTES.min(step)];
            counted.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        } else {
            matched_bits += rest as f32 * literal_bits;
        }
    }
    if found < ENOUGH_FOUND {
        return None;
    }
    if literals > UNLUCKY * step {
        matched_bits += (literals - UNLUCKY * step) as f32 * entropy_bits(tally(kernels, &counts));
    }
    Some(matched_bits / 8.0 * data.len() as f32 / (stretches * step) as f32)
}

fn len_after(data: &[u8], [earlier, later]: [usize; 2]) -> usize {
    let words =
        |start: usize| data[start..].as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
    let differences =
        words(earlier).zip(words(later)).map(|(a, b)| a ^ b).take(LONGEST_STEP.div_ceil(8));
    let mut len = 0;
    for difference in differences {
        len += difference.trailing_zeros() as usize / 8;
        if difference != 0 {
            break;
        }
    }
    len
}

fn len_before(data: &[u8], places: [usize; 2]) -> usize {
    let mut len = 0;
    loop {
        let more = common_len_before(data, places.map(|place| place - len));
        len += more;
        if more < 8 || len >= LONGEST_STEP {
            return len;
        }
    }
}
