//! From streams to bytes.

use super::check::Help;
use super::message::InMessage;
use super::{Decoding, Next, Position, Upcoming};
use crate::chain::History;
use crate::fields::{COUNT_BITS, Fields};
use crate::kind::Kind;
use crate::scratch::Scratch;
use crate::signature;
use crate::{Corruption, DecodeOptions, Error, ErrorKind};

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
/// It holds no input, and no output but the history of a chain: at most 256 KiB, or a stream's window and 1 MiB. Each call decodes one whole block or does nothing. After an error,
/// every call gives that error again, unless it was a lack of memory. [`drive`](Self::drive) keeps to
/// single-stream mode; with [`decode`](Self::decode), stop at the last block yourself.
#[derive(Clone, Debug)]
pub struct StreamDecoder {
    options: DecodeOptions,
    position: Position,
    /// The decoded position from which the limit counts.
    limit_start: u64,
    failure: Option<Error>,
    history: History,
    /// How many marks stand directly before the position, unless a seek has led there.
    marks: Option<u32>,
    in_message: InMessage,
}

impl StreamDecoder {
    /// Allocates nothing.
    pub fn new(options: DecodeOptions) -> Self {
        Self {
            options,
            position: Position::default(),
            limit_start: 0,
            failure: None,
            history: History::default(),
            marks: Some(0),
            in_message: InMessage::NoBytes,
        }
    }

    /// Starts on new input with the same options.
    pub fn reset(&mut self) {
        (self.position, self.limit_start, self.failure) = (Position::default(), 0, None);
        (self.marks, self.in_message) = (Some(0), InMessage::NoBytes);
        self.history.close();
    }

