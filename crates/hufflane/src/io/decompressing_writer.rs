//! Decompressing into a `Write`.

use alloc::vec::Vec;
use core::fmt;
use core::ops::ControlFlow;
use std::io::{self, Write};

use super::outlet::Outlet;
use crate::error::OutOfMemory;
use crate::frame::{Halt, StreamDecoder};
use crate::scratch::Scratch;
use crate::{DecodeOptions, Error};

/// Restores what is written to it into another writer, for whatever wants a `Write`, such as a
/// download.
///
/// End it with [`finish`](Self::finish): only that can tell that the stream was cut short. No byte
/// is passed on before its block's checksum has passed. Damage gives `InvalidData` after the good
/// blocks, and the writer then stays failed. An error means that none of that call's bytes were
/// taken, so after `WouldBlock` the call can be repeated. [`flush`](Write::flush) passes on every
/// whole block so far, and so does dropping the writer, as best it can.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = hufflane::DecompressingWriter::new(Vec::new());
/// writer.write_all(&hufflane::compress(b"GATTACA"))?;
/// assert_eq!(writer.finish()?, b"GATTACA");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct DecompressingWriter<W: Write> {
    outlet: Outlet<W>,
    decoder: StreamDecoder,
    scratch: Scratch,
    /// Less than a block of the caller's bytes.
    staged: Vec<u8>,
    /// What `staged` must grow to before the decoder can get further.
    needed: usize,
}

impl<W: Write> DecompressingWriter<W> {
    /// With the default options. Allocates nothing until the first write.
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, DecodeOptions::new())
    }

    /// With these options.
    ///
    /// In single-stream mode the writer takes no byte past the stream's end: `write` returns 0.
    pub fn with_options(inner: W, options: DecodeOptions) -> Self {
        Self {
            outlet: Outlet::new(inner),
            decoder: StreamDecoder::new(options),
            scratch: Scratch::new(),
            staged: Vec::new(),
            needed: 0,
        }
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        self.outlet.get_ref()
    }

    /// The inner writer. Flush before writing to it, or the bytes come out of order.
    pub fn get_mut(&mut self) -> &mut W {
        self.outlet.get_mut()
    }

    /// The compressed bytes taken from the caller.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in() + self.staged.len() as u64
    }

    /// The bytes that the inner writer has taken.
    pub fn total_out(&self) -> u64 {
        self.outlet.total()
    }

    /// Flushes, and checks that the input has ended where a stream does.
    ///
    /// # Errors
    /// `UnexpectedEof` if it has not, any earlier damage, and those of the inner writer. After one
    /// of the last, calling again goes on from there.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.outlet.flush()?;
        Ok(self.decoder.end_of_input(&self.staged)?)
    }

    /// Does as [`try_finish`](Self::try_finish), and returns the inner writer.
    ///
    /// # Errors
    /// As for `try_finish`. The inner writer is then lost.
    pub fn finish(mut self) -> io::Result<W> {
        let result = self.try_finish();
        let inner = self.abandon();
        result.map(|()| inner)
    }

    /// Returns the inner writer without writing anything more.
    pub fn abandon(mut self) -> W {
        self.outlet.take()
    }

    /// Decodes the block that `direct`, or else what is staged, starts with. Returns its length,
    /// or `None` if it is not whole.
    fn decode(&mut self, direct: Option<&[u8]>) -> Result<Option<usize>, Error> {
        let whole = direct.unwrap_or(&self.staged);
        let mut input = whole;
        let halt = self.decoder.drive(&mut input, &mut self.scratch, |block| {
            let len = block.decoded_len();
            block.decode(self.outlet.room(len.next_power_of_two())?)?;
            self.outlet.queue(len);
            Ok(ControlFlow::Break(()))
        })?;
        if let Halt::NeedInput(len) = halt {
            self.needed = len;
            return Ok(None);
        }
        Ok(Some(whole.len() - input.len()))
    }
}

impl<W: Write> Write for DecompressingWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // What this call decodes is sent by the next, so that an error here has taken nothing.
        self.outlet.send()?;
        self.decoder.check_not_failed()?;
        if bytes.is_empty() || self.decoder.stops_at(self.decoder.position()) {
            return Ok(0);
        }
        let had = self.staged.len();
        if had == 0
            && let Some(read) = self.decode(Some(bytes))?
        {
            return Ok(read);
        }
        let taken = bytes.len().min(self.needed - had);
        self.staged.try_reserve(taken).map_err(OutOfMemory::from)?;
        self.staged.extend_from_slice(&bytes[..taken]);
        if self.decode(None).inspect_err(|_| self.staged.truncate(had))?.is_some() {
            self.staged.clear();
        }
        Ok(taken)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.outlet.flush()?;
        Ok(self.decoder.check_not_failed()?)
    }
}

impl<W: Write> Drop for DecompressingWriter<W> {
    fn drop(&mut self) {
        if self.outlet.may_write_on_drop() {
            // Nobody is left to tell; `finish` is for callers who need to know.
            let _ = self.outlet.flush();
        }
    }
}

impl<W: Write + fmt::Debug> fmt::Debug for DecompressingWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("DecompressingWriter")
            .field("inner", self.get_ref())
            .field("total_in", &self.total_in())
            .field("total_out", &self.total_out())
            .finish_non_exhaustive()
    }
}
