//! Encoding, with eight whole states to a register.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::code::EncodeTable;
use crate::kernel::avx2::{Avx2Table, unpack};
use crate::kernel::memory::{load_keys256, load128, load256, store_keys256, store128};
use crate::kernel::patterns::COMPRESS;
use crate::kernel::{Lanes, WINDOW, at, at_mut, portable, rows_backwards};

struct Eight {
    states: __m256i,
    /// The code bits in each high half, modulo 16.
    high_bits: __m256i,
}

impl Eight {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn load(lanes: &Lanes, group: usize) -> Self {
        let states: [u32; 8] = from_fn(|lane| lanes.state(8 * group + lane));
        let high_bits = states.map(|state| (state | 1).ilog2());
        Self { states: load_keys256(&states), high_bits: load_keys256(&high_bits) }
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn store(&self, lanes: &mut Lanes, group: usize) {
        let mut states = [0; 8];
        store_keys256(&mut states, self.states);
        (8 * group..).zip(states).for_each(|(lane, state)| lanes.set_state(lane, state));
    }

    /// Spills a word from each lane that lacks room to the end of `out`, pushes the codes, and
    /// returns the bytes spilled.
    #[inline]
    #[target_feature(enable = "avx2,popcnt")]
    fn push(&mut self, entries: __m128i, out: &mut [u8; 16]) -> usize {
        let entries = _mm256_cvtepu16_epi32(entries);
        let lengths = _mm256_and_si256(entries, _mm256_set1_epi32(15));
        let codes = _mm256_srli_epi32::<16>(_mm256_sllv_epi32(entries, lengths));
        let before = self.high_bits;
        self.high_bits = _mm256_add_epi32(before, lengths);
        let spilled_bits =
            _mm256_and_si256(_mm256_xor_si256(before, self.high_bits), _mm256_set1_epi32(16));
        let full = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_slli_epi32::<27>(spilled_bits)));

        let low = _mm256_and_si256(self.states, _mm256_set1_epi32(0xFFFF));
        let low = _mm_packus_epi32(_mm256_castsi256_si128(low), _mm256_extracti128_si256::<1>(low));
        store128(out, _mm_shuffle_epi8(low, load128(&COMPRESS.0[full as usize % 256])));
        let kept = _mm256_srlv_epi32(self.states, spilled_bits);
        self.states = _mm256_or_si256(_mm256_sllv_epi32(kept, lengths), codes);
        2 * full.count_ones() as usize
    }
}

/// Looks up 32 symbols at a time, which are four rows of one group or two rows of two.
#[inline(never)]
#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn encode<const GROUPS: usize, const ROWS: usize>(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    let (low_of, high_of) =
        (Avx2Table::<ROWS>::new(&table.low), Avx2Table::<ROWS>::new(&table.high));
    let mut groups: [Eight; GROUPS] = from_fn(|group| Eight::load(lanes, group));
    let (first_rows, symbols) = symbols.split_at(symbols.len() % 32);
    let start = rows_backwards(32, symbols, words, |symbols, window| {
        let symbols = load256(at(symbols, 0));
        let [even, odd] = unpack(low_of.look_up(symbols), high_of.look_up(symbols));
        let mut end = WINDOW;
        let mut push = |quarter: usize, entries: __m128i| {
            end -= groups[quarter % GROUPS].push(entries, at_mut(window, end - 16));
        };
        push(3, _mm256_extracti128_si256::<1>(odd));
        push(2, _mm256_extracti128_si256::<1>(even));
        push(1, _mm256_castsi256_si128(odd));
        push(0, _mm256_castsi256_si128(even));
        end
    });
    groups.iter().enumerate().for_each(|(group, eight)| eight.store(lanes, group));
    if first_rows.is_empty() {
        return start;
    }
    portable::encode_rows(table, lanes, first_rows, &mut words[..start])
}
