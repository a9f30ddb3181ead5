//! Decompressing from a `Read`.

use alloc::vec::Vec;
use core::fmt;
use core::ops::{ControlFlow, Range};
use std::io::{self, BufRead, Read};

use super::seek::Landmarks;
use crate::frame::{Halt, Position, StreamDecoder};
use crate::header::Header;
#[cfg(feature = "threads")]
use crate::parallel::Crew;
use crate::scratch::{Scratch, lengthen};
use crate::source::read_once;
use crate::{DecodeOptions, Error};

/// The least that is asked of the source, so that short blocks do not cost a system call each.
const READ_AHEAD: usize = 8 << 10;

/// Decompresses another reader.
///
/// No byte is handed out before its block's checksum has passed. Input that is cut short gives
/// `UnexpectedEof` and damage gives `InvalidData`; both wrap an [`Error`](crate::Error), and the
/// reader then stays failed until a seek succeeds. Errors of the inner reader pass through and lose
/// nothing, so a read can be repeated after `WouldBlock` or `Interrupted`.
///
/// The reader needs no `BufReader` on either side, and holds under 1 MiB on streams of the default
/// block size. Over a source that can seek, it can [`Seek`](std::io::Seek).
///
/// ```
/// use std::io::Read;
///
/// let packed = hufflane::compress(b"GATTACA");
/// let mut text = String::new();
/// hufflane::HuffmanReader::new(&packed[..]).read_to_string(&mut text)?;
/// assert_eq!(text, "GATTACA");
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct HuffmanReader<R> {
    pub(super) inner: R,
    pub(super) decoder: StreamDecoder,
    pub(super) scratch: Scratch,
    pub(super) input: Vec<u8>,
    /// The part of `input` that is not yet decoded.
    pub(super) unread: Range<usize>,
    pub(super) output: Scratch,
    /// The part of `output` that is not yet handed out.
    pub(super) held: Range<usize>,
    /// The bytes from the position on that `read_message` has gathered. None are held then.
    pub(super) gathered: Vec<u8>,
    /// The position in the decoded bytes. After a seek it may be ahead of the decoder.
    pub(super) position: u64,
    /// Present once there has been a seek.
    pub(super) landmarks: Option<Landmarks>,
    /// The least that is asked of the source.
    read_ahead: usize,
    #[cfg(feature = "threads")]
    crew: Option<Crew>,
}

