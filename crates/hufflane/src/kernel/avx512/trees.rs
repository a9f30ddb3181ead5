//! Trees: a merge is two expands, and a split two compresses.

use core::arch::x86_64::*;

use super::Avx512Table;
use crate::kernel::memory::{load_unaligned512, load512 as load, store512 as store};
use crate::kernel::trees::*;
use crate::kernel::{Prefetch, at, at_mut, portable};

macro_rules! with_instructions {
    ($($function:item)+) => {$(
        #[target_feature(enable = "avx512vbmi,avx512vbmi2,bmi1,bmi2,popcnt")]
        #[inline]
        $function
    )+};
}

type Wide = __m512i;
const WIDTH: usize = 64;

struct LeafTable([Wide; 2]);

impl LeafTable {
    with_instructions! {
        fn new(symbols: &[u8; 256]) -> Self {
            Self([load(at(symbols, 0)), load(at(symbols, 64))])
        }

        fn look_up<const BITS: usize>(&self, ranks: Wide) -> Wide {
            let [low, high] = self.0;
            if BITS < 7 {
                _mm512_permutexvar_epi8(ranks, low)
            } else {
                _mm512_permutex2var_epi8(low, ranks, high)
            }
        }
    }
}

leaf_kernels!();

with_instructions! {
    fn splat(byte: u8) -> Wide {
        _mm512_set1_epi8(byte as i8)
    }

    fn and(a: Wide, b: Wide) -> Wide {
        _mm512_and_si512(a, b)
    }

    fn or(a: Wide, b: Wide) -> Wide {
        _mm512_or_si512(a, b)
    }

    fn subtract(a: Wide, b: Wide) -> Wide {
        _mm512_sub_epi8(a, b)
    }

    fn max(a: Wide, b: Wide) -> Wide {
        _mm512_max_epu8(a, b)
    }

    fn shift(bytes: Wide, from: usize, to: usize) -> Wide {
        let count = _mm_cvtsi32_si128(from.abs_diff(to) as i32);
        if from > to { _mm512_srl_epi16(bytes, count) } else { _mm512_sll_epi16(bytes, count) }
    }

    pub fn merge_runs(
        bitmap: &[u8],
        runs: Runs,
        out: &mut [u8],
        ahead: &mut Prefetch,
    ) -> Option<usize> {
        if runs.is_left_single {
            return merge_steps::<true>(bitmap, runs, out, ahead, |&word, left, right, out| {
                let bits = u64::from_le_bytes(word);
                store(out, _mm512_mask_expand_epi8(load(left), bits, load_unaligned512(right)));
                bits.count_ones() as usize
            });
        }
        merge_steps::<false>(bitmap, runs, out, ahead, |&word, left, right, out| {
            let bits = u64::from_le_bytes(word);
            let left = load_unaligned512(left);
            let left = _mm512_mask_expand_epi8(left, !bits, left);
            store(out, _mm512_mask_expand_epi8(left, bits, load_unaligned512(right)));
            bits.count_ones() as usize
        })
    }

    pub fn mark_run(pivot: u8, ranks: &[u8], bitmap: &mut [u8]) -> usize {
        mark_steps(ranks, bitmap, |ranks| _mm512_cmpge_epu8_mask(load(ranks), splat(pivot)))
    }

    pub fn split_run(split: Split, ahead: &mut Prefetch) {
        match split.is_left_single {
            true => split_with::<true>(split, ahead),
            false => split_with::<false>(split, ahead),
        }
    }

    fn split_with<const IS_LEFT_SINGLE: bool>(split: Split, ahead: &mut Prefetch) {
        split_steps(split, ahead, |ranks, &word, left, right| {
            let (ranks, bits) = (load(ranks), u64::from_le_bytes(word));
            if !IS_LEFT_SINGLE {
                store(left, _mm512_mask_compress_epi8(ranks, !bits, ranks));
            }
            store(right, _mm512_mask_compress_epi8(ranks, bits, ranks));
            bits.count_ones() as usize
        })
    }

    pub fn permute(permutation: &Permutation, bytes: &[u8], out: &mut [u8]) {
        let table = Avx512Table::load(&permutation.images);
        let ((whole, rest), (steps, last)) = (bytes.as_chunks(), out.as_chunks_mut());
        for (bytes, out) in whole.iter().zip(steps) {
            let bytes = load(bytes);
            let images = match permutation.end {
                ..=128 => _mm512_mask_blend_epi8(
                    _mm512_movepi8_mask(bytes),
                    table.look_up::<128>(bytes),
                    bytes,
                ),
                _ => table.look_up::<256>(bytes),
            };
            store(out, images);
        }
        portable::permute(permutation, rest, last);
    }
}
