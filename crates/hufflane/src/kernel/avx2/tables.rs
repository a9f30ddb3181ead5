//! Counting code lengths, and listing the bytes that occur.

use core::arch::x86_64::*;

use crate::bits::BIT_POSITIONS;
use crate::code::{Census, Counts, Keys, SymbolSet};
use crate::kernel::memory::{load_keys256, load256, store_keys256};

#[target_feature(enable = "avx2,popcnt")]
pub fn census(lengths: &[u8; 256], len: usize) -> Census {
    let mut census = Census::default();
    for lengths in &lengths.as_chunks().0[..len.div_ceil(32)] {
        for (length, codes) in census.iter_mut().enumerate().skip(1) {
            let members = _mm256_cmpeq_epi8(load256(lengths), _mm256_set1_epi8(length as i8));
            *codes += _mm256_movemask_epi8(members).count_ones() as usize;
        }
    }
    census
}

#[target_feature(enable = "avx2,popcnt")]
pub fn list_keys(counts: &Counts, keys: &mut Keys) -> SymbolSet {
    let (mut present, mut distinct) = ([[0; 8]; 4], 0);
    let (counting, ones) = (load_keys256(&[0, 1, 2, 3, 4, 5, 6, 7]), _mm256_set1_epi32(-1));
    let mut store = |place: usize, eight: __m256i| {
        store_keys256(keys[place..].first_chunk_mut().expect("keys have slack"), eight);
    };
    for (counts, members) in counts.as_chunks().0.iter().zip(present.as_flattened_mut()) {
        let counts = load_keys256(counts);
        let absent = _mm256_cmpeq_epi32(counts, _mm256_setzero_si256());
        *members = !_mm256_movemask_ps(_mm256_castsi256_ps(absent)) as u8;
        let positions = _mm_cvtsi64_si128(BIT_POSITIONS[usize::from(*members)] as i64);
        let listed = _mm256_permutevar8x32_epi32(counts, _mm256_cvtepu8_epi32(positions));
        let places = _mm256_add_epi32(counting, _mm256_set1_epi32(distinct as i32));
        let rarities = _mm256_slli_epi32::<8>(_mm256_xor_si256(listed, ones));
        store(distinct, _mm256_or_si256(rarities, places));
        distinct += members.count_ones() as usize;
    }
    store(distinct, ones);
    SymbolSet(present.map(u64::from_le_bytes))
}
