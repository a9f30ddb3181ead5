//! Restoring what is left of damaged input.

mod gap;
mod search;
mod tail;
mod torn;
mod window;

use alloc::collections::VecDeque;
use alloc::vec::Vec;
use core::fmt;
use core::ops::Range;
use std::io::{self, Read, Write};

use gap::{Cursor, Gap};
use search::{Chain, Scanner};
pub use tail::Tail;
pub(crate) use tail::end_of_whole_blocks;
use window::{Candidate, Window};

use crate::error::OutOfMemory;
use crate::frame::{Next, Position};
use crate::header::Header;
use crate::limits::{MAX_BLOCK_BYTES, NEWEST_VERSION};
use crate::signature::SIGNATURE_BYTES;
use crate::{Corruption, DecodeOptions, Error, ErrorKind};

/// What [`recover`] restored, and what it could not.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recovery {
    /// The bytes of input.
    pub read: u64,
    /// The bytes of output, with the zeros that stand for lost ones.
    pub written: u64,
    /// Each damaged place, in order.
    pub losses: Vec<Loss>,
}

impl Recovery {
    /// Whether the output is all that was compressed. Damage may have hit only bytes that hold no
    /// data, such as a signature or an index.
    pub fn is_complete(&self) -> bool {
        self.losses.iter().all(|loss| loss.is_length_known && loss.output.is_empty())
    }
}

/// A damaged place.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Loss {
    /// The part of the input that was of no use. It is empty if bytes are only missing.
    pub input: Range<u64>,
    /// The zeros in the output that stand for the lost data.
    pub output: Range<u64>,
    /// Whether just that much was lost. If not, the end of a stream may be gone, and what follows in
    /// the output may belong further on.
    pub is_length_known: bool,
    /// What a reader reports at this place.
    pub cause: Error,
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Range { start, end } = self.output;
        match (self.is_length_known, end - start) {
            (true, 0) => write!(f, "no data is lost at byte {start}"),
            (true, len) => write!(f, "lost bytes {start} to {end}, and wrote {len} zeros for them"),
            (false, 0) => write!(f, "lost an unknown number of bytes at byte {start}"),
            (false, len) => {
                write!(f, "lost bytes {start} to {end} and perhaps more, and wrote {len} zeros")
            }
        }?;
        write!(f, " (input bytes {} to {}; {})", self.input.start, self.input.end, self.cause)
    }
}

/// Restores every intact block of damaged input into `sink`, and says what is lost.
///
/// Each byte written has passed its block's checksum, or is a zero that stands for a lost byte, so
/// that what follows keeps its offset. The input may have lost, gained or changed any bytes, lack
/// its start or its end, or hold an unfinished stream with another after it. The time is linear in
/// the input and output, and the memory is about 20 MiB at most, besides the list of losses and any window.
/// A block that copies from lost bytes is lost too.
///
/// ```
/// let data = b"GATTACA".repeat(100_000);
/// let mut packed = hufflane::compress(&data);
/// packed[..20].fill(0);
///
/// let mut restored = Vec::new();
/// let recovery = hufflane::recover(&packed[..], &mut restored, Default::default())?;
/// assert_eq!(recovery.losses[0].output, 0..131_072);
/// assert_eq!(restored[131_072..], data[131_072..]);
/// # Ok::<(), std::io::Error>(())
/// ```
///
/// # Errors
/// Those of either side, which must both be blocking, [`ErrorKind::OutOfMemory`], and
/// [`ErrorKind::OutputLimit`], which counts the zeros too. [`ErrorKind::WindowLimit`] and
/// [`ErrorKind::ReferenceNeeded`], as from any reader. Damage is no error: see [`Recovery::is_complete`].
pub fn recover(
    source: impl Read,
    sink: impl Write,
    options: DecodeOptions,
) -> io::Result<Recovery> {
    let mut output = Output {
        sink,
        limit: options.max_output,
        report: Recovery::default(),
        latest: VecDeque::new(),
        is_repeating: false,
    };
    let (mut window, mut search) = (Window::new(source, options), Scanner::default());
    let mut at = Cursor::default();
    while let Some(cause) = restore_intact(&mut window, &mut at, &mut output)? {
        let gap = Gap::new(&mut window, at)?;
        // Looked at first, as a long search lets go of these bytes.
        let ending = gap.ending(&mut window)?;
        if is_padded_to_the_end(&mut window, at)? {
            break;
        }
        let next = search.resume(&mut window, &gap)?;
        let resumed = next.map_or(window.end(), |chain| {
            chain.offset - if chain.has_signature { SIGNATURE_BYTES as u64 } else { 0 }
        });
        let input = at.offset..resumed.max(at.offset);
        let is_repeat =
            match next.filter(|chain| !chain.has_signature && chain.position < gap.position()) {
                Some(chain) => window
                    .candidate(chain.offset)?
                    .is_some_and(|block| output.has(chain.position, block)),
                None => false,
            };
        window.check_not_starved()?;
        output.is_repeating = is_repeat;
        let (zeros, is_length_known) = match next {
            _ if is_repeat => (0, false),
            Some(chain) if is_just_an_opening(&mut window, &gap, chain)? => (0, true),
            _ => extent(&gap, ending, next, input.end),
        };
        output.lose(input, zeros, is_length_known, cause)?;
        let Some(chain) = next else { break };
        if !is_repeat && (chain.position < gap.position() || at.position.is_none()) {
            window.forget_history();
        }
        if !is_repeat && !chain.has_signature {
            window.lose(zeros)?;
        }
        at = Cursor { offset: chain.offset, position: Some(chain.position), ..at };
    }
    window.check_not_starved()?;
    output.sink.flush()?;
    Ok(Recovery { read: window.end(), ..output.report })
}

