//! Planes, by dealing the bytes of two registers like cards: once for each doubling of the width.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::kernel::memory::{load512, prefetch_past, store512};
use crate::kernel::{Twist, at, at_mut, compiled};

const fn indices(is_joining: bool) -> [[u8; 64]; 2] {
    let (mut indices, mut at) = ([[0; 64]; 2], 0);
    while at < 128 {
        indices[at / 64][at % 64] =
            if is_joining { at / 2 + at % 2 * 64 } else { at % 64 * 2 + at / 64 } as u8;
        at += 1;
    }
    indices
}

static INTERLEAVED: [[u8; 64]; 2] = indices(true);
static EVEN_AND_ODD: [[u8; 64]; 2] = indices(false);

/// Rotates elements of `W` bytes left.
#[inline]
#[target_feature(enable = "avx512vbmi2")]
fn rotate<const W: usize>(elements: __m512i, bits: u32) -> __m512i {
    match W {
        2 => _mm512_shldv_epi16(elements, elements, _mm512_set1_epi16(bits as i16)),
        4 => _mm512_rolv_epi32(elements, _mm512_set1_epi32(bits as i32)),
        _ => _mm512_rolv_epi64(elements, _mm512_set1_epi64(bits.into())),
    }
}

#[inline]
#[target_feature(enable = "avx512bw")]
fn unzigzag<const W: usize>(elements: __m512i) -> __m512i {
    let (half, sign) = match W {
        2 => (
            _mm512_srli_epi16::<1>(elements),
            _mm512_srai_epi16::<15>(_mm512_slli_epi16::<15>(elements)),
        ),
        4 => (
            _mm512_srli_epi32::<1>(elements),
            _mm512_srai_epi32::<31>(_mm512_slli_epi32::<31>(elements)),
        ),
        _ => (
            _mm512_srli_epi64::<1>(elements),
            _mm512_srai_epi64::<63>(_mm512_slli_epi64::<63>(elements)),
        ),
    };
    _mm512_xor_si512(half, sign)
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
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
#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
fn split<const W: usize>(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) -> usize {
    let (halves, mut done) = ([load512(&EVEN_AND_ODD[0]), load512(&EVEN_AND_ODD[1])], 0);
    for bytes in data.chunks_exact(64 * W) {
        let mut vectors = [halves[0]; W];
        for (index, vector) in vectors.iter_mut().enumerate() {
            *vector = rotate::<W>(load512(at(bytes, 64 * index)), rotation);
        }
        for _ in 0..W.ilog2() {
            let before = vectors;
            for (index, vector) in vectors.iter_mut().enumerate() {
                let pair = 2 * (index % (W / 2));
                *vector = _mm512_permutex2var_epi8(
                    before[pair],
                    halves[index / (W / 2)],
                    before[pair + 1],
                );
            }
        }
        for (plane, vector) in planes[..W].iter_mut().zip(vectors) {
            store512(at_mut(plane, done), vector);
        }
        done += 64;
    }
    done
}

#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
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
#[target_feature(enable = "avx512vbmi,avx512vbmi2")]
fn join<const W: usize>(planes: &[&[u8]], twist: Twist, out: &mut [u8]) -> usize {
    let (halves, elements) = ([load512(&INTERLEAVED[0]), load512(&INTERLEAVED[1])], out.len() / W);
    let planes: [&[u8]; W] = from_fn(|plane| &planes[plane][..elements]);
    // The second step is a short one, after which the stores are aligned if the elements are.
    let (mut done, mut step) = (0, 64 - out.as_ptr().addr() % 64 / W);
    while done + 64 <= elements {
        let mut vectors = [halves[0]; W];
        for (vector, plane) in vectors.iter_mut().zip(planes) {
            prefetch_past(at::<64>(plane, done));
            *vector = load512(at(plane, done));
        }
        for _ in 0..W.ilog2() {
            let before = vectors;
            for (index, vector) in vectors.iter_mut().enumerate() {
                *vector = _mm512_permutex2var_epi8(
                    before[index / 2],
                    halves[index % 2],
                    before[index / 2 + W / 2],
                );
            }
        }
        for (bytes, vector) in out[W * done..][..64 * W].as_chunks_mut().0.iter_mut().zip(vectors) {
            let restored = match twist {
                Twist::Rotation(bits) => rotate::<W>(vector, bits.wrapping_neg()),
                Twist::Zigzag => unzigzag::<W>(vector),
            };
            prefetch_past(bytes);
            store512(bytes, restored);
        }
        done += core::mem::replace(&mut step, 64);
    }
    done
}
