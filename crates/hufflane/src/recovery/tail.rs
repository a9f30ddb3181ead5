//! Finding where a log can go on after a crash.

use core::ops::ControlFlow;
use std::io::{self, Read, Seek, SeekFrom};

use super::torn::{ends_torn, without_zeros};
use super::window::Window;
use crate::frame::index::Entry;
use crate::frame::signpost::{Signpost, Trail};
use crate::frame::{Block, Halt, InMessage, Position, StreamDecoder};
use crate::header::{Digest, Header};
use crate::scratch::Scratch;
use crate::source::read_most;
use crate::{Corruption, DecodeOptions, Error, ErrorKind, signposts};

/// What a file needs before another stream can be appended to it: to be cut to [`kept_len`](Self::kept_len),
/// and then to be given the [`ending`](Self::ending). A crash between any of these steps leaves a
/// file that can be mended again. [`HuffmanWriter::append`](crate::HuffmanWriter::append) does it all for a `File`.
/// For other storage, give it to [`HuffmanWriter::after`](crate::HuffmanWriter::after) then.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tail {
    kept_len: u64,
    torn_len: u64,
    ending: Option<[u8; Header::MIN_BYTES]>,
    trail: Trail,
}

impl Tail {
    /// Reads and checks all of `source`. Of the options, only the tables, dictionaries, reference and
    /// `max_window` count, and those are needed only for a stream that is unfinished.
    ///
    /// # Errors
    /// Those of `source`, and those that a reader would give, if more is wrong than that the last
    /// stream is unfinished and its last block is cut short.
    pub fn find(source: impl Read, options: DecodeOptions) -> io::Result<Self> {
        Ok(Pass::run(source, Position::default(), options)?.tail())
    }

    /// The same, but it reads only from the last signpost on, which is about a MiB, or else from the start of the last
    /// message. Where the log has a window, the last signpost is where that last started afresh. A log that
    /// has no signpost yet is read whole.
    ///
    /// It trusts a signpost as a seek does. Use [`find`](Self::find) if a stranger can choose the bytes of a record.
    ///
    /// # Errors
    /// As for `find`, but damage before that signpost goes unnoticed.
    pub fn find_near_end(mut source: impl Read + Seek, options: DecodeOptions) -> io::Result<Self> {
        let (origin, end) = (source.stream_position()?, source.seek(SeekFrom::End(0))?);
        let len = end.saturating_sub(origin);
        let read = &mut |offset: u64, buffer: &mut [u8]| -> io::Result<usize> {
            source.seek(SeekFrom::Start(origin + offset))?;
            read_most(&mut source, buffer)
        };
        let mut found = signposts::last_in(read, 0..len)?;
        while let Some(inside) = found.filter(|signpost| signpost.is_in_message) {
            found =
                inside.earlier().first().map_or(Ok(None), |&offset| signposts::at(read, offset))?;
        }
        let start = found.map_or(Position::default(), |signpost| signpost.position());
        source.seek(SeekFrom::Start(origin + start.encoded))?;
        Ok(Pass::run(source.take(len - start.encoded), start, options)?.tail())
    }

    /// Where the last whole block ends, or else where a message starts that was never finished.
    pub fn kept_len(&self) -> u64 {
        self.kept_len
    }

    /// How many bytes come after that, and will be lost.
    pub fn torn_len(&self) -> u64 {
        self.torn_len
    }

    /// The bytes that end the last stream. There are none if it has ended.
    pub fn ending(&self) -> &[u8] {
        self.ending.as_ref().map_or(&[], |block| block)
    }

    /// How many bytes the part that is kept decodes to.
    pub fn decoded_len(&self) -> u64 {
        self.trail.stream_start.decoded
    }

    pub(crate) fn trail(&self) -> Trail {
        self.trail
    }
}

/// Checks the blocks of `source`, which stands at `start`, and returns the end of the last whole one.
pub(crate) fn end_of_whole_blocks(
    source: impl Read,
    start: Position,
    options: DecodeOptions,
) -> io::Result<Position> {
    Ok(Pass::run(source, start, options)?.end.at)
}

/// A place at which a log could be cut.
#[derive(Clone, Copy)]
struct Cut {
    at: Position,
    in_message: InMessage,
    trail: Trail,
}

/// What a reading of a log to its end finds.
struct Pass {
    /// After the last whole block.
    end: Cut,
    /// Before the last announcement.
    announced: Option<Cut>,
    len: u64,
}

