//! The receiving half of a codec.

use std::io;
use std::ops::ControlFlow;

use bytes::{Buf, Bytes, BytesMut};
use hufflane::DecodeOptions;
use hufflane::raw::{Halt, StreamDecoder};

use crate::message::{Message, Workspace, with_workspace};

/// A signature, the longest block header, and the tables that a linked block may bring.
const FRAMING_BYTES: usize = 14 + 1024;
/// What `Framed` starts its read buffer with.
const IDLE_BUFFER_BYTES: usize = 8 << 10;
/// A stream starts with this byte, and no block does.
const SIGNATURE_START: u8 = 0xB7;
/// The tag and the length of the empty block that ends a stream of messages.
const ENDING_TAG: u8 = 0x80;
const ENDING_BYTES: usize = 5;
/// That block, and the signature of a format that has messages.
const RESTART_BYTES: usize = ENDING_BYTES + 3;

#[derive(Debug)]
pub(crate) struct Receiver {
    options: DecodeOptions,
    decoder: StreamDecoder,
    /// The blocks so far of a message that has not ended.
    message: Option<Message>,
    /// Until the buffer has this many bytes there is no point in looking at it.
    needed: usize,
    /// Whether the read buffer was grown here, and so should shrink again.
    grew_buffer: bool,
    failure: Option<Failure>,
    /// Whether it has read nothing since it was made or cloned, and so may be on a new connection.
    is_new: bool,
}

impl Clone for Receiver {
    fn clone(&self) -> Self {
        Self {
            options: self.options.clone(),
            decoder: self.decoder.clone(),
            message: self.message.clone(),
            failure: self.failure.clone(),
            is_new: true,
            ..*self
        }
    }
}

#[derive(Clone, Debug)]
enum Failure {
    Stream(hufflane::Error),
    /// A skippable block, which decodes to nothing, is too long to buffer.
    Oversized {
        offset: u64,
        len: usize,
        limit: usize,
    },
}

impl From<hufflane::Error> for Failure {
    fn from(error: hufflane::Error) -> Self {
        Self::Stream(error)
    }
}

impl From<Failure> for io::Error {
    fn from(failure: Failure) -> Self {
        match failure {
            Failure::Stream(error) => error.into(),
            Failure::Oversized { offset, len, limit } => Self::new(
                io::ErrorKind::InvalidData,
                format!(
                    "at byte {offset}: a block of {len} bytes is over the limit of {limit} bytes"
                ),
            ),
        }
    }
}

impl Receiver {
    pub fn new(options: DecodeOptions) -> Self {
        Self {
            decoder: StreamDecoder::new(options.clone()),
            options,
            message: None,
            needed: 0,
            grew_buffer: false,
            failure: None,
            is_new: true,
        }
    }

    pub fn with_options(mut self, change: impl FnOnce(DecodeOptions) -> DecodeOptions) -> Self {
        self.options = change(self.options);
        self.decoder.set_options(self.options.clone());
        self
    }

    /// Goes on with any connection that its original had.
    pub fn settled(self) -> Self {
        Self { is_new: self.is_new && self.decoder.total_in() == 0, ..self }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.options.clone());
    }

    /// The next message, of up to `limit` bytes, once all of it is in `source`.
    pub fn receive(
        &mut self,
        source: &mut BytesMut,
        limit: usize,
        at_end: bool,
    ) -> io::Result<Option<BytesMut>> {
        let is_undecided = self.is_new && !self.find_start(source, at_end);
        if let Some(failure) = &self.failure {
            return Err(failure.clone().into());
        }
        if source.is_empty() && self.message.is_none() {
            if std::mem::take(&mut self.grew_buffer) {
                *source = BytesMut::with_capacity(IDLE_BUFFER_BYTES);
            }
            return Ok(None);
        }
        let mut message = None;
        if !is_undecided && source.len() >= self.needed {
            message = with_workspace(|workspace| self.decode_blocks(source, limit, workspace))
                .map_err(|failure| self.fail(failure))?;
        }
        self.reserve(source);
        if at_end && self.message.is_some() {
            self.decoder.end_of_input(source).map_err(|error| self.fail(Failure::Stream(error)))?;
        }
        Ok(message.map(|message| Bytes::from(message).into()))
    }

    /// Starts afresh if `source` starts a connection. Returns whether it has the bytes to tell.
    ///
    /// A clone cannot know whether it has its original's connection. So a cloned sender first ends the
    /// stream that it was in, which suits the old peer, and a new peer steps over that ending here.
    fn find_start(&mut self, source: &mut BytesMut, at_end: bool) -> bool {
        match source[..] {
            [] => return false,
            [ENDING_TAG, ..] if source.len() < RESTART_BYTES && !at_end => return false,
            [ENDING_TAG, _, _, _, _, SIGNATURE_START, _, 3..=u8::MAX, ..] => {
                source.advance(ENDING_BYTES);
                self.reset();
            }
            [SIGNATURE_START, ..] => self.reset(),
            _ => {}
        }
        self.is_new = false;
        true
    }

    fn fail(&mut self, failure: Failure) -> io::Error {
        self.message = None;
        self.failure.insert(failure).clone().into()
    }

    /// Decodes blocks until the message ends or `source` runs out.
    fn decode_blocks(
        &mut self,
        source: &mut BytesMut,
        limit: usize,
        workspace: &mut Workspace,
    ) -> Result<Option<Vec<u8>>, Failure> {
        let mut message = self.message.take().unwrap_or_else(|| {
            self.decoder.renew_output_limit(limit as u64);
            Message::new(limit)
        });
        let Workspace { scratch, checked } = workspace;
        self.needed = loop {
            let (mut input, mut buffered, mut has_ended) = (&source[..], source.len(), false);
            let halt = self.decoder.drive(&mut input, scratch, |block| {
                let read = block.encoded().len();
                has_ended = block.completes_message();
                // The end of a stream of messages is not one more of them.
                if block.is_last() && !has_ended {
                    message = Message::new(message.limit);
                    return block.decode(&mut []).map(ControlFlow::Break);
                }
                message.add(block, buffered, checked)?;
                buffered -= read;
                let pauses = has_ended || message.may_catch_up();
                Ok(if pauses { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            });
            source.advance(source.len() - input.len());
            match halt? {
                Halt::NeedInput(len) => break len,
                _ if has_ended => {
                    self.needed = 0;
                    return Ok(Some(message.finish(scratch)?));
                }
                _ if message.is_untouched() && source.is_empty() => {
                    self.needed = 0;
                    return Ok(None);
                }
                _ => message.catch_up(scratch)?,
            }
        };
        let (offset, len, limit) = (self.decoder.total_in(), self.needed, message.limit);
        if len > limit.saturating_add(FRAMING_BYTES) {
            return Err(Failure::Oversized { offset, len, limit });
        }
        self.message = Some(message);
        Ok(None)
    }

    /// Makes room for more of the block. A header's word is good for no more than has arrived.
    fn reserve(&mut self, source: &mut BytesMut) {
        let wanted = self.needed.min(IDLE_BUFFER_BYTES.max(4 * source.len()));
        self.grew_buffer |= wanted > source.capacity().max(IDLE_BUFFER_BYTES);
        source.reserve(wanted.saturating_sub(source.len()));
    }
}