impl<R: Read> HuffmanReader<R> {
    /// With the default options. Allocates nothing until the first read.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, DecodeOptions::new())
    }

    /// With these options.
    ///
    /// In single-stream mode the reader never takes a byte past the stream's end from `inner`.
    pub fn with_options(inner: R, options: DecodeOptions) -> Self {
        Self {
            inner,
            decoder: StreamDecoder::new(options),
            scratch: Scratch::new(),
            input: Vec::new(),
            unread: 0..0,
            output: Scratch::new(),
            held: 0..0,
            gathered: Vec::new(),
            position: 0,
            landmarks: None,
            read_ahead: READ_AHEAD,
            #[cfg(feature = "threads")]
            crew: None,
        }
    }

    /// Decodes on up to this many threads, none of which outlives a call. The reader then asks its
    /// source for more at a time, and holds a few MiB for each thread. Needs the feature `threads`.
    #[cfg(feature = "threads")]
    #[must_use]
    pub fn with_threads(mut self, threads: core::num::NonZeroUsize) -> Self {
        self.crew = Crew::of(threads);
        self.read_ahead = self.crew.as_ref().map_or(READ_AHEAD, |crew| crew.batch_bytes(1, false));
        self
    }

    /// Decodes up to the next block that has bytes to hand out. If they fit in `direct` they go
    /// there and their count is returned; otherwise they are held. Neither happens at the end.
    fn next_block(&mut self, direct: &mut [u8]) -> io::Result<usize> {
        self.landmarks.as_ref().map_or(Ok(()), Landmarks::check_not_lost)?;
        if !self.gathered.is_empty() {
            self.output.get(self.gathered.len())?.copy_from_slice(&self.gathered);
            self.held = 0..core::mem::take(&mut self.gathered).len();
        }
        while self.held.is_empty() {
            #[cfg(feature = "threads")]
            if self.decode_with_crew() {
                continue;
            }
            match self.decode_unread(direct)? {
                (Halt::Paused, written @ 1..) => return Ok(written),
                (halt, _) if self.goes_on(halt)? => {}
                _ => break,
            }
        }
        Ok(0)
    }

    /// Gets any input that `halt` asks for. Returns `false` at a clean end.
    pub(super) fn goes_on(&mut self, halt: Halt) -> io::Result<bool> {
        match halt {
            Halt::Paused => Ok(true),
            Halt::NeedInput(len) if self.pull(len)? > 0 => Ok(true),
            Halt::NeedInput(_) => {
                Ok(self.decoder.end_of_input(&self.input[self.unread.clone()]).map(|()| false)?)
            }
            Halt::Ended => Ok(false),
        }
    }

    /// Decodes several blocks at once, if there are threads and enough input. Returns whether it did.
    #[cfg(feature = "threads")]
    fn decode_with_crew(&mut self) -> bool {
        let Some(crew) = &mut self.crew else { return false };
        let (skip, mut input) =
            (self.position - self.decoder.total_out(), &self.input[self.unread.clone()]);
        let len = crew.decode(&mut self.decoder, &mut input, &mut self.output, skip > 0);
        self.held = skip.min(len as u64) as usize..len;
        self.unread.start = self.unread.end - input.len();
        len > 0
    }

    /// Decodes up to the next block that has bytes, as far as the input at hand goes. Nothing is held.
    pub(super) fn decode_unread(&mut self, direct: &mut [u8]) -> Result<(Halt, usize), Error> {
        let skip = self.position - self.decoder.total_out();
        let after_skip = |len: usize| -> Range<usize> { skip.min(len as u64) as usize..len };
        let (mut input, mut written) = (&self.input[self.unread.clone()], 0);
        self.held = 0..0;
        let halt = self.decoder.drive(&mut input, &mut self.scratch, |block| {
            let len = block.decoded_len();
            if (1..=skip).contains(&(len as u64)) && !block.is_last() && block.is_near_a_chain() {
                block.pass_by(&mut self.output)?;
            } else if len == 0 || (skip == 0 && len <= direct.len()) {
                block.decode(direct)?;
                written = len;
            } else {
                block.decode(self.output.get(len.next_power_of_two())?)?;
                self.held = after_skip(len);
            }
            Ok(if len == 0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) })
        });
        self.unread.start = self.unread.end - input.len();
        Ok((halt?, written))
    }

    /// Reads once, towards having `needed` bytes unread. Returns how many came.
    pub(super) fn pull(&mut self, needed: usize) -> io::Result<usize> {
        // With the next header in hand, a large block takes one read and leaves little to move.
        let wanted = if self.decoder.options().single_stream {
            needed
        } else {
            self.read_ahead.max(needed + Header::MAX_BYTES)
        };
        if self.unread.start > 0 {
            self.input.copy_within(self.unread.clone(), 0);
            self.unread = 0..self.unread.len();
        }
        lengthen(&mut self.input, wanted)?;
        let count = read_once(&mut self.inner, &mut self.input[self.unread.end..wanted])?;
        self.unread.end += count;
        Ok(count)
    }
}

impl<R> HuffmanReader<R> {
    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The inner reader. Reading from it before the stream has ended damages the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// Returns the inner reader. Whatever was read ahead from it is lost; after the end of a
    /// stream in single-stream mode, that is nothing.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// The compressed bytes up to the end of the last block that was decoded.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in()
    }

    /// The position in the decoded bytes: without seeks, how many were handed out.
    pub fn total_out(&self) -> u64 {
        self.position
    }

    /// Starts again on `inner`, with the same options and buffers. Returns the old inner reader.
    pub fn reset(&mut self, inner: R) -> R {
        self.decoder.reset();
        self.restart_at(Position::default(), 0);
        self.landmarks = None;
        core::mem::replace(&mut self.inner, inner)
    }

    pub(super) fn restart_at(&mut self, block: Position, position: u64) {
        self.decoder.jump(block);
        self.gathered.clear();
        (self.unread, self.held, self.position) = (0..0, 0..0, position);
    }
}

impl<R: Read> Read for HuffmanReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let direct = self.next_block(buffer)?;
        if direct > 0 {
            self.position += direct as u64;
            return Ok(direct);
        }
        let count = (&self.output.contents()[self.held.clone()]).read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for HuffmanReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        self.next_block(&mut [])?;
        Ok(&self.output.contents()[self.held.clone()])
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.held.len());
        self.held.start += count;
        self.position += count as u64;
    }
}

impl<R: fmt::Debug> fmt::Debug for HuffmanReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("HuffmanReader")
            .field("inner", &self.inner)
            .field("total_in", &self.total_in())
            .field("total_out", &self.total_out())
            .finish_non_exhaustive()
    }
}
