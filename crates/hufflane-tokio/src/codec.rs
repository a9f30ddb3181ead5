//! Messages: each as one stream, or all in one with history.

use std::io;

use bytes::{Bytes, BytesMut};
use hufflane::{DecodeOptions, Dictionary, EncodeOptions, Level, SharedTable};
use tokio_util::codec::{Decoder, Encoder};

use crate::receiver::Receiver;
use crate::sender::Sender;

/// As in `LengthDelimitedCodec`.
const DEFAULT_MAX_MESSAGE_LEN: usize = 8 << 20;
/// Any history reaches so far, so a window of this size takes no more memory.
const DEFAULT_MAX_WINDOW: usize = 176 << 10;

/// Frames, compresses and checksums messages. One message in is one message out. The default level
/// takes only very long repeats, so set [`history`](Self::history) or [`Level::Balanced`] for text, logs and JSON.
///
/// Between messages the codec holds no buffer, unless they share a history. While a message is unfinished it holds memory in
/// proportion to the bytes received, however much they stand for, and with history up to 768 KiB more,
/// or with a [`window`](Self::window) up to three times what that holds. Its working memory belongs to the
/// thread, and is about 1 MiB at the default level, and up to 7 MiB at `Balanced`.
///
/// A message over the limit is `InvalidInput` to the sender, who can go on, and `InvalidData` to
/// the receiver. Damage is `InvalidData`, and a connection cut inside a message `UnexpectedEof`.
/// After an error in decoding, every later call gives the same one.
///
/// A clone can start a new connection, or go on with its original's. Once you change its settings it
/// only goes on, unless you [`reset`](Self::reset) it. The messages need a transport that
/// loses none and keeps their order, so the codec is not for `UdpFramed`.
#[derive(Clone, Debug)]
pub struct HuffmanCodec {
    sender: Sender,
    receiver: Receiver,
    max_message_len: usize,
}

/// A message that is sent outside the codec's [history](HuffmanCodec::history): it copies from no
/// other message, and none copies from it. The receiver gets it as any other.
#[derive(Clone, Copy, Debug)]
pub struct WithoutHistory<T>(pub T);

/// An item to send, after which the next message depends on nothing before it. A new receiver can start with the
/// bytes that follow, while the old ones go on and get no message for it. So a feed can be compressed once, for
/// subscribers who come and go.
///
/// It takes 5 bytes, or none if there is no [history](HuffmanCodec::history) to end. Nothing shows the loss of all that
/// lies between two of them.
///
/// ```
/// use hufflane_tokio::{BytesMut, Decoder, Encoder, EndHistory, HuffmanCodec};
///
/// let (mut sender, mut wire) = (HuffmanCodec::new().history(true), BytesMut::new());
/// sender.encode(&b"for the early"[..], &mut wire)?;
/// sender.encode(EndHistory, &mut wire)?;
/// let join_point = wire.len();
/// sender.encode(&b"for all"[..], &mut wire)?;
/// assert_eq!(HuffmanCodec::new().decode(&mut wire.split_off(join_point))?.unwrap(), "for all");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct EndHistory;

impl HuffmanCodec {
    /// At the level `Fast`, with messages of up to 8 MiB. Text, logs and JSON want [`Level::Balanced`].
    pub fn new() -> Self {
        Self {
            sender: Sender::default(),
            receiver: Receiver::new(DecodeOptions::new().max_window(DEFAULT_MAX_WINDOW)),
            max_message_len: DEFAULT_MAX_MESSAGE_LEN,
        }
    }

