//! Whole buffers in, whole buffers out.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use crate::frame::{Halt, StreamDecoder, StreamEncoder};
use crate::kernel::zeroed;
use crate::scratch::Scratch;
use crate::{DecodeOptions, EncodeOptions, Error, ErrorKind, Level};

/// A new vector gets room at first for at most this many bytes for each byte of input.
const MOST_TRUSTED_RATIO: u64 = 256;

/// Compresses `input` into one stream at [`Level::Fast`], which suits arrays of numbers. Text, logs and
/// JSON want [`compress_with_level`].
pub fn compress(input: &[u8]) -> Vec<u8> {
    Compressor::new().compress(input)
}

/// Compresses `input` into one stream at `level`.
///
/// ```
/// let log = b"GET /index.html 200\n".repeat(20);
/// let packed = hufflane::compress_with_level(&log, "balanced".parse()?);
/// assert!(packed.len() < hufflane::compress(&log).len() / 2);
/// # Ok::<(), hufflane::Error>(())
/// ```
pub fn compress_with_level(input: &[u8], level: Level) -> Vec<u8> {
    Compressor::with_options(EncodeOptions::new().level(level)).compress(input)
}

/// Restores one stream, or several in a row.
///
/// The output has no limit. For input that you do not trust, use a [`Decompressor`] with
/// [`DecodeOptions::max_output`].
///
/// # Errors
/// If the input is no stream, cut short, damaged, or followed by something else.
pub fn decompress(input: &[u8]) -> Result<Vec<u8>, Error> {
    Decompressor::new().decompress(input)
}

/// The most that `input_len` bytes can compress to with the default options.
pub fn compress_bound(input_len: usize) -> usize {
    EncodeOptions::new().compress_bound(input_len)
}

/// Compresses buffer after buffer, each into a stream of its own.
///
/// Once [`compress_into`](Self::compress_into) has seen an input as long, it allocates nothing.
#[derive(Debug)]
pub struct Compressor {
    encoder: StreamEncoder,
    scratch: Scratch,
}

impl Compressor {
    /// At the level `Fast`. Text, logs and JSON want [`Level::Balanced`](crate::Level::Balanced).
    pub fn new() -> Self {
        Self::with_options(EncodeOptions::new())
    }

    /// With these options.
    pub fn with_options(options: EncodeOptions) -> Self {
        Self { encoder: StreamEncoder::new(options), scratch: Scratch::new() }
    }

    /// The most that `input_len` bytes can compress to.
    pub fn compress_bound(&self, input_len: usize) -> usize {
        self.encoder.options().compress_bound(input_len)
    }

    /// Writes a stream to the start of `output` and returns its length. The rest of `output` may
    /// be overwritten.
    ///
    /// # Errors
    /// [`ErrorKind::OutputTooSmall`] if the stream does not fit. It always fits in
    /// [`compress_bound`](Self::compress_bound) bytes. [`ErrorKind::OutOfMemory`] if there is no
    /// working memory, and those of [`EncodeOptions::check`].
    pub fn compress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        self.encoder.reset();
        // With the room for a short output, whether or not this one is.
        self.scratch.get(self.encoder.arena_bytes(input.len(), true))?;
        self.encoder.finish(input, output, &mut self.scratch)
    }

    /// Returns the stream in a new vector.
    ///
    /// # Panics
    /// If memory runs out, or the options fail their [`check`](EncodeOptions::check).
    /// [`compress_into`](Self::compress_into) reports those as errors.
    pub fn compress(&mut self, input: &[u8]) -> Vec<u8> {
        let mut output = zeroed(self.compress_bound(input.len())).expect("there is memory");
        let len = self.compress_into(input, &mut output).unwrap_or_else(|error| panic!("{error}"));
        output.truncate(len);
        output.shrink_to_fit();
        output
    }
}

impl Default for Compressor {
    fn default() -> Self {
        Self::new()
    }
}

/// Restores buffer after buffer.
///
/// Once [`decompress_into`](Self::decompress_into) has seen a block as large, it allocates nothing.
#[derive(Debug)]
pub struct Decompressor {
    decoder: StreamDecoder,
    scratch: Scratch,
}

impl Decompressor {
    /// With the default options.
    pub fn new() -> Self {
        Self::with_options(DecodeOptions::new())
    }

    /// With these options.
    pub fn with_options(options: DecodeOptions) -> Self {
        Self { decoder: StreamDecoder::new(options), scratch: Scratch::new() }
    }

    /// Restores `input` to the start of `output` and returns its length.
    ///
    /// # Errors
    /// As for [`decompress`], and [`ErrorKind::OutputTooSmall`]. `output` then holds only bytes of
    /// the good blocks before the error.
    pub fn decompress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        self.decoder.reset();
        let mut input = input;
        let halt = self.decoder.drive(&mut input, &mut self.scratch, |block| {
            let filled = block.decoder().total_out() as usize;
            if block.decoded_len() <= output.len() - filled {
                block.decode_after(filled, output)?;
            }
            Ok(ControlFlow::Continue(()))
        })?;
        end(&mut self.decoder, halt, input).map(|len| len as usize)
    }

    /// Restores `input` into a new vector.
    ///
    /// # Errors
    /// As for [`decompress`], and [`ErrorKind::OutOfMemory`].
    pub fn decompress(&mut self, input: &[u8]) -> Result<Vec<u8>, Error> {
        self.decoder.reset();
        let mut output = Vec::new();
        // Only a hint: the headers are not checked yet, and a few of them can claim any size.
        let claimed =
            self.decoded_len(input).unwrap_or(0).min(input.len() as u64 * MOST_TRUSTED_RATIO);
        let _ = output.try_reserve_exact(usize::try_from(claimed).unwrap_or(0));
        let mut input = input;
        let halt = self.decoder.drive(&mut input, &mut self.scratch, |block| {
            block
                .append_with(&mut output, |block, filled, output| {
                    block.decode_after(filled, output)
                })
                .map(ControlFlow::Continue)
        })?;
        end(&mut self.decoder, halt, input).map(|_| output)
    }

    /// The length that `input` says it decodes to, from its headers alone. No checksum is tested, so
    /// decoding may still fail, but if it succeeds it gives just that many bytes.
    ///
    /// # Errors
    /// If a header is invalid, the input is cut short, or the length is over the limit.
    pub fn decoded_len(&self, input: &[u8]) -> Result<u64, Error> {
        let (mut decoder, mut input) = (StreamDecoder::new(self.decoder.options().clone()), input);
        let halt = decoder.skim(&mut input, u64::MAX)?;
        end(&mut decoder, halt, input)
    }

    /// How much of its input the last call read. In single-stream mode, the rest starts there.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in()
    }
}

/// The decoded length, if a decoder that was given all of its input has come to the end.
fn end(decoder: &mut StreamDecoder, halt: Halt, unread: &[u8]) -> Result<u64, Error> {
    match halt {
        Halt::Paused => return Err(Error::at(decoder.total_in(), ErrorKind::OutputTooSmall)),
        Halt::NeedInput(_) => decoder.end_of_input(unread)?,
        Halt::Ended => {}
    }
    Ok(decoder.total_out())
}

impl Default for Decompressor {
    fn default() -> Self {
        Self::new()
    }
}
