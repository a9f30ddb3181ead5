//! Finding the block that holds a position, by index and by hopping over headers.
//!
//! A checksum covers its block's position in its stream. So the block that a seek lands on vouches
//! for all the lengths hopped over in that stream, and each last block for those of its own. What no
//! checksum shows is a damaged header that hops over the end of a stream, onto a block at the same
//! position of a later one. The hops that could do so are therefore checked: see [`Stretch`].

use alloc::vec;
use alloc::vec::Vec;
use std::io::{self, Read, Seek};

use super::indexes::{self, Index};
use super::probe::{Probe, ReadAhead};
use crate::error::OutOfMemory;
use crate::frame::index::FIRST_SPACING;
use crate::frame::{Position, Upcoming};
use crate::limits::PLAIN_MESSAGE_VERSION;
use crate::signature::{self, SIGNATURE_BYTES};
use crate::{Corruption, Error, ErrorKind};

/// Reading a block this short costs no more than reading its header.
const SHORT_BLOCK_BYTES: usize = 4096;
/// A seek that goes no further into a stream than this checks all that it passes there.
const SHORT_STRETCH_BYTES: u64 = 1 << 20;
/// Further in, no block is long enough to hide all that a like stream has before that position.
const DOUBTFUL_BYTES: u64 = 4 << 20;
/// So much of a stream must agree with its index. Bytes lost from the stream move the start that
/// the index claims, perhaps just onto the start of a short stream before it.
const INDEX_PROOF_BYTES: u64 = 64 << 10;
/// A search for signposts reads about so much. The headers of a stream that is too short for an index cost less.
const BRIEF_COST: u64 = 256 << 10;

/// What seeks have learnt about the input from one place on.
pub(super) struct Survey {
    /// Block starts in rising order, from that place to the frontier.
    marks: Vec<Mark>,
    /// How far the input has been explored, and where the stream that this is in starts.
    frontier: Position,
    stream_start: u64,
    /// Hops past the frontier that were broken off before they could be checked.
    stretch: Option<Stretch>,
    /// The last block with bytes that was passed, whose checksum vouches for the lengths before it.
    pub witness: Position,
    /// Whether any block has shown that the input is flushed.
    pub shows_flushes: bool,
    /// The indexes not yet reached, last stream first, and the offset from which they were found.
    indexes: Vec<Index>,
    indexed_from: u64,
}

#[derive(Clone, Copy)]
struct Mark {
    at: Position,
    /// Whether only an index vouches for the blocks from here to the next mark.
    is_indexed: bool,
}

/// The blocks of one stream that a seek passes for the first time.
struct Stretch {
    end: Position,
    has_ended_stream: bool,
    /// Long blocks near the stream's start, which may have to be checked.
    doubtful: Vec<(Position, Upcoming)>,
    marks: Vec<Mark>,
}

/// How far a survey looks.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    /// Indexes are found backwards from here, or else from the end of the input.
    pub indexes_end: Option<u64>,
    /// Whether it gives up once hopping has cost more than a search for signposts would.
    pub is_brief: bool,
}

impl Survey {
    pub fn new(start: Position, stream_start: u64) -> Self {
        let (marks, indexes) = (vec![Mark { at: start, is_indexed: false }], Vec::new());
        Self {
            marks,
            frontier: start,
            stream_start,
            stretch: None,
            witness: start,
            // Only a log has a signpost to start from.
            shows_flushes: start.encoded > 0,
            indexes,
            indexed_from: 0,
        }
    }

    pub fn start(&self) -> Position {
        self.marks[0].at
    }

    pub fn has_passed(&self, target: u64) -> bool {
        target < self.frontier.decoded
    }

    /// Where the streams start whose indexes it has yet to use.
    pub fn indexed_start(&self) -> Option<u64> {
        self.indexes.last().map(|index| index.start)
    }

