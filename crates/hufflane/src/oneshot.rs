//! Whole buffers in, whole buffers out.

use alloc::vec;
use alloc::vec::Vec;

use crate::frame::{Next, Position, Step, StreamDecoder, StreamEncoder};
use crate::scratch::Scratch;
use crate::{DecodeOptions, EncodeOptions, Error, ErrorKind};

/// A new vector gets room at first for at most this many bytes for each byte of input.
const MOST_TRUSTED_RATIO: u64 = 256;

/// Compresses `input` into one stream, with the default options.
pub fn compress(input: &[u8]) -> Vec<u8> {
    Compressor::new().compress(input)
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
/// Above `Fast`, the first output that is shorter than its bound may make it allocate once more.
#[derive(Debug)]
pub struct Compressor {
    encoder: StreamEncoder,
    scratch: Scratch,
}

impl Compressor {
    /// With the default options.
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
    /// [`compress_bound`](Self::compress_bound) bytes.
    pub fn compress_into(&mut self, input: &[u8], output: &mut [u8]) -> Result<usize, Error> {
        self.encoder.reset();
        self.encoder.finish(input, output, &mut self.scratch)
    }

    /// Returns the stream in a new vector.
    pub fn compress(&mut self, input: &[u8]) -> Vec<u8> {
        let mut output = vec![0; self.compress_bound(input.len())];
        let len = self.compress_into(input, &mut output).expect("a stream fits in its bound");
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
        match self.resume(input, output)? {
            None => Ok(self.decoder.total_out() as usize),
            Some(_) => Err(Error::at(self.decoder.total_in(), ErrorKind::OutputTooSmall)),
        }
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
        while let Some(more) = self.resume(input, &mut output)? {
            output
                .try_reserve(more)
                .map_err(|_| Error::at(self.decoder.total_in(), ErrorKind::OutOfMemory))?;
            output.resize(output.len() + more, 0);
        }
        Ok(output)
    }

    /// The length that `input` says it decodes to, from its headers alone. No checksum is tested, so
    /// decoding may still fail, but if it succeeds it gives just that many bytes.
    ///
    /// # Errors
    /// If a header is invalid, the input is cut short, or the length is over the limit.
    pub fn decoded_len(&self, input: &[u8]) -> Result<u64, Error> {
        let mut at = Position::default();
        while !self.decoder.stops_at(at) {
            let unread = &input[at.encoded as usize..];
            at = match at.peek(unread, self.decoder.options())? {
                Next::Padding(zeros) => at.after_padding(zeros),
                Next::Block(block) if block.len() <= unread.len() => {
                    self.decoder.check_limit(at, block).map(|()| at.after(block))?
                }
                _ => return at.check_end(unread).map(|()| at.decoded),
            };
        }
        Ok(at.decoded)
    }

    /// How much of its input the last call read. In single-stream mode, the rest starts there.
    pub fn total_in(&self) -> u64 {
        self.decoder.total_in()
    }

    /// Decodes to the end, or to a block that does not fit, and then returns that block's size.
    fn resume(&mut self, input: &[u8], output: &mut [u8]) -> Result<Option<usize>, Error> {
        while !self.decoder.stops_at(self.decoder.position()) {
            let unread = &input[self.decoder.total_in() as usize..];
            let room = &mut output[self.decoder.total_out() as usize..];
            match self.decoder.decode(unread, room, &mut self.scratch)? {
                Step::Block { .. } => {}
                Step::NeedOutput(len) => return Ok(Some(len)),
                Step::NeedInput(_) => return self.decoder.end_of_input(unread).map(|()| None),
            }
        }
        Ok(None)
    }
}

impl Default for Decompressor {
    fn default() -> Self {
        Self::new()
    }
}
