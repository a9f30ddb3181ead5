//! NEON: 16 lanes a step, tables by `TBL`, and a shift count for each lane.

use core::arch::aarch64::*;
use core::array::from_fn;

use super::boundary::memory::{load128, store128};
use super::patterns::{COMPRESS, EXPAND, NibbleSet};
pub(super) use super::vectorised::{join_planes, pool, split_planes, tally};
use super::{
    ESCAPE, Lanes, MAX_LANES, Progress, WINDOW, at, at_mut, portable, rows_backwards,
    rows_forwards, set_bits,
};
use crate::table::{DecodeTable, EncodeTable, SLOT_BITS, SLOTS};

/// Two octets make one register of symbols.
const STEP_LANES: usize = 16;

/// The states of 8 lanes.
#[derive(Clone, Copy)]
struct Octet {
    low: uint16x8_t,
    high: uint16x8_t,
}

type Octets = [Octet; MAX_LANES / 8];

#[target_feature(enable = "neon")]
fn load_octets(lanes: &Lanes) -> Octets {
    let load = |halves: &[u8], i: usize| -> uint16x8_t {
        vreinterpretq_u16_u8(load128(at(halves, 16 * i)))
    };
    from_fn(|i| Octet { low: load(&lanes.low, i), high: load(&lanes.high, i) })
}

#[target_feature(enable = "neon")]
fn store_octets(octets: &Octets, lanes: &mut Lanes) {
    for (i, octet) in octets.iter().enumerate() {
        store128(at_mut(&mut lanes.low, 16 * i), vreinterpretq_u8_u16(octet.low));
        store128(at_mut(&mut lanes.high, 16 * i), vreinterpretq_u8_u16(octet.high));
    }
}

#[inline]
fn load512(table: &[u8; 64]) -> uint8x16x4_t {
    let [a, b, c, d] = from_fn(|i| load128(at(table, 16 * i)));
    uint8x16x4_t(a, b, c, d)
}

/// A table of 256 bytes, of which only the first `reach` are ever looked up.
struct ByteTable {
    quarters: [uint8x16x4_t; 4],
    reach: usize,
}

impl ByteTable {
    #[inline]
    fn new(table: &[u8; 256], reach: usize) -> Self {
        Self { quarters: from_fn(|quarter| load512(at(table, 64 * quarter))), reach }
    }

    /// `TBX` leaves a byte alone when its index is out of range.
    #[inline]
    #[target_feature(enable = "neon")]
    fn look_up(&self, indices: uint8x16_t) -> uint8x16_t {
        let mut found = vqtbl4q_u8(self.quarters[0], indices);
        for quarter in (1..4).take_while(|quarter| 64 * quarter < self.reach) {
            let within = vsubq_u8(indices, vdupq_n_u8(64 * quarter as u8));
            found = vqtbx4q_u8(found, self.quarters[quarter], within);
        }
        found
    }
}

/// One bit for each lane, from words that are all ones or all zeros.
#[inline]
#[target_feature(enable = "neon")]
fn lane_mask(lanes: uint16x8_t) -> u8 {
    let bits = vmovl_u8(vget_low_u8(load128(&NibbleSet::BITS)));
    vaddvq_u16(vandq_u16(lanes, bits)) as u8
}

/// The positions at which `bytes` holds `value`. Narrowing leaves a nibble for each byte.
#[inline]
#[target_feature(enable = "neon")]
fn positions_of(value: u8, bytes: uint8x16_t) -> impl Iterator<Item = usize> {
    let nibbles = vshrn_n_u16::<4>(vreinterpretq_u16_u8(vceqq_u8(bytes, vdupq_n_u8(value))));
    set_bits(vget_lane_u64::<0>(vreinterpret_u64_u8(nibbles)) & 0x1111_1111_1111_1111)
        .map(|bit| bit / 4)
}

/// The top word of the 32 bits `above:below` once shifted left by `counts`, which are 0 to 16.
#[inline]
#[target_feature(enable = "neon")]
fn funnel(above: uint16x8_t, below: uint16x8_t, counts: int16x8_t) -> uint16x8_t {
    vorrq_u16(vshlq_u16(above, counts), vshlq_u16(below, vsubq_s16(counts, vdupq_n_s16(16))))
}

#[target_feature(enable = "neon")]
pub(super) fn decode_rows(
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
    let symbol_of_rank = ByteTable::new(&table.symbols, table.reach);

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

#[target_feature(enable = "neon")]
pub(super) fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    if lanes.count < STEP_LANES {
        return portable::encode_rows(table, lanes, symbols, words);
    }
    let [low_of, high_of] = [&table.low, &table.high].map(|half| ByteTable::new(half, table.reach));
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

/// Tests 16 bytes at a time against the set so far, and stops only for a new one.
#[target_feature(enable = "neon")]
pub(super) fn mark_present(data: &[u8], present: &mut [bool; 256]) {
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
pub(super) fn pack_pairs(
    nibbles: &[u8; 256],
    data: &[u8],
    pairs: &mut [u8],
    escapes: &mut [u8],
) -> usize {
    let table = ByteTable::new(nibbles, 256);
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
pub(super) fn unpack_pairs(
    alphabet: &[u8; 16],
    pairs: &[u8],
    escapes: &[u8],
    out: &mut [u8],
) -> usize {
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
