//! Hashing strings, and comparing them.

use crate::kernel::{COMPARED, at};
use crate::limits::MAX_BLOCK_BYTES;

/// A search stops this far from the end, so that it can always read whole words.
pub(crate) const END_MARGIN: usize = 16;
/// An entry of a table has a position in these bits, and more of its hash above them.
pub(crate) const POSITION_BITS: u32 = 21;
pub(crate) const POSITION_MASK: u32 = (1 << POSITION_BITS) - 1;
// A block may have a prefix as long as itself.
const _: () = assert!(2 * MAX_BLOCK_BYTES <= 1 << POSITION_BITS);

#[inline(always)]
pub(crate) fn word_at(data: &[u8], position: usize) -> u64 {
    u64::from_le_bytes(*at(data, position))
}

/// Hashes the first bytes of a word.
#[derive(Clone, Copy)]
pub(crate) struct Hasher {
    /// Its low bits are 0 for each byte that does not count.
    multiplier: u64,
}

impl Hasher {
    pub const fn new(bytes: usize) -> Self {
        Self { multiplier: 0x9E37_79B9_7F4A_7C15 << (64 - 8 * bytes) }
    }

    /// 16 bits from which an index is taken, and the entry for `position`.
    #[inline(always)]
    pub fn index_and_entry(self, word: u64, position: usize) -> (usize, u32) {
        let hash = word.wrapping_mul(self.multiplier);
        ((hash >> 48) as usize, (hash >> 16) as u32 & !POSITION_MASK | position as u32)
    }
}

/// How many bytes from `earlier` on equal those from `later` on.
#[inline(always)]
pub(crate) fn common_len(
    data: &[u8],
    [earlier, later]: [usize; 2],
    common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize,
) -> usize {
    let mut len = 0;
    while later + len + COMPARED <= data.len() {
        // Most matches end in the first comparison, so this is easy to predict.
        let equal = common_prefix(at(data, earlier + len), at(data, later + len));
        len += equal;
        if equal < COMPARED {
            return len;
        }
    }
    len + common_len_at_the_end(&data[earlier + len..], &data[later + len..])
}

#[cold]
fn common_len_at_the_end(earlier: &[u8], later: &[u8]) -> usize {
    earlier.iter().zip(later).take_while(|(a, b)| a == b).count()
}

/// How many of up to 8 bytes before `earlier` equal those before `later`.
#[inline(always)]
pub(crate) fn common_len_before(data: &[u8], [earlier, later]: [usize; 2]) -> usize {
    let Some(start) = earlier.checked_sub(8) else { return 0 };
    (word_at(data, start) ^ word_at(data, later - 8)).leading_zeros() as usize / 8
}
