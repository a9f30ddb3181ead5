//! The passes around the lanes: finding which bytes occur, packing pairs, and comparing strings.

use core::arch::x86_64::*;

use super::{Avx2Table, both_halves};
use crate::bits::set_bits;
use crate::kernel::memory::{load128, load256, prefetch_past, store128, store256};
use crate::kernel::patterns::NibbleSet;
use crate::kernel::{ESCAPE, Search, at, portable};

/// The positions at which `bytes` holds `value`.
#[inline]
#[target_feature(enable = "avx2")]
fn positions_of(value: u8, bytes: __m256i) -> u64 {
    u64::from(_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8(value as i8))) as u32)
}

/// Tests 128 bytes at a time against the set so far, and stops only for a new one.
#[target_feature(enable = "avx2,bmi1")]
pub fn mark_present(data: &[u8], present: &mut [bool; 256]) {
    let mut set = NibbleSet::new(present);
    let known = |bytes: &[u8; 32], set: &NibbleSet| -> __m256i {
        let bytes = load256(bytes);
        let flipped = _mm256_xor_si256(bytes, _mm256_set1_epi8(i8::MIN));
        let entries = _mm256_or_si256(
            _mm256_shuffle_epi8(both_halves(&set.0[0]), bytes),
            _mm256_shuffle_epi8(both_halves(&set.0[1]), flipped),
        );
        let high_nibbles = _mm256_and_si256(_mm256_srli_epi16::<4>(bytes), _mm256_set1_epi8(15));
        _mm256_and_si256(entries, _mm256_shuffle_epi8(both_halves(&NibbleSet::BITS), high_nibbles))
    };

    let (batches, rest) = data.as_chunks::<128>();
    for batch in batches {
        let [a, b, c, d] = [0, 32, 64, 96].map(|offset| known(at(batch, offset), &set));
        if positions_of(0, _mm256_min_epu8(_mm256_min_epu8(a, b), _mm256_min_epu8(c, d))) == 0 {
            continue;
        }
        for (bytes, found) in batch.as_chunks::<32>().0.iter().zip([a, b, c, d]) {
            for index in set_bits(positions_of(0, found)) {
                present[usize::from(bytes[index])] = true;
                set.insert(bytes[index]);
            }
        }
    }
    portable::mark_present(rest, present);
}

#[target_feature(enable = "avx2,bmi1")]
pub fn pack_pairs(nibbles: &[u8; 256], data: &[u8], pairs: &mut [u8], escapes: &mut [u8]) -> usize {
    // Inverted, so that the 0 which half a table gives for a byte above ASCII is an escape.
    let inverted = nibbles.map(|nibble| nibble ^ ESCAPE);
    if inverted[128..] == [0; 128] {
        pack_with::<8>(nibbles, &inverted, data, pairs, escapes)
    } else {
        pack_with::<16>(nibbles, &inverted, data, pairs, escapes)
    }
}

#[target_feature(enable = "avx2,bmi1")]
fn pack_with<const ROWS: usize>(
    nibbles: &[u8; 256],
    inverted: &[u8; 256],
    data: &[u8],
    pairs: &mut [u8],
    escapes: &mut [u8],
) -> usize {
    let table = Avx2Table::<ROWS>::new(inverted);
    let (chunks, rest) = data.as_chunks::<32>();
    let (whole, last_pairs) = pairs.split_at_mut(16 * chunks.len());
    let mut escaped = 0;
    for (bytes, pairs) in chunks.iter().zip(whole.as_chunks_mut().0) {
        let nibbles =
            _mm256_xor_si256(table.look_up(load256(bytes)), _mm256_set1_epi8(ESCAPE as i8));
        let joined = _mm256_maddubs_epi16(nibbles, _mm256_set1_epi16(1 | 16 << 8));
        let halves = (_mm256_castsi256_si128(joined), _mm256_extracti128_si256::<1>(joined));
        store128(pairs, _mm_packus_epi16(halves.0, halves.1));
        for index in set_bits(positions_of(ESCAPE, nibbles)) {
            escapes[escaped] = bytes[index];
            escaped += 1;
        }
    }
    escaped + portable::pack_pairs(nibbles, rest, last_pairs, &mut escapes[escaped..])
}

#[target_feature(enable = "avx2,bmi1")]
pub fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize {
    let table = both_halves(alphabet);
    let (chunks, rest) = pairs.as_chunks::<16>();
    let (whole, last_bytes) = out.split_at_mut(32 * chunks.len());
    let mut used = 0;
    for (pairs, out) in chunks.iter().zip(whole.as_chunks_mut().0) {
        let pairs = _mm256_cvtepu8_epi16(load128(pairs));
        let spread = _mm256_or_si256(pairs, _mm256_slli_epi16::<4>(pairs));
        let nibbles = _mm256_and_si256(spread, _mm256_set1_epi8(15));
        prefetch_past(out);
        store256(out, _mm256_shuffle_epi8(table, nibbles));
        for index in set_bits(positions_of(ESCAPE, nibbles)) {
            out[index] = escapes[used];
            used += 1;
        }
    }
    used + portable::unpack_pairs(alphabet, rest, &escapes[used..], last_bytes)
}

#[target_feature(enable = "avx2,bmi1,bmi2,lzcnt")]
pub fn search(search: impl Search) {
    search.run(|a, b| {
        (_mm256_movemask_epi8(_mm256_cmpeq_epi8(load256(a), load256(b))) as u32).trailing_ones()
            as usize
    });
}
