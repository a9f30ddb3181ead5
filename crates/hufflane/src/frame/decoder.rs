//! From streams to bytes.

use super::header::{Digest, Parsed};
use super::{Header, SIGNATURE, signature};
use crate::block::{self, Kind};
use crate::scratch::Scratch;
use crate::{DecodeOptions, Error, ErrorKind};

/// What one call of [`StreamDecoder::decode`] did, or needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Step {
    /// Nothing was done. Call again with the same input and more, this many bytes in all.
    /// The stream has at least that many, so reading them never reads past its end.
    NeedInput(usize),
    /// Nothing was done. Call again with room for this many bytes of output.
    NeedOutput(usize),
    /// One block was decoded and has passed its checksum.
    #[non_exhaustive]
    Block {
        /// The bytes to drop from the start of the input.
        read: usize,
        /// The bytes at the start of the output.
        written: usize,
        /// Whether the block ended its stream.
        last: bool,
    },
}

/// A point between two blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Position {
    /// The bytes of input and of output before it, over all streams.
    pub encoded: u64,
    pub decoded: u64,
    /// The output of the open stream alone; `None` between streams.
    pub in_stream: Option<u64>,
}

/// The next block, as far as its header tells.
#[derive(Clone, Copy)]
pub(crate) struct Upcoming {
    /// Where the header starts: after the signature, if there is one.
    start: usize,
    pub header: Header,
}

impl Upcoming {
    pub fn len(&self) -> usize {
        self.start + self.header.block_len()
    }
}

impl Position {
    /// Reads the header that `input` starts with. The inner error is the length that would take.
    pub fn peek(self, input: &[u8]) -> Result<Result<Upcoming, usize>, Error> {
        let mut start = 0;
        if self.in_stream.is_none() {
            signature::check(input, self.encoded == 0, false)
                .map_err(|kind| Error::at(self.encoded, kind))?;
            if !input.starts_with(&SIGNATURE) {
                return Ok(Err(SIGNATURE.len() + Header::MIN_BYTES));
            }
            start = SIGNATURE.len();
        }
        match Header::parse(&input[start..]) {
            Ok(Parsed::Header(header)) => Ok(Ok(Upcoming { start, header })),
            Ok(Parsed::Needs(len)) => Ok(Err(start + len)),
            Err(corruption) => Err(Error::at(self.encoded + start as u64, corruption.into())),
        }
    }

    #[must_use]
    pub fn after(self, block: Upcoming) -> Self {
        let decoded = block.header.decoded_len as u64;
        Self {
            encoded: self.encoded + block.len() as u64,
            decoded: self.decoded + decoded,
            in_stream: (!block.header.last).then(|| self.in_stream.unwrap_or(0) + decoded),
        }
    }

    pub fn is_after_a_stream(self) -> bool {
        self.in_stream.is_none() && self.encoded > 0
    }

    /// Whether the input may end here, with `unread` left over.
    pub fn check_end(self, unread: &[u8]) -> Result<(), Error> {
        if self.in_stream.is_none() {
            signature::check(unread, self.encoded == 0, true)
                .map_err(|kind| Error::at(self.encoded, kind))?;
        }
        if self.is_after_a_stream() && unread.is_empty() {
            return Ok(());
        }
        Err(Error::at(self.encoded + unread.len() as u64, ErrorKind::Truncated))
    }
}

/// Reads streams, one after another, from buffers that the caller provides.
///
/// It holds no bytes itself: each call decodes one whole block or does nothing. After an error,
/// every call gives that error again. Single-stream mode is the caller's: stop at the last block.
#[derive(Clone, Debug)]
pub struct StreamDecoder {
    options: DecodeOptions,
    position: Position,
    /// The output that counts against the limit.
    spent: u64,
    failure: Option<Error>,
}

impl StreamDecoder {
    /// Allocates nothing.
    pub fn new(options: DecodeOptions) -> Self {
        Self { options, position: Position::default(), spent: 0, failure: None }
    }

