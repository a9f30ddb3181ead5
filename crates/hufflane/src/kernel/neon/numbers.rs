//! Finding the lag at which bytes are most alike.

use core::arch::aarch64::*;

use crate::kernel::memory::load128;
use crate::kernel::{COST_RUN, at};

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
