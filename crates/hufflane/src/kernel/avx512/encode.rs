//! Encoding rows.
//!
//! Words are written backwards, but `vpcompressw` packs them at the front of a register. So the
//! lanes are held in reverse, and the packed words are reversed again to land at its end:
//!
//! ```text
//!   lanes, reversed   h g F e D c B a     capitals are full
//!   compressed        F D B . . . . .
//!   reversed          . . . . . B D F     stored so that it ends where the words so far begin
//! ```

use core::arch::x86_64::*;

use super::{Avx512Group, Avx512Table, FEWEST_LANES};
use crate::code::EncodeTable;
use crate::kernel::memory::{load512, store512};
use crate::kernel::{Lanes, WINDOW, at, at_mut, portable, rows_backwards};

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    match (lanes.count, table.reach) {
        (..FEWEST_LANES, _) => portable::encode_rows(table, lanes, symbols, words),
        (8, _) => encode_narrow::<8>(table, lanes, symbols, words),
        (16, _) => encode_narrow::<16>(table, lanes, symbols, words),
        (32, _) => encode_narrow::<32>(table, lanes, symbols, words),
        (64, _) => encode_wide::<2, 256>(table, lanes, symbols, words),
        (128, _) => encode_wide::<4, 256>(table, lanes, symbols, words),
        (_, ..=128) => encode_wide::<8, 128>(table, lanes, symbols, words),
        _ => encode_wide::<8, 256>(table, lanes, symbols, words),
    }
}

/// The byte permute that reverses 32 words.
const REVERSE_WORDS: [u8; 64] = {
    let mut indices = [0; 64];
    let mut at = 0;
    while at < 64 {
        indices[at] = at as u8 ^ 62;
        at += 1;
    }
    indices
};

/// Orders 64 symbols so that unpacking, which works within each 16 bytes, gives symbols 31 to 0
/// from the low halves and 63 to 32 from the high halves.
const FOR_UNPACKING: [u8; 64] = {
    let mut indices = [0; 64];
    let mut at = 0;
    while at < 64 {
        indices[at] = (at / 8 % 2 * 32 + 31 - (at / 16 * 8 + at % 8)) as u8;
        at += 1;
    }
    indices
};

#[inline]
#[target_feature(enable = "avx512vbmi")]
fn reverse(words: __m512i) -> __m512i {
    _mm512_permutexvar_epi8(load512(&REVERSE_WORDS), words)
}

#[inline]
#[target_feature(enable = "avx512vbmi")]
fn reverse_lanes(group: Avx512Group) -> Avx512Group {
    Avx512Group { low: reverse(group.low), high: reverse(group.high) }
}

/// The entries of 64 symbols, for two groups with their lanes in reverse.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn entries<const REACH: usize>([low, high]: [Avx512Table; 2], symbols: &[u8; 64]) -> [__m512i; 2] {
    let symbols = _mm512_permutexvar_epi8(load512(&FOR_UNPACKING), load512(symbols));
    let (low, high) = (low.look_up::<REACH>(symbols), high.look_up::<REACH>(symbols));
    [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)]
}

/// Spills a word from each lane that lacks room, pushes the codes, and returns the bytes spilled.
/// `vpshldvw` takes its count from an entry's low 4 bits and new bits from its top.
#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
fn push(group: &mut Avx512Group, entries: __m512i, words: &mut [u8; 64]) -> usize {
    let overflow = _mm512_shldv_epi16(_mm512_setzero_si512(), group.high, entries);
    spill_and_push(group, _mm512_test_epi16_mask(overflow, overflow), entries, words)
}

#[inline]
#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
fn spill_and_push(
    group: &mut Avx512Group,
    full: __mmask32,
    entries: __m512i,
    words: &mut [u8; 64],
) -> usize {
    // Compressing straight to memory is many times slower on AMD.
    store512(words, reverse(_mm512_mask_compress_epi16(group.low, full, group.low)));
    let low = _mm512_mask_mov_epi16(group.low, full, group.high);
    let high = _mm512_mask_mov_epi16(group.high, full, _mm512_setzero_si512());
    group.high = _mm512_shldv_epi16(high, low, entries);
    group.low = _mm512_shldv_epi16(low, entries, entries);
    2 * full.count_ones() as usize
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
fn encode_wide<const GROUPS: usize, const REACH: usize>(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    let tables = [Avx512Table::load(&table.low), Avx512Table::load(&table.high)];
    let mut groups: [Avx512Group; GROUPS] =
        core::array::from_fn(|i| reverse_lanes(Avx512Group::load(lanes, i)));
    let mut ahead = lanes.ahead;
    let start = rows_backwards(32 * GROUPS, symbols, words, |row, window| {
        ahead.fetch::<3>();
        let mut end = WINDOW;
        for index in (0..GROUPS).step_by(2).rev() {
            let [first, second] = entries::<REACH>(tables, at(row, 32 * index));
            end -= push(&mut groups[index + 1], second, at_mut(window, end - 64));
            end -= push(&mut groups[index], first, at_mut(window, end - 64));
        }
        end
    });
    lanes.ahead = ahead;
    groups.into_iter().enumerate().for_each(|(i, group)| reverse_lanes(group).store(lanes, i));
    start
}

/// One group, of which only the first `LANES` lanes are live.
///
/// Here each row waits for the one before, so which lanes are full is known from a count of bits.
#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
fn encode_narrow<const LANES: usize>(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    let tables = [Avx512Table::load(&table.low), Avx512Table::load(&table.high)];
    let mut group = reverse_lanes(Avx512Group::load(lanes, 0));
    let mut bits = reverse(Avx512Group::high_bits::<LANES>(lanes));
    let start = rows_backwards(LANES, symbols, words, |row, window| {
        let mut padded = [0; 64];
        padded[..LANES].copy_from_slice(row);
        let [entries, _] = entries::<256>(tables, &padded);
        let before = bits;
        bits = _mm512_add_epi16(bits, _mm512_and_si512(entries, _mm512_set1_epi16(15)));
        let carries = _mm512_xor_si512(before, bits);
        let full =
            _mm512_mask_test_epi16_mask(u32::MAX << (32 - LANES), carries, _mm512_set1_epi16(16));
        WINDOW - spill_and_push(&mut group, full, entries, at_mut(window, WINDOW - 64))
    });
    reverse_lanes(group).store(lanes, 0);
    start
}
