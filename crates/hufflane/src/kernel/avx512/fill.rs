//! Fill values: a compress or an expand of bytes, whatever the width of the elements.

use core::arch::x86_64::*;

use crate::kernel::memory::{load512, store512};
use crate::kernel::{Filler, at, at_mut, compiled};

/// A bit for each of the next 64 bytes that is in no gap, unless the bitmap is about to end.
#[inline]
#[target_feature(enable = "bmi2")]
fn mask(width: usize, bitmap: &[u8], done: usize) -> Option<u64> {
    /// For each log2 of a width, a bit at the start of each element.
    const STARTS: [u64; 4] = [u64::MAX, u64::MAX / 3, u64::MAX / 15, u64::MAX / 255];
    let log = width.trailing_zeros() as usize % 4;
    let gaps = u64::from_le_bytes(*bitmap.get(done >> log >> 3..)?.first_chunk()?);
    let starts = _pdep_u64(gaps, STARTS[log]);
    Some(!(starts << width).wrapping_sub(starts))
}

/// The fill value in each element of a vector.
#[inline]
#[target_feature(enable = "avx512f")]
fn spread(Filler { width, value }: Filler) -> __m512i {
    _mm512_set1_epi64(value.wrapping_mul(u64::MAX / (u64::MAX >> (64 - 8 * width))) as i64)
}

#[target_feature(enable = "avx512bw,avx512dq")]
pub fn mark_fill(filler: Filler, data: &[u8], bitmap: &mut [u8]) {
    let (fill, (chunks, rest)) = (spread(filler), data.as_chunks::<64>());
    let (whole, last) = bitmap.split_at_mut(8 / filler.width * chunks.len());
    macro_rules! mark {
        ($compare:ident) => {
            for (bytes, bits) in chunks.iter().zip(whole.as_chunks_mut().0) {
                *bits = $compare(load512(bytes), fill).to_le_bytes();
            }
        };
    }
    match filler.width {
        1 => mark!(_mm512_cmpeq_epi8_mask),
        2 => mark!(_mm512_cmpeq_epi16_mask),
        4 => mark!(_mm512_cmpeq_epi32_mask),
        _ => mark!(_mm512_cmpeq_epi64_mask),
    }
    compiled::mark_fill(filler, rest, last);
}

#[target_feature(enable = "avx512vbmi2,bmi2,popcnt")]
pub fn close_gaps(width: usize, bitmap: &[u8], data: &[u8], others: &mut [u8]) {
    let (mut done, mut kept) = (0, 0);
    for bytes in data.as_chunks().0 {
        let Some(mask) = mask(width, bitmap, done) else { break };
        let bytes = load512(bytes);
        store512(at_mut(others, kept), _mm512_mask_compress_epi8(bytes, mask, bytes));
        (done, kept) = (done + 64, kept + mask.count_ones() as usize);
    }
    compiled::close_gaps(width, &bitmap[done / width / 8..], &data[done..], &mut others[kept..]);
}

#[target_feature(enable = "avx512vbmi2,bmi2,popcnt")]
pub fn open_gaps(filler: Filler, bitmap: &[u8], gaps: usize, out: &mut [u8]) {
    let (width, fill) = (filler.width, spread(filler));
    let (mut done, mut next) = (0, gaps * width);
    while next + 64 <= out.len()
        && let Some(mask) = mask(width, bitmap, done)
    {
        let bytes = _mm512_mask_expand_epi8(fill, mask, load512(at(out, next)));
        store512(at_mut(out, done), bytes);
        (done, next) = (done + 64, next + mask.count_ones() as usize);
    }
    compiled::open_gaps(
        filler,
        &bitmap[done / width / 8..],
        (next - done) / width,
        &mut out[done..],
    );
}
