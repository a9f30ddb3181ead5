//! The passes around the lanes: unpacking pairs, and comparing strings.

use core::arch::wasm32::*;

use crate::bits::set_bits;
use crate::kernel::memory::{load128, store128};
use crate::kernel::sixteen::interleave;
use crate::kernel::{ESCAPE, Search, at, portable};

pub fn unpack_pairs(alphabet: &[u8; 16], pairs: &[u8], escapes: &[u8], out: &mut [u8]) -> usize {
    let (steps, rest) = pairs.as_chunks::<16>();
    let (whole, last_bytes) = out.split_at_mut(32 * steps.len());
    let mut used = 0;
    for (pairs, out) in steps.iter().map(load128).zip(whole.as_chunks_mut::<32>().0) {
        let [front, back] = interleave::<1>(pairs, u16x8_shr(pairs, 4))
            .map(|bytes| v128_and(bytes, u8x16_splat(15)));
        let mut escaped = 0;
        for (half, (nibbles, out)) in
            [front, back].into_iter().zip(out.as_chunks_mut().0).enumerate()
        {
            store128(out, u8x16_swizzle(load128(alphabet), nibbles));
            escaped |=
                u64::from(u8x16_bitmask(u8x16_eq(nibbles, u8x16_splat(ESCAPE)))) << (16 * half);
        }
        for index in set_bits(escaped) {
            out[index % 32] = escapes[used];
            used += 1;
        }
    }
    used + portable::unpack_pairs(alphabet, rest, &escapes[used..], last_bytes)
}

#[inline(never)]
pub fn search(search: impl Search) {
    search.run(|a, b| {
        let equal = |start: usize| -> u32 {
            u32::from(u8x16_bitmask(u8x16_eq(load128(at(a, start)), load128(at(b, start)))))
                << start
        };
        (equal(0) | equal(16)).trailing_ones() as usize
    });
}
