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
use crate::{EncodeOptions, Error, ErrorKind, Tail};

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
    /// What the log decoded to before this writer.
    start: u64,
    open: Open,
    /// The caller's own, while the encoder has those for messages.
    byte_options: Option<EncodeOptions>,
    /// The length and the CRC of a message that is encoded, and whose call failed in sending it.
    unsent_message: Option<(usize, u32)>,
    ended: bool,
}

/// The stream that is being written. Bytes and messages never share one.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Open {
    /// A new writer has this one even if it gets no bytes.
    Bytes,
    /// Messages that share a history.
    Messages,
    Nothing,
    /// None, in a log that is empty. Readers need a stream there, which must not count as a message.
    NothingYet,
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
            start: 0,
            open: Open::Bytes,
            byte_options: None,
            unsent_message: None,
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

    /// Goes on with a log that has been mended as `tail` says. [`append`](Self::append) does this for a file.
    ///
    /// The writer then keeps up the log's signposts, and adds nothing to it unless it is given something.
    ///
    /// # Panics
    /// If the writer has been used already.
    #[must_use]
    pub fn after(mut self, tail: &Tail) -> Self {
        assert!(
            self.total_in == 0 && self.total_out() == 0,
            "the tail is given before the first write"
        );
        self.encoder.follow(tail.trail());
        self.start = tail.decoded_len();
        self.open = if tail.kept_len() == 0 { Open::NothingYet } else { Open::Nothing };
        self
    }

    /// The decoded position of the next byte or message, counting what a log had before it was [appended](Self::append)
    /// to. A reader can seek to it.
    pub fn position(&self) -> u64 {
        self.start + self.total_in
    }

    /// Writes one whole message, and flushes it. [`read_message`](crate::HuffmanReader::read_message) or a `HuffmanCodec`
    /// gives it back as it was, and [`append`](Self::append) keeps all of it or none.
    ///
    /// With a [history](EncodeOptions::history), as by default above `Fast`, messages copy from those before them. Otherwise each
    /// is a stream of its own. They are written as a codec writes them, with the options [for messages](EncodeOptions::for_messages).
    /// Any bytes that `write` was given before it become one message.
    ///
    /// # Errors
    /// Those of the inner writer and of the options. After `WouldBlock`, part of the message may have been sent, and the
    /// rest is held. Then repeat the call with the same message, or call [`flush`](Write::flush) in its place.
    pub fn write_message(&mut self, message: &[u8]) -> io::Result<()> {
        let identity = || (message.len(), crc32fast::hash(message));
        if self.unsent_message.is_none_or(|unsent| unsent != identity()) {
            self.encode_message(message)?;
        }
        self.flush().inspect_err(|_| self.unsent_message = Some(identity()))
    }

    fn encode_message(&mut self, message: &[u8]) -> io::Result<()> {
        self.check_not_ended()?;
        let has_history =
            self.byte_options.as_ref().unwrap_or(self.encoder.options()).keeps_history();
        if self.byte_options.is_none() {
            let (own, options) =
                (self.encoder.options().clone(), self.encoder.options().for_messages(has_history)?);
            options.check()?;
            if self.encoder.has_begun() || !self.staged.is_empty() {
                self.close()?;
            }
            self.encoder.set_options(options)?;
            self.byte_options = Some(own);
        }
        self.outlet.send()?;
        let output = self.outlet.room(self.encoder.bound(message.len()))?;
        let (encoder, scratch) = (&mut self.encoder, &mut self.scratch);
        let written = match has_history {
            true => encoder.encode_message(message, true, output, scratch)?,
            false => encoder
                .finish_message(message, output, scratch)
                .inspect(|_| encoder.next_stream())?,
        };
        self.outlet.queue(written);
        self.open = if has_history { Open::Messages } else { Open::Nothing };
        self.total_in += message.len() as u64;
        Ok(())
    }

    /// Ends the stream, flushes the inner writer, and goes on with another stream when it is given more. A reader can
    /// then start at [`total_out`](Self::total_out), and one that has read the earlier bytes goes on as if nothing had happened.
    ///
    /// # Errors
    /// As for [`try_finish`](Self::try_finish).
    pub fn end_stream(&mut self) -> io::Result<()> {
        self.close()?;
        self.flush()
    }

    /// Encodes the ending of any stream that is open.
    fn close(&mut self) -> io::Result<()> {
        self.outlet.send()?;
        match self.open {
            Open::Nothing => return Ok(()),
            Open::NothingYet => self.encode(None, StreamEncoder::finish_unused)?,
            Open::Bytes | Open::Messages => self.encode(None, StreamEncoder::finish)?,
        }
        self.encoder.next_stream();
        self.open = Open::Nothing;
        Ok(())
    }

    /// Makes the encoder ready for bytes, in place of any messages.
    fn open_for_bytes(&mut self) -> io::Result<()> {
        if self.open == Open::Messages {
            self.close()?;
        }
        if let Some(options) = self.byte_options.take() {
            self.encoder.set_options(options)?;
        }
        self.open = Open::Bytes;
        Ok(())
    }

    fn check_not_ended(&self) -> Result<(), Error> {
        if self.ended { Err(ErrorKind::Finished.into()) } else { Ok(()) }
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
        self.close()?;
        self.ended = true;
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
        self.open_for_bytes()?;
        (self.total_in, self.start, self.ended) = (0, 0, false);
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
        self.check_not_ended()?;
        if !bytes.is_empty() && (self.open != Open::Bytes || self.byte_options.is_some()) {
            self.open_for_bytes()?;
        }
        // What this call encodes is sent by the next, so that an error here has taken nothing.
        self.outlet.send()?;
        self.unsent_message = None;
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
        if self.open == Open::Bytes && self.encoder.lacks_flush_sign() {
            self.outlet.send()?;
            self.encode(None, StreamEncoder::show_flush)?;
        }
        self.outlet.flush().inspect(|()| self.unsent_message = None)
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
