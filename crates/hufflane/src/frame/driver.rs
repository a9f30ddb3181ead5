//! The one loop that takes a decoder through its input, a block at a time.

use alloc::vec::Vec;
use core::fmt;
use core::ops::ControlFlow;

use super::StreamDecoder;
use super::Upcoming;
use super::check::Help;
use super::decoder::{Found, Pending};
use crate::block::{self, Outline};
use crate::error::OutOfMemory;
use crate::header::Header;
use crate::kind::Kind;
use crate::past::Earlier;
use crate::scratch::Scratch;
use crate::{Error, ErrorKind};

/// Why [`StreamDecoder::drive`] returned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    /// The input that is left is no whole block. It must grow to this many bytes, which the stream
    /// has unless it ends here. If there are no more, call [`StreamDecoder::end_of_input`].
    NeedInput(usize),
    /// The caller stopped, or left a block as it was.
    Paused,
    /// The stream has ended, and the options ask for a single one.
    Ended,
}

/// A whole block whose header is valid and within the limit. Decoding it moves the decoder on.
pub struct Block<'a> {
    decoder: &'a mut StreamDecoder,
    scratch: &'a mut Scratch,
    pending: Pending<'a>,
}

impl StreamDecoder {
    /// Offers `take` each whole block at the start of `input`, and drops those that it decodes from
    /// there. Every reader is built on this.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    /// use hufflane::raw::{Scratch, StreamDecoder};
    ///
    /// let (packed, mut text) = (hufflane::compress(b"hello"), Vec::new());
    /// let (mut decoder, mut input) = (StreamDecoder::new(Default::default()), &packed[..]);
    /// decoder.drive(&mut input, &mut Scratch::new(), |block| {
    ///     block.append_to(&mut text).map(ControlFlow::Continue)
    /// })?;
    /// decoder.end_of_input(input)?;
    /// assert_eq!(text, b"hello");
    /// # Ok::<(), hufflane::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a header is invalid or passes the limit, and those of `take`.
    #[inline]
    pub fn drive(
        &mut self,
        input: &mut &[u8],
        scratch: &mut Scratch,
        mut take: impl FnMut(Block<'_>) -> Result<ControlFlow<()>, Error>,
    ) -> Result<Halt, Error> {
        while !self.stops_at(self.position()) {
            let pending = match self.find(input)? {
                Found::Block(pending) => pending,
                Found::Needs(len) => return Ok(Halt::NeedInput(len)),
            };
            let before = self.total_in();
            let flow = take(Block { decoder: self, scratch, pending });
            let read = (self.total_in() - before) as usize;
            *input = &input[read..];
            if flow?.is_break() || read == 0 {
                return Ok(Halt::Paused);
            }
        }
        Ok(Halt::Ended)
    }

    /// Drives the decoder into the start of `output`, and drops what is filled from there. It pauses
    /// at a block that does not fit.
    ///
    /// # Errors
    /// As for [`decode`](Self::decode).
    #[inline]
    pub fn drive_into(
        &mut self,
        input: &mut &[u8],
        output: &mut &mut [u8],
        scratch: &mut Scratch,
    ) -> Result<Halt, Error> {
        self.drive(input, scratch, |block| {
            let len = block.decoded_len();
            if len <= output.len() {
                block.decode(output)?;
                *output = &mut core::mem::take(output)[len..];
            }
            Ok(ControlFlow::Continue(()))
        })
    }

    /// Moves over blocks by their headers alone. Once `enough` decoded bytes have been passed, it pauses
    /// at the first place from which a decoder needs no history, or at once inside a chain that has a window.
    pub(crate) fn skim(&mut self, input: &mut &[u8], enough: u64) -> Result<Halt, Error> {
        let end = self.total_out().saturating_add(enough);
        self.drive(input, &mut Scratch::new(), |block| {
            let is_endless = block.decoder.position().is_in_window();
            if block.decoder.total_out() < end || !(is_endless || block.needs_no_history()) {
                block.skip();
            }
            Ok(ControlFlow::Continue(()))
        })
    }
}

impl Block<'_> {
    /// How many bytes it stands for.
    pub fn decoded_len(&self) -> usize {
        self.pending.decoded_len()
    }

    /// The block as it came, with any signature before it.
    pub fn encoded(&self) -> &[u8] {
        self.pending.bytes
    }

    /// Whether it ends its stream.
    pub fn is_last(&self) -> bool {
        self.pending.is_last()
    }

    /// Whether it ends a message: its stream, or one of those that
    /// [`encode_message`](super::StreamEncoder::encode_message) writes.
    pub fn ends_message(&self) -> bool {
        self.pending.block.is_none_or(|block| block.header.last || block.header.role().ends_message)
    }

    /// The same, but not if it only ends a stream whose messages have all ended, and not for padding.
    pub fn completes_message(&self) -> bool {
        self.pending
            .block
            .is_some_and(|block| self.decoder.in_message().is_completed_by(block.header))
    }

    /// `None` for padding.
    #[cfg(feature = "std")]
    pub(crate) fn upcoming(&self) -> Option<Upcoming> {
        self.pending.block
    }

