//! The passes around the lanes: finding which bytes occur, packing pairs, and comparing strings.

use core::array::from_fn;

use super::BATCH;
use crate::bits::set_bits;
use crate::kernel::{ESCAPE, Search, at};

/// Sets the flag of every byte value in `data`.
pub fn mark_present(data: &[u8], present: &mut [bool; 256]) {
    let mut mark = |bytes: &[u8]| bytes.iter().for_each(|&byte| present[usize::from(byte)] = true);
    let (batches, rest) = data.as_chunks::<16>();
    batches.iter().for_each(|batch| mark(batch));
    mark(rest);
}

/// Turns each two bytes of `data` into their two `nibbles`, the first one low. Bytes whose nibble
/// is [`ESCAPE`] go to `escapes`, which has room for all of `data` and the slack. Returns how many.
pub fn pack_pairs(nibbles: &[u8; 256], data: &[u8], pairs: &mut [u8], escapes: &mut [u8]) -> usize {
    let pair_of =
        |two: &[u8; 2]| -> u8 { nibbles[usize::from(two[0])] | nibbles[usize::from(two[1])] << 4 };
    let (batches, rest) = data.as_chunks::<BATCH>();
    let (whole, last_pairs) = pairs.split_at_mut(BATCH / 2 * batches.len());
    let whole = whole.as_chunks_mut::<{ BATCH / 2 }>().0;
    for (bytes, pairs) in batches.iter().zip(&mut *whole) {
        pairs.iter_mut().zip(bytes.as_chunks().0).for_each(|(pair, two)| *pair = pair_of(two));
    }
    last_pairs.iter_mut().zip(rest.as_chunks().0).for_each(|(pair, two)| *pair = pair_of(two));

    // A pass of its own: reading whole words of pairs just after writing their bytes would stall.
    let mut escaped = 0;
    let mut escape = |byte: u8| {
        escapes[escaped] = byte;
        escaped += 1;
    };
    for (bytes, pairs) in batches.iter().zip(&*whole) {
        set_bits(escape_mask(pairs)).for_each(|index| escape(bytes[index]));
    }
    rest.iter()
        .filter(|&&byte| nibbles[usize::from(byte)] == ESCAPE)
        .for_each(|&byte| escape(byte));
    escaped
}

/// Undoes [`pack_pairs`]. `escapes` is as long as `out` and the slack. Returns how many it used.
pub fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize {
    let (batches, rest) = pairs.as_chunks::<{ BATCH / 2 }>();
    let (whole, last_bytes) = out.split_at_mut(BATCH * batches.len());
    let mut used = 0;
    let mut next_escaped = || -> u8 {
        used += 1;
        escapes[used - 1]
    };
    if !batches.is_empty() {
        let bytes_of: [[u8; 2]; 256] = from_fn(|pair| [alphabet[pair % 16], alphabet[pair / 16]]);
        for (pairs, bytes) in batches.iter().zip(whole.as_chunks_mut::<BATCH>().0) {
            bytes
                .as_chunks_mut()
                .0
                .iter_mut()
                .zip(pairs)
                .for_each(|(two, &pair)| *two = bytes_of[usize::from(pair)]);
            set_bits(escape_mask(pairs)).for_each(|index| bytes[index] = next_escaped());
        }
    }
    for (byte, nibble) in
        last_bytes.iter_mut().zip(rest.iter().flat_map(|pair| [pair & 15, pair >> 4]))
    {
        *byte = if nibble == ESCAPE { next_escaped() } else { alphabet[usize::from(nibble)] };
    }
    used
}

/// Which nibbles of a batch of pairs are [`ESCAPE`]: those that carry when 1 is added.
#[inline(always)]
fn escape_mask(pairs: &[u8; BATCH / 2]) -> u64 {
    const { assert!(ESCAPE == 15) };
    const ONES: u64 = 0x0101_0101_0101_0101;
    let carries = |nibbles: u64| -> u64 { ((nibbles & (15 * ONES)) + ONES) >> 4 & ONES };
    let words: [u64; 4] = from_fn(|word| u64::from_le_bytes(*at(pairs, 8 * word)));
    let twos = words.map(|word| carries(word) | carries(word >> 4) << 1);
    if twos == [0; 4] {
        return 0;
    }
    // Two flags to a byte, then four to a 16-bit field, and the product lines the fields up.
    let fours = twos.map(|twos| (twos | twos >> 6) & 0x000F_000F_000F_000F);
    fours
        .iter()
        .rev()
        .fold(0, |mask, fours| mask << 16 | fours.wrapping_mul(0x0001_0010_0100_1000) >> 48)
}

/// Runs `search` with a comparison of words.
#[inline(never)]
pub fn search(search: impl Search) {
    search.run(|a, b| {
        let equal = |start: usize| -> usize {
            (u128::from_le_bytes(*at(a, start)) ^ u128::from_le_bytes(*at(b, start)))
                .trailing_zeros() as usize
                / 8
        };
        if equal(0) < 16 { equal(0) } else { 16 + equal(16) }
    });
}
