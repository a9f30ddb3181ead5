//! Planes, by perfect shuffles of the bytes in each half of `W` registers.
//!
//! Those are 16 W bytes, and log2 of that many shuffles bring them back in order. So log2 W shuffles
//! join planes, and the other four split them.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::kernel::memory::{load128, load256, prefetch_past, store256};
use crate::kernel::{Twist, at, at_mut, compiled};

#[inline]
#[target_feature(enable = "avx2")]
fn shuffle<const W: usize>(vectors: &mut [__m256i; W]) {
    let before = *vectors;
    for (index, [low, high]) in vectors.as_chunks_mut().0.iter_mut().enumerate() {
        *low = _mm256_unpacklo_epi8(before[index], before[index + W / 2]);
        *high = _mm256_unpackhi_epi8(before[index], before[index + W / 2]);
    }
}

/// Each element of `W` bytes shifted left by `left`, and shifted right by `right`.
#[inline]
#[target_feature(enable = "avx2")]
fn shifted<const W: usize>(elements: __m256i, left: u32, right: u32) -> [__m256i; 2] {
    let (left, right) = (_mm_cvtsi32_si128(left as i32), _mm_cvtsi32_si128(right as i32));
    match W {
        2 => [_mm256_sll_epi16(elements, left), _mm256_srl_epi16(elements, right)],
        4 => [_mm256_sll_epi32(elements, left), _mm256_srl_epi32(elements, right)],
        _ => [_mm256_sll_epi64(elements, left), _mm256_srl_epi64(elements, right)],
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn rotate<const W: usize>(elements: __m256i, left: u32) -> __m256i {
    let [high, low] = shifted::<W>(elements, left, 8 * W as u32 - left);
    _mm256_or_si256(high, low)
}

#[inline]
#[target_feature(enable = "avx2")]
fn unzigzag<const W: usize>(elements: __m256i) -> __m256i {
    let [top, half] = shifted::<W>(elements, 8 * W as u32 - 1, 1);
    let sign = match W {
        2 => _mm256_srai_epi16::<15>(top),
        4 => _mm256_srai_epi32::<31>(top),
        _ => _mm256_cmpgt_epi64(_mm256_setzero_si256(), top),
    };
    _mm256_xor_si256(half, sign)
}

#[target_feature(enable = "avx2")]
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
#[target_feature(enable = "avx2")]
fn split<const W: usize>(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) -> usize {
    let mut done = 0;
    for bytes in data.chunks_exact(32 * W) {
        let mut vectors = [_mm256_setzero_si256(); W];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = _mm256_set_m128i(
                load128(at(bytes, 16 * (W + index))),
                load128(at(bytes, 16 * index)),
            );
            if rotation > 0 {
                *vector = rotate::<W>(*vector, 1);
            }
        }
        for _ in 0..4 {
            shuffle(&mut vectors);
        }
        for (plane, vector) in planes[..W].iter_mut().zip(vectors) {
            store256(at_mut(plane, done), vector);
        }
        done += 32;
    }
    done
}

#[target_feature(enable = "avx2")]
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
#[target_feature(enable = "avx2")]
fn join<const W: usize>(planes: &[&[u8]], twist: Twist, out: &mut [u8]) -> usize {
    let (elements, mut done) = (out.len() / W, 0);
    let planes: [&[u8]; W] = from_fn(|plane| &planes[plane][..elements]);
    for bytes in out.chunks_exact_mut(32 * W) {
        let mut vectors = [_mm256_setzero_si256(); W];
        for (vector, plane) in vectors.iter_mut().zip(planes) {
            prefetch_past(at::<32>(plane, done));
            *vector = load256(at(plane, done));
        }
        for _ in 0..W.ilog2() {
            shuffle(&mut vectors);
        }
        for vector in &mut vectors {
            *vector = match twist {
                Twist::Rotation(0) => *vector,
                Twist::Rotation(_) => rotate::<W>(*vector, 8 * W as u32 - 1),
                Twist::Zigzag => unzigzag::<W>(*vector),
            };
        }
        prefetch_past(bytes);
        for (index, &[a, b]) in vectors.as_chunks().0.iter().enumerate() {
            store256(at_mut(bytes, 32 * index), _mm256_permute2x128_si256::<0x20>(a, b));
            store256(at_mut(bytes, 32 * index + 16 * W), _mm256_permute2x128_si256::<0x31>(a, b));
        }
        done += 32;
    }
    done
}
