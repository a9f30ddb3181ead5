//! Reusable working memory.

use alloc::vec;
use alloc::vec::Vec;
use core::fmt;

/// A cache line, and the widest vector.
pub(crate) const ALIGNMENT: usize = 64;

/// Working memory for a [`StreamEncoder`](crate::raw::StreamEncoder) or
/// [`StreamDecoder`](crate::raw::StreamDecoder).
///
/// It starts empty and grows to a few times the largest block. Nothing in it matters between
/// calls, so one can serve any number of streams.
#[derive(Default)]
pub struct Scratch {
    bytes: Vec<u8>,
}

impl Scratch {
    /// Allocates nothing.
    pub const fn new() -> Self {
        Self { bytes: Vec::new() }
    }

    /// `len` aligned bytes. They hold what they held, unless the buffer had to grow.
    pub(crate) fn get(&mut self, len: usize) -> &mut [u8] {
        if self.bytes.len() < len + ALIGNMENT {
            self.grow(len + ALIGNMENT);
        }
        let start = self.start();
        &mut self.bytes[start..start + len]
    }

    #[cold]
    fn grow(&mut self, len: usize) {
        if len <= self.bytes.capacity() {
            return self.bytes.resize(len, 0);
        }
        // Freed first to keep the peak down. Fresh zeroed pages cost nothing until touched.
        self.bytes = Vec::new();
        self.bytes = vec![0; len];
    }

    /// One that gives up to `len` bytes without allocating again, if there is memory for it.
    #[cfg(feature = "threads")]
    pub(crate) fn reserved(len: usize) -> Option<Self> {
        let mut bytes = Vec::new();
        bytes.try_reserve_exact(len + ALIGNMENT).ok().map(|()| Self { bytes })
    }

    /// What the last `get` was filled with, and whatever follows it.
    #[cfg(feature = "std")]
    pub(crate) fn contents(&self) -> &[u8] {
        self.bytes.get(self.start()..).unwrap_or_default()
    }

    fn start(&self) -> usize {
        self.bytes.as_ptr().addr().wrapping_neg() % ALIGNMENT
    }
}

impl fmt::Debug for Scratch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Scratch").field("len", &self.bytes.len()).finish()
    }
}

/// Splits `len` bytes off the front of working memory, and keeps the rest aligned.
pub(crate) fn carve(arena: &mut [u8], len: usize) -> (&mut [u8], &mut [u8]) {
    let (front, rest) = arena.split_at_mut(len.next_multiple_of(ALIGNMENT));
    (&mut front[..len], rest)
}