    /// Whether neither this block nor any later one can need a block before it.
    fn needs_no_history(&self) -> bool {
        let starts_chain = self.pending.block.is_some_and(|block| block.header.role().starts_chain);
        starts_chain || self.decoder.position().chain.is_none()
    }

    /// Whether it starts a chain or stands in one.
    #[cfg(feature = "std")]
    pub(crate) fn is_near_a_chain(&self) -> bool {
        self.decoder.position().chain.is_some()
            || self.pending.block.is_some_and(|block| block.header.link().is_some())
    }

    /// Moves the decoder past it, unchecked. If it is part of a chain, the rest of that cannot be read.
    pub(crate) fn skip(self) {
        self.decoder.pass(&self.pending);
    }

    /// Decodes it only if its chain needs that, or a stream may start in it. Damage is an error only in
    /// the second case, so some later block must vouch for its length.
    #[cfg(feature = "std")]
    pub(crate) fn pass_by(self, output: &mut Scratch) -> Result<(), Error> {
        let start = self.pending.block.map_or(0, |block| block.start);
        let holds_signature = crate::signature::is_among(&self.pending.bytes[start..]);
        if holds_signature || self.pending.block.is_some_and(|block| block.header.link().is_some())
        {
            return self.check(output, |error| error.is_damage() && !holds_signature).map(drop);
        }
        self.skip();
        Ok(())
    }

    /// Decodes it into `output`, or skips it for an error that `is_borne`, which it then returns.
    #[cfg(feature = "std")]
    pub(crate) fn check(
        self,
        output: &mut Scratch,
        is_borne: impl Fn(&Error) -> bool,
    ) -> Result<Option<Error>, Error> {
        let output = &mut output.get(self.decoded_len().next_power_of_two())?[..self.decoded_len()];
        match self.decoder.complete(&self.pending, Help::default(), output, self.scratch) {
            Err(error) if is_borne(&error) => {
                self.skip();
                Ok(Some(error))
            }
            result => result.map(|()| None),
        }
    }

    /// The form that its body took.
    pub fn kind(&self) -> Kind {
        self.pending.kind()
    }

    /// What the encoder took its bytes for. That decodes its body, but does not test its checksum.
    ///
    /// # Errors
    /// If the body is invalid, or there is no memory.
    pub fn outline(&mut self) -> Result<Outline, Error> {
        let body = self.pending.block.filter(|block| block.header.kind != Kind::Linked);
        let Some(Upcoming { start, version, header }) = body else { return Ok(Outline::default()) };
        let (body, at) = (&self.pending.bytes[start + header.len()..], self.decoder.position());
        let body =
            if header.kind == Kind::Windowed { Header::split_windowed(body).1 } else { body };
        let (form, place) = ((version, header.body_kind()), (at.decoded, header.decoded_len));
        block::outline(self.decoder.options(), form, body, place, self.scratch)
            .map_err(|kind| Error::at(at.encoded + start as u64, kind))
    }

    /// The decoder, as it stands before this block. A clone of it can decode the block again.
    pub fn decoder(&self) -> &StreamDecoder {
        self.decoder
    }

    /// Decodes it into the start of `output`.
    ///
    /// # Errors
    /// As for [`StreamDecoder::decode`], and [`ErrorKind::OutputTooSmall`].
    #[inline]
    pub fn decode(self, output: &mut [u8]) -> Result<(), Error> {
        self.decode_with(Help::default(), output)
    }

    /// The same directly after the first `filled` bytes of `output`, which are all that the decoder has given. A
    /// window then stays in them, so every later block must be decoded this way too.
    #[inline]
    pub(crate) fn decode_after(self, filled: usize, output: &mut [u8]) -> Result<(), Error> {
        let (earlier, rest) = output.split_at_mut(filled);
        self.decode_with(Help { earlier: Some(Earlier::together(earlier)), done: None }, rest)
    }

    #[inline]
    pub(super) fn decode_with(self, help: Help, output: &mut [u8]) -> Result<(), Error> {
        match output.get_mut(..self.decoded_len()) {
            Some(output) => self.decoder.complete(&self.pending, help, output, self.scratch),
            None => Err(Error::at(self.decoder.total_in(), ErrorKind::OutputTooSmall)),
        }
    }

    /// Decodes it onto the end of `output`, which an error leaves as it was.
    ///
    /// # Errors
    /// As for [`StreamDecoder::decode`].
    pub fn append_to(self, output: &mut Vec<u8>) -> Result<(), Error> {
        self.append_with(output, |block, filled, output| block.decode(&mut output[filled..]))
    }

    /// Lengthens `output` for it, and lets `decode` fill that from the length that it had.
    pub(crate) fn append_with(
        self,
        output: &mut Vec<u8>,
        decode: impl FnOnce(Self, usize, &mut [u8]) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (filled, len) = (output.len(), self.decoded_len());
        output
            .try_reserve(len)
            .map_err(|_| Error::at(self.decoder.total_in(), OutOfMemory.into()))?;
        output.resize(filled + len, 0);
        decode(self, filled, output).inspect_err(|_| output.truncate(filled))
    }
}

impl fmt::Debug for Block<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Block")
            .field("kind", &self.kind())
            .field("decoded_len", &self.decoded_len())
            .finish_non_exhaustive()
    }
}
