//! Between floats and the integers that they are a power of ten away from.
//!
//! IEEE multiplication, division and conversion give the same bits on every CPU. A product with
//! 10^-e in place of the division, or a fused step, would not give back the same floats.

/// A float's width, and the decimal places that its integer holds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Scale {
    /// 4 or 8 bytes.
    pub width: usize,
    pub places: usize,
}

/// Adding this leaves a smaller number's nearest integer in the low bits of the sum.
const ROUNDER_64: f64 = (3_u64 << 51) as f64;
const ROUNDER_32: f32 = (3_u32 << 22) as f32;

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

    pub fn most_places(width: usize) -> usize {
        if width == 4 { 10 } else { 22 }
    }
}

/// The nearest integer to `value * power`, or 0 if there is none small enough.
#[inline(always)]
fn integer_64(value: f64, power: f64) -> u64 {
    let scaled = value * power;
    let is_small = scaled.abs() < (1_u64 << 50) as f64;
    if is_small { (scaled + ROUNDER_64).to_bits().wrapping_sub(ROUNDER_64.to_bits()) } else { 0 }
}

#[inline(always)]
fn integer_32(value: f32, power: f32) -> u32 {
    let scaled = value * power;
    let is_small = scaled.abs() < (1 << 22) as f32;
    if is_small { (scaled + ROUNDER_32).to_bits().wrapping_sub(ROUNDER_32.to_bits()) } else { 0 }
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

/// Gives each float of `data` an integer, and the correction to the bits that the integer gives back.
#[inline(always)]
pub fn split_decimals(scale: Scale, data: &[u8], integers: &mut [u8], corrections: &mut [u8]) {
    macro_rules! split {
        ($float:ty, $integer:ident, $back:ident) => {{
            let power = Scale::POWERS[scale.places] as $float;
            let outputs = integers.as_chunks_mut().0.iter_mut().zip(corrections.as_chunks_mut().0);
            for (&bytes, (integer, correction)) in data.as_chunks().0.iter().zip(outputs) {
                let value = <$float>::from_le_bytes(bytes);
                let nearest = $integer(value, power);
                *integer = nearest.to_le_bytes();
                *correction = value.to_bits().wrapping_sub($back(nearest, power)).to_le_bytes();
            }
        }};
    }
    if scale.width == 4 {
        split!(f32, integer_32, float_32)
    } else {
        split!(f64, integer_64, float_64)
    }
}

/// Undoes [`split_decimals`], leaving the floats in place of the integers.
#[inline(always)]
pub fn join_decimals(scale: Scale, corrections: &[u8], integers: &mut [u8]) {
    macro_rules! join {
        ($float:ty, $bits:ty, $back:ident) => {{
            let power = Scale::POWERS[scale.places] as $float;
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
