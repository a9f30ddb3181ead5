//! The passes around the lanes: finding which bytes occur, and packing pairs.

use core::arch::aarch64::*;

use super::NeonTable;
use crate::bits::set_bits;
use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::NibbleSet;
use crate::kernel::{ESCAPE, at, portable};

/// The positions at which `bytes` holds `value`. Narrowing leaves a nibble for each byte.
#[inline]
#[target_feature(enable = "neon")]
fn positions_of(value: u8, bytes: uint8x16_t) -> impl Iterator<Item = usize> {
    let nibbles = vshrn_n_u16::<4>(vreinterpretq_u16_u8(vceqq_u8(bytes, vdupq_n_u8(value))));
    set_bits(vget_lane_u64::<0>(vreinterpret_u64_u8(nibbles)) & 0x1111_1111_1111_1111)
        .map(|bit| bit / 4)
}

/// Tests 16 bytes at a time against the set so far, and stops only for a new one.
#[target_feature(enable = "neon")]
pub fn mark_present(data: &[u8], present: &mut [bool; 256]) {
    let mut set = NibbleSet::new(present);
    let (chunks, rest) = data.as_chunks();
    for chunk in chunks {
        let bytes = load128(chunk);
        // The top bit lands on bit 4, above the low nibble, and picks the half.
        let indices = vsliq_n_u8::<4>(bytes, vshrq_n_u8::<7>(bytes));
        let entries = vqtbl2q_u8(uint8x16x2_t(load128(&set.0[0]), load128(&set.0[1])), indices);
        let bits = vqtbl1q_u8(load128(&NibbleSet::BITS), vshrq_n_u8::<4>(bytes));
        for index in positions_of(0, vandq_u8(entries, bits)) {
            present[usize::from(chunk[index])] = true;
            set.insert(chunk[index]);
        }
    }
    portable::mark_present(rest, present);
}

#[target_feature(enable = "neon")]
pub fn pack_pairs(nibbles: &[u8; 256], data: &[u8], pairs: &mut [u8], escapes: &mut [u8]) -> usize {
    let table = NeonTable::new(nibbles, 256);
    let (chunks, rest) = data.as_chunks::<32>();
    let (whole, last_pairs) = pairs.split_at_mut(16 * chunks.len());
    let mut escaped = 0;
    for (bytes, pairs) in chunks.iter().zip(whole.as_chunks_mut().0) {
        let [front, back] = [0, 16].map(|start| table.look_up(load128(at(bytes, start))));
        store128(pairs, vsliq_n_u8::<4>(vuzp1q_u8(front, back), vuzp2q_u8(front, back)));
        for index in positions_of(ESCAPE, front).chain(positions_of(ESCAPE, back).map(|i| 16 + i)) {
            escapes[escaped] = bytes[index];
            escaped += 1;
        }
    }
    escaped + portable::pack_pairs(nibbles, rest, last_pairs, &mut escapes[escaped..])
}

#[target_feature(enable = "neon")]
pub fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize {
    let (chunks, rest) = pairs.as_chunks::<16>();
    let (whole, last_bytes) = out.split_at_mut(32 * chunks.len());
    let mut used = 0;
    for (pairs, out) in chunks.iter().zip(whole.as_chunks_mut::<32>().0) {
        let (first, second) =
            (vandq_u8(load128(pairs), vdupq_n_u8(15)), vshrq_n_u8::<4>(load128(pairs)));
        let in_order = [vzip1q_u8(first, second), vzip2q_u8(first, second)];
        for (nibbles, out) in in_order.into_iter().zip(out.as_chunks_mut().0) {
            store128(out, vqtbl1q_u8(load128(alphabet), nibbles));
            for index in positions_of(ESCAPE, nibbles) {
                out[index] = escapes[used];
                used += 1;
            }
        }
    }
    used + portable::unpack_pairs(alphabet, rest, &escapes[used..], last_bytes)
}
