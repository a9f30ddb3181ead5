//! Sparse bodies: one compare and a compress, or an expand.

use core::arch::x86_64::*;

use crate::kernel::memory::{load512, prefetch_past, store512};
use crate::kernel::{at, at_mut, portable};

#[target_feature(enable = "avx512vbmi2,popcnt")]
pub fn pack_sparse(common: u8, data: &[u8], bitmap: &mut [u8], others: &mut [u8]) -> usize {
    let (chunks, rest) = data.as_chunks::<64>();
    let (whole, last_bits) = bitmap.split_at_mut(8 * chunks.len());
    let mut count = 0;
    for (bytes, bits) in chunks.iter().zip(whole.as_chunks_mut().0) {
        let bytes = load512(bytes);
        let mask = _mm512_cmpneq_epi8_mask(bytes, _mm512_set1_epi8(common as i8));
        *bits = mask.to_le_bytes();
        store512(at_mut(others, count), _mm512_mask_compress_epi8(bytes, mask, bytes));
        count += mask.count_ones() as usize;
    }
    count + portable::pack_sparse(common, rest, last_bits, &mut others[count..])
}

#[target_feature(enable = "avx512vbmi2,popcnt")]
pub fn unpack_sparse(common: u8, bitmap: &[u8], others: &[u8], out: &mut [u8]) {
    let (chunks, rest) = out.as_chunks_mut::<64>();
    let (whole, last_bits) = bitmap.split_at(8 * chunks.len());
    let mut used = 0;
    for (bytes, &bits) in chunks.iter_mut().zip(whole.as_chunks().0) {
        let (mask, listed) = (u64::from_le_bytes(bits), load512(at(others, used)));
        prefetch_past(bytes);
        store512(bytes, _mm512_mask_expand_epi8(_mm512_set1_epi8(common as i8), mask, listed));
        used += mask.count_ones() as usize;
    }
    portable::unpack_sparse(common, last_bits, &others[used..], rest);
}
