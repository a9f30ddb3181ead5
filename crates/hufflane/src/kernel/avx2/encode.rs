//! Encoding rows.

use core::arch::x86_64::*;

use super::{
    ByteTable, GROUP_LANES, Group, WordTable, lane_mask, load_groups, store_groups, two_halves,
    unpack,
};
use crate::kernel::boundary::memory::{load256, store128};
use crate::kernel::patterns::COMPRESS;
use crate::kernel::{Lanes, WINDOW, at_mut, portable, rows_backwards};
use crate::table::EncodeTable;

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    match (lanes.count, table.reach) {
        (..GROUP_LANES, _) => portable::encode_rows(table, lanes, symbols, words),
        (_, ..=128) => encode::<8>(table, lanes, symbols, words),
        _ => encode::<16>(table, lanes, symbols, words),
    }
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn encode<const ROWS: usize>(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    let (low_of, high_of) =
        (ByteTable::<ROWS>::new(&table.low), ByteTable::<ROWS>::new(&table.high));
    let scale_of_length = WordTable::new(|length| 1 << length);

    let mut groups = load_groups(lanes);
    let start = rows_backwards(lanes.count, symbols, words, |row, window| {
        let mut end = WINDOW;
        for (group, symbols) in groups.iter_mut().zip(row.as_chunks().0).rev() {
            let symbols = load256(symbols);
            let low = low_of.look_up(symbols);
            let scales = scale_of_length.look_up(_mm256_and_si256(low, _mm256_set1_epi8(15)));
            end -= spill(group, scales, at_mut(window, end - 64));
            push(group, scales, unpack(low, high_of.look_up(symbols)));
        }
        end
    });
    store_groups(&groups, lanes);
    start
}

/// Moves a word to the end of `words` from each lane that lacks room, and returns the bytes moved.
#[inline]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
fn spill(group: &mut Group, scales: [__m256i; 2], words: &mut [u8; 64]) -> usize {
    let has_room = |i: usize| -> __m256i {
        _mm256_cmpeq_epi16(_mm256_mulhi_epu16(group.high[i], scales[i]), _mm256_setzero_si256())
    };
    let room = [has_room(0), has_room(1)];
    let full = !lane_mask(room);
    let pattern =
        |first_lane: usize| -> &[u8; 16] { &COMPRESS.0[(full >> first_lane) as usize % 256] };
    let first = _mm256_shuffle_epi8(group.low[0], two_halves(pattern(0), pattern(16)));
    let second = _mm256_shuffle_epi8(group.low[1], two_halves(pattern(8), pattern(24)));

    // Last lanes first: each store's unused front is overwritten by the next.
    let mut store = |next_lane: usize, packed: __m128i| {
        let later_words = (u64::from(full) >> next_lane).count_ones() as usize;
        store128(at_mut(words, 48 - 2 * later_words), packed);
    };
    store(32, _mm256_extracti128_si256::<1>(second));
    store(24, _mm256_extracti128_si256::<1>(first));
    store(16, _mm256_castsi256_si128(second));
    store(8, _mm256_castsi256_si128(first));

    for (i, room) in room.into_iter().enumerate() {
        group.low[i] = _mm256_blendv_epi8(group.high[i], group.low[i], room);
        group.high[i] = _mm256_and_si256(group.high[i], room);
    }
    2 * full.count_ones() as usize
}

/// Times 2^n, a word's low half is the word shifted left by n, and its high half what fell out.
/// What falls out of an entry is its code.
#[inline]
#[target_feature(enable = "avx2")]
fn push(group: &mut Group, scales: [__m256i; 2], entries: [__m256i; 2]) {
    for (i, scale) in scales.into_iter().enumerate() {
        let shift_in = |words: __m256i, below: __m256i| -> __m256i {
            _mm256_or_si256(_mm256_mullo_epi16(words, scale), _mm256_mulhi_epu16(below, scale))
        };
        group.high[i] = shift_in(group.high[i], group.low[i]);
        group.low[i] = shift_in(group.low[i], entries[i]);
    }
}
