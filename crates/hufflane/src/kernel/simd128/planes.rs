//! Planes, by perfect shuffles of the bytes of `W` vectors: log2 W of them join planes, and four split them.

use core::arch::wasm32::*;
use core::array::from_fn;

use crate::kernel::memory::{load128, store128};
use crate::kernel::sixteen::interleave;
use crate::kernel::{Twist, at, at_mut, compiled};

#[inline(always)]
fn shuffled<const W: usize>(mut vectors: [v128; W], times: u32) -> [v128; W] {
    for _ in 0..times {
        vectors = from_fn(|index| {
            interleave::<1>(vectors[index / 2], vectors[index / 2 + W / 2])[index % 2]
        });
    }
    vectors
}

/// Each element of `W` bytes, rotated left by `bits`.
#[inline(always)]
fn rotated<const W: usize>(elements: v128, bits: u32) -> v128 {
    match W {
        2 => v128_or(u16x8_shl(elements, bits), u16x8_shr(elements, 16 - bits)),
        4 => v128_or(u32x4_shl(elements, bits), u32x4_shr(elements, 32 - bits)),
        _ => v128_or(u64x2_shl(elements, bits), u64x2_shr(elements, 64 - bits)),
    }
}

#[inline(always)]
fn unzigzag<const W: usize>(elements: v128) -> v128 {
    match W {
        2 => v128_xor(u16x8_shr(elements, 1), i16x8_neg(v128_and(elements, u16x8_splat(1)))),
        4 => v128_xor(u32x4_shr(elements, 1), i32x4_neg(v128_and(elements, u32x4_splat(1)))),
        _ => v128_xor(u64x2_shr(elements, 1), i64x2_neg(v128_and(elements, u64x2_splat(1)))),
    }
}

pub fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) {
    let done = match planes.len() {
        2 => split::<2>(data, rotation, planes),
        4 => split::<4>(data, rotation, planes),
        8 => split::<8>(data, rotation, planes),
        _ => 0,
    };
    compiled::split_planes(data, rotation, planes, done);
}

/// Returns the elements done.
fn split<const W: usize>(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) -> usize {
    let mut done = 0;
    for bytes in data.chunks_exact(16 * W) {
        let mut vectors: [v128; W] = from_fn(|index| load128(at(bytes, 16 * index)));
        if rotation > 0 {
            vectors = vectors.map(|vector| rotated::<W>(vector, 1));
        }
        for (plane, vector) in planes[..W].iter_mut().zip(shuffled(vectors, 4)) {
            store128(at_mut(plane, done), vector);
        }
        done += 16;
    }
    done
}

pub fn join_planes(planes: &[&[u8]], twist: Twist, out: &mut [u8]) {
    let done = match planes.len() {
        2 => join::<2>(planes, twist, out),
        4 => join::<4>(planes, twist, out),
        8 => join::<8>(planes, twist, out),
        _ => 0,
    };
    compiled::join_planes(planes, twist, out, done);
}

/// Returns the elements done.
fn join<const W: usize>(planes: &[&[u8]], twist: Twist, out: &mut [u8]) -> usize {
    let steps = out.len() / (16 * W);
    let planes: [&[[u8; 16]]; W] = from_fn(|plane| &planes[plane].as_chunks().0[..steps]);
    for (step, bytes) in out.as_chunks_mut::<16>().0.as_chunks_mut::<W>().0.iter_mut().enumerate() {
        let vectors = shuffled::<W>(from_fn(|plane| load128(&planes[plane][step])), W.ilog2());
        for (bytes, vector) in bytes.iter_mut().zip(vectors) {
            store128(
                bytes,
                match twist {
                    Twist::Rotation(0) => vector,
                    Twist::Rotation(_) => rotated::<W>(vector, 8 * W as u32 - 1),
                    Twist::Zigzag => unzigzag::<W>(vector),
                },
            );
        }
    }
    16 * steps
}
