//! Offsets, 16 at a time, with the list of recent ones in a register.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::kernel::memory::{load128, load512, store512};
use crate::kernel::{FAR_SYMBOLS, Offsets, RECENT_OFFSETS, WIDE_SYMBOL, at, portable};

#[inline]
fn load_words(words: [u32; 16]) -> __m512i {
    load512(at(words.map(u32::to_le_bytes).as_flattened(), 0))
}

#[inline]
fn words_of(vector: __m512i) -> [u32; 16] {
    let mut bytes = [0; 64];
    store512(&mut bytes, vector);
    from_fn(|word| u32::from_le_bytes(*at(&bytes, 4 * word)))
}

/// The next of `bytes` in each word that `mask` names, and 0 in the others.
#[inline]
#[target_feature(enable = "avx512vl,avx512vbmi2")]
fn expanded(mask: u16, bytes: &[u8]) -> __m512i {
    _mm512_cvtepu8_epi32(_mm_maskz_expand_epi8(mask, load128(at(bytes, 0))))
}

#[target_feature(enable = "avx512vl,avx512vbmi2,popcnt")]
pub fn resolve_offsets(state: &mut Offsets, symbols: &[u8], out: &mut [u32]) {
    const { assert!(RECENT_OFFSETS == 16) };
    let (chunks, rest) = symbols.as_chunks::<16>();
    let (whole, last) = out.split_at_mut(16 * chunks.len());
    let (counting, all) = (load_words(from_fn(|lane| lane as u32)), _mm512_set1_epi32);
    let Offsets { recent, mut lows, mut middles, mut uppers } = *state;
    let mut recent = load_words(recent);
    for (symbols, out) in chunks.iter().zip(whole.as_chunks_mut().0) {
        let bytes = load128(symbols);
        let is_new = _mm_cmpge_epu8_mask(bytes, _mm_set1_epi8(RECENT_OFFSETS as i8));
        let is_far = _mm_cmpge_epu8_mask(bytes, _mm_set1_epi8(FAR_SYMBOLS as i8));
        let symbols = _mm512_cvtepu8_epi32(bytes);
        let middle = expanded(is_far, middles);
        let far = _mm512_or_si512(
            _mm512_slli_epi32::<8>(_mm512_sub_epi32(symbols, all(FAR_SYMBOLS as i32))),
            middle,
        );
        let mut high = _mm512_mask_mov_epi32(
            _mm512_sub_epi32(symbols, all(RECENT_OFFSETS as i32)),
            is_far,
            far,
        );
        if let Some(uppers) = &mut uppers {
            let is_wide = _mm_cmpeq_epu8_mask(bytes, _mm_set1_epi8(WIDE_SYMBOL as i8));
            let (third, fourth) = (expanded(is_wide, uppers[0]), expanded(is_wide, uppers[1]));
            let upper =
                _mm512_or_si512(_mm512_slli_epi32::<8>(third), _mm512_slli_epi32::<16>(fourth));
            high = _mm512_mask_or_epi32(high, is_wide, upper, middle);
            let used = is_wide.count_ones() as usize;
            *uppers = [&uppers[0][used..], &uppers[1][used..]];
        }
        let listed = _mm512_slli_epi32::<8>(_mm512_mask_compress_epi32(high, is_new, high));
        let low = _mm512_cvtepu8_epi32(load128(at(lows, 0)));
        let listed = _mm512_add_epi32(_mm512_or_si512(listed, low), all(1));

        // How many are new up to each, less how far back it looks, is its place after `recent`.
        let mut counts = _mm_maskz_mov_epi8(is_new, _mm_set1_epi8(1));
        counts = _mm_add_epi8(counts, _mm_bslli_si128::<1>(counts));
        counts = _mm_add_epi8(counts, _mm_bslli_si128::<2>(counts));
        counts = _mm_add_epi8(counts, _mm_bslli_si128::<4>(counts));
        counts = _mm_add_epi8(counts, _mm_bslli_si128::<8>(counts));
        let places =
            _mm_add_epi8(_mm_mask_sub_epi8(counts, !is_new, counts, bytes), _mm_set1_epi8(15));
        *out = words_of(_mm512_permutex2var_epi32(recent, _mm512_cvtepu8_epi32(places), listed));

        let new = is_new.count_ones();
        recent =
            _mm512_permutex2var_epi32(recent, _mm512_add_epi32(counting, all(new as i32)), listed);
        (lows, middles) = (&lows[new as usize..], &middles[is_far.count_ones() as usize..]);
    }
    *state = Offsets { recent: words_of(recent), lows, middles, uppers };
    portable::resolve_offsets(state, rest, last);
}
