//! From streams or messages to bytes, a block at a time.

use alloc::vec::Vec;
use core::ops::ControlFlow;

use hufflane::raw::StreamDecoder;
use hufflane::{DecodeOptions, Decompressor, Reference, SharedTable};
use wasm_bindgen::prelude::*;

use crate::buffer::{OBJECT_BYTES, at_least, check_room, extend};
use crate::error::HufflaneError;
use crate::workspace::Workspace;

#[wasm_bindgen]
pub struct Decoder {
    options: DecodeOptions,
    stream: StreamDecoder,
    input: Vec<u8>,
    /// How much of the input has been decoded.
    read: usize,
    /// Present if the input is messages.
    max_message_len: Option<u64>,
    is_in_message: bool,
    /// Whether the last block completed a message.
    #[wasm_bindgen(readonly)]
    pub has_message: bool,
}

#[wasm_bindgen]
impl Decoder {
    /// The `limit` is on each message, or else on all of the output.
    #[wasm_bindgen(constructor)]
    pub fn new(has_messages: bool, limit: f64, max_window: f64) -> Result<Self, HufflaneError> {
        check_room(OBJECT_BYTES)?;
        let options = DecodeOptions::new().max_output(limit as u64).max_window(max_window as usize);
        Ok(Self {
            stream: StreamDecoder::new(options.clone()),
            options,
            input: Vec::new(),
            read: 0,
            max_message_len: has_messages.then_some(limit as u64),
            is_in_message: false,
            has_message: false,
        })
    }

    pub fn take_dictionary(&mut self, workspace: &mut Workspace) -> Result<(), HufflaneError> {
        self.set_options(self.options.clone().dictionary(workspace.take_dictionary()?));
        Ok(())
    }

    pub fn take_reference(&mut self, workspace: &mut Workspace) {
        self.set_options(self.options.clone().reference(Reference::new(workspace.take_argument())));
    }

    pub fn take_table(&mut self, workspace: &mut Workspace) -> Result<(), HufflaneError> {
        let table = SharedTable::from_bytes(&workspace.take_argument())
            .map_err(|error| HufflaneError::of_option("table", error))?;
        self.set_options(self.options.clone().table(table));
        Ok(())
    }

    /// The address of room for more input.
    pub fn room(&mut self, len: f64) -> Result<usize, HufflaneError> {
        self.input.drain(..core::mem::take(&mut self.read));
        Ok(extend(&mut self.input, len)?)
    }

    /// The length of the output if the input is all there is, unless its headers show that decoding will fail.
    pub fn decoded_len(&self) -> Option<f64> {
        Decompressor::with_options(self.options.clone())
            .decoded_len(&self.input)
            .ok()
            .map(|len| len as f64)
    }

    /// Decodes a block into the workspace and returns its length, unless that takes more input.
    pub fn next_block(
        &mut self,
        workspace: &mut Workspace,
    ) -> Result<Option<usize>, HufflaneError> {
        if self.awaits_first_stream() {
            return Ok(None);
        }
        let (mut unread, mut decoded) = (&self.input[self.read..], None);
        self.stream.drive(&mut unread, &mut workspace.scratch, |block| {
            let (len, completes, is_last) =
                (block.decoded_len(), block.completes_message(), block.is_last());
            block.decode(at_least(&mut workspace.output, len)?)?;
            (decoded, self.has_message, self.is_in_message) =
                (Some(len), completes, !completes && !is_last);
            Ok(ControlFlow::Break(()))
        })?;
        self.read = self.input.len() - unread.len();
        if self.read == self.input.len() {
            (self.input, self.read) = (Vec::new(), 0);
        }
        if let Some(limit) = self.max_message_len.filter(|_| !self.is_in_message) {
            self.stream.renew_output_limit(limit);
        }
        Ok(decoded)
    }

    /// Says that there is no more input. Messages may stop between any two, and a stream only at its end.
    pub fn end(&mut self) -> Result<(), HufflaneError> {
        let unread = &self.input[self.read..];
        if self.max_message_len.is_some() && !self.is_in_message && unread.is_empty() {
            return Ok(());
        }
        Ok(self.stream.end_of_input(unread)?)
    }
}

impl Decoder {
    fn set_options(&mut self, options: DecodeOptions) {
        self.stream.set_options(options.clone());
        self.options = options;
    }

    /// A clone of a used `HuffmanCodec` starts by ending its original's stream. This steps over that ending, and
    /// says whether it takes more input to tell.
    fn awaits_first_stream(&mut self) -> bool {
        const ENDING_TAG: u8 = 0x80;
        const SIGNATURE_START: u8 = 0xB7;
        if self.max_message_len.is_none() || self.stream.total_in() > 0 {
            return false;
        }
        match self.input[self.read..] {
            [ENDING_TAG, _, _, _, _, ref rest @ ..]
                if matches!(rest, [SIGNATURE_START, _, 3..=u8::MAX, ..]) =>
            {
                self.read = self.input.len() - rest.len();
                false
            }
            [ENDING_TAG, _, _, _, _, _, _, _, ..] => false,
            [ENDING_TAG, ..] => true,
            _ => false,
        }
    }
}
