//! Between floats and the integers that they are a power of ten, or of two, away from.
//!
//! IEEE multiplication, division and conversion give the same bits on every CPU. A product with
//! 10^-e in place of the division, or a fused step, would not give back the same floats.

/// A float's width, and the places that its integer holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// 4 or 8 bytes.
    pub width: usize,
    pub places: usize,
    /// Whether those are binary places, and not decimal ones.
    pub is_binary: bool,
}

/// Adding this leaves a smaller number's nearest integer in the low bits of the sum.
const ROUNDER_64: f64 = (3_u64 << 51) as f64;

impl Scale {
    /// The powers of ten that an `f64` holds exactly. An `f32` holds those up to 10^10.
    pub const POWERS: [f64; 23] = {
        let (mut powers, mut places) = ([1.0; 23], 1);
        while places < 23 {
            powers[places] = powers[places - 1] * 10.0;
            places += 1;
        }
        powers
    };

    /// With more, the power would not be exact, or a quotient not a normal float.
    pub fn most_places(width: usize, is_binary: bool) -> usize {
        match (width, is_binary) {
            (_, true) => 126,
            (4, false) => 10,
            (_, false) => 22,
        }
    }

    #[inline(always)]
    pub fn power(self) -> f64 {
        if self.is_binary {
            f64::from_bits(1_f64.to_bits() + ((self.places as u64) << (f64::MANTISSA_DIGITS - 1)))
        } else {
            Self::POWERS[self.places]
        }
    }
}

/// The nearest integer to `value * power`, or 0 if there is none small enough.
#[inline(always)]
fn integer_64(value: f64, power: f64) -> u64 {
    let scaled = value * power;
    let is_small = scaled.abs() < (1_u64 << 50) as f64;
    if is_small { (scaled + ROUNDER_64).to_bits().wrapping_sub(ROUNDER_64.to_bits()) } else { 0 }
}

/// By way of `f64`, which holds the product exactly.
#[inline(always)]
fn integer_32(value: f32, power: f32) -> u32 {
    let scaled = f64::from(value) * f64::from(power);
    if scaled.abs() < f64::from(i32::MAX) { (scaled + ROUNDER_64).to_bits() as u32 } else { 0 }
}

/// Only the low 52 bits count, which any instruction set can convert as a vector.
#[inline(always)]
fn float_64(integer: u64, power: f64) -> u64 {
    let biased = f64::from_bits((integer & ((1 << 52) - 1)) ^ ROUNDER_64.to_bits());
    ((biased - ROUNDER_64) / power).to_bits()
}

#[inline(always)]
fn float_32(integer: u32, power: f32) -> u32 {
    (integer as i32 as f32 / power).to_bits()
}

/// Gives each float of `data` its nearest integer.
#[inline(always)]
pub fn round_decimals(scale: Scale, data: &[u8], integers: &mut [u8]) {
    macro_rules! round {
        ($float:ty, $integer:ident) => {{
            let power = scale.power() as $float;
            for (&bytes, integer) in data.as_chunks().0.iter().zip(integers.as_chunks_mut().0) {
                *integer = $integer(<$float>::from_le_bytes(bytes), power).to_le_bytes();
            }
        }};
    }
    if scale.width == 4 { round!(f32, integer_32) } else { round!(f64, integer_64) }
}

/// Puts in place of each integer the correction to the bits that it gives back.
#[inline(always)]
pub fn correct_decimals(scale: Scale, data: &[u8], integers: &mut [u8]) {
    macro_rules! correct {
        ($float:ty, $bits:ty, $back:ident) => {{
            let power = scale.power() as $float;
            for (&bytes, integer) in data.as_chunks().0.iter().zip(integers.as_chunks_mut().0) {
                let nearest = $back(<$bits>::from_le_bytes(*integer), power);
                *integer = <$bits>::from_le_bytes(bytes).wrapping_sub(nearest).to_le_bytes();
            }
        }};
    }
    if scale.width == 4 { correct!(f32, u32, float_32) } else { correct!(f64, u64, float_64) }
}

/// Puts in place of each integer the float that it gives back, with its correction.
#[inline(always)]
pub fn join_decimals(scale: Scale, corrections: &[u8], integers: &mut [u8]) {
    macro_rules! join {
        ($float:ty, $bits:ty, $back:ident) => {{
            let power = scale.power() as $float;
            for (bytes, &correction) in
                integers.as_chunks_mut().0.iter_mut().zip(corrections.as_chunks().0)
            {
                let nearest = $back(<$bits>::from_le_bytes(*bytes), power);
                *bytes = nearest.wrapping_add(<$bits>::from_le_bytes(correction)).to_le_bytes();
            }
        }};
    }
    if scale.width == 4 { join!(f32, u32, float_32) } else { join!(f64, u64, float_64) }
}
