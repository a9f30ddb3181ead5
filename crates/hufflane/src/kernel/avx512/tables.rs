//! Building tables one code length at a time, with no branch on the symbols.

use core::arch::x86_64::*;

use super::{COUNTING, LOW_BYTES};
use crate::code::{
    Census, CodeLengths, DecodeTable, EncodeTable, MAX_CODE_BITS, SLOT_BITS, SLOT_OF_PLACE,
    slots_filled,
};
use crate::kernel::memory::{load128, load512, store512};
use crate::kernel::{at, at_mut};

#[inline]
#[target_feature(enable = "avx512bw")]
fn having(lengths: &[u8; 64], length: usize) -> u64 {
    _mm512_cmpeq_epi8_mask(load512(lengths), _mm512_set1_epi8(length as i8))
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn counting_from(first: usize) -> __m512i {
    _mm512_add_epi8(load512(&COUNTING), _mm512_set1_epi8(first as i8))
}

/// The first or second half of 64 bytes, as words.
#[inline]
#[target_feature(enable = "avx512bw")]
fn halves(bytes: __m512i) -> [__m512i; 2] {
    [
        _mm512_cvtepu8_epi16(_mm512_castsi512_si256(bytes)),
        _mm512_cvtepu8_epi16(_mm512_extracti64x4_epi64::<1>(bytes)),
    ]
}

/// The low bytes of `words << left >> right`, where the counts are bytes too.
#[inline]
#[target_feature(enable = "avx512vbmi")]
fn shift_bytes(bytes: __m512i, left: __m512i, right: __m512i) -> __m512i {
    let (words, left, right) = (halves(bytes), halves(left), halves(right));
    let shift = |half: usize| -> __m512i {
        _mm512_srlv_epi16(_mm512_sllv_epi16(words[half], left[half]), right[half])
    };
    _mm512_permutex2var_epi8(shift(0), load512(&LOW_BYTES), shift(1))
}

#[target_feature(enable = "avx512bw,popcnt")]
pub fn census(lengths: &[u8; 256], len: usize) -> Census {
    let mut census = Census::default();
    for lengths in &lengths.as_chunks().0[..len.div_ceil(64)] {
        for (length, codes) in census.iter_mut().enumerate().skip(1) {
            *codes += having(lengths, length).count_ones() as usize;
        }
    }
    census
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn decode_table(code: &CodeLengths) -> DecodeTable {
    let (mut listed, mut count) = ([0; 256 + 64], 0);
    for (quarter, &bits) in code.symbols().0.iter().enumerate() {
        let symbols = counting_from(64 * quarter);
        store512(at_mut(&mut listed, count), _mm512_mask_compress_epi8(symbols, bits, symbols));
        count += bits.count_ones() as usize;
    }

    let zero = _mm512_setzero_si512();
    let (mut symbols, mut rank, mut place, mut reach) = ([0; 256 + 64], 0, 0, 0);
    let (mut lengths, mut first_ranks, mut first_places) =
        (_mm512_set1_epi8(SLOT_BITS as i8), zero, load512(&COUNTING));
    for length in code.range() {
        let slots = slots_filled(length, code.census()[length]);
        let own = (((1_u128 << slots) - 1) << place) as u64;
        lengths = _mm512_mask_set1_epi8(lengths, own, length as i8);
        first_ranks = _mm512_mask_set1_epi8(first_ranks, own, rank as i8);
        first_places = _mm512_mask_set1_epi8(first_places, own, place as i8);
        reach = reach.max(rank + (slots << length >> SLOT_BITS));
        place += slots;
        for (lengths, listed) in code.rows().iter().zip(listed.as_chunks().0) {
            let members = having(lengths, length);
            store512(
                at_mut(&mut symbols, rank),
                _mm512_mask_compress_epi8(zero, members, load512(listed)),
            );
            rank += members.count_ones() as usize;
        }
    }

    let own_places = _mm512_sub_epi8(load512(&COUNTING), first_places);
    let steps = shift_bytes(own_places, lengths, _mm512_set1_epi8(SLOT_BITS as i8));
    let masks = load128(&core::array::from_fn(|length| {
        ((1_u32 << length.saturating_sub(SLOT_BITS)) - 1) as u8
    }));
    let by_slot = |by_place: __m512i| -> [u8; 64] {
        let mut bytes = [0; 64];
        store512(&mut bytes, _mm512_permutexvar_epi8(load512(&SLOT_OF_PLACE), by_place));
        bytes
    };
    DecodeTable {
        length: by_slot(lengths),
        base: by_slot(_mm512_add_epi8(first_ranks, steps)),
        mask: by_slot(_mm512_shuffle_epi8(_mm512_broadcast_i32x4(masks), lengths)),
        symbols: *at(&symbols, 0),
        reach,
    }
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2,popcnt")]
pub fn encode_table(code: &CodeLengths) -> EncodeTable {
    let zero = _mm512_setzero_si512();
    let (mut lows, mut highs, mut given) = ([0; 256 + 64], [0; 256 + 64], [0; MAX_CODE_BITS + 1]);
    for (row, lengths) in code.rows().iter().enumerate() {
        let (mut indices, mut first_places, mut place) = (zero, zero, 0);
        for length in code.range() {
            let members = having(lengths, length);
            let own =
                _mm512_mask_expand_epi8(load512(lengths), members, counting_from(given[length]));
            indices = _mm512_mask_mov_epi8(indices, members, own);
            first_places = _mm512_mask_set1_epi8(first_places, members, place as i8);
            given[length] += members.count_ones() as usize;
            place += slots_filled(length, code.census()[length]);
        }
        let lengths = load512(lengths);
        let steps = shift_bytes(indices, _mm512_set1_epi8(SLOT_BITS as i8), lengths);
        let slots =
            _mm512_permutexvar_epi8(_mm512_add_epi8(first_places, steps), load512(&SLOT_OF_PLACE));
        let (slots, indices, lengths) = (halves(slots), halves(indices), halves(lengths));
        let entries = |half: usize| -> __m512i {
            let codes = _mm512_or_si512(
                slots[half],
                _mm512_slli_epi16::<{ SLOT_BITS as u32 }>(indices[half]),
            );
            _mm512_shrdv_epi16(zero, codes, lengths[half])
        };
        let entries = [0, 1].map(|half| _mm512_or_si512(entries(half), lengths[half]));
        for (bytes, byte) in [(&mut lows, 0), (&mut highs, 1)] {
            let picks = _mm512_add_epi8(load512(&LOW_BYTES), _mm512_set1_epi8(byte));
            store512(
                at_mut(bytes, 64 * row),
                _mm512_permutex2var_epi8(entries[0], picks, entries[1]),
            );
        }
    }

    let mut table = EncodeTable { low: [0; 256], high: [0; 256], reach: code.symbols().end() };
    let mut count = 0;
    for (quarter, &bits) in code.symbols().0.iter().enumerate() {
        for (by_symbol, listed) in [(&mut table.low, &lows), (&mut table.high, &highs)] {
            store512(
                at_mut(by_symbol, 64 * quarter),
                _mm512_mask_expand_epi8(zero, bits, load512(at(listed, count))),
            );
        }
        count += bits.count_ones() as usize;
    }
    table
}
