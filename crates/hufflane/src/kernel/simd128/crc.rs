//! CRC-32 without a carry-less product, which WebAssembly lacks.
//!
//! The CRC's polynomial divides x^300 + x^155 + x^117 + x^89 + 1, and so also that sum with any x^(2^k) in place
//! of x. A byte can therefore be dropped from the front of a message, if it is added to four later ones. That
//! takes only XOR, and leaves a short message with the same CRC for a table to finish. The method is
//! Sam Russell's Chorba.

use core::arch::wasm32::*;

use crate::kernel::memory::{load128, store128};
use crate::kernel::{at, at_mut};

/// How many units ahead a byte is added: 300 less each of the other exponents.
const LAGS: [usize; 4] = [145, 183, 211, 300];
/// The bytes in a unit for long messages. With fewer, a load waits for the stores that it spans.
const WIDE_UNIT: usize = 4;
const REACH: usize = WIDE_UNIT * LAGS[3];
const LINE: usize = 64;
/// So many bytes are dropped at a time, and stay in the first cache.
const BATCH: usize = 4 << 10;

/// The state that each byte leaves. The 16 tables of `crc32fast` would be a sixth of the decoder's download.
static TABLE: [u32; 256] = {
    let (mut table, mut step) = ([0; 256], 0);
    while step < 8 * 256 {
        let state = if step % 8 == 0 { step as u32 / 8 } else { table[step / 8] };
        table[step / 8] = state >> 1 ^ 0xEDB8_8320 & (state & 1).wrapping_neg();
        step += 1;
    }
    table
};

/// It has the methods of `crc32fast::Hasher`.
pub(crate) struct Crc {
    state: u32,
}

impl Crc {
    pub fn new() -> Self {
        Self::new_with_initial(0)
    }

    pub fn new_with_initial(crc: u32) -> Self {
        Self { state: !crc }
    }

    #[inline(never)]
    pub fn update(&mut self, bytes: &[u8]) {
        match bytes.len().saturating_sub(2 * LINE) / LAGS[3] {
            0 => {
                let step =
                    |state: u32, &byte: &u8| state >> 8 ^ TABLE[usize::from(state as u8 ^ byte)];
                self.state = bytes.iter().fold(self.state, step);
            }
            1..WIDE_UNIT => self.shorten::<1>(bytes),
            _ => self.shorten::<WIDE_UNIT>(bytes),
        }
    }

    pub fn finalize(self) -> u32 {
        !self.state
    }

    /// Drops all the whole lines that have 300 units after them, and updates with what that leaves.
    #[inline(never)]
    fn shorten<const UNIT: usize>(&mut self, bytes: &[u8]) {
        let lags = LAGS.map(|lag| UNIT * lag);
        let (dropped, kept) = bytes.split_at((bytes.len() - lags[3]) / LINE * LINE);
        // The last sums that were dropped, and then a batch of new ones.
        let mut sums = [0; REACH + BATCH];
        // Starting from a state is the same as starting from 0, with that state added to the first bytes.
        let first = at_mut::<LINE>(&mut sums, REACH - LINE);
        *first = *at(dropped, 0);
        *at_mut(first, 0) = (u32::from_le_bytes(*at(first, 0)) ^ self.state).to_le_bytes();
        for batch in dropped[LINE..].chunks(BATCH) {
            for (index, line) in batch.as_chunks::<LINE>().0.iter().enumerate() {
                let window = at_mut::<{ REACH + LINE }>(&mut sums, LINE * index);
                unrolled!(start in [0 16 32 48] {
                    let earlier = lags.map(|lag| load128(at(window, REACH + start - lag)));
                    let sum = earlier.into_iter().fold(load128(at(line, start)), |a, b| v128_xor(a, b));
                    store128(at_mut(window, REACH + start), sum);
                });
            }
            sums.copy_within(batch.len()..batch.len() + REACH, 0);
        }
        let (sums, rest) = sums.split_at_mut(REACH);
        let rest = &mut rest[..kept.len()];
        rest.copy_from_slice(kept);
        for lag in lags {
            rest.iter_mut().zip(&sums[REACH - lag..]).for_each(|(byte, sum)| *byte ^= sum);
        }
        self.state = 0;
        self.update(rest);
    }
}
