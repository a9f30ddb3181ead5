//! Encoding and decoding rows, 16 lanes a step.

use core::arch::wasm32::*;
use core::array::from_fn;

use super::look_up;
use crate::code::{DecodeTable, EncodeTable, SLOT_BITS, SLOTS};
use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::{COMPRESS, EXPAND};
use crate::kernel::portable::lane;
use crate::kernel::sixteen::interleave;
use crate::kernel::{
    Lanes, MAX_LANES, Progress, WINDOW, at, at_mut, rows_backwards, rows_forwards,
};

const STEP_LANES: usize = 16;

/// The low or the high halves of a step's states.
type Halves = [[u8; 16]; 2];

/// Each step's low halves and high halves.
#[inline]
fn steps(
    lanes: &mut Lanes,
) -> impl DoubleEndedIterator<Item = (&mut Halves, &mut Halves)> + ExactSizeIterator {
    let [low, high] =
        [&mut lanes.low, &mut lanes.high].map(|halves| halves.as_chunks_mut().0.as_chunks_mut().0);
    low.iter_mut().zip(high)
}

/// 2 to the power of each of 16 exponents, which are below 16, as words.
#[inline]
fn powers(exponents: v128) -> [v128; 2] {
    let byte =
        |shift: usize| u8x16_swizzle(load128(&from_fn(|n| (1_u32 << n >> shift) as u8)), exponents);
    interleave::<1>(byte(0), byte(8))
}

/// The high half of each product. With a `scale` of 2^n, that is the word shifted right by 16 - n.
#[inline]
fn product_high(words: v128, scales: v128) -> v128 {
    u16x8_shuffle::<1, 3, 5, 7, 9, 11, 13, 15>(
        u32x4_extmul_low_u16x8(words, scales),
        u32x4_extmul_high_u16x8(words, scales),
    )
}

pub fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    if lanes.count < STEP_LANES {
        return lane::decode_rows::<MAX_LANES>(table, lanes, words, out);
    }
    let mask_of_length =
        load128(&from_fn(|len| ((1_u32 << len.saturating_sub(SLOT_BITS)) - 1) as u8));
    let symbols = &table.symbols[..table.reach.min(256).next_multiple_of(16)];
    rows_forwards(lanes.count, words, out, |window, row| {
        let mut taken = 0;
        for ((low, high), out) in steps(lanes).zip(row.as_chunks_mut().0) {
            let six_bits = |from: usize| -> v128 {
                let field = |words| {
                    v128_and(u16x8_shr(load128(words), from as u32), u16x8_splat(SLOTS as u16 - 1))
                };
                u8x16_narrow_i16x8(field(&low[0]), field(&low[1]))
            };
            let lengths = look_up(&table.length, six_bits(0));
            let offsets = v128_and(six_bits(SLOT_BITS), u8x16_swizzle(mask_of_length, lengths));
            store128(out, look_up(symbols, u8x16_add(look_up(&table.base, six_bits(0)), offsets)));
            let scales = powers(u8x16_sub(u8x16_splat(16), lengths));
            unrolled!(half in [0 1] {
                taken += advance([&mut low[half], &mut high[half]], scales[half], at(window, taken));
            });
        }
        taken
    })
}

/// Drops the codes of 8 lanes, gives a word to each that runs short, and returns the bytes taken.
#[inline(always)]
fn advance([low, high]: [&mut [u8; 16]; 2], scales: v128, words: &[u8; 16]) -> usize {
    let new_low = v128_or(product_high(load128(low), scales), u16x8_mul(load128(high), scales));
    let new_high = product_high(load128(high), scales);
    let short = u16x8_eq(new_high, u16x8_splat(0));
    let mask = u16x8_bitmask(short);
    let fresh = u8x16_swizzle(load128(words), load128(&EXPAND.0[usize::from(mask)]));
    store128(high, v128_or(new_high, v128_and(new_low, short)));
    store128(low, v128_or(v128_andnot(new_low, short), fresh));
    2 * mask.count_ones() as usize
}

pub fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    if lanes.count < STEP_LANES {
        return lane::encode_rows::<MAX_LANES>(table, lanes, symbols, words);
    }
    let tables =
        [&table.low, &table.high].map(|half| &half[..table.reach.min(256).next_multiple_of(16)]);
    rows_backwards(lanes.count, symbols, words, |row, window| {
        let mut end = WINDOW;
        for ((low, high), symbols) in steps(lanes).zip(row.as_chunks().0).rev() {
            let bytes = tables.map(|table| look_up(table, load128(symbols)));
            let entries = interleave::<1>(bytes[0], bytes[1]);
            let scales = powers(v128_and(bytes[0], u8x16_splat(15)));
            unrolled!(half in [1 0] {
                end -= push([&mut low[half], &mut high[half]], entries[half], scales[half], at_mut(window, end - 16));
            });
        }
        end
    })
}

/// Spills a word from each of 8 lanes that lacks room, pushes the codes, and returns the bytes spilled.
#[inline(always)]
fn push(
    [low, high]: [&mut [u8; 16]; 2],
    entries: v128,
    scales: v128,
    words: &mut [u8; 16],
) -> usize {
    let room = u16x8_eq(product_high(load128(high), scales), u16x8_splat(0));
    let full = !u16x8_bitmask(room);
    store128(words, u8x16_swizzle(load128(low), load128(&COMPRESS.0[usize::from(full)])));
    let shift_in =
        |words: v128, below: v128| v128_or(u16x8_mul(words, scales), product_high(below, scales));
    let kept = v128_bitselect(load128(low), load128(high), room);
    store128(high, shift_in(v128_and(load128(high), room), kept));
    store128(low, shift_in(kept, entries));
    2 * full.count_ones() as usize
}
