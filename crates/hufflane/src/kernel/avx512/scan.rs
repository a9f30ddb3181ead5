//! The passes around the lanes: finding which bytes occur, and packing pairs.

use core::arch::x86_64::*;

use super::{Avx512Table, LOW_BYTES};
use crate::bits::set_bits;
use crate::kernel::memory::{load128, load512, prefetch_past, store512};
use crate::kernel::{ESCAPE, at, at_mut, portable};

/// Tests 256 bytes at a time against the set so far, and stops only for a new one.
#[target_feature(enable = "avx512vbmi,bmi1")]
pub fn mark_present(data: &[u8], present: &mut [bool; 256]) {
    // Byte b is bit b / 64 of entry b % 64. That bit is looked up by b >> 2.
    let mut set: [u8; 64] =
        core::array::from_fn(|b| (0..4).map(|bit| u8::from(present[64 * bit + b]) << bit).sum());
    let bits = load512(&core::array::from_fn(|top_six| 1 << (top_six / 16)));
    let unknown = |bytes: &[u8; 64], set: &[u8; 64]| -> __m512i {
        let bytes = load512(bytes);
        let bit = _mm512_permutexvar_epi8(_mm512_srli_epi16::<2>(bytes), bits);
        _mm512_andnot_si512(_mm512_permutexvar_epi8(bytes, load512(set)), bit)
    };

    let (batches, rest) = data.as_chunks::<256>();
    for batch in batches {
        let [a, b, c, d] = [0, 64, 128, 192].map(|offset| unknown(at(batch, offset), &set));
        let any = _mm512_or_si512(_mm512_or_si512(a, b), _mm512_or_si512(c, d));
        if _mm512_test_epi8_mask(any, any) == 0 {
            continue;
        }
        for (bytes, found) in batch.as_chunks::<64>().0.iter().zip([a, b, c, d]) {
            for index in set_bits(_mm512_test_epi8_mask(found, found)) {
                let byte = usize::from(bytes[index]);
                present[byte] = true;
                set[byte % 64] |= 1 << (byte / 64);
            }
        }
    }
    portable::mark_present(rest, present);
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn pack_pairs(nibbles: &[u8; 256], data: &[u8], pairs: &mut [u8], escapes: &mut [u8]) -> usize {
    let table = Avx512Table::load(nibbles);
    let (chunks, rest) = data.as_chunks::<128>();
    let (whole, last_pairs) = pairs.split_at_mut(64 * chunks.len());
    let (escape, mut escaped) = (_mm512_set1_epi8(ESCAPE as i8), 0);
    for (bytes, pairs) in chunks.iter().zip(whole.as_chunks_mut().0) {
        let bytes = [load512(at(bytes, 0)), load512(at(bytes, 64))];
        let nibbles = [table.look_up::<256>(bytes[0]), table.look_up::<256>(bytes[1])];
        let joined =
            |half: usize| _mm512_maddubs_epi16(nibbles[half], _mm512_set1_epi16(1 | 16 << 8));
        store512(pairs, _mm512_permutex2var_epi8(joined(0), load512(&LOW_BYTES), joined(1)));
        if _mm512_cmpeq_epi8_mask(_mm512_max_epu8(nibbles[0], nibbles[1]), escape) != 0 {
            for (bytes, nibbles) in bytes.into_iter().zip(nibbles) {
                let escaping = _mm512_cmpeq_epi8_mask(nibbles, escape);
                store512(
                    at_mut(escapes, escaped),
                    _mm512_mask_compress_epi8(bytes, escaping, bytes),
                );
                escaped += escaping.count_ones() as usize;
            }
        }
    }
    escaped + portable::pack_pairs(nibbles, rest, last_pairs, &mut escapes[escaped..])
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize {
    // Peeled so that the stores are aligned, where the output starts on an even address.
    let head = pairs.len().min(out.as_ptr().addr().wrapping_neg() % 64 / 2);
    let (first_bytes, out) = out.split_at_mut(2 * head);
    let mut used = portable::unpack_pairs(alphabet, &pairs[..head], escapes, first_bytes);

    let table = _mm512_broadcast_i32x4(load128(alphabet));
    let (chunks, rest) = pairs[head..].as_chunks::<64>();
    let (whole, last_bytes) = out.split_at_mut(128 * chunks.len());
    let fifteen = _mm512_set1_epi8(ESCAPE as i8);
    for (pairs, out) in chunks.iter().zip(whole.as_chunks_mut::<128>().0) {
        // Unpacking works within each 16 bytes, so the two halves are dealt out in eights first.
        let pairs =
            _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), load512(pairs));
        let (first, second) = (
            _mm512_and_si512(pairs, fifteen),
            _mm512_and_si512(_mm512_srli_epi16::<4>(pairs), fifteen),
        );
        let nibbles = [_mm512_unpacklo_epi8(first, second), _mm512_unpackhi_epi8(first, second)];
        let mut bytes =
            [_mm512_shuffle_epi8(table, nibbles[0]), _mm512_shuffle_epi8(table, nibbles[1])];
        if _mm512_cmpeq_epi8_mask(_mm512_max_epu8(first, second), fifteen) != 0 {
            for (bytes, nibbles) in bytes.iter_mut().zip(nibbles) {
                let escaping = _mm512_cmpeq_epi8_mask(nibbles, fifteen);
                *bytes = _mm512_mask_expand_epi8(*bytes, escaping, load512(at(escapes, used)));
                used += escaping.count_ones() as usize;
            }
        }
        prefetch_past(out);
        store512(at_mut(out, 0), bytes[0]);
        store512(at_mut(out, 64), bytes[1]);
    }
    used + portable::unpack_pairs(alphabet, rest, &escapes[used..], last_bytes)
}
