//! Ranking the bytes that occur.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::code::{Counts, Keys, SymbolSet};
use crate::kernel::memory::{load_keys512, store_keys512};
use crate::kernel::network::merge_all;

#[target_feature(enable = "avx512f,popcnt")]
pub fn list_keys(counts: &Counts, keys: &mut Keys) -> SymbolSet {
    let (mut present, mut distinct) = (SymbolSet::default(), 0);
    let counting = load_keys512(&from_fn(|index| index as u32));
    for (row, counts) in counts.as_chunks().0.iter().enumerate() {
        let counts = load_keys512(counts);
        let occurs = _mm512_test_epi32_mask(counts, counts);
        let listed = _mm512_mask_compress_epi32(counts, occurs, counts);
        let highs = _mm512_slli_epi32::<8>(_mm512_xor_si512(listed, _mm512_set1_epi32(-1)));
        let numbers = _mm512_add_epi32(counting, _mm512_set1_epi32(distinct as i32));
        let live = ((1_u32 << occurs.count_ones()) - 1) as u16;
        let room = keys[distinct..].first_chunk_mut().expect("the keys have slack");
        store_keys512(room, _mm512_mask_or_epi32(_mm512_set1_epi32(-1), live, highs, numbers));
        distinct += occurs.count_ones() as usize;
        present.0[row / 4] |= u64::from(occurs) << (row % 4 * 16);
    }
    present
}

#[inline]
#[target_feature(enable = "avx512f")]
fn flip<const FLIP: usize>(keys: __m512i) -> __m512i {
    _mm512_permutexvar_epi32(load_keys512(&from_fn(|index| (index ^ FLIP) as u32)), keys)
}

/// Orders each key against the one whose index differs by the bits of `FLIP`.
#[inline]
#[target_feature(enable = "avx512f")]
fn step<const FLIP: usize>(keys: __m512i) -> __m512i {
    let (others, later) =
        (flip::<FLIP>(keys), [0xAAAA, 0xCCCC, 0xF0F0, 0xFF00][FLIP.ilog2() as usize]);
    _mm512_mask_max_epu32(_mm512_min_epu32(keys, others), later, keys, others)
}

#[target_feature(enable = "avx512f")]
pub fn sort_keys(keys: &mut Keys, len: usize) {
    let vectors = &mut keys.as_chunks_mut::<16>().0[..len.div_ceil(16)];
    for keys in &mut *vectors {
        let fours = step::<1>(step::<3>(step::<1>(load_keys512(keys))));
        let eights = step::<1>(step::<2>(step::<7>(fours)));
        store_keys512(keys, step::<1>(step::<2>(step::<4>(step::<15>(eights)))));
    }
    let order = |low: &mut [u32; 16], high: &mut [u32; 16], other: __m512i| {
        let own = load_keys512(low);
        store_keys512(low, _mm512_min_epu32(own, other));
        store_keys512(high, _mm512_max_epu32(own, other));
    };
    merge_all(
        vectors,
        |low, high| {
            order(low, high, flip::<15>(load_keys512(high)));
            store_keys512(high, flip::<15>(load_keys512(high)));
        },
        |low, high| order(low, high, load_keys512(high)),
        |keys| store_keys512(keys, step::<1>(step::<2>(step::<4>(step::<8>(load_keys512(keys)))))),
    );
}