    /// The start of the block that holds `target`, or else the end of the input. `None` means that it gave up.
    pub fn locate(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
        target: u64,
        scope: Scope,
    ) -> io::Result<Option<Position>> {
        let from = scope.indexes_end.unwrap_or(probe.len);
        if self.indexed_from != from {
            let end = scope.indexes_end.map_or_else(|| probe.unpadded_len(), Ok)?;
            (self.indexes, self.indexed_from) = (indexes::find_all(probe, end)?, from);
        }
        let limit = probe.decoder.options().max_output;
        loop {
            if self.frontier.decoded > limit && target > limit {
                // An index has leapt the limit. Going back finds the block that passes it.
                let at = self.revisit(probe, limit)?;
                return Err(Error::at(at.encoded, ErrorKind::OutputLimit { limit }).into());
            }
            if self.has_passed(target) {
                return self.revisit(probe, target).map(Some);
            }
            if self.adopt_index(probe)? {
                continue;
            }
            // It is kept through an error, so that a seek which had to wait for its source can go on.
            let unvisited = self.stretch.take().filter(|stretch| stretch.end.decoded <= target);
            let mut stretch = unvisited.unwrap_or_else(|| Stretch::at(self.frontier));
            let outcome = self.explore_stream(probe, &mut stretch, target, scope);
            self.stretch =
                Some(stretch).filter(|_| matches!(outcome, Err(_) | Ok(Outcome::GaveUp)));
            match outcome? {
                Outcome::Landed(landing) => return Ok(Some(landing)),
                Outcome::GaveUp => return Ok(None),
                Outcome::StreamEnded => {}
            }
        }
    }

    /// Hops to a target behind the frontier.
    fn revisit(&self, probe: &mut Probe<impl Read + Seek>, target: u64) -> io::Result<Position> {
        let next = self.marks.partition_point(|mark| mark.at.decoded <= target);
        let bound = self.marks.get(next).map_or(self.frontier, |mark| mark.at).encoded;
        let Mark { mut at, is_indexed } = self.marks[next - 1];
        while let ReadAhead::Block(block) = probe.ahead(at)? {
            let after = at.after(block);
            if after.decoded > target {
                return Ok(at);
            }
            if after.encoded >= bound || (is_indexed && block.header.last) {
                break;
            }
            at = after;
        }
        Err(Error::at(at.encoded, Corruption::Index.into()).into())
    }

    /// Leaps over the stream that starts at the frontier, if it has an index.
    fn adopt_index(&mut self, probe: &mut Probe<impl Read + Seek>) -> io::Result<bool> {
        let start = self.frontier;
        while self.indexes.pop_if(|index| index.start < start.encoded).is_some() {}
        let Some(index) = self.indexes.last().filter(|index| index.start == start.encoded) else {
            return Ok(false);
        };
        let mut front = [0; SIGNATURE_BYTES];
        probe.read_at(start.encoded, &mut front)?;
        let Some(listed) =
            signature::version(&front).and_then(|version| index.positions(start, version))
        else {
            return Ok(false);
        };
        let agrees = start.in_stream.is_none()
            && indexes::agrees(probe, start, &listed, INDEX_PROOF_BYTES, |probe, at, block| {
                Ok(block.len() > SHORT_BLOCK_BYTES || probe.check(at, block)?.is_ok())
            })
            .or_else(|error| if is_ours(&error) { Ok(false) } else { Err(error) })?;
        self.indexes.pop();
        if agrees {
            let marks = [start].into_iter().chain(listed);
            self.marks.extend(marks.map(|at| Mark { at, is_indexed: true }));
            let end = self.marks.last_mut().expect("there is always a mark");
            end.is_indexed = false;
            (self.frontier, self.stream_start) = (end.at, end.at.encoded);
            (self.stretch, self.witness) = (None, end.at);
        }
        Ok(agrees)
    }

