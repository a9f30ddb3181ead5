//! Random access: finding the block that holds a position, by index and by hopping over headers.

use alloc::vec;
use alloc::vec::Vec;
use std::io::{self, Read, Seek, SeekFrom};

use super::{HuffmanReader, read_most};
use crate::frame::index::{self, Entry, FIRST_SPACING, FOOTER_BYTES};
use crate::frame::{Header, Position, SIGNATURE, Step};
use crate::{Error, ErrorKind};

/// What seeks have learnt about the input.
pub(super) struct Landmarks {
    /// Where the input starts in the inner reader.
    origin: u64,
    /// Its length when that was last looked at.
    len: u64,
    /// Block starts in rising order, beginning with the start of the input.
    known: Vec<Position>,
    /// The indexes not yet reached, last stream first, each with the start that it claims.
    indexes: Vec<(u64, Vec<Entry>)>,
    /// A seek failed and the inner reader could not be put back.
    lost: bool,
}

impl Landmarks {
    pub(super) fn check_not_lost(&self) -> io::Result<()> {
        if self.lost {
            return Err(io::Error::other("a failed seek left the inner reader out of place"));
        }
        Ok(())
    }

    /// The last known block start at or before `target`.
    fn before(&self, target: u64) -> Position {
        self.known[self.known.partition_point(|mark| mark.decoded <= target) - 1]
    }

    fn note(&mut self, position: Position) {
        if position.decoded.saturating_sub(self.before(u64::MAX).decoded) >= FIRST_SPACING {
            self.known.push(position);
        }
    }

    /// Takes in the index of the stream that starts at `start`, and says whether it has one.
    fn adopt_index(&mut self, start: Position) -> bool {
        while self.indexes.pop_if(|(claimed, _)| *claimed < start.encoded).is_some() {}
        let Some((_, entries)) = self.indexes.pop_if(|(claimed, _)| *claimed == start.encoded)
        else {
            return false;
        };
        // No real input decodes to 2^63 bytes, and below that no position can overflow.
        if entries.iter().any(|entry| entry.decoded.saturating_add(start.decoded) > i64::MAX as u64)
        {
            return false;
        }
        self.known.extend(entries.iter().enumerate().map(|(number, entry)| Position {
            encoded: start.encoded + entry.encoded,
            decoded: start.decoded + entry.decoded,
            in_stream: (number + 1 < entries.len()).then_some(entry.decoded),
        }));
        true
    }

    fn read_at(
        &self,
        inner: &mut (impl Read + Seek),
        offset: u64,
        buffer: &mut [u8],
    ) -> io::Result<usize> {
        inner.seek(SeekFrom::Start(self.origin + offset))?;
        read_most(inner, buffer)
    }

    /// Collects indexes from the end backwards, until a stream has none. A damaged one counts as none.
    fn find_indexes(&mut self, inner: &mut (impl Read + Seek)) -> io::Result<()> {
        let mut end = self.len;
        while let Some(footer_start) = end.checked_sub(FOOTER_BYTES as u64) {
            let mut footer = [0; FOOTER_BYTES];
            self.read_at(inner, footer_start, &mut footer)?;
            let Some(len) = index::block_len(&footer).filter(|&len| len as u64 <= end) else {
                break;
            };
            let mut block = vec![0; len];
            self.read_at(inner, end - len as u64, &mut block)?;
            let Some(entries) = index::parse(&block) else { break };
            let Some(start) = entries.last().and_then(|last| end.checked_sub(last.encoded)) else {
                break;
            };
            self.indexes.push((start, entries));
            end = start;
        }
        Ok(())
    }
}

