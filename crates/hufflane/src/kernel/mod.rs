//! The loops that touch every byte, once for each instruction set.
//!
//! [`portable`] states what each kernel does, and the others match it byte for byte, on damaged
//! input too. Those in [`compiled`] are written once, and built for each instruction set. The
//! kernels are safe Rust: [`dispatch`], [`floats`], [`memory`] and [`zeroed`](mod@zeroed) hold all of the
//! crate's `unsafe`.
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
//!
//! [`trees`] has the other way to carry a section's bytes.

// First, so that the back ends see its macros.
#[macro_use]
mod trees;

mod ahead;
#[cfg(x86_vectors)]
mod avx2;
#[cfg(x86_vectors)]
mod avx512;
mod compiled;
mod dispatch;
mod floats;
mod memory;
#[cfg(neon_vectors)]
mod neon;
#[cfg(x86_vectors)]
mod network;
#[cfg(vectors)]
mod patterns;
mod portable;
mod rounding;
#[cfg(wasm_vectors)]
mod simd128;
#[cfg(vectors)]
mod sixteen;
#[cfg(all(test, any(unix, wasm_vectors)))]
mod tests;
mod zeroed;

pub(crate) use ahead::Prefetch;
pub(crate) use compiled::{
    Copier, Cuts, Differences, ECHO_RUN, EIGHT_DIGITS, Filler, Knapsack, LAG_TILE, LITERAL_SLACK,
    MATCH_BATCH, Machine, Prices, RAW, SHARE_BITS, Scale, Tally, Twist, log2,
};
#[cfg(not(wasm_vectors))]
pub(crate) use crc32fast::Hasher as Crc;
pub(crate) use dispatch::Kernels;
pub(crate) use floats::with_default_floats;
pub(crate) use memory::{LINE_BYTES, prefetch};
pub(crate) use rounding::Rounding;
#[cfg(wasm_vectors)]
pub(crate) use simd128::Crc;
pub(crate) use trees::{GROUP, LEAF_SLACK, Leaf, Permutation, Runs, STEP, STRIDE, Split};
pub(crate) use zeroed::zeroed;

use crate::limits::MAX_BLOCK_BYTES;

/// So many keep the widest vectors busy; 64 were a quarter slower, waiting on their own results.
pub(crate) const MAX_LANES: usize = 256;
/// The most bytes of words that a row moves. A kernel looks at this many around its position.
pub(crate) const WINDOW: usize = 2 * MAX_LANES;
/// The nibble of a pair that stands for "the next escaped byte".
pub(crate) const ESCAPE: u8 = 15;
/// A kernel may touch this many bytes past the last escaped byte, or the last of a sparse body's.
pub(crate) const ESCAPE_SLACK: usize = 64;
/// How many bytes in a row [`Kernels::lag_costs`] looks at from each start.
pub(crate) const COST_RUN: usize = 64;

/// The shortest match, and the byte of a length that says that more of it follows.
pub(crate) const MIN_MATCH: usize = 4;
/// The shortest in a body whose style has short matches.
pub(crate) const SHORT_MATCH: usize = 3;
pub(crate) const LONG_LENGTH: usize = 255;
/// An offset's symbol names one of so many recent offsets, or else holds the high bits of a new one.
pub(crate) const RECENT_OFFSETS: usize = 16;
/// From this symbol on, a new offset has a middle byte as well as a low one.
pub(crate) const FAR_SYMBOLS: usize = 240;
// Such a symbol holds an offset's bits from 16 up, and those must reach across a block.
const _: () = assert!((256 - FAR_SYMBOLS) << 16 >= MAX_BLOCK_BYTES);
/// In a windowed body this symbol holds no bits, and its offset has two upper bytes instead.
pub(crate) const WIDE_SYMBOL: usize = 255;
/// A kernel may read this many bytes past the last of an offset's bytes.
pub(crate) const OFFSET_SLACK: usize = 16;

/// What the offsets still to come are made from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Offsets<'a> {
    /// The last new ones, the latest last.
    pub recent: [u32; RECENT_OFFSETS],
    /// A byte for each symbol that takes one, and the slack.
    pub lows: &'a [u8],
    pub middles: &'a [u8],
    /// The third and the fourth bytes, if the body has any [`WIDE_SYMBOL`].
    pub uppers: Option<[&'a [u8]; 2]>,
}

/// The search for far matches has an anchor in each so many bytes.
pub(crate) const CELL_BYTES: usize = 32;
/// Any odd numbers with bits all over would do.
const ANCHOR_WEIGHTS: [u16; 2] = [0x9E37, 0x6A09];

/// How many bytes a [`Search`] compares at a time.
pub(crate) const COMPARED: usize = 32;

/// A search for repeats, which each back end runs with its own way to compare bytes.
pub(crate) trait Search {
    /// `common_prefix` gives how many bytes are equal before the first that differs.
    fn run(self, common_prefix: impl Fn(&[u8; COMPARED], &[u8; COMPARED]) -> usize + Copy);
}

/// The lanes' states, as two runs of little-endian 16-bit halves.
#[repr(C, align(64))]
pub(crate) struct Lanes {
    pub low: [u8; 2 * MAX_LANES],
    pub high: [u8; 2 * MAX_LANES],
    /// A power of two, at most [`MAX_LANES`].
    pub count: usize,
    /// What an encoder may fetch while it works.
    pub ahead: Prefetch,
}

impl Lanes {
    /// With states of 0, which no lane may have.
    #[inline]
    pub fn new(count: usize) -> Self {
        Self { low: [0; _], high: [0; _], count, ahead: Prefetch::default() }
    }

    #[inline(always)]
    fn state(&self, lane: usize) -> u32 {
        let ([a, b], [c, d]) = (*at(&self.low, 2 * lane), *at(&self.high, 2 * lane));
        u32::from_le_bytes([a, b, c, d])
    }

    #[inline(always)]
    fn set_state(&mut self, lane: usize, state: u32) {
        let [a, b, c, d] = state.to_le_bytes();
        (*at_mut(&mut self.low, 2 * lane), *at_mut(&mut self.high, 2 * lane)) = ([a, b], [c, d]);
    }
}

/// The CRC-32 of `bytes`.
#[inline]
pub(crate) fn crc_of(bytes: &[u8]) -> u32 {
    let mut crc = Crc::new();
    crc.update(bytes);
    crc.finalize()
}

/// The bytes that a kernel took from its input and put in its output.
#[derive(Clone, Copy, Default)]
pub(crate) struct Progress {
    pub read: usize,
    pub written: usize,
}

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
pub(crate) fn at<const N: usize>(bytes: &[u8], offset: usize) -> &[u8; N] {
    bytes[offset..].first_chunk().expect("kernels stay within their buffers")
}

#[inline(always)]
pub(crate) fn at_mut<const N: usize>(bytes: &mut [u8], offset: usize) -> &mut [u8; N] {
    bytes[offset..].first_chunk_mut().expect("kernels stay within their buffers")
}
