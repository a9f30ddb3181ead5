//! Finding the lag at which bytes are most alike, and summing at one.

use core::arch::aarch64::*;
use core::array::from_fn;

use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::{carries, shifted};
use crate::kernel::{COST_RUN, at, compiled};

/// From this lag on, whole rows are added at once.
const ROWS_FROM: usize = 8;
static CARRIES: [[u8; 16]; ROWS_FROM] = carries();

#[target_feature(enable = "neon")]
pub fn lag_costs(data: &[u8], starts: &[usize], lags: &[usize], costs: &mut [u32]) {
    for (cost, &lag) in costs.iter_mut().zip(lags) {
        let mut leading_zeros = vdupq_n_u16(0);
        for &start in starts {
            let (run, before) = (at::<COST_RUN>(data, start), at::<COST_RUN>(data, start - lag));
            for (run, before) in run.as_chunks().0.iter().zip(before.as_chunks().0) {
                let distance =
                    vabsq_s8(vreinterpretq_s8_u8(vsubq_u8(load128(run), load128(before))));
                leading_zeros = vpadalq_u8(leading_zeros, vclzq_u8(vreinterpretq_u8_s8(distance)));
            }
        }
        *cost = (8 * COST_RUN * starts.len()) as u32 - vaddlvq_u16(leading_zeros);
    }
}

#[target_feature(enable = "neon")]
pub fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) {
    match width {
        _ if lag >= ROWS_FROM => compiled::running_sums(width, lag, terms, sums),
        1 => within_vectors::<1>(lag, terms, sums),
        2 => within_vectors::<2>(lag, terms, sums),
        _ => within_vectors::<4>(lag, terms, sums),
    }
}

/// Adds a vector to itself moved up by 1, 2, 4 and 8 lags, and then the last sums before it.
#[target_feature(enable = "neon")]
fn within_vectors<const WIDTH: usize>(lag: usize, terms: &[u8], sums: &mut [u8]) {
    let add = |a: uint8x16_t, b: uint8x16_t| -> uint8x16_t {
        match WIDTH {
            1 => vaddq_u8(a, b),
            2 => vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))),
            _ => vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b))),
        }
    };
    let shifts: [uint8x16_t; 4] = from_fn(|step| load128(shifted(lag << step)));
    let (carry, mut last) = (load128(&CARRIES[lag]), vdupq_n_u8(0));
    for (terms, sums) in terms.as_chunks().0.iter().zip(sums.as_chunks_mut().0) {
        let steps = shifts[..(16 / WIDTH).ilog2() as usize].iter();
        let vector =
            steps.fold(load128(terms), |vector, &shift| add(vector, vqtbl1q_u8(vector, shift)));
        last = add(vector, vqtbl1q_u8(last, carry));
        store128(sums, last);
    }
    compiled::finish_sums(WIDTH, lag, terms, sums, terms.len() & !15);
}
