//! Sparse bodies, 16 bytes a step.

use core::arch::wasm32::*;

use crate::bits::BIT_POSITIONS;
use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::EXPAND_BYTES;
use crate::kernel::{at, at_mut, portable};

const ONES: u64 = u64::MAX / 255;

pub fn pack_sparse(common: u8, data: &[u8], bitmap: &mut [u8], others: &mut [u8]) -> usize {
    let (steps, rest) = data.as_chunks::<16>();
    let (whole, last_bits) = bitmap.split_at_mut(2 * steps.len());
    let mut count = 0;
    for (bytes, bits) in steps.iter().map(load128).zip(whole.as_chunks_mut().0) {
        *bits = (!u8x16_bitmask(u8x16_eq(bytes, u8x16_splat(common)))).to_le_bytes();
        let [first, second] = bits.map(|flags| BIT_POSITIONS[usize::from(flags)]);
        let listed = u8x16_swizzle(bytes, u64x2(first, second | (8 * ONES)));
        *at_mut(others, count) = u64x2_extract_lane::<0>(listed).to_le_bytes();
        count += bits[0].count_ones() as usize;
        *at_mut(others, count) = u64x2_extract_lane::<1>(listed).to_le_bytes();
        count += bits[1].count_ones() as usize;
    }
    count + portable::pack_sparse(common, rest, last_bits, &mut others[count..])
}

pub fn unpack_sparse(common: u8, bitmap: &[u8], others: &[u8], out: &mut [u8]) {
    let (steps, rest) = out.as_chunks_mut::<16>();
    let (whole, last_bits) = bitmap.split_at(2 * steps.len());
    let (filler, mut used) = (u8x16_splat(common), 0);
    for (bytes, &bits) in steps.iter_mut().zip(whole.as_chunks::<2>().0) {
        let [first, second] = bits.map(|flags| EXPAND_BYTES[usize::from(flags)]);
        // The second 8 bytes take from where the first stop.
        let pattern = u64x2(first, second + u64::from(bits[0].count_ones()) * ONES);
        // A swizzle gives 0 where the pattern has no byte, and that becomes the filler.
        store128(
            bytes,
            v128_xor(u8x16_swizzle(v128_xor(load128(at(others, used)), filler), pattern), filler),
        );
        used += u16::from_le_bytes(bits).count_ones() as usize;
    }
    portable::unpack_sparse(common, last_bits, &others[used..], rest);
}
