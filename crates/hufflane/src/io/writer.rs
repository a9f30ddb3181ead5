//! Compressing into a `Write`.

use alloc::vec::Vec;
use core::fmt;
use std::io::{self, Write};

use super::outlet::Outlet;
use crate::error::OutOfMemory;
use crate::frame::StreamEncoder;
#[cfg(feature = "threads")]
use crate::parallel::Crew;
use crate::scratch::Scratch;
use crate::{EncodeOptions, Error, ErrorKind};

/// A full batch has only full blocks, and so is written alike by `flush` and by `encode`.
type Encode = fn(&mut StreamEncoder, &[u8], &mut [u8], &mut Scratch) -> Result<usize, Error>;

/// Compresses what is written to it into another writer. The default level takes only very long repeats, so
/// set [`Level::Balanced`](crate::Level::Balanced) for text, logs and JSON.
///
/// End it with [`finish`](Self::finish), which reports errors. Dropping it also ends the stream, as
/// best it can, unless the thread is panicking or the inner writer has failed. To leave a stream
/// that no reader will take for complete, call [`abandon`](Self::abandon).
///
/// An error means that none of that call's bytes were taken, so after `WouldBlock` the call can be
/// repeated. [`flush`](Write::flush) ends the current block, and the other side can then decode all
/// that was written. Above `Fast`, later blocks still copy from that: see [`EncodeOptions::history`].
/// The writer needs no `BufWriter` on either side, and holds under 1 MiB with the
/// default options.
///
/// ```
/// use std::io::Write;
///
/// let mut writer = hufflane::HuffmanWriter::new(Vec::new());
/// writer.write_all(b"GATTACA")?;
/// let packed = writer.finish()?;
/// assert_eq!(hufflane::decompress(&packed)?, b"GATTACA");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct HuffmanWriter<W: Write> {
    outlet: Outlet<W>,
    encoder: StreamEncoder,
    scratch: Scratch,
    /// Less than a batch of the caller's bytes.
    staged: Vec<u8>,
    #[cfg(feature = "threads")]
    crew: Option<Crew>,
    total_in: u64,
    ended: bool,
}

