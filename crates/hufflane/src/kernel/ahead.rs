//! Fetching memory early, from loops that are busy with arithmetic.
//!
//! A block is read in one burst and written in another, and the memory would stand idle in between.

use super::memory::{LINE_BYTES, prefetch};

/// Two stretches of memory that will be wanted soon. They are only addresses, and may dangle.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prefetch([AddressRange; 2]);

#[derive(Clone, Copy, Default)]
struct AddressRange {
    next: usize,
    end: usize,
}

impl Prefetch {
    pub fn new(input: &[u8], output: &[u8]) -> Self {
        Self([input, output].map(|bytes| {
            let next = bytes.as_ptr().addr();
            AddressRange { next, end: next + bytes.len() }
        }))
    }

    /// The same for as much input as follows `input`, which may be past the end of its buffer.
    pub fn after_input(input: &[u8], output: &[u8]) -> Self {
        let Self([AddressRange { end: next, .. }, output]) = Self::new(input, output);
        Self([AddressRange { next, end: next.saturating_add(input.len()) }, output])
    }

    /// Asks for the next `LINES` cache lines of each stretch that has any left. One core gets a line
    /// in about 3 ns, so a loop that asks for more than that just waits here instead.
    #[inline(always)]
    pub fn fetch<const LINES: usize>(&mut self) {
        for AddressRange { next, end } in &mut self.0 {
            if next < end {
                (0..LINES).for_each(|line| prefetch(next.wrapping_add(line * LINE_BYTES)));
                *next = next.saturating_add(LINES * LINE_BYTES);
            }
        }
    }
}
