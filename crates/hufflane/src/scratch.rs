//! Reusable working memory.

use alloc::vec::Vec;
use core::fmt;

use crate::arena::ALIGNMENT;
use crate::error::OutOfMemory;
use crate::kernel::zeroed;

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
    #[inline]
    pub(crate) fn get(&mut self, len: usize) -> Result<&mut [u8], OutOfMemory> {
        if self.bytes.len() < len + ALIGNMENT {
            self.grow(len + ALIGNMENT)?;
        }
        let start = self.start();
        Ok(&mut self.bytes[start..start + len])
    }

    /// How many bytes `get` can give without growing.
    pub(crate) fn len(&self) -> usize {
        self.bytes.len().saturating_sub(ALIGNMENT)
    }

    #[cold]
    fn grow(&mut self, len: usize) -> Result<(), OutOfMemory> {
        // Freed first to keep the peak down. Fresh zeroed pages cost nothing until touched.
        self.bytes = Vec::new();
        self.bytes = zeroed(len).ok_or(OutOfMemory)?;
        Ok(())
    }

    /// One that gives up to `len` bytes without allocating again.
    #[cfg(feature = "threads")]
    pub(crate) fn reserved(len: usize) -> Result<Self, OutOfMemory> {
        let mut this = Self::new();
        this.get(len)?;
        Ok(this)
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

/// Makes `bytes` at least `len` long, with zeros and no spare capacity.
#[cfg(feature = "std")]
pub(crate) fn lengthen(bytes: &mut Vec<u8>, len: usize) -> Result<(), OutOfMemory> {
    if let Some(more @ 1..) = len.checked_sub(bytes.len()) {
        bytes.try_reserve_exact(more)?;
        bytes.resize(len, 0);
    }
    Ok(())
}
