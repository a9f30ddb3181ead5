//! From streams to bytes.

use super::{Digest, Next, Position, Upcoming};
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
    /// One block was decoded and has passed its checksum. Zeros that
    /// [`DecodeOptions::zero_padding`] allows count as last blocks with no output.
    #[non_exhaustive]
    Block {
        /// The bytes to drop from the start of the input.
        read: usize,
        /// The bytes at the start of the output.
        written: usize,
        /// Whether the block ended its stream.
        last: bool,
        /// The form that its body took.
        kind: Kind,
    },
}

/// Reads streams, one after another, from buffers that the caller provides.
///
/// It holds no bytes itself: each call decodes one whole block or does nothing. After an error,
/// every call gives that error again. Single-stream mode is the caller's: stop at the last block.
#[derive(Clone, Debug)]
pub struct StreamDecoder {
    options: DecodeOptions,
    position: Position,
    /// The decoded position from which the limit counts.
    limit_start: u64,
    failure: Option<Error>,
}

impl StreamDecoder {
    /// Allocates nothing.
    pub fn new(options: DecodeOptions) -> Self {
        Self { options, position: Position::default(), limit_start: 0, failure: None }
    }

    /// Starts on new input with the same options.
    pub fn reset(&mut self) {
        (self.position, self.limit_start, self.failure) = (Position::default(), 0, None);
    }

    /// Allows `limit` bytes of output from here on, in place of what the options allowed.
    pub fn renew_output_limit(&mut self, limit: u64) {
        (self.options.max_output, self.limit_start) = (limit, self.position.decoded);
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

    pub(crate) fn options(&self) -> &DecodeOptions {
        &self.options
    }

    /// Goes on from `position`, whatever went wrong before.
    #[cfg(feature = "std")]
    pub(crate) fn jump(&mut self, position: Position) {
        (self.position, self.failure) = (position, None);
    }

    /// Refuses the block at `at` if it ends past the limit.
    pub(crate) fn check_limit(&self, at: Position, block: Upcoming) -> Result<(), Error> {
        let limit = self.options.max_output;
        if at.after(block).decoded > self.limit_start.saturating_add(limit) {
            let offset = at.encoded + block.start as u64;
            return Err(Error::at(offset, ErrorKind::OutputLimit { limit }));
        }
        Ok(())
    }

    fn step(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<Step, Error> {
        let block = match self.position.peek(input, &self.options)? {
            Next::Block(block) => block,
            Next::Needs(len) => return Ok(Step::NeedInput(len)),
            Next::Padding(zeros) => {
                self.position = self.position.after_padding(zeros);
                return Ok(Step::Block {
                    read: zeros,
                    written: 0,
                    last: true,
                    kind: Kind::Skippable,
                });
            }
        };
        let header = block.header;
        self.check_limit(self.position, block)?;
        let Some(body) = input.get(block.start + header.len()..block.len()) else {
            return Ok(Step::NeedInput(block.len()));
        };
        let Some(output) = output.get_mut(..header.decoded_len) else {
            return Ok(Step::NeedOutput(header.decoded_len));
        };
        let position = self.position.in_stream.unwrap_or(0);
        if let Err(kind) = decode_checked(&self.options, block, position, body, output, scratch) {
            output.fill(0);
            return Err(Error::at(self.position.encoded + block.start as u64, kind));
        }
        self.position = self.position.after(block);
        Ok(Step::Block {
            read: block.len(),
            written: header.decoded_len,
            last: header.last,
            kind: header.kind,
        })
    }
}

/// Fills `output` from a block's body, and returns the digest of what its checksum covers, and the
/// work that was done in bytes.
pub(crate) fn decode_unchecked(
    options: &DecodeOptions,
    (version, kind): (u8, Kind),
    body: &[u8],
    output: &mut [u8],
    scratch: &mut Scratch,
) -> (Result<Digest, ErrorKind>, usize) {
    let arena = scratch.get(block::decode_arena_bytes(output.len().next_power_of_two()));
    let (result, work) = block::decode(options, (version, kind), body, output, arena);
    (result.map(|()| Digest::of(if kind == Kind::Skippable { body } else { output })), work)
}

/// Decodes a block that should stand at `position` in its stream.
pub(crate) fn decode_checked(
    options: &DecodeOptions,
    Upcoming { version, header, .. }: Upcoming,
    position: u64,
    body: &[u8],
    output: &mut [u8],
    scratch: &mut Scratch,
) -> Result<(), ErrorKind> {
    let digest = decode_unchecked(options, (version, header.kind), body, output, scratch).0?;
    let computed = header.checksum_of(digest, position);
    // A fuzzer cannot guess checksums, and would never get past the first block.
    if computed != header.checksum && !cfg!(fuzzing) {
        return Err(ErrorKind::ChecksumMismatch { stored: header.checksum, computed });
    }
    Ok(())
}
