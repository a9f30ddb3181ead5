//! Telling a writer's torn last block from damage, so that a log can go on after a crash.

use alloc::vec::Vec;
use core::ops::ControlFlow;
use std::io::{self, Read};

use super::gap::{Cursor, Gap};
use super::search::Scanner;
use super::window::Window;
use crate::chain::has_tables;
use crate::error::OutOfMemory;
use crate::frame::{Halt, Next, Position, StreamDecoder};
use crate::header::{Digest, Header};
use crate::kind::Kind;
use crate::limits::MAX_BLOCK_BYTES;
use crate::scratch::Scratch;
use crate::signature::SIGNATURE_BYTES;
use crate::{Corruption, DecodeOptions, Error, ErrorKind};

const MOST_TORN_BYTES: usize = SIGNATURE_BYTES + Header::MAX_BYTES + MAX_BLOCK_BYTES;
/// A file system may record a file's length and lose its last sectors, which then read as zeros.
const SECTOR_BYTES: u64 = 512;
/// Zeros that start elsewhere must be more than a header has, or than a whole block often ends in.
const FEWEST_LOST_ZEROS: u64 = 16;
/// Any finished file may be damaged, and many end in zeros of their own. So there the zeros count as lost
/// only if they start so near before a sector, which its own do one time in 128.
const MOST_OWN_ZEROS: u64 = 3;
/// One offset of noise in 200 reads as the header of a chain's block. So fewer than one torn tail in ten
/// million has so many in a row, or so many that end with it.
const LINKS_IN_A_ROW: usize = 6;
const LINKS_TO_THE_END: usize = 3;

/// What a file needs before another stream can be appended to it: to be cut to [`kept_len`](Self::kept_len),
/// and then to be given the [`ending`](Self::ending). A crash between any of these steps leaves a
/// file that can be mended again. [`HuffmanWriter::append`](crate::HuffmanWriter::append) does it all for a `File`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tail {
    kept_len: u64,
    torn_len: u64,
    ending: Option<[u8; Header::MIN_BYTES]>,
}

impl Tail {
    /// Reads and checks all of `source`. Of the options, only the tables, dictionaries, reference and
    /// `max_window` count, and those are needed only for a stream that is unfinished.
    ///
    /// # Errors
    /// Those of `source`, and those that a reader would give, if more is wrong than that the last
    /// stream is unfinished and its last block is cut short.
    pub fn find(source: impl Read, options: DecodeOptions) -> io::Result<Self> {
        let options = options.single_stream(false).zero_padding(false).max_output(u64::MAX);
        let options = DecodeOptions { needs_checksums: true, ..options };
        let (mut window, mut decoder) =
            (Window::new(source, options.clone()), StreamDecoder::new(options));
        let fault = pass_whole_blocks(&mut window, &mut decoder)?;
        let at = decoder.position();
        if let Some(fault) = fault.filter(|_| at.in_stream.is_some() || window.end() > at.encoded) {
            decoder.jump(at);
            let rest = rest_of(&mut window, at)?;
            if !rest.map_or(Ok(false), |rest| is_torn(&mut decoder, rest))? {
                return Err(fault.into_damage().into());
            }
        }
        let ending = at.in_stream.map(|position| {
            let mut block = [0; _];
            Header::stored(0, true).write(Digest::of(&[]), position, &mut block);
            block
        });
        Ok(Self { kept_len: at.encoded, torn_len: window.end() - at.encoded, ending })
    }