    /// Starts on new input with the same options.
    pub fn reset(&mut self) {
        (self.position, self.spent, self.failure) = (Position::default(), 0, None);
    }

    /// Allows `limit` bytes of output from here on, in place of what the options allowed.
    pub fn renew_output_limit(&mut self, limit: u64) {
        (self.options.max_output, self.spent) = (limit, 0);
    }

    /// The input that the blocks so far took.
    pub fn total_in(&self) -> u64 {
        self.position.encoded
    }

    /// The output that the blocks so far gave.
    pub fn total_out(&self) -> u64 {
        self.position.decoded
    }

    /// Decodes the block that `input` starts with into the start of `output`.
    ///
    /// # Errors
    /// If the block is invalid or damaged, or would pass the limit. None of its bytes are left in
    /// `output`.
    pub fn decode(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<Step, Error> {
        self.check_not_failed()?;
        self.step(input, output, scratch).inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// Says that there is no more input than `unread`, for which `decode` needed more.
    ///
    /// # Errors
    /// Unless a stream has just ended and nothing is left.
    pub fn end_of_input(&mut self, unread: &[u8]) -> Result<(), Error> {
        self.check_not_failed()?;
        self.position.check_end(unread).inspect_err(|error| self.failure = Some(error.clone()))
    }

    pub(crate) fn check_not_failed(&self) -> Result<(), Error> {
        self.failure.clone().map_or(Ok(()), Err)
    }

    pub(crate) fn position(&self) -> Position {
        self.position
    }

    /// Whether single-stream mode ends the input at `position`.
    pub(crate) fn stops_at(&self, position: Position) -> bool {
        self.options.single_stream && position.is_after_a_stream()
    }

    #[cfg(feature = "std")]
    pub(crate) fn is_single_stream(&self) -> bool {
        self.options.single_stream
    }

    #[cfg(feature = "std")]
    pub(crate) fn jump(&mut self, position: Position) {
        self.position = position;
    }

    /// Moves past a block, which counts against the limit whether it was decoded or not.
    pub(crate) fn pass(&mut self, block: Upcoming) {
        self.position = self.position.after(block);
        self.spent += block.header.decoded_len as u64;
    }

    fn step(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<Step, Error> {
        let block = match self.position.peek(input)? {
            Ok(block) => block,
            Err(needed) => return Ok(Step::NeedInput(needed)),
        };
        let header = block.header;
        let fail = |kind: ErrorKind| -> Error {
            Error::at(self.position.encoded + block.start as u64, kind)
        };
        if header.decoded_len as u64 > self.options.max_output.saturating_sub(self.spent) {
            return Err(fail(ErrorKind::OutputLimit { limit: self.options.max_output }));
        }
        let Some(body) = input.get(block.start + header.len()..block.len()) else {
            return Ok(Step::NeedInput(block.len()));
        };
        let Some(output) = output.get_mut(..header.decoded_len) else {
            return Ok(Step::NeedOutput(header.decoded_len));
        };
        if let Err(kind) = self.decode_checked(&header, body, output, scratch) {
            output.fill(0);
            return Err(fail(kind));
        }
        self.pass(block);
        Ok(Step::Block { read: block.len(), written: header.decoded_len, last: header.last })
    }

    fn decode_checked(
        &self,
        header: &Header,
        body: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<(), ErrorKind> {
        let arena = scratch.get(block::decode_arena_bytes(output.len().next_power_of_two()));
        block::decode(&self.options, header.kind, body, output, arena)?;
        let content = if header.kind == Kind::Skippable { body } else { output };
        let computed =
            header.checksum_of(Digest::of(content), self.position.in_stream.unwrap_or(0));
        // A fuzzer cannot guess checksums, and would never get past the first block.
        if computed != header.checksum && !cfg!(fuzzing) {
            return Err(ErrorKind::ChecksumMismatch { stored: header.checksum, computed });
        }
        Ok(())
    }
}
