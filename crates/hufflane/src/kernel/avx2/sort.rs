//! Ranking the bytes that occur.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::code::Keys;
use crate::kernel::memory::{load_keys256, store_keys256};
use crate::kernel::network::merge_all;

#[inline]
#[target_feature(enable = "avx2")]
fn flip<const FLIP: usize>(keys: __m256i) -> __m256i {
    _mm256_permutevar8x32_epi32(keys, load_keys256(&from_fn(|index| (index ^ FLIP) as u32)))
}

/// Orders each key against the one whose index differs by the bits of `FLIP`.
#[inline]
#[target_feature(enable = "avx2")]
fn step<const FLIP: usize>(keys: __m256i) -> __m256i {
    let others = flip::<FLIP>(keys);
    let (lesser, greater) = (_mm256_min_epu32(keys, others), _mm256_max_epu32(keys, others));
    match FLIP {
        1 => _mm256_blend_epi32::<0xAA>(lesser, greater),
        2 | 3 => _mm256_blend_epi32::<0xCC>(lesser, greater),
        _ => _mm256_blend_epi32::<0xF0>(lesser, greater),
    }
}

#[target_feature(enable = "avx2")]
pub fn sort_keys(keys: &mut Keys, len: usize) {
    let vectors = &mut keys.as_chunks_mut::<8>().0[..len.div_ceil(8)];
    for keys in &mut *vectors {
        let fours = step::<1>(step::<3>(step::<1>(load_keys256(keys))));
        store_keys256(keys, step::<1>(step::<2>(step::<7>(fours))));
    }
    let order = |low: &mut [u32; 8], high: &mut [u32; 8], other: __m256i| {
        let own = load_keys256(low);
        store_keys256(low, _mm256_min_epu32(own, other));
        store_keys256(high, _mm256_max_epu32(own, other));
    };
    merge_all(
        vectors,
        |low, high| {
            order(low, high, flip::<7>(load_keys256(high)));
            store_keys256(high, flip::<7>(load_keys256(high)));
        },
        |low, high| order(low, high, load_keys256(high)),
        |keys| store_keys256(keys, step::<1>(step::<2>(step::<4>(load_keys256(keys))))),
    );
}
