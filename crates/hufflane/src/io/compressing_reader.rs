//! Compressing from a `Read`.

use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use std::io::{self, BufRead, Read};

use crate::EncodeOptions;
use crate::frame::StreamEncoder;
use crate::scratch::{Scratch, lengthen};
use crate::source::read_once;

/// The buffer for the source starts at this and doubles, so that a short source costs little.
const FIRST_READ_BYTES: usize = 8 << 10;

/// Reads as the compressed form of another reader, for whatever wants a `Read`, such as an upload.
///
/// The bytes are those of [`compress`](crate::compress), however the source cuts its reads, so none
/// come until a block is full or the source has ended, or [`end_block`](Self::end_block) is called. Errors of the source pass through and lose
/// nothing, and never end the stream: a read can be repeated after `WouldBlock` or `Interrupted`.
///
/// ```
/// use std::io::Read;
///
/// let mut packed = Vec::new();
/// hufflane::CompressingReader::new(&b"GATTACA"[..]).read_to_end(&mut packed)?;
/// assert_eq!(packed, hufflane::compress(b"GATTACA"));
/// # Ok::<(), std::io::Error>(())
/// ```
pub struct CompressingReader<R> {
    inner: R,
    encoder: StreamEncoder,
    scratch: Scratch,
    input: Vec<u8>,
    /// How much of `input` the source has filled.
    filled: usize,
    output: Scratch,
    /// The part of `output` that is not yet handed out.
    held: Range<usize>,
    total_in: u64,
    total_out: u64,
    ended: bool,
}

impl<R: Read> CompressingReader<R> {
    /// With the default options. Allocates nothing until the first read.
    pub fn new(inner: R) -> Self {
        Self::with_options(inner, EncodeOptions::new())
    }

    /// With these options.
    pub fn with_options(inner: R, options: EncodeOptions) -> Self {
        Self {
            inner,
            encoder: StreamEncoder::new(options),
            scratch: Scratch::new(),
            input: Vec::new(),
            filled: 0,
            output: Scratch::new(),
            held: 0..0,
            total_in: 0,
            total_out: 0,
            ended: false,
        }
    }

    /// Encodes what the source has given so far, as a writer's flush does, so that the next read has
    /// it. Returns whether that read has anything to hand out. It is for a source that would block.
    ///
    /// # Errors
    /// `OutOfMemory`, after which the call can be repeated.
    pub fn end_block(&mut self) -> io::Result<bool> {
        if self.held.is_empty() && self.filled > 0 {
            self.encode(false)?;
        }
        Ok(!self.held.is_empty())
    }

    fn next_block(&mut self) -> io::Result<()> {
        let block_size = self.encoder.block_size();
        let mut is_last = false;
        while self.filled < block_size && !is_last {
            if self.filled == self.input.len() {
                let len = (2 * self.filled).max(FIRST_READ_BYTES).min(block_size);
                lengthen(&mut self.input, len)?;
            }
            let count = read_once(&mut self.inner, &mut self.input[self.filled..])?;
            self.filled += count;
            self.total_in += count as u64;
            is_last = count == 0;
        }
        self.encode(is_last)
    }

    fn encode(&mut self, is_last: bool) -> io::Result<()> {
        let input = &self.input[..self.filled];
        let output = self.output.get(self.encoder.bound(input.len()))?;
        let encode = if is_last { StreamEncoder::finish } else { StreamEncoder::flush };
        self.held = 0..encode(&mut self.encoder, input, output, &mut self.scratch)?;
        (self.filled, self.ended) = (0, is_last);
        Ok(())
    }
}

impl<R> CompressingReader<R> {
    /// The source.
    pub fn get_ref(&self) -> &R {
        &self.inner
    }

    /// The source. What is read from it here is missing from the stream.
    pub fn get_mut(&mut self) -> &mut R {
        &mut self.inner
    }

    /// Returns the source. What was read from it and not yet handed out is lost.
    pub fn into_inner(self) -> R {
        self.inner
    }

    /// The bytes taken from the source.
    pub fn total_in(&self) -> u64 {
        self.total_in
    }

    /// The compressed bytes handed out.
    pub fn total_out(&self) -> u64 {
        self.total_out
    }
}

impl<R: Read> Read for CompressingReader<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if buffer.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(buffer)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R: Read> BufRead for CompressingReader<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.held.is_empty() && !self.ended {
            self.next_block()?;
        }
        Ok(&self.output.contents()[self.held.clone()])
    }

    fn consume(&mut self, count: usize) {
        let count = count.min(self.held.len());
        self.held.start += count;
        self.total_out += count as u64;
    }
}

impl<R: fmt::Debug> fmt::Debug for CompressingReader<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("CompressingReader")
            .field("inner", &self.inner)
            .field("total_in", &self.total_in)
            .field("total_out", &self.total_out)
            .finish_non_exhaustive()
    }
}
