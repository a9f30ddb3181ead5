//! Decoding rows.

use core::arch::aarch64::*;
use core::array::from_fn;

use super::{NeonTable, Octet, STEP_LANES, funnel, lane_mask, load_octets, load512, store_octets};
use crate::code::{DecodeTable, SLOT_BITS, SLOTS};
use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::EXPAND;
use crate::kernel::{Lanes, Progress, at, portable, rows_forwards};

#[target_feature(enable = "neon")]
pub fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    if lanes.count < STEP_LANES {
        return portable::decode_rows(table, lanes, words, out);
    }
    let (length_of_slot, base_of_slot) = (load512(&table.length), load512(&table.base));
    let mask_of_length =
        load128(&from_fn(|len| ((1_u32 << len.saturating_sub(SLOT_BITS)) - 1) as u8));
    let symbol_of_rank = NeonTable::new(&table.symbols, table.reach);

    let mut octets = load_octets(lanes);
    let done = rows_forwards(lanes.count, words, out, |window, row| {
        let mut taken = 0;
        for ([first, second], out) in octets.as_chunks_mut().0.iter_mut().zip(row.as_chunks_mut().0)
        {
            let low_bytes = vmovn_high_u16(vmovn_u16(first.low), second.low);
            let slots = vandq_u8(low_bytes, vdupq_n_u8(SLOTS as u8 - 1));
            let suffixes = vshrn_high_n_u16::<{ SLOT_BITS as i32 }>(
                vshrn_n_u16::<{ SLOT_BITS as i32 }>(first.low),
                second.low,
            );
            let lengths = vqtbl4q_u8(length_of_slot, slots);
            let offsets = vandq_u8(suffixes, vqtbl1q_u8(mask_of_length, lengths));
            store128(
                out,
                symbol_of_rank.look_up(vaddq_u8(vqtbl4q_u8(base_of_slot, slots), offsets)),
            );
            taken += advance(first, vmovl_u8(vget_low_u8(lengths)), at(window, taken));
            taken += advance(second, vmovl_high_u8(lengths), at(window, taken));
        }
        taken
    });
    store_octets(&octets, lanes);
    done
}

/// Drops each lane's code, refills the lanes that ran short, and returns the bytes taken.
#[inline]
#[target_feature(enable = "neon")]
fn advance(octet: &mut Octet, lengths: uint16x8_t, words: &[u8; 16]) -> usize {
    let right = vnegq_s16(vreinterpretq_s16_u16(lengths));
    let low = funnel(octet.high, octet.low, vaddq_s16(right, vdupq_n_s16(16)));
    let high = vshlq_u16(octet.high, right);
    let short = vceqzq_u16(high);
    let mask = lane_mask(short);
    let fresh = vqtbl1q_u8(load128(words), load128(&EXPAND.0[usize::from(mask)]));
    octet.high = vbslq_u16(short, low, high);
    octet.low = vbslq_u16(short, vreinterpretq_u16_u8(fresh), low);
    2 * mask.count_ones() as usize
}
