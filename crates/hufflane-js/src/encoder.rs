//! From bytes to a stream or to messages. Each call that writes returns the length of what is then in the workspace.

use alloc::vec::Vec;

use hufflane::raw::{Scratch, StreamEncoder};
use hufflane::{EncodeOptions, Error, Level, Reference};
use wasm_bindgen::prelude::*;

use crate::buffer::{OBJECT_BYTES, at_least, check_room, extend};
use crate::error::HufflaneError;
use crate::workspace::Workspace;

/// In the order of `LEVELS` in js/encoder.ts.
const LEVELS: [Level; 4] = [Level::Fast, Level::Balanced, Level::Best, Level::Max];

#[wasm_bindgen]
pub struct Encoder {
    options: EncodeOptions,
    stream: StreamEncoder,
    input: Vec<u8>,
    /// Whether messages have been written to a history that has not been ended.
    has_open_history: bool,
}

#[wasm_bindgen]
impl Encoder {
    #[wasm_bindgen(constructor)]
    pub fn new(
        level: usize,
        version: Option<u8>,
        history: Option<bool>,
        window: Option<f64>,
    ) -> Result<Self, HufflaneError> {
        check_room(OBJECT_BYTES)?;
        let options = EncodeOptions::new().level(LEVELS[level]);
        let options = version.into_iter().try_fold(options, EncodeOptions::format_version)?;
        let options = history.into_iter().fold(options, EncodeOptions::history);
        let options = window
            .map(|bytes| bytes as usize)
            .into_iter()
            .try_fold(options, EncodeOptions::window)?;
        let stream = StreamEncoder::new(options.clone());
        Ok(Self { options, stream, input: Vec::new(), has_open_history: false })
    }

    pub fn take_dictionary(&mut self, workspace: &mut Workspace) -> Result<(), HufflaneError> {
        self.set_options(self.options.clone().dictionary(workspace.take_dictionary()?))
    }

    pub fn take_reference(&mut self, workspace: &mut Workspace) -> Result<(), HufflaneError> {
        self.set_options(self.options.clone().reference(Reference::new(workspace.take_argument())))
    }

    /// Comes after all other options.
    pub fn write_messages(&mut self, has_history: bool) -> Result<(), HufflaneError> {
        self.set_options(self.options.for_messages(has_history)?)
    }

    /// The address of room for more input.
    pub fn room(&mut self, len: f64) -> Result<usize, HufflaneError> {
        Ok(extend(&mut self.input, len)?)
    }

    /// How much more input fills a block.
    pub fn wanted(&self) -> usize {
        self.stream.block_size() - self.input.len()
    }

    pub fn encode(&mut self, workspace: &mut Workspace) -> Result<usize, HufflaneError> {
        self.write(workspace, StreamEncoder::encode)
    }

    pub fn flush(&mut self, workspace: &mut Workspace) -> Result<usize, HufflaneError> {
        self.write(workspace, StreamEncoder::flush)
    }

    pub fn finish(&mut self, workspace: &mut Workspace) -> Result<usize, HufflaneError> {
        self.write(workspace, StreamEncoder::finish)
    }

    /// Writes the input as one message, as `HuffmanCodec` does.
    pub fn encode_message(
        &mut self,
        in_history: bool,
        workspace: &mut Workspace,
    ) -> Result<usize, HufflaneError> {
        let has_history = self.options.chosen_history() == Some(true);
        let len = self.write(workspace, |stream, message, output, scratch| match has_history {
            true => stream.encode_message(message, in_history, output, scratch),
            false => {
                stream.finish_message(message, output, scratch).inspect(|_| stream.next_stream())
            }
        })?;
        self.has_open_history = has_history;
        Ok(len)
    }

    pub fn end_history(&mut self, workspace: &mut Workspace) -> Result<usize, HufflaneError> {
        if !self.has_open_history {
            return Ok(0);
        }
        let len = self.finish(workspace)?;
        self.stream.next_stream();
        self.has_open_history = false;
        Ok(len)
    }
}

impl Encoder {
    fn set_options(&mut self, options: EncodeOptions) -> Result<(), HufflaneError> {
        options.check()?;
        (self.stream, self.options) = (StreamEncoder::new(options.clone()), options);
        Ok(())
    }

    /// Gives all of the input to `write`, and frees it whatever comes of that.
    fn write(
        &mut self,
        workspace: &mut Workspace,
        write: impl FnOnce(&mut StreamEncoder, &[u8], &mut [u8], &mut Scratch) -> Result<usize, Error>,
    ) -> Result<usize, HufflaneError> {
        let input = core::mem::take(&mut self.input);
        let output = at_least(&mut workspace.output, self.stream.bound(input.len()))?;
        Ok(write(&mut self.stream, &input, output, &mut workspace.scratch)?)
    }
}
