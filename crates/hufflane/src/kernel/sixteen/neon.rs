//! The instructions on aarch64. `avx2.rs` says what each does.

use core::arch::aarch64::*;

use crate::kernel::memory::load128;
use crate::kernel::patterns::NibbleSet;

pub type Vector = uint8x16_t;

with_instructions! {
    pub fn splat(byte: u8) -> Vector {
        vdupq_n_u8(byte)
    }

    pub fn shuffle(table: Vector, indices: Vector) -> Vector {
        vqtbl1q_u8(table, indices)
    }

    pub fn shuffle_two([first, second]: [Vector; 2], indices: Vector) -> Vector {
        vqtbl2q_u8(uint8x16x2_t(first, second), indices)
    }

    pub fn add<const WIDTH: usize>(a: Vector, b: Vector) -> Vector {
        match WIDTH {
            1 => vaddq_u8(a, b),
            2 => vreinterpretq_u8_u16(vaddq_u16(vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b))),
            4 => vreinterpretq_u8_u32(vaddq_u32(vreinterpretq_u32_u8(a), vreinterpretq_u32_u8(b))),
            _ => vreinterpretq_u8_u64(vaddq_u64(vreinterpretq_u64_u8(a), vreinterpretq_u64_u8(b))),
        }
    }

    pub fn subtract(a: Vector, b: Vector) -> Vector {
        vsubq_u8(a, b)
    }

    pub fn at_least(bytes: Vector, least: u8) -> Vector {
        vcgeq_u8(bytes, splat(least))
    }

    pub fn select(mask: Vector, set: Vector, clear: Vector) -> Vector {
        vbslq_u8(mask, set, clear)
    }

    pub fn bits(mask: Vector) -> u16 {
        let bits = vandq_u8(mask, load128(&NibbleSet::BITS));
        u16::from_le_bytes([vaddv_u8(vget_low_u8(bits)), vaddv_u8(vget_high_u8(bits))])
    }

    pub fn interleave<const WIDTH: usize>(a: Vector, b: Vector) -> [Vector; 2] {
        if WIDTH == 1 {
            return [vzip1q_u8(a, b), vzip2q_u8(a, b)];
        }
        let (a, b) = (vreinterpretq_u16_u8(a), vreinterpretq_u16_u8(b));
        [vreinterpretq_u8_u16(vzip1q_u16(a, b)), vreinterpretq_u8_u16(vzip2q_u16(a, b))]
    }
}
