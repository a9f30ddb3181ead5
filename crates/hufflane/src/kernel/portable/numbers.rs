//! Finding the lag at which bytes are most alike, and summing at one.

use crate::kernel::{COST_RUN, at, compiled};

/// For each lag, the sum of [`compiled::byte_cost`] between each byte of the runs at `starts` and
/// the byte that far before it. There are at most 31 starts, and none is below a lag.
pub fn lag_costs(data: &[u8], starts: &[usize], lags: &[usize], costs: &mut [u32]) {
    for (cost, &lag) in costs.iter_mut().zip(lags) {
        let mut sums = [0_u8; COST_RUN];
        for &start in starts {
            let (run, before) = (at::<COST_RUN>(data, start), at::<COST_RUN>(data, start - lag));
            for (sum, (&a, &b)) in sums.iter_mut().zip(run.iter().zip(before)) {
                *sum += compiled::byte_cost(a, b);
            }
        }
        *cost = sums.iter().map(|&sum| u32::from(sum)).sum();
    }
}

/// Each element of `sums` becomes that of `terms` plus the sum `lag` bytes before it, if any. The
/// elements have `width` bytes, and `lag` is a multiple of that and not 0.
pub fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) {
    compiled::running_sums(width, lag, terms, sums);
}