impl Pass {
    fn run(source: impl Read, start: Position, options: DecodeOptions) -> io::Result<Self> {
        let options = options.single_stream(false).zero_padding(false).max_output(u64::MAX);
        let options = DecodeOptions { needs_checksums: true, ..options };
        let mut window = Window::new(source, options.clone()).starting_at(start.encoded);
        let (mut decoder, mut trail, mut announced) =
            (StreamDecoder::new(options), Trail::default(), None);
        decoder.jump(start);
        let fault = pass_whole_blocks(&mut window, &mut decoder, |block| {
            let (Some(upcoming), at) = (block.upcoming(), block.decoder().position()) else {
                return;
            };
            let in_message = block.decoder().in_message();
            if upcoming.header.announces_message() && !matches!(in_message, InMessage::Announced(_))
            {
                announced = Some(Cut { at, in_message, trail });
            }
            let (bytes, offset) =
                (&block.encoded()[upcoming.start..], at.encoded + upcoming.start as u64);
            let signpost =
                Signpost::read(bytes, offset).filter(|signpost| signpost.at.decoded == at.decoded);
            signpost.iter().for_each(|signpost| trail.pass(signpost));
        })?;
        let end = Cut { at: decoder.position(), in_message: decoder.in_message(), trail };
        if let Some(fault) =
            fault.filter(|_| end.at.in_stream.is_some() || window.end() > end.at.encoded)
        {
            decoder.jump(end.at);
            if !ends_torn(&mut window, &mut decoder)? {
                return Err(fault.into_damage().into());
            }
        }
        Ok(Self { end, announced, len: window.end() })
    }

    fn tail(self) -> Tail {
        let is_in_message = matches!(self.end.in_message, InMessage::Announced(_));
        let Cut { at, in_message, mut trail } =
            self.announced.filter(|_| is_in_message).unwrap_or(self.end);
        let ending = at.in_stream.map(|position| {
            // Where no message has bytes yet, the usual ending would make an empty one.
            let is_usual = matches!(in_message, InMessage::Begun | InMessage::JustEnded);
            let (header, mut block) = (
                if is_usual { Header::stored(0, true) } else { Header::empty_skippable(true) },
                [0; _],
            );
            header.write(Digest::of(&[]), position, &mut block);
            block
        });
        let encoded = at.encoded + ending.map_or(0, |block| block.len() as u64);
        (trail.stream_start, trail.is_live) = (Entry { decoded: at.decoded, encoded }, true);
        Tail { kept_len: at.encoded, torn_len: self.len - at.encoded, ending, trail }
    }
}

/// Where a reader would stop, and why.
struct Fault {
    error: Error,
    offset: u64,
}

impl Fault {
    /// A block that only seems to be cut short has a wrong length.
    fn into_damage(self) -> Error {
        match self.error.kind() {
            ErrorKind::Truncated => Error::at(self.offset, Corruption::BodyLength.into()),
            _ => self.error,
        }
    }
}

/// Takes the decoder as far as it goes, and shows `visit` each block first.
fn pass_whole_blocks(
    window: &mut Window<impl Read>,
    decoder: &mut StreamDecoder,
    mut visit: impl FnMut(&Block),
) -> io::Result<Option<Fault>> {
    /// Enough that short blocks are taken many at a time.
    const STEP_BYTES: usize = 64 << 10;
    let (mut scratch, mut output) = (Scratch::new(), Scratch::new());
    // Why a block of the open stream could not be checked. The stream's last block vouches for its length.
    let (mut wanted, mut unchecked) = (STEP_BYTES, None);
    let result = loop {
        window.release(decoder.total_in());
        let mut input = window.get(decoder.total_in(), wanted)?;
        let has_ended = input.len() < wanted;
        let halt = decoder.drive(&mut input, &mut scratch, |block| {
            visit(&block);
            let (is_last, is_blind) = (block.is_last(), unchecked.is_some());
            let cut_ids = cut_ids(block.encoded());
            let lack = block.check(&mut output, |error| match *error.kind() {
                ErrorKind::TableNeeded { needed, .. } | ErrorKind::DictionaryNeeded { needed } => {
                    !cut_ids.is_some_and(|ids| ids.contains(&needed))
                }
                ErrorKind::ReferenceNeeded { .. } | ErrorKind::WindowLimit { .. } => true,
                ref kind => is_blind && *kind == Corruption::Chain.into(),
            })?;
            unchecked = unchecked.take().or(lack).filter(|_| !is_last);
            Ok(ControlFlow::Continue(()))
        });
        match halt {
            Ok(Halt::NeedInput(len)) if !has_ended => wanted = len.max(STEP_BYTES),
            halt => break halt.and_then(|_| decoder.end_of_input(input)),
        }
    };
    match (unchecked, result) {
        (Some(error), _) => Err(error.into()),
        (_, Err(error)) if *error.kind() == ErrorKind::OutOfMemory => Err(error.into()),
        (_, result) => Ok(result.err().map(|error| Fault { error, offset: decoder.total_in() })),
    }
}

/// If `block` ends in zeros: the ids that it would name, had those begun inside the id of a dictionary
/// or a table. A sound block has more than zeros after its id.
fn cut_ids(block: &[u8]) -> Option<[u32; 4]> {
    let written = Some(without_zeros(block)).filter(|written| written.len() < block.len())?;
    Some(core::array::from_fn(|kept| {
        written.iter().rev().take(kept).fold(0, |id, &byte| id << 8 | u32::from(byte))
    }))
}