impl<W: Write> HuffmanWriter<W> {
    /// At the level `Fast`. Text, logs and JSON want [`Level::Balanced`](crate::Level::Balanced),
    /// through [`with_options`](Self::with_options). Allocates nothing until the first write.
    pub fn new(inner: W) -> Self {
        Self::with_options(inner, EncodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: W, options: EncodeOptions) -> Self {
        Self {
            outlet: Outlet::new(inner),
            encoder: StreamEncoder::new(options),
            scratch: Scratch::new(),
            staged: Vec::new(),
            #[cfg(feature = "threads")]
            crew: None,
            total_in: 0,
            ended: false,
        }
    }

    /// Encodes on up to this many threads, none of which outlives a call. The bytes are the same.
    /// The writer then holds back a few MiB for each thread. Needs the feature `threads`.
    ///
    /// # Panics
    /// If the writer has taken bytes already.
    #[cfg(feature = "threads")]
    #[must_use]
    pub fn with_threads(mut self, threads: core::num::NonZeroUsize) -> Self {
        assert!(self.total_in == 0, "the threads are set before the first write");
        self.crew = Crew::of(threads);
        self
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        self.outlet.get_ref()
    }

    /// The inner writer. Writing to it before the stream has ended damages the stream.
    pub fn get_mut(&mut self) -> &mut W {
        self.outlet.get_mut()
    }

    /// The bytes taken from the caller.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// The bytes that the inner writer has taken.
    pub fn total_out(&self) -> u64 {
        self.outlet.total()
    }

    /// Ends the stream and flushes the inner writer. Writing is an error from then on.
    ///
    /// # Errors
    /// Those of the inner writer. Calling again goes on from there, and never adds a second ending.
    pub fn try_finish(&mut self) -> io::Result<()> {
        if !self.ended {
            self.outlet.send()?;
            self.encode(None, StreamEncoder::finish)?;
            self.ended = true;
        }
        self.flush()
    }

    /// Ends the stream, flushes the inner writer and returns it.
    ///
    /// # Errors
    /// Those of the inner writer, which is then lost. If it may block, call
    /// [`try_finish`](Self::try_finish) until that succeeds first.
    pub fn finish(mut self) -> io::Result<W> {
        let result = self.try_finish();
        let inner = self.abandon();
        result.map(|()| inner)
    }

    /// Returns the inner writer without writing anything more. Unless the stream had been
    /// finished, readers will report it as cut short.
    pub fn abandon(mut self) -> W {
        self.outlet.take()
    }

    /// Finishes this stream, then starts another on `inner` with the same options and buffers.
    /// Returns the old inner writer.
    ///
    /// # Errors
    /// As for [`try_finish`](Self::try_finish). The old stream then stays, and `inner` is dropped.
    pub fn reset(&mut self, inner: W) -> io::Result<W> {
        self.try_finish()?;
        self.encoder.reset();
        (self.total_in, self.ended) = (0, false);
        Ok(self.outlet.replace(inner))
    }

    /// How many bytes are encoded at a time: whole blocks.
    fn batch_bytes(&self) -> usize {
        let block_size = self.encoder.block_size();
        #[cfg(feature = "threads")]
        if let Some(crew) = &self.crew {
            return crew.batch_bytes(block_size, self.encoder.has_window());
        }
        block_size
    }

    /// Encodes `batch`, or else what is staged. All earlier output has been sent.
    fn encode(&mut self, batch: Option<&[u8]>, encode: Encode) -> io::Result<()> {
        let input = batch.unwrap_or(&self.staged);
        let size = input.len().next_power_of_two().min(self.batch_bytes());
        let output = self.outlet.room(self.encoder.bound(size))?;
        #[cfg(feature = "threads")]
        let (written, input) = match &mut self.crew {
            Some(crew) => crew.encode(&mut self.encoder, input, output, &mut self.scratch)?,
            None => (0, input),
        };
        #[cfg(not(feature = "threads"))]
        let written = 0;
        let rest = encode(&mut self.encoder, input, &mut output[written..], &mut self.scratch)?;
        self.outlet.queue(written + rest);
        self.staged.clear();
        Ok(())
    }

    /// Adds `bytes` to what is staged, and encodes that if it fills a batch.
    fn stage(&mut self, bytes: &[u8], batch_bytes: usize) -> io::Result<()> {
        let (had, needed) = (self.staged.len(), self.staged.len() + bytes.len());
        if needed > self.staged.capacity() {
            let capacity = needed.next_power_of_two().min(batch_bytes);
            self.staged.try_reserve_exact(capacity - had).map_err(OutOfMemory::from)?;
        }
        self.staged.extend_from_slice(bytes);
        if needed == batch_bytes {
            self.encode(None, StreamEncoder::flush).inspect_err(|_| self.staged.truncate(had))?;
        }
        Ok(())
    }
}

impl<W: Write> Write for HuffmanWriter<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.ended {
            return Err(Error::from(ErrorKind::Finished).into());
        }
        // What this call encodes is sent by the next, so that an error here has taken nothing.
        self.outlet.send()?;
        let batch_bytes = self.batch_bytes();
        let taken = &bytes[..bytes.len().min(batch_bytes - self.staged.len())];
        if taken.len() == batch_bytes {
            self.encode(Some(taken), StreamEncoder::flush)?;
        } else {
            self.stage(taken, batch_bytes)?;
        }
        self.total_in += taken.len() as u64;
        Ok(taken.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.outlet.send()?;
        if !self.staged.is_empty() {
            self.encode(None, StreamEncoder::flush)?;
        }
        self.outlet.flush()
    }
}

impl<W: Write> Drop for HuffmanWriter<W> {
    fn drop(&mut self) {
        if self.outlet.may_write_on_drop() {
            // Nobody is left to tell; `finish` is for callers who need to know.
            let _ = self.try_finish();
        }
    }
}

impl<W: Write + fmt::Debug> fmt::Debug for HuffmanWriter<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HuffmanWriter")
            .field("inner", self.get_ref())
            .field("total_in", &self.total_in)
            .field("total_out", &self.total_out())
            .finish_non_exhaustive()
    }
}
