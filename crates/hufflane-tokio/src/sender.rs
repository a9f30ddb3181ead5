//! The sending half of a codec.

use std::io;

use bytes::BytesMut;
use hufflane::raw::{Scratch, StreamEncoder};
use hufflane::{EncodeOptions, Error};

use crate::message::with_workspace;

#[derive(Debug, Default)]
pub(crate) struct Sender {
    options: EncodeOptions,
    has_history: bool,
    /// The stream that messages with history share, from the first of them on.
    stream: Option<Box<StreamEncoder>>,
    /// Whether that has had no message since its history was ended.
    is_at_start: bool,
    /// Writes the messages that have no history. It holds no memory, and knows where the next signpost goes.
    apart: Option<StreamEncoder>,
    /// Whether the options have changed since the stream was given them.
    is_stale: bool,
    /// Whether the stream is another sender's, whose connection this one may not have.
    is_inherited: bool,
}

impl Clone for Sender {
    fn clone(&self) -> Self {
        let (options, apart) = (self.options.clone(), self.apart.clone());
        let stream = self.open_stream().cloned().map(Box::new);
        Self { options, apart, is_inherited: stream.is_some(), stream, ..*self }
    }
}

impl Sender {
    pub fn options(&self) -> &EncodeOptions {
        &self.options
    }

    pub fn with_options(self, options: EncodeOptions) -> Self {
        Self { options, is_stale: true, apart: None, ..self }
    }

    /// Goes on with an inherited stream as its own.
    pub fn settled(self) -> Self {
        Self { is_inherited: false, ..self }
    }

    pub fn reset(&mut self) {
        (self.stream, self.apart, self.is_inherited) = (None, None, false);
    }

    fn open_stream(&self) -> Option<&StreamEncoder> {
        self.stream.as_deref().filter(|_| !self.is_at_start)
    }

    pub fn end_history(&mut self, wire: &mut BytesMut) -> io::Result<()> {
        if let Some(stream) = self.stream.as_mut().filter(|_| !self.is_at_start) {
            finish(stream, wire)?;
            stream.next_stream();
            (self.is_at_start, self.is_inherited) = (true, false);
        }
        Ok(())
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
        let mut encoder = match self.apart.take() {
            Some(encoder) => encoder,
            None => StreamEncoder::new(self.options.for_messages(false)?),
        };
        self.end_stream_and(wire, |wire| {
            append(wire, encoder.bound(message.len()), |output, scratch| {
                encoder.finish_message(message, output, scratch)
            })
        })?;
        self.apart.insert(encoder).next_stream();
        Ok(())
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
                self.is_stale && stream.set_options(self.options.for_messages(true)?).is_err();
            if !self.is_stale {
                return send(stream, message, wire).inspect(|()| self.is_at_start = false);
            }
        }
        let options = self.options.for_messages(true)?;
        let mut stream = Box::new(StreamEncoder::new(options.clone()));
        let is_restart = self.open_stream().is_some();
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
        (self.stream, self.is_stale, self.is_at_start) = (Some(stream), false, false);
        Ok(())
    }

    /// Ends any open stream, and lets `write` add what follows. After an error, nothing has changed.
    fn end_stream_and(
        &mut self,
        wire: &mut BytesMut,
        write: impl FnOnce(&mut BytesMut) -> io::Result<()>,
    ) -> io::Result<()> {
        let start = wire.len();
        if let Some(mut stream) = self.open_stream().cloned() {
            finish(&mut stream, wire)?;
        }
        write(wire).inspect_err(|_| wire.truncate(start))?;
        (self.stream, self.is_inherited) = (None, false);
        Ok(())
    }
}

fn finish(stream: &mut StreamEncoder, wire: &mut BytesMut) -> io::Result<()> {
    append(wire, stream.bound(0), |output, scratch| stream.finish(&[], output, scratch))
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
