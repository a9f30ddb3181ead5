//! Messages: each as one stream, or all in one with history.

use std::io;
use std::ops::ControlFlow;

use bytes::{Buf, Bytes, BytesMut};
use hufflane::raw::{Halt, StreamDecoder};
use hufflane::{DecodeOptions, Dictionary, EncodeOptions, Level, SharedTable};
use tokio_util::codec::{Decoder, Encoder};

use crate::message::{Message, Workspace, with_workspace};
use crate::sender::Sender;

/// As in `LengthDelimitedCodec`.
const DEFAULT_MAX_MESSAGE_LEN: usize = 8 << 20;
/// A signature, the longest block header, and the tables that a linked block may bring.
const FRAMING_BYTES: usize = 14 + 1024;
/// What `Framed` starts its read buffer with.
const IDLE_BUFFER_BYTES: usize = 8 << 10;

/// Frames, compresses and checksums messages. One message in is one message out. The default level
/// looks for no repeats, so set [`history`](Self::history) or [`Level::Balanced`] for text, logs and JSON.
///
/// Between messages the codec holds no buffer, unless they share a history. While a message is unfinished it holds memory in
/// proportion to the bytes received, however much they stand for. Its working memory belongs to the
/// thread, and is about 1 MiB at the default level, and up to 7 MiB at `Balanced`.
///
/// A message over the limit is `InvalidInput` to the sender, who can go on, and `InvalidData` to
/// the receiver. Damage is `InvalidData`, and a connection cut inside a message `UnexpectedEof`.
/// After an error in decoding, every later call gives the same one.
#[derive(Clone, Debug)]
pub struct HuffmanCodec {
    sender: Sender,
    decode_options: DecodeOptions,
    max_message_len: usize,
    decoder: StreamDecoder,
    /// The blocks so far of a message that has not ended.
    message: Option<Message>,
    /// Whether the last message left its stream open for more.
    is_in_stream: bool,
    /// Until the buffer has this many bytes there is no point in looking at it.
    needed: usize,
    /// Whether the read buffer was grown here, and so should shrink again.
    grew_buffer: bool,
    failure: Option<Failure>,
}

/// A message that is sent outside the codec's [history](HuffmanCodec::history): it copies from no
/// other message, and none copies from it. The receiver gets it as any other.
#[derive(Clone, Copy, Debug)]
pub struct WithoutHistory<T>(pub T);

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

impl HuffmanCodec {
    /// At the level `Fast`, with messages of up to 8 MiB. Text, logs and JSON want [`Level::Balanced`].
    pub fn new() -> Self {
        Self {
            sender: Sender::default(),
            decode_options: DecodeOptions::new(),
            is_in_stream: false,
            max_message_len: DEFAULT_MAX_MESSAGE_LEN,
            decoder: StreamDecoder::new(DecodeOptions::new()),
            message: None,
            needed: 0,
            grew_buffer: false,
            failure: None,
        }
    }

    /// Limits messages in both directions to `len` bytes before compression, and so also what is
    /// buffered for one. It is checked on each block's header, before any memory is reserved.
    #[must_use]
    pub fn max_message_len(self, len: usize) -> Self {
        Self { max_message_len: len, ..self }
    }

    /// The limit on messages, under the name that `LengthDelimitedCodec` gives it.
    pub fn max_frame_length(&self) -> usize {
        self.max_message_len
    }

    /// Changes the limit on messages. One that has begun to arrive keeps the limit that it had.
    pub fn set_max_frame_length(&mut self, len: usize) {
        self.max_message_len = len;
    }

    /// Sends messages with `options`, in place of any level set before. A shared table or a dictionary
    /// in them is used in both directions; without one, the one set before stays.
    #[must_use]
    pub fn encode_options(self, options: EncodeOptions) -> Self {
        let before = self.sender.options();
        let table = options.shared_table().or(before.shared_table()).cloned();
        let dictionary = options.chosen_dictionary().or(before.chosen_dictionary()).cloned();
        let this = table.into_iter().fold(self.sending(|_| options), Self::table);
        dictionary.into_iter().fold(this, Self::dictionary)
    }

