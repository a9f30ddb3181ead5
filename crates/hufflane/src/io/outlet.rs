//! Output on its way to an inner writer that may take it in pieces, block, or fail.

use core::ops::Range;
use std::io::{self, Write};

use crate::error::OutOfMemory;
use crate::scratch::Scratch;
use crate::source::uninterrupted;

const HAS_INNER: &str = "the inner writer stays until the end";

pub(super) struct Outlet<W> {
    /// `None` only while the adapter is being consumed.
    inner: Option<W>,
    buffer: Scratch,
    /// The part of `buffer` that the inner writer has yet to take.
    unsent: Range<usize>,
    total: u64,
    has_failed: bool,
}

impl<W: Write> Outlet<W> {
    pub fn new(inner: W) -> Self {
        Self {
            inner: Some(inner),
            buffer: Scratch::new(),
            unsent: 0..0,
            total: 0,
            has_failed: false,
        }
    }

    pub fn get_ref(&self) -> &W {
        self.inner.as_ref().expect(HAS_INNER)
    }

    pub fn get_mut(&mut self) -> &mut W {
        self.inner.as_mut().expect(HAS_INNER)
    }

    pub fn take(&mut self) -> W {
        self.inner.take().expect(HAS_INNER)
    }

    /// Starts afresh on `inner`, with the same buffer.
    pub fn replace(&mut self, inner: W) -> W {
        (self.unsent, self.total, self.has_failed) = (0..0, 0, false);
        core::mem::replace(self.get_mut(), inner)
    }

    /// The bytes that the inner writer has taken.
    pub fn total(&self) -> u64 {
        self.total
    }

    pub fn may_write_on_drop(&self) -> bool {
        self.inner.is_some() && !self.has_failed && !std::thread::panicking()
    }

    /// Where the next output goes. All earlier output has been sent.
    pub fn room(&mut self, len: usize) -> Result<&mut [u8], OutOfMemory> {
        debug_assert!(self.unsent.is_empty());
        self.buffer.get(len)
    }

    /// Marks the first `len` bytes of the room as output.
    pub fn queue(&mut self, len: usize) {
        self.unsent = 0..len;
    }

    pub fn send(&mut self) -> io::Result<()> {
        while !self.unsent.is_empty() {
            let inner = self.inner.as_mut().expect(HAS_INNER);
            let bytes = &self.buffer.contents()[self.unsent.clone()];
            let count = watch(&mut self.has_failed, || match inner.write(bytes)? {
                0 => Err(io::Error::new(
                    io::ErrorKind::WriteZero,
                    "the inner writer takes no more bytes",
                )),
                count if count > bytes.len() => {
                    Err(io::Error::other("the inner writer claims more bytes than it was given"))
                }
                count => Ok(count),
            })?;
            self.unsent.start += count;
            self.total += count as u64;
        }
        Ok(())
    }

    /// Sends all, and flushes the inner writer.
    pub fn flush(&mut self) -> io::Result<()> {
        self.send()?;
        let inner = self.inner.as_mut().expect(HAS_INNER);
        watch(&mut self.has_failed, || inner.flush())
    }
}

/// Calls the inner writer, and sets `failed` if it panics or gives an error that a retry won't mend.
fn watch<T>(failed: &mut bool, call: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    let had_failed = core::mem::replace(failed, true);
    let result = uninterrupted(call);
    *failed =
        had_failed || result.as_ref().is_err_and(|error| error.kind() != io::ErrorKind::WouldBlock);
    result
}