/// Restores blocks from `at` on, and returns what is wrong where they stop, if anything is.
fn restore_intact(
    window: &mut Window<impl Read>,
    at: &mut Cursor,
    output: &mut Output<impl Write>,
) -> io::Result<Option<Error>> {
    loop {
        let is_after_a_stream = at.position.is_none() && at.offset > 0;
        if is_after_a_stream && (window.options.single_stream || window.is_end(at.offset)?) {
            return Ok(None);
        }
        window.release(at.offset.saturating_sub(SIGNATURE_BYTES as u64));
        *at = at.opened(window)?;
        let (Some(position), Some(block)) = (at.position, window.candidate(at.offset)?) else {
            return explain(window, *at).map(Some);
        };
        match window.decode(block, position).map(|bytes| output.write(block, position, bytes)) {
            Ok(written) => written?,
            // These are no damage, and without a remedy no later block could be restored.
            Err(
                kind @ (ErrorKind::WindowLimit { .. }
                | ErrorKind::ReferenceNeeded { .. }
                | ErrorKind::OutOfMemory),
            ) => {
                return Err(Error::at(block.offset, kind).into());
            }
            // A search would only find such a block again.
            Err(kind) if window.is_intact_but_unusable(block, position, &kind) => {
                let cause = if output.report.losses.is_empty() || block.decoded_len() == 0 {
                    kind
                } else {
                    Corruption::LostSource.into()
                };
                output.lose(
                    block.offset..block.end(),
                    block.decoded_len(),
                    true,
                    Error::at(block.offset, cause),
                )?;
                window.lose_windowed(block)?;
            }
            Err(kind) => return Ok(Some(Error::at(block.offset, kind))),
        }
        *at = at.after(block);
    }
}

/// Why there is no whole block at `at`.
fn explain(window: &mut Window<impl Read>, at: Cursor) -> io::Result<Error> {
    let position = Position {
        encoded: at.offset,
        in_stream: at.position,
        version: NEWEST_VERSION,
        ..Position::default()
    };
    let front = window.get(at.offset, SIGNATURE_BYTES + Header::MAX_BYTES)?;
    let error = match position.peek(front, &DecodeOptions::new()) {
        Err(error) => Some(error),
        Ok(Next::Block(_)) => None,
        Ok(_) => position.check_end(front).err(),
    };
    Ok(error.unwrap_or_else(|| Error::at(window.end(), ErrorKind::Truncated)))
}

/// Whether only zeros follow a stream at `at`, and the options allow that.
fn is_padded_to_the_end(window: &mut Window<impl Read>, at: Cursor) -> io::Result<bool> {
    if !window.options.zero_padding || at.position.is_some() || at.offset == 0 {
        return Ok(false);
    }
    let mut offset = at.offset;
    loop {
        match window.get(offset, 4096)? {
            [] => return Ok(true),
            bytes if bytes.iter().any(|&byte| byte != 0) => return Ok(false),
            bytes => offset += bytes.len() as u64,
        }
        window.release(offset.saturating_sub(MAX_BLOCK_BYTES as u64));
    }
}