    /// Sets the level for the messages sent.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        self.sending(|options| options.level(level))
    }

    /// Lets each message that is sent copy from those before it, which makes short ones several times
    /// smaller. They are sent in format 3, at `Balanced` unless `Best` is set. Every codec of this release
    /// receives them, and each direction that has them holds up to 256 KiB.
    ///
    /// All messages must reach one receiver, in order: one that is lost, repeated or moved is an error.
    /// Lengths show what a message has in common with earlier ones, so send a secret as
    /// [`WithoutHistory`] if a stranger can write any of those.
    #[must_use]
    pub fn history(self, history: bool) -> Self {
        Self { sender: self.sender.with_history(history), ..self }
    }

    /// Sends messages in this version of the format. The default is 2, which Hufflane 0.2 can read,
    /// and Hufflane 0.1 needs 1. History and dictionaries need 3, and make that the default. Every version is received.
    ///
    /// # Errors
    /// Unless `version` is from 1 to 3.
    pub fn format_version(self, version: u8) -> Result<Self, hufflane::Error> {
        let options = self.sender.options().clone().format_version(version)?;
        Ok(self.sending(|_| options))
    }

    /// Uses `table` in both directions. Set it before the first message, and on both sides.
    #[must_use]
    pub fn table(self, table: SharedTable) -> Self {
        self.receiving(|options| options.table(table.clone()))
            .sending(|options| options.table(table))
    }

    /// Sends with `dictionary`, and receives with it and with any that were set before. Set it before
    /// the first message, and on both sides.
    #[must_use]
    pub fn dictionary(self, dictionary: Dictionary) -> Self {
        self.receiving(|options| options.dictionary(dictionary.clone()))
            .sending(|options| options.dictionary(dictionary))
    }

    fn sending(self, change: impl FnOnce(EncodeOptions) -> EncodeOptions) -> Self {
        let options = change(self.sender.options().clone());
        Self { sender: self.sender.with_options(options), ..self }
    }

    fn receiving(self, change: impl FnOnce(DecodeOptions) -> DecodeOptions) -> Self {
        let decode_options = change(self.decode_options);
        Self { decoder: StreamDecoder::new(decode_options.clone()), decode_options, ..self }
    }

    fn send(&mut self, message: &[u8], in_history: bool, wire: &mut BytesMut) -> io::Result<()> {
        if message.len() > self.max_message_len {
            let (len, limit) = (message.len(), self.max_message_len);
            let text = format!("a message of {len} bytes is over the limit of {limit} bytes");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, text));
        }
        self.sender.send(message, in_history, wire)
    }

    fn fail(&mut self, failure: Failure) -> io::Error {
        self.message = None;
        self.failure.insert(failure).clone().into()
    }

    /// Decodes blocks until the message ends or `source` runs out.
    fn decode_blocks(
        &mut self,
        source: &mut BytesMut,
        workspace: &mut Workspace,
    ) -> Result<Option<Vec<u8>>, Failure> {
        let mut message = self.message.take().unwrap_or_else(|| {
            self.decoder.renew_output_limit(self.max_message_len as u64);
            Message::new(self.max_message_len)
        });
        let Workspace { scratch, checked } = workspace;
        self.needed = loop {
            let (mut input, mut buffered, mut has_ended) = (&source[..], source.len(), false);
            let halt = self.decoder.drive(&mut input, scratch, |block| {
                let read = block.encoded().len();
                // The end of a stream of messages is not one more of them.
                let is_no_message = std::mem::take(&mut self.is_in_stream)
                    && block.is_last()
                    && block.decoded_len() == 0;
                if is_no_message {
                    return block.decode(&mut []).map(ControlFlow::Break);
                }
                has_ended = block.ends_message();
                self.is_in_stream = has_ended && !block.is_last();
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

impl Default for HuffmanCodec {
    fn default() -> Self {
        Self::new()
    }
}

impl Encoder<&[u8]> for HuffmanCodec {
    type Error = io::Error;

    fn encode(&mut self, message: &[u8], wire: &mut BytesMut) -> io::Result<()> {
        self.send(message, true, wire)
    }
}

impl<T: AsRef<[u8]>> Encoder<WithoutHistory<T>> for HuffmanCodec {
    type Error = io::Error;

    fn encode(&mut self, message: WithoutHistory<T>, wire: &mut BytesMut) -> io::Result<()> {
        self.send(message.0.as_ref(), false, wire)
    }
}

impl Encoder<Bytes> for HuffmanCodec {
    type Error = io::Error;

    fn encode(&mut self, message: Bytes, wire: &mut BytesMut) -> io::Result<()> {
        self.encode(&message[..], wire)
    }
}

impl Decoder for HuffmanCodec {
    type Item = BytesMut;
    type Error = io::Error;

    fn decode(&mut self, source: &mut BytesMut) -> io::Result<Option<BytesMut>> {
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
        if source.len() >= self.needed {
            message = with_workspace(|workspace| self.decode_blocks(source, workspace))
                .map_err(|failure| self.fail(failure))?;
        }
        self.reserve(source);
        Ok(message.map(|message| Bytes::from(message).into()))
    }

    fn decode_eof(&mut self, source: &mut BytesMut) -> io::Result<Option<BytesMut>> {
        let message = self.decode(source)?;
        if self.message.is_some() {
            self.decoder.end_of_input(source).map_err(|error| self.fail(Failure::Stream(error)))?;
        }
        Ok(message)
    }
}
