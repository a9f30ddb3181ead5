//! Reading indexes, and holding them against the blocks.

use alloc::vec::Vec;
use std::io::{self, Read, Seek};

use super::probe::{Probe, ReadAhead};
use crate::frame::index::{self, FOOTER_BYTES};
use crate::frame::{Position, Upcoming};
use crate::kind::Kind;
use crate::scratch::lengthen;
use crate::{Corruption, Error};

/// An index, and where it says that its stream starts.
#[derive(PartialEq, Eq)]
pub(super) struct Index {
    pub start: u64,
    entries: Vec<index::Entry>,
}

/// What the bytes before some offset are.
enum Ending {
    Other,
    UnsoundIndex,
    Index(Index),
}

fn ending_at(probe: &mut Probe<impl Read + Seek>, end: u64) -> io::Result<Ending> {
    let Some(footer_start) = end.checked_sub(FOOTER_BYTES as u64) else { return Ok(Ending::Other) };
    let mut footer = [0; FOOTER_BYTES];
    probe.read_at(footer_start, &mut footer)?;
    if !index::ends_like_index(&footer) {
        return Ok(Ending::Other);
    }
    let Some(len) = index::block_len(&footer).filter(|&len| len as u64 <= end) else {
        return Ok(Ending::UnsoundIndex);
    };
    let mut block = Vec::new();
    lengthen(&mut block, len)?;
    probe.read_at(end - len as u64, &mut block)?;
    let index = index::parse(&block).and_then(|entries| {
        Some(Index { start: end.checked_sub(entries.last()?.encoded)?, entries })
    });
    Ok(index.map_or(Ending::UnsoundIndex, Ending::Index))
}

/// Collects indexes from `end` backwards, until a stream has none. A damaged one counts as none.
pub(super) fn find_all(
    probe: &mut Probe<impl Read + Seek>,
    mut end: u64,
) -> io::Result<Vec<Index>> {
    let mut indexes = Vec::new();
    while let Ending::Index(index) = ending_at(probe, end)? {
        end = index.start;
        indexes.push(index);
    }
    Ok(indexes)
}

impl Index {
    /// The block starts that it lists and then the end of its stream, given the stream's start
    /// and its format.
    pub fn positions(&self, start: Position, version: u8) -> Option<Vec<Position>> {
        let position = |(number, entry): (usize, &index::Entry)| -> Option<Position> {
            // No real input decodes to 2^63 bytes, and below that no position can overflow.
            let decoded = start.decoded.checked_add(entry.decoded)?;
            let is_open = number + 1 < self.entries.len();
            (decoded <= i64::MAX as u64).then_some(Position {
                encoded: start.encoded + entry.encoded,
                decoded,
                in_stream: is_open.then_some(entry.decoded),
                version: if is_open { version } else { 0 },
                ..start
            })
        };
        self.entries.iter().enumerate().map(position).collect()
    }
}

/// Whether `listed` agrees with the blocks that start in the first `reach` bytes from `start`, and
/// `is_sound` holds for each of them.
pub(super) fn agrees<R: Read + Seek>(
    probe: &mut Probe<R>,
    start: Position,
    listed: &[Position],
    reach: u64,
    mut is_sound: impl FnMut(&mut Probe<R>, Position, Upcoming) -> io::Result<bool>,
) -> io::Result<bool> {
    let (mut at, mut listed) = (start, listed.iter().peekable());
    while at.encoded - start.encoded < reach {
        let ReadAhead::Block(block) = probe.ahead(at)? else { return Ok(false) };
        let tag = at.encoded + block.start as u64;
        let entry = listed.next_if_eq(&&Position {
            encoded: tag,
            in_stream: at.in_stream.or(Some(0)),
            version: block.version,
            chain: None,
            ..at
        });
        // A seek that starts from an entry knows of no chain before it.
        at.chain = at.chain.filter(|_| entry.is_none());
        let after = probe.pass(at, block)?;
        if (block.header.goes_on() && at.chain.is_none()) || !is_sound(probe, at, block)? {
            return Ok(false);
        }
        if block.header.last {
            return Ok(listed.eq([&after]));
        }
        if listed.peek().is_none_or(|next| next.encoded < after.encoded) {
            return Ok(false);
        }
        at = after;
    }
    Ok(true)
}

/// Holds the index of every stream against all of its headers.
pub(super) fn check_all(probe: &mut Probe<impl Read + Seek>) -> io::Result<()> {
    let end = probe.unpadded_len()?;
    let mut found = find_all(probe, end)?;
    let (mut start, mut at) = (Position::default(), Position::default());
    loop {
        let block = match probe.ahead(at)? {
            ReadAhead::Block(block) => block,
            ReadAhead::End(_) => return Ok(()),
            ReadAhead::Cut(error) => return Err(error.into()),
        };
        let offset = at.encoded + block.start as u64;
        at = probe.pass(at, block)?;
        if !block.header.last {
            continue;
        }
        // A seek may find one that is not at the stream's very end, behind what passes for padding.
        while found.pop_if(|index| index.start < start.encoded).is_some() {}
        let (own, mut is_right) = match ending_at(probe, at.encoded)? {
            Ending::Other => (None, true),
            Ending::UnsoundIndex => (None, block.header.kind != Kind::Skippable),
            Ending::Index(index) => (Some(index), true),
        };
        let other = found
            .pop_if(|index| index.start == start.encoded)
            .filter(|index| Some(index) != own.as_ref());
        for index in own.into_iter().chain(other) {
            is_right &= match index.positions(start, block.version) {
                Some(listed) => agrees(probe, start, &listed, u64::MAX, |_, _, _| Ok(true))?,
                None => false,
            };
        }
        if !is_right {
            return Err(Error::at(offset, Corruption::Index.into()).into());
        }
        start = at;
    }
}
