//! Whole cells side by side, from which the decoder joins its output.

use core::ops::Range;

use crate::Corruption;
use crate::arena::Arena;
use crate::error::OutOfMemory;
use crate::kernel::{at, at_mut};

/// Most cells are copied as so many bytes at once, so every buffer has them to spare.
pub(super) const SLACK: usize = 32;

/// The start and the length of some bytes.
pub(super) type Span = [u8; 8];

#[inline(always)]
pub(super) fn span(bytes: Range<usize>) -> Span {
    (bytes.start as u64 | ((bytes.end - bytes.start) as u64) << 32).to_le_bytes()
}

#[inline(always)]
pub(super) fn bytes_of(span: Span) -> Range<usize> {
    let span = u64::from_le_bytes(span);
    let start = span as u32 as usize;
    start..start + (span >> 32) as usize
}

/// Copies these bytes of a `source` that has slack, and perhaps more, to `place` if they fit there.
#[inline(always)]
pub(super) fn copy(source: &[u8], bytes: Range<usize>, out: &mut [u8], place: usize) -> Option<()> {
    let len = bytes.end - bytes.start;
    if len <= SLACK && place + SLACK <= out.len() {
        *at_mut::<SLACK>(out, place) = *at(source, bytes.start);
    } else {
        out.get_mut(place..place + len)?.copy_from_slice(&source[bytes]);
    }
    Some(())
}

pub(super) struct Pool<'a> {
    pub bytes: &'a mut [u8],
    pub len: usize,
}

impl<'a> Pool<'a> {
    pub fn new(most: usize, arena: &mut Arena<'a>) -> Result<Self, OutOfMemory> {
        Ok(Self { bytes: arena.take(most + 2 * SLACK)?, len: 0 })
    }

    /// The bytes that it can hold.
    pub fn most(&self) -> usize {
        self.bytes.len() - 2 * SLACK
    }

    /// Appends these bytes of a `source` that has slack. There is slack after them too.
    #[inline(always)]
    pub fn push(&mut self, source: &[u8], bytes: Range<usize>) -> Result<(), Corruption> {
        let end = self.len + (bytes.end - bytes.start);
        if end > self.most() {
            return Err(Corruption::Cells);
        }
        copy(source, bytes, self.bytes, self.len);
        self.len = end;
        Ok(())
    }
}