impl<R: Read + Seek> HuffmanReader<R> {
    /// The start of the block that holds `target`, or else the end of the input.
    fn locate(&mut self, landmarks: &mut Landmarks, target: u64) -> io::Result<Position> {
        let mut position = landmarks.before(target);
        while !self.decoder.stops_at(position) {
            if position.in_stream.is_none() && landmarks.adopt_index(position) {
                position = landmarks.before(target);
                continue;
            }
            landmarks.note(position);
            let mut front = [0; SIGNATURE.len() + Header::MAX_BYTES];
            let len = landmarks.read_at(&mut self.inner, position.encoded, &mut front)?;
            let Ok(block) = position.peek(&front[..len])? else {
                position.check_end(&front[..len])?;
                break;
            };
            if position.after(block).decoded > target {
                break;
            }
            if position.after(block).encoded > landmarks.len {
                return Err(Error::at(landmarks.len, ErrorKind::Truncated).into());
            }
            if block.header.last {
                self.verify(landmarks, position, block.len(), block.header.decoded_len)?;
            }
            position = position.after(block);
        }
        Ok(position)
    }

    /// Decodes a stream's last block. Its checksum covers its position, and so vouches for all the
    /// lengths that were hopped over, which no block of a later stream would.
    fn verify(
        &mut self,
        landmarks: &Landmarks,
        at: Position,
        len: usize,
        decoded_len: usize,
    ) -> io::Result<()> {
        let mut block = vec![0; len];
        let len = landmarks.read_at(&mut self.inner, at.encoded, &mut block)?;
        let mut decoder = self.decoder.clone();
        decoder.jump(at);
        decoder.renew_output_limit(u64::MAX);
        if let Step::NeedInput(_) =
            decoder.decode(&block[..len], &mut vec![0; decoded_len], &mut self.scratch)?
        {
            at.check_end(&block[..len])?;
        }
        Ok(())
    }

    fn seek_with(&mut self, landmarks: &mut Landmarks, to: SeekFrom) -> io::Result<u64> {
        // Afresh each time, since a file can grow.
        landmarks.len = self.inner.seek(SeekFrom::End(0))?.saturating_sub(landmarks.origin);
        if landmarks.known.is_empty() {
            landmarks.indexes.clear();
            landmarks.find_indexes(&mut self.inner)?;
            landmarks.known.push(Position::default());
        }
        let target = match to {
            SeekFrom::Start(target) => Some(target),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(offset) => {
                self.locate(landmarks, u64::MAX)?.decoded.checked_add_signed(offset)
            }
        };
        let target = target.ok_or_else(|| {
            io::Error::new(
                io::ErrorKind::InvalidInput,
                "seek to a negative or overflowing position",
            )
        })?;
        let block = self.locate(landmarks, target)?;
        self.inner.seek(SeekFrom::Start(landmarks.origin + block.encoded))?;
        self.restart_at(block, target);
        Ok(target)
    }
}

/// Positions count decoded bytes, across concatenated streams, from where the inner reader stood
/// at first. As with a file, a position past the end is allowed and reads nothing.
///
/// A seek reads an index or headers, and the last block of each unindexed stream that it passes.
/// Damage in the other blocks that it passes goes unnoticed, but cannot make it land wrongly.
/// A seek that fails leaves the reader where it was.
impl<R: Read + Seek> Seek for HuffmanReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.decoder.check_not_failed()?;
        let target = match to {
            SeekFrom::Start(target) => Some(target),
            SeekFrom::Current(offset) => self.position.checked_add_signed(offset),
            SeekFrom::End(_) => None,
        };
        let is_lost = self.landmarks.as_ref().is_some_and(|landmarks| landmarks.lost);
        if let Some(target) = target.filter(|_| !is_lost && !self.held.is_empty())
            && let Some(behind_end) = self.decoder.total_out().checked_sub(target)
            && behind_end <= self.held.end as u64
        {
            (self.held.start, self.position) = (self.held.end - behind_end as usize, target);
            return Ok(target);
        }

        let pulled = self.decoder.total_in() + self.unread.len() as u64;
        let mut landmarks = match self.landmarks.take() {
            Some(landmarks) => landmarks,
            None => {
                let origin = self.inner.stream_position()?.saturating_sub(pulled);
                Landmarks { origin, len: 0, known: Vec::new(), indexes: Vec::new(), lost: false }
            }
        };
        let result = self.seek_with(&mut landmarks, to);
        landmarks.lost =
            result.is_err() && self.inner.seek(SeekFrom::Start(landmarks.origin + pulled)).is_err();
        self.landmarks = Some(landmarks);
        result
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}
