//! Finding the lag at which bytes are most alike.

use core::arch::x86_64::*;

use super::both_halves;
use crate::kernel::at;
use crate::kernel::memory::load256;
use crate::kernel::patterns::BIT_LENGTHS;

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
