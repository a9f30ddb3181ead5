//! Finding the lag at which bytes are most alike, and summing at one.

use core::arch::x86_64::*;
use core::array::from_fn;

use super::both_halves;
use crate::kernel::memory::{load128, load256, store128};
use crate::kernel::patterns::{BIT_LENGTHS, carries, shifted};
use crate::kernel::{at, compiled};

/// From this lag on, whole rows are added at once.
const ROWS_FROM: usize = 8;
static CARRIES: [[u8; 16]; ROWS_FROM] = carries();

#[target_feature(enable = "avx2")]
pub fn lag_costs(data: &[u8], starts: &[usize], lags: &[usize], costs: &mut [u32]) {
    let (low, high, zero) =
        (both_halves(&BIT_LENGTHS[0]), both_halves(&BIT_LENGTHS[1]), _mm256_setzero_si256());
    for (cost, &lag) in costs.iter_mut().zip(lags) {
        let mut sums = [zero; 2];
        for &start in starts {
            let (run, before) = (at::<64>(data, start), at::<64>(data, start - lag));
            for (sums, half) in sums.iter_mut().zip([0, 32]) {
                let distance = _mm256_abs_epi8(_mm256_sub_epi8(
                    load256(at(run, half)),
                    load256(at(before, half)),
                ));
                let top = _mm256_and_si256(_mm256_srli_epi16::<4>(distance), _mm256_set1_epi8(15));
                let lengths = _mm256_max_epu8(
                    _mm256_shuffle_epi8(low, distance),
                    _mm256_shuffle_epi8(high, top),
                );
                *sums = _mm256_add_epi8(*sums, lengths);
            }
        }
        let fours =
            _mm256_add_epi64(_mm256_sad_epu8(sums[0], zero), _mm256_sad_epu8(sums[1], zero));
        let twos =
            _mm_add_epi64(_mm256_castsi256_si128(fours), _mm256_extracti128_si256::<1>(fours));
        *cost = (_mm_cvtsi128_si64(twos) + _mm_extract_epi64::<1>(twos)) as u32;
    }
}

#[target_feature(enable = "avx2")]
pub fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) {
    match width {
        _ if lag >= ROWS_FROM => compiled::running_sums(width, lag, terms, sums),
        1 => within_vectors::<1>(lag, terms, sums),
        2 => within_vectors::<2>(lag, terms, sums),
        _ => within_vectors::<4>(lag, terms, sums),
    }
}

/// Adds 16 bytes to themselves moved up by 1, 2, 4 and 8 lags, and then the last sums before them.
/// Shuffles do not cross the halves of a wider register.
#[target_feature(enable = "avx2")]
fn within_vectors<const WIDTH: usize>(lag: usize, terms: &[u8], sums: &mut [u8]) {
    let add = |a: __m128i, b: __m128i| -> __m128i {
        match WIDTH {
            1 => _mm_add_epi8(a, b),
            2 => _mm_add_epi16(a, b),
            _ => _mm_add_epi32(a, b),
        }
    };
    let shifts: [__m128i; 4] = from_fn(|step| load128(shifted(lag << step)));
    let (carry, mut last) = (load128(&CARRIES[lag]), _mm_setzero_si128());
    for (terms, sums) in terms.as_chunks().0.iter().zip(sums.as_chunks_mut().0) {
        let steps = shifts[..(16 / WIDTH).ilog2() as usize].iter();
        let vector = steps
            .fold(load128(terms), |vector, &shift| add(vector, _mm_shuffle_epi8(vector, shift)));
        last = add(vector, _mm_shuffle_epi8(last, carry));
        store128(sums, last);
    }
    compiled::finish_sums(WIDTH, lag, terms, sums, terms.len() & !15);
}
