//! Finding the lag at which bytes are most alike.

use core::arch::wasm32::*;

use crate::kernel::memory::load128;
use crate::kernel::patterns::BIT_LENGTHS;
use crate::kernel::{COST_RUN, at};

pub fn lag_costs(data: &[u8], starts: &[usize], lags: &[usize], costs: &mut [u32]) {
    let [of_low, of_high] = BIT_LENGTHS.each_ref().map(load128);
    for (cost, &lag) in costs.iter_mut().zip(lags) {
        let mut sums = u16x8_splat(0);
        for &start in starts {
            let (run, before) = (at::<COST_RUN>(data, start), at::<COST_RUN>(data, start - lag));
            let mut bits = u8x16_splat(0);
            for (run, before) in run.as_chunks().0.iter().zip(before.as_chunks().0) {
                let distance = i8x16_abs(u8x16_sub(load128(run), load128(before)));
                // A distance from 16 on is past the first table, and gives 0 there.
                let (low, high) = (
                    u8x16_swizzle(of_low, distance),
                    u8x16_swizzle(of_high, u8x16_shr(distance, 4)),
                );
                bits = u8x16_add(bits, v128_or(low, high));
            }
            sums = u16x8_add(sums, u16x8_extadd_pairwise_u8x16(bits));
        }
        let sums = u32x4_extadd_pairwise_u16x8(sums);
        let halves = u64x2_extract_lane::<0>(sums) + u64x2_extract_lane::<1>(sums);
        *cost = (halves + (halves >> 32)) as u32;
    }
}
