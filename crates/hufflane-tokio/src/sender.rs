//! The sending half of a codec.

use std::io;

use bytes::BytesMut;
use hufflane::raw::{Scratch, StreamEncoder};
use hufflane::{EncodeOptions, Error, Level};

use crate::message::with_workspace;

/// What a peer with Hufflane 0.2 can read, so that peers can be upgraded one at a time.
const DEFAULT_VERSION: u8 = 2;

#[derive(Clone, Debug, Default)]
pub(crate) struct Sender {
    options: EncodeOptions,
    has_history: bool,
    /// The stream that messages with history share, from the first of them on.
    stream: Option<Box<StreamEncoder>>,
    /// Whether the settings have changed since that stream began.
    is_stale: bool,
}

impl Sender {
    pub fn options(&self) -> &EncodeOptions {
        &self.options
    }

    pub fn with_options(self, options: EncodeOptions) -> Self {
        Self { options, is_stale: self.stream.is_some(), ..self }
    }

    pub fn with_history(self, has_history: bool) -> Self {
        Self { has_history, is_stale: self.stream.is_some(), ..self }
    }

    pub fn send(
        &mut self,
        message: &[u8],
        in_history: bool,
        wire: &mut BytesMut,
    ) -> io::Result<()> {
        if let Some(stream) = self.stream.as_mut().filter(|_| self.is_stale) {
            append(wire, stream.bound(0), |output, scratch| stream.finish(&[], output, scratch))?;
            (self.stream, self.is_stale) = (None, false);
        }
        if !self.has_history {
            let mut encoder = StreamEncoder::new(self.standalone_options()?);
            return append(wire, encoder.bound(message.len()), |output, scratch| {
                encoder.finish(message, output, scratch)
            });
        }
        let is_first = self.stream.is_none();
        let stream = self.stream.get_or_insert_with(|| {
            let level = if self.options.chosen_level() == Level::Best {
                Level::Best
            } else {
                Level::Balanced
            };
            Box::new(StreamEncoder::new(self.options.clone().level(level).history(true)))
        });
        let sent = append(wire, stream.bound(message.len()), |output, scratch| {
            stream.encode_message(message, in_history, output, scratch)
        });
        if sent.is_err() && is_first {
            self.stream = None;
        }
        sent
    }

    fn standalone_options(&self) -> io::Result<EncodeOptions> {
        let options = self.options.clone();
        match (options.chosen_format_version(), options.chosen_dictionary()) {
            (None, None) => Ok(options.format_version(DEFAULT_VERSION)?),
            (Some(..3), Some(_)) => {
                Err(io::Error::new(io::ErrorKind::InvalidInput, "a dictionary needs format 3"))
            }
            _ => Ok(options),
        }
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
