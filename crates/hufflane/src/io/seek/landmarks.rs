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

/// What seeks have learnt about the input.
pub(in crate::io) struct Landmarks {
    /// Where the input starts in the inner reader.
    pub(super) origin: u64,
    /// A seek failed and the inner reader could not be put back.
    pub(super) is_lost: bool,
    /// Block starts in rising order, from the start of the input to the frontier.
    marks: Vec<Mark>,
    /// How far the input has been explored, and where the stream that this is in starts.
    frontier: Position,
    stream_start: u64,
    /// The indexes not yet reached, last stream first, and the input's length when they were found.
    indexes: Vec<Index>,
    indexed_len: u64,
}

#[derive(Clone, Copy)]
struct Mark {
    at: Position,
    /// Whether only an index vouches for the blocks from here to the next mark.
    is_indexed: bool,
}

/// The blocks of one stream that a seek passes for the first time.
#[derive(Default)]
struct Stretch {
    /// Long blocks near the stream's start, which may have to be checked.
    doubtful: Vec<(Position, Upcoming)>,
    marks: Vec<Mark>,
}

impl Landmarks {
    pub(super) fn new(origin: u64) -> Self {
        let frontier = Position::default();
        let marks = vec![Mark { at: frontier, is_indexed: false }];
        Self {
            origin,
            is_lost: false,
            marks,
            frontier,
            stream_start: 0,
            indexes: Vec::new(),
            indexed_len: 0,
        }
    }

    pub(in crate::io) fn check_not_lost(&self) -> io::Result<()> {
        if self.is_lost {
            return Err(io::Error::other("a failed seek left the inner reader out of place"));
        }
        Ok(())
    }

    /// The decoded length of the input.
    pub(super) fn end(&mut self, probe: &mut Probe<impl Read + Seek>) -> io::Result<u64> {
        Ok(self.locate(probe, u64::MAX)?.decoded)
    }

    /// The start of the block that holds `target`, or else the end of the input.
    pub(super) fn locate(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
        target: u64,
    ) -> io::Result<Position> {
        if self.indexed_len != probe.len {
            (self.indexes, self.indexed_len) = (indexes::find_all(probe)?, probe.len);
        }
        let limit = probe.decoder.options().max_output;
        loop {
            if self.frontier.decoded > limit && target > limit {
                // An index has leapt the limit. Going back finds the block that passes it.
                let at = self.revisit(probe, limit)?;
                return Err(Error::at(at.encoded, ErrorKind::OutputLimit { limit }).into());
            }
            if target < self.frontier.decoded {
                return self.revisit(probe, target);
            }
            if !self.adopt_index(probe)?
                && let Some(landing) = self.explore_stream(probe, target)?
            {
                return Ok(landing);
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
        }
        Ok(agrees)
    }

    /// Moves the frontier to the block that holds `target` or the end of the input, and returns
    /// that; or else to the end of the stream that it is in.
    fn explore_stream(
        &mut self,
        probe: &mut Probe<impl Read + Seek>,
        target: u64,
    ) -> io::Result<Option<Position>> {
        let (mut at, mut stretch) = (self.frontier, Stretch::default());
        let mut marked = self.marks.last().map_or(0, |mark| mark.at.decoded);
        let landing = loop {
            let block = match probe.ahead(at)? {
                ReadAhead::Block(block) if at.after(block).decoded > target => break Some(at),
                ReadAhead::Block(block) => block,
                ReadAhead::End(end) => break Some(end),
                // More may come, as in a growing file.
                ReadAhead::Cut(_) if at.decoded == target && at.in_stream.is_some() => {
                    break Some(at);
                }
                ReadAhead::Cut(error) => return Err(error.into()),
            };
            let after = probe.pass(at, block)?;
            if block.header.last || block.len() <= SHORT_BLOCK_BYTES {
                check_hop(probe, at, block)?;
            } else if at.encoded - self.stream_start < DOUBTFUL_BYTES {
                push(&mut stretch.doubtful, (at, block))?;
            }
            at = after;
            if at.decoded - marked >= FIRST_SPACING {
                push(&mut stretch.marks, Mark { at, is_indexed: false })?;
                marked = at.decoded;
            }
            if block.header.last {
                break None;
            }
        };
        stretch.settle(probe, self.stream_start, at)?;
        self.marks.try_reserve(stretch.marks.len()).map_err(OutOfMemory::from)?;
        self.marks.append(&mut stretch.marks);
        self.frontier = at;
        if at.in_stream.is_none() {
            self.stream_start = at.encoded;
        }
        Ok(landing)
    }
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<(), OutOfMemory> {
    list.try_reserve(1)?;
    list.push(item);
    Ok(())
}

impl Stretch {
    /// Checks the doubtful blocks: all of a short stretch, and of a long one those that would have
    /// room, at the stream's own ratio, for another stream up to their position and half a block.
    fn settle(
        &self,
        probe: &mut Probe<impl Read + Seek>,
        start: u64,
        end: Position,
    ) -> io::Result<()> {
        let encoded = end.encoded - start;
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
fn is_ours(error: &io::Error) -> bool {
    error.kind() != io::ErrorKind::OutOfMemory
        && error.get_ref().is_some_and(|inner| inner.is::<Error>())
}
