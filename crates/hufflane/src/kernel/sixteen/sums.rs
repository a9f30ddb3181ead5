//! Running sums at a lag that is shorter than a vector.

use core::array::from_fn;

use super::instructions::{Vector, add, shuffle, splat};
use crate::kernel::compiled;
use crate::kernel::memory::{LINE_BYTES, load128, prefetch_past, store128};
use crate::kernel::patterns::{carries, shifted};

/// From this lag on, whole rows are added at once.
const ROWS_FROM: usize = 9;
static CARRIES: [[u8; 16]; ROWS_FROM] = carries();

with_instructions! {
    pub fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) {
        match (width, lag) {
            (_, ROWS_FROM..) => compiled::running_sums(width, lag, terms, sums),
            (1, 1) => within_vectors::<1, 1>(lag, terms, sums),
            (1, _) => within_vectors::<1, 0>(lag, terms, sums),
            (2, 2) => within_vectors::<2, 2>(lag, terms, sums),
            (2, 4) => within_vectors::<2, 4>(lag, terms, sums),
            (2, _) => within_vectors::<2, 0>(lag, terms, sums),
            (4, 4) => within_vectors::<4, 4>(lag, terms, sums),
            (4, _) => within_vectors::<4, 8>(lag, terms, sums),
            _ => within_vectors::<8, 8>(lag, terms, sums),
        }
    }

    /// Sums each vector at `lag`, as if nothing came before it. The steps move it up by 1, 2, 4 and 8 lags.
    pub(super) fn summed<const WIDTH: usize>(mut vector: Vector, lag: usize, steps: u32) -> Vector {
        for step in 0..steps {
            vector = add::<WIDTH>(vector, shuffle(vector, load128(shifted(lag << step))));
        }
        vector
    }

    /// The commonest lags, which are powers of two, are given as `LAG`. For the others that is 0, and
    /// they span two elements at least.
    fn within_vectors<const WIDTH: usize, const LAG: usize>(lag: usize, terms: &[u8], sums: &mut [u8]) {
        let (lag, shortest) = if LAG > 0 { (LAG, LAG) } else { (lag, 2 * WIDTH) };
        let (carry, mut last) = (load128(&CARRIES[lag]), splat(0));
        let lines = terms.as_chunks::<LINE_BYTES>().0;
        for (terms, sums) in lines.iter().zip(sums.as_chunks_mut::<LINE_BYTES>().0) {
            prefetch_past(sums);
            let terms: [Vector; LINE_BYTES / 16] = from_fn(|index| load128(&terms.as_chunks().0[index]));
            for (terms, sums) in terms.into_iter().zip(sums.as_chunks_mut().0) {
                let vector = summed::<WIDTH>(terms, lag, (16 / shortest).ilog2());
                store128(sums, add::<WIDTH>(vector, last));
                // If the lag divides the vector, what is carried repeats, and need not wait for a shuffle.
                last = if LAG > 0 {
                    add::<WIDTH>(last, shuffle(vector, carry))
                } else {
                    shuffle(add::<WIDTH>(vector, last), carry)
                };
            }
        }
        compiled::finish_sums(WIDTH, lag, terms, sums, lines.len() * LINE_BYTES);
    }
}
