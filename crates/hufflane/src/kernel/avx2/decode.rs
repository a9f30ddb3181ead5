//! Decoding rows.

use core::arch::x86_64::*;

use super::{
    Avx2Group, Avx2Table, GROUP_LANES, WordTable, lane_mask, load_groups, mask_of_length, narrow,
    opaque_zero, store_groups, two_halves,
};
use crate::code::{DecodeTable, SLOT_BITS, SLOTS};
use crate::kernel::memory::{load256, prefetch_past, store256};
use crate::kernel::patterns::EXPAND;
use crate::kernel::{Lanes, MAX_LANES, Progress, at, portable, rows_forwards};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    match (lanes.count, table.reach) {
        (..8, _) => portable::decode_rows(table, lanes, words, out),
        (8, _) => narrow::decode::<8>(table, lanes, words, out),
        (16, _) => narrow::decode::<16>(table, lanes, words, out),
        (_, ..=64) => decode::<4>(table, lanes, words, out),
        (_, ..=96) => decode::<6>(table, lanes, words, out),
        (_, ..=128) => decode::<8>(table, lanes, words, out),
        (_, ..=176) => decode::<11>(table, lanes, words, out),
        _ => decode::<16>(table, lanes, words, out),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn decode<const ROWS: usize>(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let length_of_slot = Avx2Table::<{ SLOTS / 16 }>::new(&table.length);
    let base_of_slot = Avx2Table::<{ SLOTS / 16 }>::new(&table.base);
    let symbol_of_rank = Avx2Table::<ROWS>::new(&table.symbols);
    let mask_of_length = mask_of_length();
    let scale_of_length = WordTable::new(|length| 1 << (16 - length));

    let zero = opaque_zero();
    let mut groups = load_groups(lanes);
    let mut short = [0; MAX_LANES / GROUP_LANES];
    let mut scales = [[zero; 2]; MAX_LANES / GROUP_LANES];
    let done = rows_forwards(lanes.count, words, out, |window, row| {
        prefetch_past(&window[..MAX_LANES]);
        prefetch_past(row);
        // Three short loops: in one, the long chain from slot to refill would clog the scheduler.
        // The last look-up shares its loop with the refill, which leaves the vector units idle.
        let row = row.as_chunks_mut().0;
        for ((group, scales), out) in groups.iter().zip(&mut scales).zip(&mut *row) {
            let slots = six_bits::<0>(group.low);
            let lengths = length_of_slot.look_up(slots);
            let suffixes = six_bits::<{ SLOT_BITS as i32 }>(group.low);
            let offsets = _mm256_and_si256(suffixes, _mm256_shuffle_epi8(mask_of_length, lengths));
            store256(out, _mm256_add_epi8(base_of_slot.look_up(slots), offsets));
            *scales = scale_of_length.look_up(lengths);
        }
        for ((group, short), &scales) in groups.iter_mut().zip(&mut short).zip(&scales[..row.len()])
        {
            shift_right(group, scales);
            *short = move_up(group, zero);
        }
        let mut taken = 0;
        for ((group, &short), ranks) in groups.iter_mut().zip(&short).zip(row) {
            taken += refill(group, short, at(window, taken));
            store256(ranks, symbol_of_rank.look_up(load256(ranks)));
        }
        taken
    });
    store_groups(&groups, lanes);
    done
}

/// Six bits of each lane, from bit `FROM` up, as bytes.
#[inline]
#[target_feature(enable = "avx2")]
fn six_bits<const FROM: i32>([first, second]: [__m256i; 2]) -> __m256i {
    let field = |words: __m256i| -> __m256i {
        _mm256_and_si256(_mm256_srli_epi16::<FROM>(words), _mm256_set1_epi16(63))
    };
    _mm256_packus_epi16(field(first), field(second))
}

/// Times 2^(16 - n), a word's high half is the word shifted right by n, and its low half the rest.
#[inline]
#[target_feature(enable = "avx2")]
fn shift_right(group: &mut Avx2Group, scales: [__m256i; 2]) {
    for (i, scale) in scales.into_iter().enumerate() {
        let carried = _mm256_mullo_epi16(group.high[i], scale);
        group.low[i] = _mm256_or_si256(_mm256_mulhi_epu16(group.low[i], scale), carried);
        group.high[i] = _mm256_mulhi_epu16(group.high[i], scale);
    }
}

/// Moves the low half up in each lane that ran short, leaves 0 there, and returns those lanes.
#[inline]
#[target_feature(enable = "avx2")]
fn move_up(group: &mut Avx2Group, zero: __m256i) -> u32 {
    let short = [_mm256_cmpeq_epi16(group.high[0], zero), _mm256_cmpeq_epi16(group.high[1], zero)];
    for (i, short) in short.into_iter().enumerate() {
        group.high[i] = _mm256_blendv_epi8(group.high[i], group.low[i], short);
        group.low[i] = _mm256_andnot_si256(short, group.low[i]);
    }
    lane_mask(short)
}

/// Gives a word to each of the `short` lanes, and returns the bytes taken.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn refill(group: &mut Avx2Group, short: u32, words: &[u8; 64]) -> usize {
    let source = |first_lane: usize| -> &[u8; 16] {
        at(words, 2 * (short & ((1 << first_lane) - 1)).count_ones() as usize)
    };
    let pattern =
        |first_lane: usize| -> &[u8; 16] { &EXPAND.0[(short >> first_lane) as usize % 256] };
    for (i, low) in group.low.iter_mut().enumerate() {
        let fresh = _mm256_shuffle_epi8(
            two_halves(source(8 * i), source(8 * i + 16)),
            two_halves(pattern(8 * i), pattern(8 * i + 16)),
        );
        *low = _mm256_or_si256(*low, fresh);
    }
    2 * short.count_ones() as usize
}
