//! Sparse bodies, by a look-up for each 8 bytes.

use core::arch::aarch64::*;

use crate::bits::BIT_POSITIONS;
use crate::kernel::memory::load128;
use crate::kernel::patterns::{EXPAND_BYTES, NibbleSet};
use crate::kernel::{at, at_mut, portable};

#[inline]
#[target_feature(enable = "neon")]
fn bytes_of(vector: uint8x8_t) -> [u8; 8] {
    vget_lane_u64::<0>(vreinterpret_u64_u8(vector)).to_le_bytes()
}

#[target_feature(enable = "neon")]
pub fn pack_sparse(common: u8, data: &[u8], bitmap: &mut [u8], others: &mut [u8]) -> usize {
    let (chunks, rest) = data.as_chunks::<16>();
    let (whole, last_bits) = bitmap.split_at_mut(2 * chunks.len());
    let mut count = 0;
    for (bytes, bits) in chunks.iter().zip(whole.as_chunks_mut::<2>().0) {
        let bytes = load128(bytes);
        let flags = vbicq_u8(load128(&NibbleSet::BITS), vceqq_u8(bytes, vdupq_n_u8(common)));
        *bits = [vaddv_u8(vget_low_u8(flags)), vaddv_u8(vget_high_u8(flags))];
        for (eight, flags) in [vget_low_u8(bytes), vget_high_u8(bytes)].into_iter().zip(*bits) {
            *at_mut(others, count) =
                bytes_of(vtbl1_u8(eight, vcreate_u8(BIT_POSITIONS[usize::from(flags)])));
            count += flags.count_ones() as usize;
        }
    }
    count + portable::pack_sparse(common, rest, last_bits, &mut others[count..])
}

#[target_feature(enable = "neon")]
pub fn unpack_sparse(common: u8, bitmap: &[u8], others: &[u8], out: &mut [u8]) {
    let (chunks, rest) = out.as_chunks_mut::<8>();
    let (whole, last_bits) = bitmap.split_at(chunks.len());
    let mut used = 0;
    for (bytes, &flags) in chunks.iter_mut().zip(whole) {
        let listed = vcreate_u8(u64::from_le_bytes(*at(others, used)));
        *bytes = bytes_of(vtbx1_u8(
            vdup_n_u8(common),
            listed,
            vcreate_u8(EXPAND_BYTES[usize::from(flags)]),
        ));
        used += flags.count_ones() as usize;
    }
    portable::unpack_sparse(common, last_bits, &others[used..], rest);
}
