//! What an edge can weigh.

use std::fmt::Debug;

use crate::input::compensated_sum;

pub(super) mod sealed {
    pub trait Sealed: Copy + PartialOrd {
        fn is_valid(self) -> bool {
            true
        }

        /// A number that sorts as the weights do.
        fn key(self) -> u64;
    }
}

/// Integers of up to 64 bits, which sum exactly as `i128`; floats, which sum as `f64` with
/// compensation for rounding; and `()`, which counts 1.
pub trait Weight: sealed::Sealed {
    /// The type of a total.
    type Sum: Copy + PartialEq + Debug;

    /// The total of `weights`.
    fn sum(weights: impl Iterator<Item = Self>) -> Self::Sum;
}

macro_rules! integer_weights {
    ($($type:ty),+) => {$(
        impl sealed::Sealed for $type {
            fn key(self) -> u64 {
                (self as i128 - <$type>::MIN as i128) as u64
            }
        }

        impl Weight for $type {
            type Sum = i128;

            fn sum(weights: impl Iterator<Item = Self>) -> i128 {
                weights.map(|weight| weight as i128).sum()
            }
        }
    )+};
}
integer_weights!(i8, i16, i32, i64, isize, u8, u16, u32, u64, usize);

macro_rules! float_weights {
    ($($type:ty),+) => {$(
        impl sealed::Sealed for $type {
            fn is_valid(self) -> bool {
                self.is_finite()
            }

            fn key(self) -> u64 {
                let bits = f64::from(self).to_bits();
                if self.is_sign_negative() { !bits } else { bits | 1 << 63 }
            }
        }

        impl Weight for $type {
            type Sum = f64;

            fn sum(weights: impl Iterator<Item = Self>) -> f64 {
                compensated_sum(weights.map(f64::from))
            }
        }
    )+};
}
float_weights!(f32, f64);

impl sealed::Sealed for () {
    fn key(self) -> u64 {
        0
    }
}

impl Weight for () {
    type Sum = i128;

    fn sum(weights: impl Iterator<Item = Self>) -> i128 {
        weights.count() as i128
    }
}
