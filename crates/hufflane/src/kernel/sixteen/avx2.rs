//! The instructions on x86-64. A *mask* has bytes of 0 and 255.

use core::arch::x86_64::*;

pub type Vector = __m128i;

with_instructions! {
    pub fn splat(byte: u8) -> Vector {
        _mm_set1_epi8(byte as i8)
    }

    /// An index is below 16, or from 128 on and gives 0.
    pub fn shuffle(table: Vector, indices: Vector) -> Vector {
        _mm_shuffle_epi8(table, indices)
    }

    /// Each index is below 32.
    pub fn shuffle_two([first, second]: [Vector; 2], indices: Vector) -> Vector {
        _mm_or_si128(
            shuffle(first, add::<1>(indices, splat(128 - 16))),
            shuffle(second, subtract(indices, splat(16))),
        )
    }

    /// As elements of `WIDTH` bytes.
    pub fn add<const WIDTH: usize>(a: Vector, b: Vector) -> Vector {
        match WIDTH {
            1 => _mm_add_epi8(a, b),
            2 => _mm_add_epi16(a, b),
            4 => _mm_add_epi32(a, b),
            _ => _mm_add_epi64(a, b),
        }
    }

    pub fn subtract(a: Vector, b: Vector) -> Vector {
        _mm_sub_epi8(a, b)
    }

    pub fn at_least(bytes: Vector, least: u8) -> Vector {
        _mm_cmpeq_epi8(_mm_max_epu8(bytes, splat(least)), bytes)
    }

    pub fn select(mask: Vector, set: Vector, clear: Vector) -> Vector {
        _mm_blendv_epi8(clear, set, mask)
    }

    pub fn bits(mask: Vector) -> u16 {
        _mm_movemask_epi8(mask) as u16
    }

    /// Takes elements of 1 byte or 2 from each in turn.
    pub fn interleave<const WIDTH: usize>(a: Vector, b: Vector) -> [Vector; 2] {
        match WIDTH {
            1 => [_mm_unpacklo_epi8(a, b), _mm_unpackhi_epi8(a, b)],
            _ => [_mm_unpacklo_epi16(a, b), _mm_unpackhi_epi16(a, b)],
        }
    }
}