    /// Moves the frontier to the block that holds `target`, to the end of the input, or to the end of the stream that it is in.
    fn explore_stream(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
        stretch: &mut Stretch,
        target: u64,
        scope: Scope,
    ) -> io::Result<Outcome> {
        let outcome = loop {
            let at = stretch.end;
            if stretch.has_ended_stream {
                break Outcome::StreamEnded;
            }
            if scope.is_brief
                && probe.cost > BRIEF_COST
                && probe.len.saturating_sub(at.encoded) > BRIEF_COST
            {
                return Ok(Outcome::GaveUp);
            }
            let block = match probe.ahead(at)? {
                ReadAhead::Block(block) if at.after(block).decoded > target => {
                    break Outcome::Landed(at);
                }
                ReadAhead::Block(block) => block,
                ReadAhead::End(end) => break Outcome::Landed(end),
                // More may come, as in a growing file.
                ReadAhead::Cut(_) if at.decoded == target && at.in_stream.is_some() => {
                    break Outcome::Landed(at);
                }
                ReadAhead::Cut(error) => return Err(error.into()),
            };
            self.hop(probe, stretch, block)?;
        };
        stretch.settle(probe, self.stream_start)?;
        self.marks.try_reserve(stretch.marks.len()).map_err(OutOfMemory::from)?;
        self.marks.append(&mut stretch.marks);
        self.frontier = stretch.end;
        if self.frontier.in_stream.is_none() {
            self.stream_start = self.frontier.encoded;
        }
        Ok(outcome)
    }

    /// Adds the next block to the stretch.
    fn hop(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
        stretch: &mut Stretch,
        block: Upcoming,
    ) -> io::Result<()> {
        let (at, header) = (stretch.end, block.header);
        let after = probe.pass(at, block)?;
        if header.last || block.len() <= SHORT_BLOCK_BYTES {
            check_hop(probe, at, block)?;
        } else if at.encoded - self.stream_start < DOUBTFUL_BYTES {
            push(&mut stretch.doubtful, (at, block))?;
        }
        let marked = stretch.marks.last().or(self.marks.last()).map_or(0, |mark| mark.at.decoded);
        if after.decoded - marked >= FIRST_SPACING {
            push(&mut stretch.marks, Mark { at: after, is_indexed: false })?;
        }
        if header.decoded_len > 0 {
            self.witness =
                if header.role().starts_chain { Position { chain: None, ..at } } else { at };
        }
        // A short message without history is one block, in a format that files no longer get.
        let is_message =
            at.in_stream.is_none() && header.last && block.version == PLAIN_MESSAGE_VERSION;
        self.shows_flushes |= is_message || header.shows_flushes(at.is_in_window());
        (stretch.end, stretch.has_ended_stream) = (after, header.last);
        Ok(())
    }
}

enum Outcome {
    Landed(Position),
    StreamEnded,
    GaveUp,
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    list.try_reserve(1)?;
    list.push(item);
    Ok(())
}

impl Stretch {
    fn at(end: Position) -> Self {
        Self { end, has_ended_stream: false, doubtful: Vec::new(), marks: Vec::new() }
    }

    /// Checks the doubtful blocks: all of a short stretch, and of a long one those that would have
    /// room, at the stream's own ratio, for another stream up to their position and half a block.
    fn settle(&self, probe: &mut Probe<impl Read + Seek>, start: u64) -> io::Result<()> {
        let (end, encoded) = (self.end, self.end.encoded - start);
        for &(at, block) in &self.doubtful {
            let before = at.in_stream.unwrap_or(0);
            let decoded = u128::from(end.decoded - at.decoded + before);
            let hidden = u128::from(before) + 3 * block.header.decoded_len as u128 / 2;
            if encoded <= SHORT_STRETCH_BYTES
                || block.header.decoded_len == 0
                || block.len() as u128 * decoded >= hidden * u128::from(encoded)
            {
                check_hop(probe, at, block)?;
            }
        }
        Ok(())
    }
}

/// Checks a block that is being passed. It may be damaged, as long as a later block of its stream
/// will vouch for its length and no other stream can start in it.
fn check_hop(probe: &mut Probe<impl Read + Seek>, at: Position, block: Upcoming) -> io::Result<()> {
    if block.header.last || block.header.decoded_len == 0 || probe.holds_signature(at, block)? {
        probe.check(at, block)??;
    }
    Ok(())
}

/// Whether the fault is in the data, and not in the inner reader.
pub(super) fn is_ours(error: &io::Error) -> bool {
    error.kind() != io::ErrorKind::OutOfMemory
        && error.get_ref().is_some_and(|inner| inner.is::<Error>())
}
