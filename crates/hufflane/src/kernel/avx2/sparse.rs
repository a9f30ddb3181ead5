//! Sparse bodies, by a shuffle for each 8 bytes.

use core::arch::x86_64::*;

use crate::bits::BIT_POSITIONS;
use crate::kernel::memory::{load128, load256, prefetch_past, store256};
use crate::kernel::patterns::EXPAND_BYTES;
use crate::kernel::{at, at_mut, portable};

#[target_feature(enable = "avx2,popcnt")]
pub fn pack_sparse(common: u8, data: &[u8], bitmap: &mut [u8], others: &mut [u8]) -> usize {
    let (chunks, rest) = data.as_chunks::<64>();
    let (whole, last_bits) = bitmap.split_at_mut(8 * chunks.len());
    let mut count = 0;
    for (bytes, bits) in chunks.iter().zip(whole.as_chunks_mut::<8>().0) {
        let same = |start: usize| -> u64 {
            let equal =
                _mm256_cmpeq_epi8(load256(at(bytes, start)), _mm256_set1_epi8(common as i8));
            u64::from(_mm256_movemask_epi8(equal) as u32)
        };
        let mask = !(same(0) | same(32) << 32);
        *bits = mask.to_le_bytes();
        if mask == 0 {
            continue;
        }
        let (room, mut listed) = (at_mut::<64>(others, count), 0);
        for (&eight, flags) in bytes.as_chunks().0.iter().zip(mask.to_le_bytes()) {
            let positions = _mm_cvtsi64_si128(BIT_POSITIONS[usize::from(flags)] as i64);
            let packed = _mm_shuffle_epi8(_mm_cvtsi64_si128(i64::from_le_bytes(eight)), positions);
            *at_mut(room, listed) = _mm_cvtsi128_si64(packed).to_le_bytes();
            listed += flags.count_ones() as usize;
        }
        count += listed;
    }
    count + portable::pack_sparse(common, rest, last_bits, &mut others[count..])
}

#[target_feature(enable = "avx2,popcnt")]
pub fn unpack_sparse(common: u8, bitmap: &[u8], others: &[u8], out: &mut [u8]) {
    let (chunks, rest) = out.as_chunks_mut::<64>();
    let (whole, last_bits) = bitmap.split_at(8 * chunks.len());
    let (filler, mut used) = (_mm256_set1_epi8(common as i8), 0);
    for (bytes, bits) in chunks.iter_mut().zip(whole.as_chunks::<8>().0) {
        prefetch_past(bytes);
        if *bits == [0; 8] {
            bytes.fill(common);
            continue;
        }
        let (listed, mut taken) = (at::<64>(others, used), 0);
        for (half, flags) in bytes.as_chunks_mut().0.iter_mut().zip(bits.as_chunks::<4>().0) {
            // Each 16 bytes take from one load, the second 8 of them from where the first stop.
            let mut halves = [[_mm_setzero_si128(); 2]; 2];
            for (half, &[a, b]) in halves.iter_mut().zip(flags.as_chunks().0) {
                let moved = EXPAND_BYTES[usize::from(b)]
                    + u64::from(a.count_ones()) * 0x0101_0101_0101_0101;
                *half = [
                    load128(at(listed, taken)),
                    _mm_set_epi64x(moved as i64, EXPAND_BYTES[usize::from(a)] as i64),
                ];
                taken += (a.count_ones() + b.count_ones()) as usize;
            }
            let [low, high] = halves;
            let pattern = _mm256_set_m128i(high[1], low[1]);
            let dealt = _mm256_shuffle_epi8(_mm256_set_m128i(high[0], low[0]), pattern);
            store256(half, _mm256_blendv_epi8(dealt, filler, pattern));
        }
        used += taken;
    }
    portable::unpack_sparse(common, last_bits, &others[used..], rest);
}
