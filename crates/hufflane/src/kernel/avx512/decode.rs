//! Decoding rows.

use core::arch::x86_64::*;
use core::hint::black_box;

use super::{Avx512Group, Avx512Table, FEWEST_LANES, LOW_BYTES};
use crate::code::{DecodeTable, SLOT_BITS};
use crate::kernel::memory::{load512, prefetch_past, store512};
use crate::kernel::{Lanes, Progress, at, at_mut, portable, rows_forwards};

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    match (lanes.count, table.reach) {
        (..FEWEST_LANES, _) => portable::decode_rows(table, lanes, words, out),
        (8, _) => decode_narrow::<8>(table, lanes, words, out),
        (16, _) => decode_narrow::<16>(table, lanes, words, out),
        (32, _) => decode_narrow::<32>(table, lanes, words, out),
        (64, _) => decode_wide::<2, 256>(table, lanes, words, out),
        (128, _) => decode_wide::<4, 256>(table, lanes, words, out),
        (_, ..=64) => decode_wide::<8, 64>(table, lanes, words, out),
        (_, ..=128) => decode_wide::<8, 128>(table, lanes, words, out),
        _ => decode_wide::<8, 256>(table, lanes, words, out),
    }
}

/// A [`DecodeTable`] in registers.
#[derive(Clone, Copy)]
struct Slots {
    length: __m512i,
    base: __m512i,
    mask: __m512i,
    symbols: Avx512Table,
    /// Picks the low byte of each lane.
    low_bytes: __mmask64,
}

impl Slots {
    #[inline]
    fn load(table: &DecodeTable) -> Self {
        Self {
            length: load512(&table.length),
            base: load512(&table.base),
            mask: load512(&table.mask),
            symbols: Avx512Table::load(&table.symbols),
            // As a known constant it would be turned into an extra AND.
            low_bytes: black_box(0x5555_5555_5555_5555),
        }
    }

    /// The symbols that two groups start with. Packed into bytes, all 64 are looked up at once.
    #[inline]
    #[target_feature(enable = "avx512vbmi")]
    fn symbols<const REACH: usize>(self, first: Avx512Group, second: Avx512Group) -> __m512i {
        let low_bytes = load512(&LOW_BYTES);
        let slots = _mm512_permutex2var_epi8(first.low, low_bytes, second.low);
        let suffixes = _mm512_permutex2var_epi8(
            _mm512_srli_epi16::<{ SLOT_BITS as u32 }>(first.low),
            low_bytes,
            _mm512_srli_epi16::<{ SLOT_BITS as u32 }>(second.low),
        );
        let offsets = _mm512_and_si512(suffixes, _mm512_permutexvar_epi8(slots, self.mask));
        let ranks = _mm512_add_epi8(_mm512_permutexvar_epi8(slots, self.base), offsets);
        self.symbols.look_up::<REACH>(ranks)
    }

    #[inline]
    #[target_feature(enable = "avx512vbmi")]
    fn lengths(self, words: __m512i) -> __m512i {
        _mm512_maskz_permutexvar_epi8(self.low_bytes, words, self.length)
    }

    /// Drops each lane's code, refills the lanes that ran short, and returns the bytes taken.
    #[inline]
    #[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
    fn advance(self, group: &mut Avx512Group, words: &[u8; 64]) -> usize {
        let lengths = self.lengths(group.low);
        let low = _mm512_shrdv_epi16(group.low, group.high, lengths);
        let high = _mm512_srlv_epi16(group.high, lengths);
        let short = _mm512_testn_epi16_mask(high, high);
        group.high = _mm512_mask_mov_epi16(high, short, low);
        group.low = _mm512_mask_expand_epi16(low, short, load512(words));
        2 * short.count_ones() as usize
    }
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
fn decode_wide<const GROUPS: usize, const REACH: usize>(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let slots = Slots::load(table);
    let mut groups: [Avx512Group; GROUPS] =
        core::array::from_fn(|group| Avx512Group::load(lanes, group));
    let done = rows_forwards(32 * GROUPS, words, out, |window, row| {
        let mut taken = 0;
        prefetch_past(&window[..32 * GROUPS]);
        prefetch_past(row);
        for (index, [first, second]) in groups.as_chunks_mut().0.iter_mut().enumerate() {
            store512(at_mut(row, 64 * index), slots.symbols::<REACH>(*first, *second));
            taken += slots.advance(first, at(window, taken));
            taken += slots.advance(second, at(window, taken));
        }
        taken
    });
    groups.into_iter().enumerate().for_each(|(index, group)| group.store(lanes, index));
    done
}

/// One group, of which only the first `LANES` lanes are live.
///
/// Here each row waits for the one before. So the next lengths are looked up both in the lanes and
/// in the words before it is known which lanes run short, and that is known from a count of bits.
#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
fn decode_narrow<const LANES: usize>(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let slots = Slots::load(table);
    let mut group = Avx512Group::load(lanes, 0);
    let (mut lengths, mut high_bits) =
        (slots.lengths(group.low), Avx512Group::high_bits::<LANES>(lanes));
    let done = rows_forwards(LANES, words, out, |window, row| {
        let mut symbols = [0; 64];
        store512(&mut symbols, slots.symbols::<256>(group, group));
        row.copy_from_slice(&symbols[..LANES]);

        let short = _mm512_mask_cmpgt_epu16_mask(u32::MAX >> (32 - LANES), lengths, high_bits);
        high_bits = _mm512_and_si512(_mm512_sub_epi16(high_bits, lengths), _mm512_set1_epi16(15));
        let (low, words) =
            (_mm512_shrdv_epi16(group.low, group.high, lengths), load512(at(window, 0)));
        group.high = _mm512_mask_mov_epi16(_mm512_srlv_epi16(group.high, lengths), short, low);
        group.low = _mm512_mask_expand_epi16(low, short, words);
        lengths = _mm512_mask_expand_epi16(slots.lengths(low), short, slots.lengths(words));
        2 * short.count_ones() as usize
    });
    group.store(lanes, 0);
    done
}
