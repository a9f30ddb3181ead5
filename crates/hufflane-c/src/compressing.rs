//! The encoder that C holds.

use std::ffi::c_int;

use hufflane::raw::{Scratch, StreamEncoder};
use hufflane::{ByteOrder, Dictionary, EncodeOptions, Error, Level};

use crate::memory::{Backlog, Output, stage};
use crate::status::*;

type Encode = fn(&mut StreamEncoder, &[u8], &mut [u8], &mut Scratch) -> Result<usize, Error>;

#[derive(PartialEq, Eq)]
enum Phase {
    Idle,
    Open,
    /// The stream's end is written, but not all of it has been sent.
    Ending,
}

/// `hufflane_encoder`.
pub struct Encoder {
    options: EncodeOptions,
    stream: StreamEncoder,
    scratch: Scratch,
    /// Less than a batch of the caller's bytes.
    staged: Vec<u8>,
    backlog: Backlog,
    phase: Phase,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self {
            options: EncodeOptions::new(),
            stream: StreamEncoder::new(EncodeOptions::new()),
            scratch: Scratch::new(),
            staged: Vec::new(),
            backlog: Backlog::default(),
            phase: Phase::Idle,
        }
    }

    pub(crate) fn set(&mut self, option: c_int, value: u64) -> Outcome {
        self.check_is_idle()?;
        let (options, size) = (self.options.clone(), usize::try_from(value).map_err(|_| ARGUMENT)?);
        let options = match (option, c_int::try_from(value).unwrap_or(-1)) {
            (HUFFLANE_OPTION_LEVEL, HUFFLANE_FAST) => options.level(Level::Fast),
            (HUFFLANE_OPTION_LEVEL, HUFFLANE_BALANCED) => options.level(Level::Balanced),
            (HUFFLANE_OPTION_LEVEL, HUFFLANE_BEST) => options.level(Level::Best),
            (HUFFLANE_OPTION_LEVEL, HUFFLANE_MAX) => options.level(Level::Max),
            (HUFFLANE_OPTION_BLOCK_SIZE, _) => options.block_size(size)?,
            // An older format would ignore the dictionary in silence.
            (HUFFLANE_OPTION_FORMAT_VERSION, ..3) if options.chosen_dictionary().is_some() => {
                return Err(ARGUMENT);
            }
            (HUFFLANE_OPTION_FORMAT_VERSION, version @ 0..=255) => {
                options.format_version(version as u8).map_err(|_| ARGUMENT)?
            }
            (HUFFLANE_OPTION_HISTORY, 0 | 1) => options.history(value == 1),
            (HUFFLANE_OPTION_WINDOW, _) => options.window(size)?,
            (HUFFLANE_OPTION_ELEMENT_WIDTH, _) => options.element_width(size)?,
            (HUFFLANE_OPTION_ROW_LENGTH, _) => options.row_length(size),
            (HUFFLANE_OPTION_RECORD_WIDTH, _) => options.record_width(size)?,
            (HUFFLANE_OPTION_BIG_ENDIAN, 0) => options.byte_order(ByteOrder::Little),
            (HUFFLANE_OPTION_BIG_ENDIAN, 1) => options.byte_order(ByteOrder::Big),
            _ => return Err(ARGUMENT),
        };
        self.adopt(options);
        Ok(())
    }

    pub(crate) fn set_dictionary(&mut self, dictionary: &Dictionary) -> Outcome {
        self.check_is_idle()?;
        if self.options.chosen_format_version().is_some_and(|version| version < 3) {
            return Err(ARGUMENT);
        }
        self.adopt(self.options.clone().dictionary(dictionary.clone()));
        Ok(())
    }

    fn adopt(&mut self, options: EncodeOptions) {
        (self.stream, self.options) = (StreamEncoder::new(options.clone()), options);
    }

    fn check_is_idle(&self) -> Outcome {
        if self.phase == Phase::Idle { Ok(()) } else { Err(STATE) }
    }

    pub(crate) fn reset(&mut self) {
        self.stream.reset();
        self.staged.clear();
        self.backlog.clear();
        self.phase = Phase::Idle;
    }

    pub(crate) fn bound(&self, len: usize) -> usize {
        self.options.compress_bound(len)
    }

    /// Fills the start of `output`, and drops that from there.
    pub(crate) fn compress(&mut self, input: &[u8], output: &mut dyn Output) -> Outcome {
        /// The output is zeroed for so much input at a time, so that pages which it never needs stay untouched.
        const STEP_BYTES: usize = 1 << 20;
        self.check_is_idle()?;
        let mut steps = input.chunks(STEP_BYTES.next_multiple_of(self.stream.block_size()));
        let last = steps.next_back().unwrap_or_default();
        let mut put = |step: &[u8], encode: Encode| -> Outcome {
            let room = output.room(self.stream.bound(step.len()));
            let len = encode(&mut self.stream, step, room, &mut self.scratch)?;
            output.pass(len);
            Ok(())
        };
        let outcome = steps
            .try_for_each(|step| put(step, StreamEncoder::encode))
            .and_then(|()| put(last, StreamEncoder::finish));
        self.stream.reset();
        outcome
    }

    pub(crate) fn stream(
        &mut self,
        input: &mut &[u8],
        output: &mut dyn Output,
        mode: c_int,
    ) -> Outcome {
        match self.phase {
            Phase::Ending if mode != HUFFLANE_END || !input.is_empty() => return Err(STATE),
            Phase::Ending => {}
            _ => self.phase = Phase::Open,
        }
        // Whole blocks, so that a stream without flushes has the bytes of a single call.
        let batch = self.stream.block_size();
        loop {
            self.backlog.send(output)?;
            if self.staged.is_empty() && input.len() >= batch {
                self.encode(Some(&input[..batch]), output, StreamEncoder::encode)?;
                *input = &input[batch..];
                continue;
            }
            stage(input, batch - self.staged.len(), &mut self.staged)?;
            match mode {
                _ if self.staged.len() == batch => {
                    self.encode(None, output, StreamEncoder::encode)?
                }
                HUFFLANE_FLUSH if !self.staged.is_empty() => {
                    self.encode(None, output, StreamEncoder::flush)?
                }
                HUFFLANE_END if self.phase == Phase::Open => {
                    self.encode(None, output, StreamEncoder::finish)?;
                    self.phase = Phase::Ending;
                }
                HUFFLANE_END => {
                    self.reset();
                    return Ok(());
                }
                _ => return Ok(()),
            }
        }
    }

    /// Encodes `batch`, or else what is staged.
    fn encode(&mut self, batch: Option<&[u8]>, output: &mut dyn Output, encode: Encode) -> Outcome {
        let input = batch.unwrap_or(&self.staged);
        let most = self.stream.bound(input.len());
        self.backlog
            .put(most, output, |room| encode(&mut self.stream, input, room, &mut self.scratch))?;
        self.staged.clear();
        Ok(())
    }
}