    /// Where the last whole block ends.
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

/// Takes the decoder as far as it goes.
fn pass_whole_blocks(
    window: &mut Window<impl Read>,
    decoder: &mut StreamDecoder,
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

fn without_zeros(bytes: &[u8]) -> &[u8] {
    &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// If `block` ends in zeros: the ids that it would name, had those begun inside the id of a dictionary
/// or a table. A sound block has more than zeros after its id.
fn cut_ids(block: &[u8]) -> Option<[u32; 4]> {
    let written = Some(without_zeros(block)).filter(|written| written.len() < block.len())?;
    Some(core::array::from_fn(|kept| {
        written.iter().rev().take(kept).fold(0, |id, &byte| id << 8 | u32::from(byte))
    }))
}

/// The input after the last whole block.
struct Rest {
    /// As much of it as a block can take.
    bytes: Vec<u8>,
    /// How many of those come before the zeros of lost sectors.
    written_len: usize,
}

/// The input from `at` on, unless more of it was written than any block has.
fn rest_of(window: &mut Window<impl Read>, at: Position) -> io::Result<Option<Rest>> {
    let start = at.encoded;
    let (front, mut bytes) = (window.get(start, MOST_TORN_BYTES)?, Vec::new());
    bytes.try_reserve_exact(front.len()).map_err(OutOfMemory::from)?;
    bytes.extend_from_slice(front);
    let mut offset = start + bytes.len() as u64;
    while let more @ [_, ..] = window.get(offset, MOST_TORN_BYTES)? {
        if more.iter().any(|&byte| byte != 0) {
            return Ok(None);
        }
        offset += more.len() as u64;
        window.release(offset);
    }
    let len = without_zeros(&bytes).len();
    let zeros_start = start + len as u64;
    let sector = zeros_start.next_multiple_of(SECTOR_BYTES);
    let (own_zeros_end, is_finished) = match at.peek(&bytes, &window.options) {
        Ok(Next::Block(block)) if start + block.len() as u64 <= offset => {
            (start + block.len() as u64, block.header.last && block.header.decoded_len > 0)
        }
        _ => (zeros_start, false),
    };
    let starts_a_sector =
        sector < offset && (!is_finished || sector - zeros_start <= MOST_OWN_ZEROS);
    let are_lost = len == 0 || starts_a_sector || own_zeros_end + FEWEST_LOST_ZEROS <= offset;
    let written_len = if are_lost { len } else { bytes.len() };
    // A file of nothing but zeros may be anyone's.
    Ok((start > 0 || len > 0).then_some(Rest { bytes, written_len }))
}

/// Whether `rest` is the start of one block, and not a damaged header that hides whole ones.
fn is_torn(decoder: &mut StreamDecoder, mut rest: Rest) -> io::Result<bool> {
    let (at, tail) = (decoder.position(), &rest.bytes[..rest.written_len]);
    let (header_end, is_out_of_place) = match at.peek(tail, decoder.options()) {
        Ok(Next::Block(block)) if block.len() > tail.len() => {
            (block.start + block.header.len(), at.chain.is_some() && !block.header.has_counts())
        }
        Ok(Next::Needs(_))
            if at
                .check_end(tail)
                .err()
                .is_none_or(|error| *error.kind() == ErrorKind::Truncated) =>
        {
            (tail.len(), false)
        }
        _ => return Ok(false),
    };
    let mut window = Window::new(tail, decoder.options().clone());
    let gap = Gap::new(&mut window, Cursor { position: at.in_stream, ..Cursor::default() })?;
    let holds_blocks = Scanner::default().resume(&mut window, &gap.doubted())?.is_some();
    window.check_not_starved()?;
    // A header that breaks off a chain is as good a sign of damage as one more link.
    if holds_blocks || holds_links(tail, LINKS_TO_THE_END - usize::from(is_out_of_place)) {
        return Ok(false);
    }
    // The zeros may be a whole block's own. Those in a header are not, or a changed byte could supply what was lost.
    let len = if header_end < tail.len() { rest.bytes.len() } else { tail.len() };
    Ok(!is_whole_but_for_a_byte(decoder, &mut rest.bytes[..len], header_end)?)
}

/// Whether blocks of a chain seem to be in `tail`. Without their history, only their headers show.
fn holds_links(tail: &[u8], links_to_the_end: usize) -> bool {
    (1..tail.len()).any(|start| {
        let (mut rest, mut count, mut seen) = (&tail[start..], 0, [0u64; 4]);
        let is_ending = |header: &Header| header.last && header.block_len() == Header::MIN_BYTES;
        while let Some(header) = Header::starting(rest)
            && (header.goes_on() && header.kind != Kind::Windowed && !header.last && header.body_len > 0 || is_ending(&header) && rest.len() == header.len())
            && let Some(after) = rest.get(header.block_len()..).filter(|_| count < LINKS_IN_A_ROW)
            // Only tables can make a body longer than its data, and noise does so every other time.
            && (header.body_len <= header.decoded_len || has_tables(&rest[header.len()..]))
        {
            header
                .checksum
                .to_le_bytes()
                .iter()
                .for_each(|&byte| seen[usize::from(byte / 64)] |= 1 << (byte % 64));
            (rest, count) = (after, count + 1);
        }
        // Data of few values often reads as headers too, but true checksums seldom share a byte.
        let is_varied =
            seen.iter().map(|bits| bits.count_ones() as usize).sum::<usize>() > 3 * count;
        is_varied && count >= if rest.is_empty() { links_to_the_end } else { LINKS_IN_A_ROW }
    })
}

/// Whether changing one byte before `header_end` makes `tail` start with an intact block.
fn is_whole_but_for_a_byte(
    decoder: &mut StreamDecoder,
    tail: &mut [u8],
    header_end: usize,
) -> Result<bool, OutOfMemory> {
    let (at, mut memory) = (decoder.position(), Default::default());
    for place in 0..header_end {
        // The last step brings the byte back.
        for _ in 0..=u8::MAX {
            tail[place] = tail[place].wrapping_add(1);
            if let Ok(Next::Block(block)) = at.peek(tail, decoder.options())
                && block.len() <= tail.len()
                && decoder.is_intact(block, tail, &mut memory)?
            {
                return Ok(true);
            }
        }
    }
    Ok(false)
}
