//! Encoding rows.

use core::arch::x86_64::*;

use super::{
    Avx2Group, Avx2Table, GROUP_LANES, WordTable, lane_mask, load_groups, narrow, opaque_zero,
    store_groups, two_halves, unpack,
};
use crate::code::EncodeTable;
use crate::kernel::memory::{load256, store128};
use crate::kernel::patterns::COMPRESS;
use crate::kernel::{Lanes, MAX_LANES, WINDOW, at_mut, portable, rows_backwards};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    match (lanes.count, table.reach) {
        (..8, _) => portable::encode_rows(table, lanes, symbols, words),
        (8, ..=128) => narrow::encode::<1, 8>(table, lanes, symbols, words),
        (8, _) => narrow::encode::<1, 16>(table, lanes, symbols, words),
        (16, ..=128) => narrow::encode::<2, 8>(table, lanes, symbols, words),
        (16, _) => narrow::encode::<2, 16>(table, lanes, symbols, words),
        (_, ..=80) => encode::<5>(table, lanes, symbols, words),
        (_, ..=128) => encode::<8>(table, lanes, symbols, words),
        (_, ..=176) => encode::<11>(table, lanes, symbols, words),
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
        (Avx2Table::<ROWS>::new(&table.low), Avx2Table::<ROWS>::new(&table.high));
    let scale_of_length = WordTable::new(|length| 1 << length);

    let zero = opaque_zero();
    let mut groups = load_groups(lanes);
    let mut entries = [[zero; 2]; MAX_LANES / GROUP_LANES];
    let mut spills = [Spill { words: [zero; 2], full: 0 }; MAX_LANES / GROUP_LANES];
    let start = rows_backwards(lanes.count, symbols, words, |row, window| {
        lanes.ahead.fetch::<4>();
        // Two short loops: in one, the long chain from symbol to store would clog the scheduler.
        // Words are stored a row late, beside the look-ups, which leave the scalar units idle.
        let (row, mut end) = (row.as_chunks().0, WINDOW);
        for ((entries, spill), symbols) in entries.iter_mut().zip(&spills).zip(row).rev() {
            end -= spill.store(at_mut(window, end - 64));
            *entries = [low_of.look_up(load256(symbols)), high_of.look_up(load256(symbols))];
        }
        for ((group, spill), &[low, high]) in
            groups.iter_mut().zip(&mut spills).zip(&entries[..row.len()])
        {
            let scales = scale_of_length.look_up(_mm256_and_si256(low, _mm256_set1_epi8(15)));
            *spill = make_room(group, scales, zero);
            push(group, scales, unpack(low, high));
        }
        end
    });
    let last_spills = spills[..lanes.count / GROUP_LANES].iter().rev();
    let start = last_spills.fold(start, |end, spill| end - spill.store(at_mut(words, end - 64)));
    store_groups(&groups, lanes);
    start
}

/// A group's low halves, and which of them are to be written out.
#[derive(Clone, Copy)]
struct Spill {
    words: [__m256i; 2],
    full: u32,
}

/// Takes a word from each lane that lacks room for its code.
#[inline]
#[target_feature(enable = "avx2")]
fn make_room(group: &mut Avx2Group, scales: [__m256i; 2], zero: __m256i) -> Spill {
    let has_room = |i: usize| -> __m256i {
        _mm256_cmpeq_epi16(_mm256_mulhi_epu16(group.high[i], scales[i]), zero)
    };
    let room = [has_room(0), has_room(1)];
    let spill = Spill { words: group.low, full: !lane_mask(room) };
    for (i, room) in room.into_iter().enumerate() {
        group.low[i] = _mm256_blendv_epi8(group.high[i], group.low[i], room);
        group.high[i] = _mm256_and_si256(group.high[i], room);
    }
    spill
}

impl Spill {
    /// Writes the words to the end of `out`, and returns their bytes.
    #[inline]
    #[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
    fn store(&self, out: &mut [u8; 64]) -> usize {
        let pattern = |first_lane: usize| -> &[u8; 16] {
            &COMPRESS.0[(self.full >> first_lane) as usize % 256]
        };
        let first = _mm256_shuffle_epi8(self.words[0], two_halves(pattern(0), pattern(16)));
        let second = _mm256_shuffle_epi8(self.words[1], two_halves(pattern(8), pattern(24)));

        // Last lanes first: each store's unused front is overwritten by the next.
        let mut store = |next_lane: usize, packed: __m128i| {
            let later_words = (u64::from(self.full) >> next_lane).count_ones() as usize;
            store128(at_mut(out, 48 - 2 * later_words), packed);
        };
        store(32, _mm256_extracti128_si256::<1>(second));
        store(24, _mm256_extracti128_si256::<1>(first));
        store(16, _mm256_castsi256_si128(second));
        store(8, _mm256_castsi256_si128(first));
        2 * self.full.count_ones() as usize
    }
}

/// Times 2^n, a word's low half is the word shifted left by n, and its high half what fell out.
/// What falls out of an entry is its code.
#[inline]
#[target_feature(enable = "avx2")]
fn push(group: &mut Avx2Group, scales: [__m256i; 2], entries: [__m256i; 2]) {
    for (i, scale) in scales.into_iter().enumerate() {
        let shift_in = |words: __m256i, below: __m256i| -> __m256i {
            _mm256_or_si256(_mm256_mullo_epi16(words, scale), _mm256_mulhi_epu16(below, scale))
        };
        group.high[i] = shift_in(group.high[i], group.low[i]);
        group.low[i] = shift_in(group.low[i], entries[i]);
    }
}