    /// Limits messages in both directions to `len` bytes before compression, and so also what is
    /// buffered for one. It is checked on each block's header, before any memory is reserved.
    #[must_use]
    pub fn max_message_len(self, len: usize) -> Self {
        Self { max_message_len: len, ..self.settled() }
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
    /// in them is used in both directions; without one, the one set before stays. So does the
    /// [`history`](Self::history), unless they state it, and the [`window`](Self::window). A window or a
    /// reference in them is used in both directions too.
    #[must_use]
    pub fn encode_options(self, options: EncodeOptions) -> Self {
        let before = self.sender.options().clone();
        let this = options.chosen_history().into_iter().fold(self, Self::history);
        // A format that cannot have the window of before takes that back.
        let kept = before.chosen_window().filter(|_| {
            options.chosen_window().is_none() && options.chosen_history() != Some(false)
        });
        let options = kept.and_then(|bytes| options.clone().window(bytes).ok()).unwrap_or(options);
        let this = this.sending(|_| options.clone()).receiving(|receiving| {
            let receiving = options
                .chosen_reference()
                .cloned()
                .into_iter()
                .fold(receiving, DecodeOptions::reference);
            options.chosen_window().into_iter().fold(receiving, allowing)
        });
        let table = options.shared_table().or(before.shared_table()).cloned();
        let this = table.into_iter().fold(this, Self::table);
        match (options.chosen_dictionary(), before.chosen_dictionary()) {
            // The receiver has this one already.
            (new, Some(old)) if new.is_none_or(|new| new == old) => {
                this.sending(|options| options.dictionary(old.clone()))
            }
            (new, _) => new.cloned().into_iter().fold(this, Self::dictionary),
        }
    }

    /// Sets the level for the messages sent. `Max` brings no [`window`](Self::window) of its own here.
    #[must_use]
    pub fn level(self, level: Level) -> Self {
        self.sending(|options| options.level(level))
    }

    /// Lets each message that is sent copy from those before it, which makes short ones several times
    /// smaller. They are sent in format 3, at `Balanced` unless a higher level is set. Every codec of this release
    /// receives them, and each direction that has them holds up to 256 KiB.
    ///
    /// A receiver needs all messages in order, from the first or from an [`EndHistory`]: one that is lost, repeated or moved is an error.
    /// Lengths show what a message has in common with earlier ones, so send a secret as
    /// [`WithoutHistory`] if a stranger can write any of those.
    #[must_use]
    pub fn history(self, history: bool) -> Self {
        let this = self.settled();
        Self { sender: this.sender.with_history(history), ..this }
    }

    /// Turns the [`history`](Self::history) on, and lets it reach back `bytes`, where it otherwise reaches 176 KiB
    /// and starts afresh after each MiB. Messages are sent in format 4.
    ///
    /// The codec also receives windows of up to that size, so set it on both sides. Without this it refuses any
    /// over 176 KiB, so that a peer cannot make it hold more. Each direction holds what has passed, up to the window
    /// and 1 MiB, and a sender up to a quarter of the window more.
    ///
    /// # Errors
    /// Unless `bytes` is from 1 KiB to 1 GiB, or if a [`format_version`](Self::format_version) before 4 was set.
    pub fn window(self, bytes: usize) -> Result<Self, hufflane::Error> {
        let options = self.sender.options().clone().window(bytes)?;
        Ok(self.history(true).sending(|_| options).receiving(|options| allowing(options, bytes)))
    }

    /// Sends messages in this version of the format. The default is 2, which Hufflane 0.2 can read,
    /// and Hufflane 0.1 needs 1. History and dictionaries need 3, and a window 4, and each makes that the default.
    /// Every version is received.
    ///
    /// # Errors
    /// Unless `version` is from 1 to 4, or if it is too old for a window that was set.
    pub fn format_version(self, version: u8) -> Result<Self, hufflane::Error> {
        let options = self.sender.options().clone().format_version(version)?;
        Ok(self.sending(|_| options))
    }

    /// Uses `table` in both directions. Set it on both sides.
    #[must_use]
    pub fn table(self, table: SharedTable) -> Self {
        self.receiving(|options| options.table(table.clone()))
            .sending(|options| options.table(table))
    }

    /// Sends with `dictionary`, and receives with it and with any that were set before. Set it on
    /// both sides.
    #[must_use]
    pub fn dictionary(self, dictionary: Dictionary) -> Self {
        self.receiving(|options| options.dictionary(dictionary.clone()))
            .sending(|options| options.dictionary(dictionary))
    }

    /// Forgets the connection so far in both directions, and any error, so that it can serve a new one.
    /// The settings stay.
    pub fn reset(&mut self) {
        self.sender.reset();
        self.receiver.reset();
    }

    fn sending(self, change: impl FnOnce(EncodeOptions) -> EncodeOptions) -> Self {
        let options = change(self.sender.options().clone());
        let this = self.settled();
        Self { sender: this.sender.with_options(options), ..this }
    }

    /// The setters take `self`, so a live codec is changed through a clone. That must go on exactly
    /// where its original stands, or a lost message could pass for a new connection.
    fn settled(self) -> Self {
        Self { sender: self.sender.settled(), receiver: self.receiver.settled(), ..self }
    }

    fn receiving(self, change: impl FnOnce(DecodeOptions) -> DecodeOptions) -> Self {
        Self { receiver: self.receiver.with_options(change), ..self }
    }

    fn send(&mut self, message: &[u8], in_history: bool, wire: &mut BytesMut) -> io::Result<()> {
        if message.len() > self.max_message_len {
            let (len, limit) = (message.len(), self.max_message_len);
            let text = format!("a message of {len} bytes is over the limit of {limit} bytes");
            return Err(io::Error::new(io::ErrorKind::InvalidInput, text));
        }
        self.sender.send(message, in_history, wire)
    }
}

fn allowing(options: DecodeOptions, window: usize) -> DecodeOptions {
    options.max_window(window.max(DEFAULT_MAX_WINDOW))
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

impl Encoder<EndHistory> for HuffmanCodec {
    type Error = io::Error;

    fn encode(&mut self, _: EndHistory, wire: &mut BytesMut) -> io::Result<()> {
        self.sender.end_history(wire)
    }
}

impl Encoder<Bytes> for HuffmanCodec {
    type Error = io::Error;

    fn encode(&mut self, message: Bytes, wire: &mut BytesMut) -> io::Result<()> {
        self.encode(&message[..], wire)
    }
}

impl Encoder<Vec<u8>> for HuffmanCodec {
    type Error = io::Error;

    fn encode(&mut self, message: Vec<u8>, wire: &mut BytesMut) -> io::Result<()> {
        self.encode(&message[..], wire)
    }
}

impl Decoder for HuffmanCodec {
    type Item = BytesMut;
    type Error = io::Error;

    fn decode(&mut self, source: &mut BytesMut) -> io::Result<Option<BytesMut>> {
        self.receiver.receive(source, self.max_message_len, false)
    }

    fn decode_eof(&mut self, source: &mut BytesMut) -> io::Result<Option<BytesMut>> {
        self.receiver.receive(source, self.max_message_len, true)
    }
}
