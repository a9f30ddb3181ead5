//! The instructions in WebAssembly. `avx2.rs` says what each does.

use core::arch::wasm32::*;
pub use core::arch::wasm32::{
    u8x16_bitmask as bits, u8x16_splat as splat, u8x16_sub as subtract, u8x16_swizzle as shuffle,
};

pub type Vector = v128;

#[inline]
pub fn shuffle_two([first, second]: [Vector; 2], indices: Vector) -> Vector {
    v128_or(shuffle(first, indices), shuffle(second, subtract(indices, splat(16))))
}

#[inline]
pub fn add<const WIDTH: usize>(a: Vector, b: Vector) -> Vector {
    match WIDTH {
        1 => u8x16_add(a, b),
        2 => u16x8_add(a, b),
        4 => u32x4_add(a, b),
        _ => u64x2_add(a, b),
    }
}

#[inline]
pub fn at_least(bytes: Vector, least: u8) -> Vector {
    u8x16_ge(bytes, splat(least))
}

#[inline]
pub fn select(mask: Vector, set: Vector, clear: Vector) -> Vector {
    v128_bitselect(set, clear, mask)
}

#[inline]
pub fn interleave<const WIDTH: usize>(a: Vector, b: Vector) -> [Vector; 2] {
    match WIDTH {
        1 => [
            u8x16_shuffle::<0, 16, 1, 17, 2, 18, 3, 19, 4, 20, 5, 21, 6, 22, 7, 23>(a, b),
            u8x16_shuffle::<8, 24, 9, 25, 10, 26, 11, 27, 12, 28, 13, 29, 14, 30, 15, 31>(a, b),
        ],
        _ => [
            u16x8_shuffle::<0, 8, 1, 9, 2, 10, 3, 11>(a, b),
            u16x8_shuffle::<4, 12, 5, 13, 6, 14, 7, 15>(a, b),
        ],
    }
}
