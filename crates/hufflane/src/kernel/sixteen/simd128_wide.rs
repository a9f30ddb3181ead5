//! The widest vector in WebAssembly, which has one half. `avx2_wide.rs` says what each function does.

use core::arch::wasm32::*;
pub use core::arch::wasm32::{
    u8x16_add as add, u8x16_max as max, v128_and as and, v128_or as or, v128_xor as xor,
};

pub use super::instructions::{Vector as Wide, shuffle, splat, subtract};
use super::instructions::{at_least, bits};
use crate::kernel::at;
pub use crate::kernel::memory::{load128 as load, store128 as store};
use crate::kernel::simd128::look_up;

pub const WIDTH: usize = 16;

/// A table of `16 * ROWS` bytes. Any higher index gives 0.
pub struct ByteTable<const ROWS: usize>([[u8; 16]; ROWS]);

impl<const ROWS: usize> ByteTable<ROWS> {
    #[inline]
    pub fn new(table: &[u8; 256]) -> Self {
        Self(core::array::from_fn(|row| *at(table, 16 * row)))
    }

    #[inline]
    pub fn look_up(&self, indices: Wide) -> Wide {
        look_up(self.0.as_flattened(), indices)
    }
}

pub struct LeafTable<'a>(&'a [u8; 256]);

impl<'a> LeafTable<'a> {
    #[inline]
    pub fn new(symbols: &'a [u8; 256]) -> Self {
        Self(symbols)
    }

    #[inline]
    pub fn look_up<const BITS: usize>(&self, ranks: Wide) -> Wide {
        look_up(&self.0[..WIDTH.max(1 << BITS)], ranks)
    }
}

#[inline]
pub fn of_halves<'a>(start: usize, half: impl Fn(usize) -> &'a [u8; 16]) -> Wide {
    load(half(start))
}

/// By words, since x86-64 has no shift of bytes.
#[inline]
pub fn shift(bytes: Wide, from: usize, to: usize) -> Wide {
    let count = from.abs_diff(to) as u32;
    if from > to { u16x8_shr(bytes, count) } else { u16x8_shl(bytes, count) }
}

#[inline]
pub fn shuffle_over(others: Wide, table: Wide, indices: Wide) -> Wide {
    or(shuffle(table, indices), and(others, i8x16_lt(indices, splat(0))))
}

#[inline]
pub fn bits_at_least(bytes: &[u8; 64], least: u8) -> u64 {
    let quarter = |start: usize| u64::from(bits(at_least(load(at(bytes, start)), least))) << start;
    quarter(0) | quarter(16) | quarter(32) | quarter(48)
}
