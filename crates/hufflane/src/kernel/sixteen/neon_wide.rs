//! The widest vector on aarch64, which has one half. `avx2_wide.rs` says what each function does.

use core::arch::aarch64::*;

pub use super::instructions::{Vector as Wide, shuffle, splat, subtract};
use crate::kernel::at;
pub use crate::kernel::memory::{load128 as load, store128 as store};
use crate::kernel::neon::{NeonTable, load512};
use crate::kernel::patterns::NibbleSet;

pub const WIDTH: usize = 16;

pub struct LeafTable([uint8x16x4_t; 2]);

impl LeafTable {
    with_instructions! {
        pub fn new(symbols: &[u8; 256]) -> Self {
            Self([load512(at(symbols, 0)), load512(at(symbols, 64))])
        }

        /// A table of fewer registers takes fewer steps.
        pub fn look_up<const BITS: usize>(&self, ranks: Wide) -> Wide {
            let [low, high] = self.0;
            match BITS {
                ..=4 => vqtbl1q_u8(low.0, ranks),
                5 => vqtbl2q_u8(uint8x16x2_t(low.0, low.1), ranks),
                6 => vqtbl4q_u8(low, ranks),
                _ => vqtbx4q_u8(vqtbl4q_u8(low, ranks), high, subtract(ranks, splat(64))),
            }
        }
    }
}

/// A table of `16 * ROWS` bytes. Any higher index gives 0.
pub struct ByteTable<const ROWS: usize>(NeonTable);

impl<const ROWS: usize> ByteTable<ROWS> {
    with_instructions! {
        pub fn new(table: &[u8; 256]) -> Self {
            Self(NeonTable::new(table, 16 * ROWS))
        }

        pub fn look_up(&self, indices: Wide) -> Wide {
            self.0.look_up(indices)
        }
    }
}

with_instructions! {
    pub fn of_halves<'a>(start: usize, half: impl Fn(usize) -> &'a [u8; 16]) -> Wide {
        load(half(start))
    }

    pub fn and(a: Wide, b: Wide) -> Wide {
        vandq_u8(a, b)
    }

    pub fn or(a: Wide, b: Wide) -> Wide {
        vorrq_u8(a, b)
    }

    pub fn xor(a: Wide, b: Wide) -> Wide {
        veorq_u8(a, b)
    }

    pub fn add(a: Wide, b: Wide) -> Wide {
        vaddq_u8(a, b)
    }

    pub fn max(a: Wide, b: Wide) -> Wide {
        vmaxq_u8(a, b)
    }

    pub fn shift(bytes: Wide, from: usize, to: usize) -> Wide {
        vshlq_u8(bytes, vdupq_n_s8(to as i8 - from as i8))
    }

    pub fn shuffle_over(others: Wide, table: Wide, indices: Wide) -> Wide {
        vqtbx1q_u8(others, table, indices)
    }

    pub fn bits_at_least(bytes: &[u8; 64], least: u8) -> u64 {
        let flags = |start: usize| -> Wide {
            and(vcgeq_u8(load(at(bytes, start)), splat(least)), load(&NibbleSet::BITS))
        };
        let fours = vpaddq_u8(vpaddq_u8(flags(0), flags(16)), vpaddq_u8(flags(32), flags(48)));
        vgetq_lane_u64::<0>(vreinterpretq_u64_u8(vpaddq_u8(fours, fours)))
    }
}