/// Whether `next` goes on with a chain where the gap began, and the gap has room for no more than that chain's opening.
fn is_just_an_opening(window: &mut Window<impl Read>, gap: &Gap, next: Chain) -> io::Result<bool> {
    let len = next.offset.saturating_sub(gap.start.offset);
    Ok(gap.start.position == Some(next.position)
        && (1..=Header::MOST_OPENING_BYTES as u64).contains(&len)
        && window.candidate(next.offset)?.is_some_and(|block| block.header.goes_on()))
}

/// How many decoded bytes a gap that runs to `resumed` is known to lack, and whether that is all.
fn extent(gap: &Gap, ending: Option<(u64, u64)>, next: Option<Chain>, resumed: u64) -> (u64, bool) {
    let is_at_most_a_signature =
        |start: u64| -> bool { resumed.saturating_sub(start) <= SIGNATURE_BYTES as u64 };
    let head = next.map_or(0, |chain| chain.position);
    let is_same_stream = next.is_some_and(|chain| !chain.has_signature && head >= gap.position());
    match (ending, gap.start.position) {
        (Some((end, lost)), _) if end == resumed => (lost + head, true),
        (_, Some(position)) if is_same_stream && head > 0 => {
            // Damage across the join of two streams can leave a block of the second that would fit
            // the first. The gap then holds a last block, or more than the missing bytes could take.
            let (lost, has_ending) =
                (head - position, gap.hops.first().is_some_and(|(block, _)| block.header.last));
            let most_input =
                lost + lost / 4 + if lost > 0 { 2 * Header::MAX_BYTES as u64 } else { 0 };
            (lost, !has_ending && resumed - gap.start.offset <= most_input)
        }
        (_, Some(_)) => (head, false),
        (_, None) => {
            (head, is_same_stream && (head > 0 || is_at_most_a_signature(gap.start.offset)))
        }
    }
}

struct Output<W> {
    sink: W,
    limit: u64,
    report: Recovery,
    /// The positions and checksums of the last blocks written of this stream.
    latest: VecDeque<(u64, u32)>,
    /// Whether the input has gone back over them, as a download does that is resumed too early.
    is_repeating: bool,
}

impl<W: Write> Output<W> {
    /// Accounts for `len` bytes that stand for the input at `offset`.
    fn spend(&mut self, offset: u64, len: u64) -> Result<(), Error> {
        if len > self.limit - self.report.written {
            return Err(Error::at(offset, ErrorKind::OutputLimit { limit: self.limit }));
        }
        self.report.written += len;
        Ok(())
    }

    fn has(&self, position: u64, block: Candidate) -> bool {
        self.latest.binary_search(&(position, block.header.checksum)).is_ok()
    }

    fn write(&mut self, block: Candidate, position: u64, bytes: &[u8]) -> io::Result<()> {
        const MOST_REMEMBERED: usize = 1 << 16;
        self.is_repeating = self.is_repeating && self.has(position, block);
        if self.is_repeating || bytes.is_empty() {
            return Ok(());
        }
        if self.latest.back().is_some_and(|&(latest, _)| latest >= position) {
            self.latest.clear();
        } else if self.latest.len() == MOST_REMEMBERED {
            self.latest.pop_front();
        }
        self.latest.try_reserve(1).map_err(OutOfMemory::from)?;
        self.latest.push_back((position, block.header.checksum));
        self.spend(block.offset, bytes.len() as u64)?;
        self.sink.write_all(bytes)
    }

    fn lose(
        &mut self,
        input: Range<u64>,
        zeros: u64,
        is_length_known: bool,
        cause: Error,
    ) -> io::Result<()> {
        static ZEROS: [u8; 16 << 10] = [0; _];
        let start = self.report.written;
        self.spend(input.start, zeros)?;
        for done in (0..zeros).step_by(ZEROS.len()) {
            self.sink.write_all(&ZEROS[..(zeros - done).min(ZEROS.len() as u64) as usize])?;
        }
        // Blocks in a row that all copy from lost bytes are one loss.
        let lacks_a_source = |cause: &Error| *cause.kind() == Corruption::LostSource.into();
        if let Some(last) = self.report.losses.last_mut()
            && (last.input.end, last.output.end) == (input.start, start)
            && lacks_a_source(&last.cause)
            && lacks_a_source(&cause)
        {
            (last.input.end, last.output.end) = (input.end, start + zeros);
            return Ok(());
        }
        self.report.losses.try_reserve(1).map_err(OutOfMemory::from)?;
        self.report.losses.push(Loss {
            input,
            output: start..start + zeros,
            is_length_known,
            cause,
        });
        Ok(())
    }
}
