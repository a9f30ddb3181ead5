//! Whether most of a block is long copies of its own bytes, at about a tenth of the cost of coding it.
//!
//! The method is Rabin and Karp's rolling hash, in baby steps and giant steps. Strings at even steps go into a
//! table, and a stretch of one step is looked up at every position, so it must meet the source of any copy that
//! spans it. Our shortcuts are to give up after a few stretches, and to hash long strings only where short ones mislead.

use super::hash::word_at;
use crate::kernel::at;
use crate::limits::MAX_BLOCK_BYTES;

/// The shortest copy that counts.
const LONG_BYTES: usize = 1 << 10;
/// With the first stretches, this makes the fewest strings to hash in a block of 128 KiB.
const STEP: usize = 256;
/// In a shorter block, even one stretch would cost over a fifth of the coding.
const FEWEST_BYTES: usize = 8 << 10;
/// The stretches, in the order in which they are tried. The first is in the middle of the block.
const STRETCHES: [usize; 15] = [7, 2, 12, 4, 10, 0, 14, 5, 9, 1, 13, 3, 11, 6, 8];
/// A block with no sign of repeats gets one stretch for each so many bytes.
const BYTES_PER_STRETCH: usize = 48 << 10;
/// A stretch, and the longest string after its last word.
const SEEN: usize = 2 * STEP + 8;
const SLOTS: usize = 2048;
/// An entry has the number of its step in these bits, and more of its hash above them.
const NUMBER: u32 = (MAX_BLOCK_BYTES / STEP - 1) as u32;

/// Whether about half of `data` or more is in copies of [`LONG_BYTES`] or more, or in their sources.
/// Other forms leave this `share` of it.
pub(crate) fn is_mostly_long_copies(data: &[u8], share: f32) -> bool {
    /// Text leaves more, and is spared the second look.
    const MONOTONOUS: f32 = 0.4;
    // Most such strings of a log have a field that differs, and most lie in one cache line.
    let glance = || look::<6>(data, Patience { first: 3, enough: 5 });
    let stare = || look::<{ STEP / 8 }>(data, Patience { first: 6, enough: 3 });
    data.len() >= FEWEST_BYTES
        && glance().or_else(|| (share < MONOTONOUS).then(stare)?).unwrap_or(false)
}

/// One of the `first` stretches must be in a copy, and `enough` of all. That is under half, since a stretch in a
/// copy can miss: it may overlap an end, or its source may have lost its slot to a string that is common.
struct Patience {
    first: usize,
    enough: usize,
}

/// The answer from strings of so many words, or `None` if they are too common to rule copies out.
#[inline(never)]
fn look<const WORDS: usize>(data: &[u8], patience: Patience) -> Option<bool> {
    let sum = |string: &[u8]| -> u64 {
        (0..WORDS).fold(0, |sum, word| (sum << 1).wrapping_add(word_at(string, 8 * word)))
    };
    let slot_and_tag = |sum: u64| -> (usize, u32) {
        let hash = sum.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        ((hash >> (64 - SLOTS.ilog2())) as usize, (hash >> 21) as u32)
    };
    let mut table = [0; SLOTS];
    for (number, step) in (0..).zip(data.as_chunks::<STEP>().0) {
        let (slot, tag) = slot_and_tag(sum(step));
        table[slot] = tag & !NUMBER | number;
    }
    let is_in_a_copy = |stretch: usize| -> Option<bool> {
        let start = (2 * stretch + 1) * (data.len() - SEEN) / (2 * STRETCHES.len());
        let (bytes, mut last_miss) = (at::<SEEN>(data, start), None);
        for first in 0..8 {
            let (words, _) = bytes[first..first + 2 * STEP].as_chunks();
            let word = |index: usize| -> u64 { u64::from_le_bytes(words[index]) };
            let mut sum = sum(&bytes[first..]);
            for index in 0..STEP / 8 {
                let (slot, tag) = slot_and_tag(sum);
                sum =
                    (sum << 1).wrapping_add(word(index + WORDS).wrapping_sub(word(index) << WORDS));
                let number = table[slot] & NUMBER;
                if table[slot] ^ tag > NUMBER || last_miss == Some(number) {
                    continue;
                }
                let (other, position) = (number as usize * STEP, start + first + 8 * index);
                if other == position {
                    continue;
                }
                if is_long(data, other.min(position), other.max(position)) {
                    return Some(true);
                }
                last_miss = Some(number);
            }
        }
        last_miss.is_none().then_some(false)
    };
    let (mut hits, mut is_sure) = (0, true);
    for (tried, stretch) in (1..).zip(STRETCHES) {
        let answer = is_in_a_copy(stretch);
        hits += usize::from(answer == Some(true));
        is_sure &= answer.is_some();
        if hits == patience.enough {
            return Some(true);
        }
        if hits == 0
            && (tried == patience.first || is_sure && tried * BYTES_PER_STRETCH >= data.len())
        {
            break;
        }
    }
    is_sure.then_some(false)
}

/// Whether the bytes at two positions agree for long enough, forwards and backwards together.
fn is_long(data: &[u8], earlier: usize, later: usize) -> bool {
    // A long copy reaches half of its length to one side at least. Most others fail this quick test.
    let agree_at =
        |[a, b]: [usize; 2]| data.get(b..b + 8).is_some_and(|word| *word == data[a..a + 8]);
    let reach = LONG_BYTES / 2 - 16;
    if !(agree_at([earlier + reach, later + reach])
        | (earlier >= reach && agree_at([earlier - reach, later - reach])))
    {
        return false;
    }
    let is_same = |(a, b): &(&[u8; 8], &[u8; 8])| a == b;
    let after = data[earlier..].as_chunks().0.iter().zip(data[later..].as_chunks().0);
    let before =
        data[..earlier].as_rchunks().1.iter().rev().zip(data[..later].as_rchunks().1.iter().rev());
    // Up to a word is lost at each end.
    let words = LONG_BYTES / 8 - 1;
    after.take_while(is_same).chain(before.take_while(is_same)).nth(words - 1).is_some()
}
