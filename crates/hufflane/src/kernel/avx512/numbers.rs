//! Finding the lag at which bytes are most alike, and summing at one.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::kernel::memory::{load512, prefetch_past, store512};
use crate::kernel::patterns::{carries, shifted};
use crate::kernel::{at, at_mut, compiled};

/// From this lag on, whole rows are added at once.
const ROWS_FROM: usize = 32;
static CARRIES: [[u8; 64]; ROWS_FROM] = carries();

static BIT_LENGTHS: [[u8; 64]; 2] = {
    let (mut lengths, mut distance) = ([[0; 64]; 2], 1_usize);
    while distance < 128 {
        lengths[distance / 64][distance % 64] = distance.ilog2() as u8 + 1;
        distance += 1;
    }
    lengths
};

#[target_feature(enable = "avx512vbmi")]
pub fn lag_costs(data: &[u8], starts: &[usize], lags: &[usize], costs: &mut [u32]) {
    let [low, high] = BIT_LENGTHS.each_ref().map(load512);
    let add = |sums: __m512i, run: __m512i, before: &[u8; 64]| -> __m512i {
        let distance = _mm512_abs_epi8(_mm512_sub_epi8(run, load512(before)));
        let lengths = _mm512_permutex2var_epi8(low, distance, high);
        // A distance of 128 wraps to entry 0, and is the only one that is negative.
        let sums = _mm512_add_epi8(sums, lengths);
        _mm512_mask_add_epi8(sums, _mm512_movepi8_mask(distance), sums, _mm512_set1_epi8(8))
    };
    for (costs, lags) in costs.chunks_mut(4).zip(lags.chunks(4)) {
        let lags: [usize; 4] = from_fn(|index| lags[index.min(lags.len() - 1)]);
        let mut sums = [_mm512_setzero_si512(); 4];
        for &start in starts {
            let run = load512(at(data, start));
            for (sums, lag) in sums.iter_mut().zip(lags).take(costs.len()) {
                *sums = add(*sums, run, at(data, start - lag));
            }
        }
        for (cost, sums) in costs.iter_mut().zip(sums) {
            *cost = _mm512_reduce_add_epi64(_mm512_sad_epu8(sums, _mm512_setzero_si512())) as u32;
        }
    }
}

#[target_feature(enable = "avx512vbmi")]
pub fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) {
    match (width, lag) {
        (_, ROWS_FROM..) => compiled::running_sums(width, lag, terms, sums),
        (1, 1) => within_vectors::<1, 1>(lag, terms, sums),
        (1, _) => within_vectors::<1, 0>(lag, terms, sums),
        (2, 2) => within_vectors::<2, 2>(lag, terms, sums),
        (2, 4) => within_vectors::<2, 4>(lag, terms, sums),
        (2, _) => within_vectors::<2, 0>(lag, terms, sums),
        (4, 4) => within_vectors::<4, 4>(lag, terms, sums),
        (4, _) => within_vectors::<4, 0>(lag, terms, sums),
        (_, 8) => within_vectors::<8, 8>(lag, terms, sums),
        _ => within_vectors::<8, 0>(lag, terms, sums),
    }
}

/// Adds a vector to itself moved up by 1, 2, 4 and more lags, and then the last sums before it.
/// The commonest lags, which are powers of two, are given as `LAG`; for the others that is 0.
#[target_feature(enable = "avx512vbmi")]
fn within_vectors<const WIDTH: usize, const LAG: usize>(lag: usize, terms: &[u8], sums: &mut [u8]) {
    let lag = if LAG > 0 { LAG } else { lag };
    let add = |a: __m512i, b: __m512i| -> __m512i {
        match WIDTH {
            1 => _mm512_add_epi8(a, b),
            2 => _mm512_add_epi16(a, b),
            4 => _mm512_add_epi32(a, b),
            _ => _mm512_add_epi64(a, b),
        }
    };
    let shift = |vector: __m512i, by: usize| -> __m512i {
        let indices = load512(shifted(by));
        add(vector, _mm512_maskz_permutexvar_epi8(!_mm512_movepi8_mask(indices), indices, vector))
    };
    let (carry, sums) = (load512(&CARRIES[lag]), &mut sums[..terms.len()]);
    // From here on each store is to one cache line.
    let head = terms.len().min(64 + sums.as_ptr().addr().wrapping_neg() % 64 / WIDTH * WIDTH);
    let within = |terms: &[u8; 64]| -> __m512i {
        let mut vector = shift(shift(load512(terms), lag), 2 * lag);
        for step in 2..(64 / WIDTH).ilog2() {
            vector = if lag << step < 64 { shift(vector, lag << step) } else { vector };
        }
        vector
    };
    let mut done = 0;
    if terms.len() >= 128 {
        let first = within(at(terms, 0));
        store512(at_mut(sums, 0), first);
        store512(
            at_mut(sums, 64),
            add(within(at(terms, 64)), _mm512_permutexvar_epi8(carry, first)),
        );
        let mut last = _mm512_permutexvar_epi8(carry, load512(at(sums, head - 64)));
        for (terms, sums) in terms[head..].as_chunks().0.iter().zip(sums[head..].as_chunks_mut().0)
        {
            let vector = within(terms);
            prefetch_past(sums);
            store512(sums, add(vector, last));
            // If the lag divides the vector, what is carried repeats, and need not wait for a shuffle.
            last = if LAG > 0 {
                add(last, _mm512_permutexvar_epi8(carry, vector))
            } else {
                _mm512_permutexvar_epi8(carry, add(vector, last))
            };
        }
        done = terms.len() - (terms.len() - head) % 64;
    }
    compiled::finish_sums(WIDTH, lag, terms, sums, done);
}
