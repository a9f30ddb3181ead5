//! The decoder that C holds.

use std::ffi::c_int;
use std::ops::ControlFlow;

use hufflane::raw::{Halt, Scratch, StreamDecoder};
use hufflane::{DecodeOptions, Dictionary};

use crate::memory::{Backlog, Output, make_headroom, stage};
use crate::status::*;

/// `hufflane_decoder`.
pub struct Decoder {
    options: DecodeOptions,
    stream: StreamDecoder,
    scratch: Scratch,
    /// Less than a block of the caller's bytes, and what they must grow to.
    staged: Vec<u8>,
    needed: usize,
    backlog: Backlog,
    is_open: bool,
    /// The status with which the open stream has failed.
    failure: Option<c_int>,
    pub(crate) detail: Detail,
}

impl Decoder {
    pub(crate) fn new() -> Self {
        Self {
            options: DecodeOptions::new(),
            stream: StreamDecoder::new(DecodeOptions::new()),
            scratch: Scratch::new(),
            staged: Vec::new(),
            needed: 0,
            backlog: Backlog::default(),
            is_open: false,
            failure: None,
            detail: Detail::NONE,
        }
    }

    pub(crate) fn set(&mut self, option: c_int, value: u64) -> Outcome {
        match option {
            HUFFLANE_OPTION_MAX_OUTPUT => self.change(|options| options.max_output(value)),
            HUFFLANE_OPTION_MAX_WINDOW => {
                self.change(|options| options.max_window(value.try_into().unwrap_or(usize::MAX)))
            }
            _ => Err(ARGUMENT),
        }
    }

    pub(crate) fn add_dictionary(&mut self, dictionary: &Dictionary) -> Outcome {
        make_headroom(0)?;
        self.change(|options| options.dictionary(dictionary.clone()))
    }

    fn change(&mut self, change: impl FnOnce(DecodeOptions) -> DecodeOptions) -> Outcome {
        if self.is_open {
            return Err(STATE);
        }
        self.options = change(self.options.clone());
        self.stream = StreamDecoder::new(self.options.clone());
        Ok(())
    }

    pub(crate) fn reset(&mut self) {
        self.stream.reset();
        self.staged.clear();
        self.backlog.clear();
        (self.is_open, self.failure, self.detail) = (false, None, Detail::NONE);
    }

    /// Keeps the words for a fault that `call` finds in the input.
    pub(crate) fn noting(&mut self, call: impl FnOnce(&mut Self) -> Outcome) -> Outcome {
        const OF_THE_CALL: [c_int; 3] =
            [HUFFLANE_ERROR_ARGUMENT, HUFFLANE_ERROR_STATE, HUFFLANE_ERROR_MEMORY];
        call(self).inspect_err(|fault| {
            let status = fault.status();
            if status < HUFFLANE_OK && !OF_THE_CALL.contains(&status) && self.failure.is_none() {
                (self.detail, self.failure) = (Detail::of(fault), self.is_open.then_some(status));
            }
        })
    }

    /// Fills the start of `output`, and drops that from there.
    pub(crate) fn decompress(&mut self, mut input: &[u8], output: &mut dyn Output) -> Outcome {
        if self.is_open {
            return Err(STATE);
        }
        let halt = self.stream.drive(&mut input, &mut self.scratch, |block| {
            let len = block.decoded_len();
            if len <= output.len() {
                block.decode(output.room(len))?;
                output.pass(len);
            }
            Ok(ControlFlow::Continue(()))
        });
        let outcome = match halt {
            Ok(Halt::Paused) => Err(Fault::Plain(HUFFLANE_ERROR_OUTPUT_TOO_SMALL)),
            halt => halt.and_then(|_| self.stream.end_of_input(input)).map_err(Fault::from),
        };
        self.stream.reset();
        outcome
    }

    pub(crate) fn stream(
        &mut self,
        input: &mut &[u8],
        output: &mut dyn Output,
        mode: c_int,
    ) -> Outcome {
        self.failure.map_or(Ok(()), |status| Err(Fault::Plain(status)))?;
        self.is_open = true;
        loop {
            self.backlog.send(output)?;
            if !self.staged.is_empty() {
                stage(input, self.needed.saturating_sub(self.staged.len()), &mut self.staged)?;
            }
            match self.decode_block(input, output)? {
                None => {}
                Some(_) if input.is_empty() => break,
                Some(needed) => stage(input, needed - self.staged.len(), &mut self.staged)?,
            }
        }
        if mode == HUFFLANE_END {
            self.stream.end_of_input(&self.staged)?;
            self.reset();
        }
        Ok(())
    }

    /// Decodes the block that is staged, or else that `input` starts with. If it is not whole, this
    /// returns the length that it must have.
    fn decode_block(
        &mut self,
        input: &mut &[u8],
        output: &mut dyn Output,
    ) -> Outcome<Option<usize>> {
        let (mut staged, is_staged) = (&self.staged[..], !self.staged.is_empty());
        let mut direct = *input;
        let halt = self.stream.drive(
            if is_staged { &mut staged } else { &mut direct },
            &mut self.scratch,
            |block| {
                let len = block.decoded_len();
                self.backlog
                    .put(len, output, |room| block.decode(room).map(|()| len))
                    .map(ControlFlow::Break)
            },
        )?;
        *input = &input[input.len() - direct.len()..];
        if let Halt::NeedInput(needed) = halt {
            self.needed = needed;
            return Ok(Some(needed));
        }
        self.staged.clear();
        Ok(None)
    }
}
