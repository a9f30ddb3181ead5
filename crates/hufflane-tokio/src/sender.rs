//! The sending half of a codec.

use std::io;

use bytes::BytesMut;
use hufflane::raw::{Scratch, StreamEncoder};
use hufflane::{EncodeOptions, Error, ErrorKind};

use crate::message::with_workspace;

/// What a peer with Hufflane 0.2 can read, so that peers can be upgraded one at a time.
const DEFAULT_VERSION: u8 = 2;
/// The same for Hufflane 0.3, if there is a history or a dictionary.
const CHAINS_VERSION: u8 = 3;
/// Any history reaches so far, so a window of this size takes no more memory.
pub(crate) const DEFAULT_MAX_WINDOW: usize = 176 << 10;

#[derive(Debug, Default)]
pub(crate) struct Sender {
    options: EncodeOptions,
    has_history: bool,
    /// The stream that messages with history share, from the first of them on.
    stream: Option<Box<StreamEncoder>>,
    /// Whether the options have changed since the stream was given them.
    is_stale: bool,
    /// Whether the stream is another sender's, whose connection this one may not have.
    is_inherited: bool,
}

impl Clone for Sender {
    fn clone(&self) -> Self {
        let (options, stream) = (self.options.clone(), self.stream.clone());
        Self { options, is_inherited: stream.is_some(), stream, ..*self }
    }
}

impl Sender {
    pub fn options(&self) -> &EncodeOptions {
        &self.options
    }

    pub fn with_options(self, options: EncodeOptions) -> Self {
        Self { options, is_stale: true, ..self }
    }

    /// Goes on with an inherited stream as its own.
    pub fn settled(self) -> Self {
        Self { is_inherited: false, ..self }
    }

    pub fn reset(&mut self) {
        (self.stream, self.is_inherited) = (None, false);
    }

    pub fn with_history(self, has_history: bool) -> Self {
        Self { has_history, ..self }
    }

    pub fn send(
        &mut self,
        message: &[u8],
        in_history: bool,
        wire: &mut BytesMut,
    ) -> io::Result<()> {
        if self.has_history {
            return self.send_in_stream(message, in_history, wire);
        }
        let mut encoder = StreamEncoder::new(self.standalone_options()?);
        self.end_stream_and(wire, |wire| {
            append(wire, encoder.bound(message.len()), |output, scratch| {
                encoder.finish(message, output, scratch)
            })
        })
    }

    fn send_in_stream(
        &mut self,
        message: &[u8],
        in_history: bool,
        wire: &mut BytesMut,
    ) -> io::Result<()> {
        let send = |stream: &mut StreamEncoder, message: &[u8], wire: &mut BytesMut| {
            append(wire, stream.bound(message.len()), |output, scratch| {
                stream.encode_message(message, in_history, output, scratch)
            })
        };
        if let Some(stream) = self.stream.as_mut().filter(|_| !self.is_inherited) {
            // New options go on with the stream, whose positions are what shows a lost message. Only
            // another format needs another stream.
            self.is_stale =
                self.is_stale && stream.set_options(with_history(&self.options)?).is_err();
            if !self.is_stale {
                return send(stream, message, wire);
            }
        }
        let options = with_history(&self.options)?;
        let mut stream = Box::new(StreamEncoder::new(options.clone()));
        let is_restart = self.stream.is_some();
        self.end_stream_and(wire, |wire| {
            if !is_restart {
                return send(&mut stream, message, wire);
            }
            // Two streams can reach the same position. So this message ends with a mark of its own, which
            // the next one counts.
            stream.set_options(options.clone().history(in_history))?;
            append(wire, stream.bound(message.len()), |output, scratch| {
                stream.flush(message, output, scratch)
            })?;
            stream.set_options(options)?;
            send(&mut stream, &[], wire)
        })?;
        (self.stream, self.is_stale) = (Some(stream), false);
        Ok(())
    }

    /// Ends any open stream, and lets `write` add what follows. After an error, nothing has changed.
    fn end_stream_and(
        &mut self,
        wire: &mut BytesMut,
        write: impl FnOnce(&mut BytesMut) -> io::Result<()>,
    ) -> io::Result<()> {
        let start = wire.len();
        if let Some(mut stream) = self.stream.clone() {
            append(wire, stream.bound(0), |output, scratch| stream.finish(&[], output, scratch))?;
        }
        write(wire).inspect_err(|_| wire.truncate(start))?;
        (self.stream, self.is_inherited) = (None, false);
        Ok(())
    }

    fn standalone_options(&self) -> io::Result<EncodeOptions> {
        // A window is a history, and that has been turned off.
        let options = self.options.clone().history(false);
        match (options.chosen_format_version(), options.chosen_dictionary()) {
            (None, _) if options.chosen_reference().is_some() => Ok(options),
            (None, None) => Ok(options.format_version(DEFAULT_VERSION)?),
            (None, Some(_)) => Ok(options.format_version(CHAINS_VERSION)?),
            (Some(..3), Some(_)) => {
                Err(io::Error::new(io::ErrorKind::InvalidInput, "a dictionary needs format 3"))
            }
            _ => Ok(options),
        }
    }
}

/// The options for a stream of messages.
fn with_history(options: &EncodeOptions) -> Result<EncodeOptions, Error> {
    let needs_newest = options.chosen_window().is_some() || options.chosen_reference().is_some();
    let options = options.clone().history(true);
    match options.chosen_format_version() {
        Some(..CHAINS_VERSION) => Err(ErrorKind::NoMessages.into()),
        None if !needs_newest => options.format_version(CHAINS_VERSION),
        // A level's own window is more than a peer accepts unasked.
        _ if options.chosen_window().is_none()
            && options.declared_window() > Some(DEFAULT_MAX_WINDOW) =>
        {
            options.window(DEFAULT_MAX_WINDOW)
        }
        _ => Ok(options),
    }
}

/// Adds what `encode` writes, which is at most `bound` bytes, or nothing if it fails.
fn append(
    wire: &mut BytesMut,
    bound: usize,
    encode: impl FnOnce(&mut [u8], &mut Scratch) -> Result<usize, Error>,
) -> io::Result<()> {
    let start = wire.len();
    wire.resize(start + bound, 0);
    let written = with_workspace(|workspace| encode(&mut wire[start..], &mut workspace.scratch));
    wire.truncate(start + written.as_ref().unwrap_or(&0));
    Ok(written.map(drop)?)
}
