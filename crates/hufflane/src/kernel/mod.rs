//! The loops that touch every byte, once for each instruction set.
//!
//! [`portable`] states what each kernel does, and the others match it byte for byte, on damaged
//! input too. The kernels are safe Rust: [`boundary`] holds all of the crate's `unsafe`.
//!
//! A section's bytes are dealt to its lanes a *row* at a time. A lane's state is a stack of code
//! bits under a sentinel 1, and always has at least 16 of them:
//!
//! ```text
//!            high               low
//!   [0000 0001 cccc cccc] [cccc bbbb bbba aaaa]    a is the next code, then b, then c
//! ```
//!
//! Decoding shifts a code out. A lane whose high half is then 0 moves its low half up and takes
//! the next word of the stream that all lanes share. Encoding does the same backwards.

#[cfg(x86_vectors)]
mod avx2;
#[cfg(x86_vectors)]
mod avx512;
mod backend;
mod boundary;
#[cfg(neon_vectors)]
mod neon;
#[cfg(any(x86_vectors, neon_vectors))]
mod patterns;
mod portable;
#[cfg(all(test, unix))]
mod tests;
mod vectorised;

pub use backend::Backend;
pub(crate) use boundary::Kernels;
pub(crate) use vectorised::{Tally, log2};

pub(crate) const MAX_LANES: usize = 256;
/// The most bytes of words that a row moves. A kernel looks at this many around its position.
pub(crate) const WINDOW: usize = 2 * MAX_LANES;
/// The nibble of a pair that stands for "the next escaped byte".
pub(crate) const ESCAPE: u8 = 15;
/// A kernel may touch this many bytes past the last escaped byte.
pub(crate) const ESCAPE_SLACK: usize = 64;

/// The lanes' states, as two runs of little-endian 16-bit halves.
#[repr(C, align(64))]
pub(crate) struct Lanes {
    pub low: [u8; 2 * MAX_LANES],
    pub high: [u8; 2 * MAX_LANES],
    /// A power of two, at most [`MAX_LANES`].
    pub count: usize,
}

/// The bytes that a kernel took from its input and put in its output.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub read: usize,
    pub written: usize,
}

/// The positions of the ones in `bits`, lowest first.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let lowest = (bits != 0).then(|| bits.trailing_zeros() as usize);
        bits &= bits.wrapping_sub(1);
        lowest
    })
}

/// For each byte, the positions of its ones as bytes. A loop over them would mispredict each end.
pub(crate) static BIT_POSITIONS: [u64; 256] = {
    let mut positions = [0; 256];
    let mut bits: usize = 1;
    while bits < 256 {
        positions[bits] = positions[bits & (bits - 1)] << 8 | bits.trailing_zeros() as u64;
        bits += 1;
    }
    positions
};

/// Runs `decode_row` on each row of `out` for as long as a whole window of words is left.
/// It returns how many bytes of the window it took.
#[inline(always)]
fn rows_forwards(
    lanes: usize,
    words: &[u8],
    out: &mut [u8],
    mut decode_row: impl FnMut(&[u8; WINDOW], &mut [u8]) -> usize,
) -> Progress {
    let mut done = Progress::default();
    let Some(last_start) = words.len().checked_sub(WINDOW) else { return done };
    for row in out.chunks_exact_mut(lanes) {
        if done.read > last_start {
            break;
        }
        done.read += decode_row(at(words, done.read), row);
        done.written += lanes;
    }
    done
}

/// Runs `encode_row` on each row from the last, with the window that ends where the words so far
/// begin. It returns where in the window they begin now. The result is where in `words` they do.
#[inline(always)]
fn rows_backwards(
    lanes: usize,
    symbols: &[u8],
    words: &mut [u8],
    mut encode_row: impl FnMut(&[u8], &mut [u8; WINDOW]) -> usize,
) -> usize {
    let mut start = words.len();
    for row in symbols.rchunks_exact(lanes) {
        let window = start - WINDOW;
        start = window + encode_row(row, at_mut(words, window));
    }
    start
}

/// The `N` bytes from `offset` on.
#[inline(always)]
fn at<const N: usize>(bytes: &[u8], offset: usize) -> &[u8; N] {
    bytes[offset..].first_chunk().expect("kernels stay within their buffers")
}

#[inline(always)]
fn at_mut<const N: usize>(bytes: &mut [u8], offset: usize) -> &mut [u8; N] {
    bytes[offset..].first_chunk_mut().expect("kernels stay within their buffers")
}
