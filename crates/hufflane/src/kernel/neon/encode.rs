//! Encoding rows.

use core::arch::aarch64::*;

use super::{NeonTable, Octet, STEP_LANES, funnel, lane_mask, load_octets, store_octets};
use crate::code::EncodeTable;
use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::COMPRESS;
use crate::kernel::{Lanes, WINDOW, at_mut, portable, rows_backwards};

#[target_feature(enable = "neon")]
pub fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    if lanes.count < STEP_LANES {
        return portable::encode_rows(table, lanes, symbols, words);
    }
    let [low_of, high_of] = [&table.low, &table.high].map(|half| NeonTable::new(half, table.reach));
    let mut octets = load_octets(lanes);
    let start = rows_backwards(lanes.count, symbols, words, |row, window| {
        let mut end = WINDOW;
        for ([first, second], symbols) in
            octets.as_chunks_mut().0.iter_mut().zip(row.as_chunks().0).rev()
        {
            let (low, high) = (low_of.look_up(load128(symbols)), high_of.look_up(load128(symbols)));
            end -=
                push(second, vreinterpretq_u16_u8(vzip2q_u8(low, high)), at_mut(window, end - 16));
            end -=
                push(first, vreinterpretq_u16_u8(vzip1q_u8(low, high)), at_mut(window, end - 16));
        }
        end
    });
    store_octets(&octets, lanes);
    start
}

/// Spills a word from each lane that lacks room, pushes the codes, and returns the bytes spilled.
#[inline]
#[target_feature(enable = "neon")]
fn push(octet: &mut Octet, entries: uint16x8_t, words: &mut [u8; 16]) -> usize {
    let lengths = vreinterpretq_s16_u16(vandq_u16(entries, vdupq_n_u16(15)));
    let overflow = funnel(vdupq_n_u16(0), octet.high, lengths);
    let full = vtstq_u16(overflow, overflow);
    let mask = lane_mask(full);
    store128(
        words,
        vqtbl1q_u8(vreinterpretq_u8_u16(octet.low), load128(&COMPRESS.0[usize::from(mask)])),
    );
    let low = vbslq_u16(full, octet.high, octet.low);
    octet.high = funnel(vbicq_u16(octet.high, full), low, lengths);
    octet.low = funnel(low, entries, lengths);
    2 * mask.count_ones() as usize
}
