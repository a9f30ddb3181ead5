//! IEEE's directed roundings, in software, for the decimals of format 2.
//!
//! Release 0.2.0 converted and divided in whatever rounding its host had set. Rust may not run in such a
//! mode, so each result is rounded to the nearest, compared with the exact one in integers, and moved to
//! the next float if it lies on the wrong side.

use core::cmp::Ordering;

use super::Scale;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Rounding {
    Down,
    Up,
    TowardZero,
}

impl Rounding {
    pub const ALL: [Self; 3] = [Self::Down, Self::Up, Self::TowardZero];

    /// As `Kernels::join_decimals`, in this rounding.
    pub fn join_decimals(self, scale: Scale, corrections: &[u8], integers: &mut [u8]) {
        macro_rules! join {
            ($float:ty, $bits:ty, $back:ident) => {
                for (bytes, &correction) in
                    integers.as_chunks_mut().0.iter_mut().zip(corrections.as_chunks().0)
                {
                    let rounded =
                        self.$back(<$bits>::from_le_bytes(*bytes), scale.power() as $float);
                    *bytes = rounded.wrapping_add(<$bits>::from_le_bytes(correction)).to_le_bytes();
                }
            };
        }
        if scale.width == 4 { join!(f32, u32, float_32) } else { join!(f64, u64, float_64) }
    }

    fn float_32(self, integer: u32, power: f32) -> u32 {
        let divide = |dividend: f64, divisor: f32, nearest: f32| -> u32 {
            nearest.to_bits().wrapping_add_signed(self.step(
                dividend,
                divisor.into(),
                nearest.into(),
            ))
        };
        let integer = integer as i32;
        let converted = f32::from_bits(divide(integer.into(), 1.0, integer as f32));
        divide(converted.into(), power, converted / power)
    }

    fn float_64(self, integer: u64, power: f64) -> u64 {
        let converted = ((integer << 12) as i64 >> 12) as f64;
        // That release converted by a subtraction, and rounding down makes x - x a negative zero.
        if converted == 0.0 && self == Self::Down {
            return (-0.0_f64).to_bits();
        }
        let nearest = converted / power;
        nearest.to_bits().wrapping_add_signed(self.step(converted, power, nearest).into())
    }

    /// What to add to the bits of the `nearest` quotient. The divisor is positive, and nothing is subnormal.
    fn step(self, dividend: f64, divisor: f64, nearest: f64) -> i32 {
        if dividend == 0.0 {
            return 0;
        }
        let [(a, a_exponent), (b, b_exponent), (q, q_exponent)] =
            [dividend, divisor, nearest].map(parts);
        let is_away_from_zero = self == if dividend < 0.0 { Self::Down } else { Self::Up };
        // Both sides are near 2^105.
        match ((q * b).cmp(&(a << (a_exponent - b_exponent - q_exponent))), is_away_from_zero) {
            (Ordering::Less, true) => 1,
            (Ordering::Greater, false) => -1,
            _ => 0,
        }
    }
}

/// The magnitude of a normal float, as an integer times a power of two.
fn parts(float: f64) -> (u128, i32) {
    let bits = float.abs().to_bits();
    ((bits & ((1 << 52) - 1) | 1 << 52).into(), (bits >> 52) as i32 - 1075)
}