    /// Goes on with the same input under other options. The limit on output stays as it is.
    pub fn set_options(&mut self, options: DecodeOptions) {
        self.options = options.max_output(self.options.max_output);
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

    /// How many bytes of earlier output it holds, and so what a clone of it costs.
    pub fn history_len(&self) -> usize {
        self.history.held_bytes()
    }

    /// Decodes the block that `input` starts with into the start of `output`.
    ///
    /// # Errors
    /// If the block is invalid or damaged, or would pass the limit. None of its bytes are left in
    /// `output`. After [`ErrorKind::OutOfMemory`] the call can be repeated.
    pub fn decode(
        &mut self,
        input: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<Step, Error> {
        let pending = match self.find(input)? {
            Found::Block(pending) => pending,
            Found::Needs(len) => return Ok(Step::NeedInput(len)),
        };
        let (read, written) = (pending.bytes.len(), pending.decoded_len());
        let Some(output) = output.get_mut(..written) else { return Ok(Step::NeedOutput(written)) };
        self.complete(&pending, Help::default(), output, scratch)?;
        Ok(Step::Block { read, written, last: pending.is_last(), kind: pending.kind() })
    }

    /// Says that there is no more input than `unread`, for which `decode` needed more.
    ///
    /// # Errors
    /// Unless a stream has just ended and nothing is left.
    pub fn end_of_input(&mut self, unread: &[u8]) -> Result<(), Error> {
        self.check_not_failed()?;
        self.position.check_end(unread).map_err(|error| {
            let holds_a_stream = *error.kind() == ErrorKind::Truncated
                && unread.get(1..).is_some_and(signature::is_among);
            self.fail(error.holding_a_stream(holds_a_stream))
        })
    }

    #[inline]
    pub(crate) fn check_not_failed(&self) -> Result<(), Error> {
        self.failure.as_ref().map_or(Ok(()), |failure| Err(failure.clone()))
    }

    /// How much of the caller's earlier output it needs, and does not hold.
    #[cfg(feature = "threads")]
    pub(crate) fn borrowed_bytes(&self) -> usize {
        self.history.borrowed_bytes()
    }

    pub(crate) fn position(&self) -> Position {
        self.position
    }

    pub(crate) fn in_message(&self) -> InMessage {
        self.in_message
    }

    /// Whether single-stream mode ends the input at `position`.
    pub(crate) fn stops_at(&self, position: Position) -> bool {
        self.options.single_stream && position.is_after_a_stream()
    }

    pub(crate) fn options(&self) -> &DecodeOptions {
        &self.options
    }

    /// Goes on from `position`, whatever went wrong before. Only staying where it is keeps the history.
    #[cfg(feature = "std")]
    pub(crate) fn jump(&mut self, position: Position) {
        if position != self.position {
            self.history.close();
            self.marks = (position.encoded == 0).then_some(0);
            self.in_message =
                if position.in_stream.is_none() { InMessage::NoBytes } else { InMessage::Unknown };
        }
        (self.position, self.failure) = (position, None);
    }

    /// Whether it has all the history that the blocks from here on can need.
    #[cfg(feature = "std")]
    pub(crate) fn can_go_on(&self) -> bool {
        self.position.chain.is_none() || self.history.is_open()
    }

    /// Whether it stands in the same chain as `later`, not after it, and can go on to there.
    #[cfg(feature = "std")]
    pub(crate) fn leads_to(&self, later: Position) -> bool {
        let here = self.position;
        here.chain.is_some()
            && here.chain == later.chain
            && here.encoded <= later.encoded
            && self.history.is_open()
    }

    /// One that stands at the same place, but has no history.
    #[cfg(feature = "std")]
    pub(crate) fn without_history(&self) -> Self {
        let (options, failure) = (self.options.clone(), self.failure.clone());
        Self { options, failure, history: History::default(), ..*self }
    }

    /// Whether `block`, which starts `input`, is intact. If not, the decoder stays as it was, unless it lacks memory.
    #[cfg(feature = "std")]
    pub(crate) fn is_intact(
        &mut self,
        block: Upcoming,
        input: &[u8],
        [output, scratch]: &mut [Scratch; 2],
    ) -> Result<bool, crate::error::OutOfMemory> {
        let (header, mut fresh) = (block.header, History::default());
        let (options, body) = (&self.options, &input[block.len() - header.body_len..block.len()]);
        let (output, position) =
            (output.get(header.decoded_len)?, self.position.in_stream.unwrap_or(0));
        let history = if header.goes_on() { &mut self.history } else { &mut fresh };
        let result = history.attempt(|history| {
            Decoding { options, block, body, output, history, help: Help::default(), scratch }
                .checked(position)
        });
        match result {
            Err(ErrorKind::OutOfMemory) => Err(crate::error::OutOfMemory),
            // These come only after an opening has passed its checksum.
            Err(ErrorKind::WindowLimit { .. } | ErrorKind::ReferenceNeeded { .. }) => Ok(true),
            result => Ok(result.is_ok()),
        }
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

    /// The block that `input` starts with, if it is whole.
    #[inline]
    pub(super) fn find<'a>(&mut self, input: &'a [u8]) -> Result<Found<'a>, Error> {
        self.check_not_failed()?;
        let next = self.position.peek(input, &self.options).map_err(|error| self.fail(error))?;
        let (len, block) = match next {
            Next::Needs(len) => return Ok(Found::Needs(len)),
            Next::Padding(zeros) => (zeros, None),
            Next::Block(block) => {
                self.check_limit(self.position, block).map_err(|error| self.fail(error))?;
                (block.len(), Some(block))
            }
        };
        Ok(input
            .get(..len)
            .map_or(Found::Needs(len), |bytes| Found::Block(Pending { bytes, block })))
    }

    /// Decodes what [`find`](Self::find) found into `output`, which has just its length.
    pub(super) fn complete(
        &mut self,
        pending: &Pending,
        help: Help,
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<(), Error> {
        if let Some(block) = pending.block
            && let Err(kind) =
                self.check((block, help), &pending.bytes[block.start..], output, scratch)
        {
            output.fill(0);
            let error = Error::at(self.position.encoded + block.start as u64, kind);
            let holds_a_stream =
                error.is_damage() && signature::is_among(&pending.bytes[block.start..]);
            return Err(self.fail(error.holding_a_stream(holds_a_stream)));
        }
        self.advance(pending);
        Ok(())
    }

    #[inline]
    fn check(
        &mut self,
        (block, help): (Upcoming, Help),
        bytes: &[u8],
        output: &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<(), ErrorKind> {
        let header = block.header;
        if header.goes_on() && !self.position.has_chain_for(header) {
            return Err(Corruption::Chain.into());
        }
        let (options, body, history) = (&self.options, &bytes[header.len()..], &mut self.history);
        Decoding { options, block, body, output, history, help, scratch }
            .checked(self.position.in_stream.unwrap_or(0))?;
        if header.kind == Kind::Mark && self.marks.is_some_and(|marks| marks != header.count) {
            return Err(Corruption::Order.into());
        }
        Ok(())
    }

    /// Moves on to the position after `pending` without its bytes, whatever was wrong with them.
    pub(super) fn pass(&mut self, pending: &Pending) {
        if pending.block.is_some_and(|block| block.header.link().is_some()) {
            self.history.close();
        }
        self.failure = None;
        self.advance(pending);
    }

    #[inline]
    fn advance(&mut self, pending: &Pending) {
        let Some(block) = pending.block else {
            self.position = self.position.after_padding(pending.bytes.len());
            return;
        };
        let (header, had_chain) = (block.header, self.position.chain.is_some());
        let is_mark = header.kind == Kind::Mark && !header.last;
        self.marks = Some(if is_mark { (header.count + 1) % (1 << COUNT_BITS) } else { 0 });
        self.in_message = self.in_message.after(header, self.position.decoded);
        self.position = self.position.after(block);
        // A connection that has gone back to whole streams holds nothing.
        if header.last && (had_chain || self.history.is_open()) {
            self.history = History::default();
        }
    }

    #[cold]
    fn fail(&mut self, error: Error) -> Error {
        if *error.kind() != ErrorKind::OutOfMemory {
            self.failure = Some(error.clone());
        }
        error
    }
}

/// What some input starts with.
pub(super) enum Found<'a> {
    Block(Pending<'a>),
    /// It takes this many bytes to get further.
    Needs(usize),
}

/// A whole block that has yet to be decoded.
pub(super) struct Pending<'a> {
    pub bytes: &'a [u8],
    /// `None` for padding, which counts as a last block with no output.
    pub block: Option<Upcoming>,
}

impl Pending<'_> {
    pub fn decoded_len(&self) -> usize {
        self.block.map_or(0, |block| block.header.decoded_len)
    }

    pub fn is_last(&self) -> bool {
        self.block.is_none_or(|block| block.header.last)
    }

    pub fn kind(&self) -> Kind {
        let Some(Upcoming { start, version, header }) = self.block else { return Kind::Skippable };
        let body = &mut Fields(&self.bytes[start + header.len()..]);
        match header.body_kind() {
            Kind::Escape => Kind::escaped(body, version).unwrap_or(header.kind),
            kind if header.kind == Kind::Kept => kind,
            _ => header.kind,
        }
    }
}
