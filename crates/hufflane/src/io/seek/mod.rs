//! Random access.

mod audit;
mod bookmark;
mod indexes;
mod landmarks;
mod probe;
mod survey;

use std::io::{self, Read, Seek, SeekFrom};

pub use bookmark::Bookmark;
pub(super) use landmarks::Landmarks;
use probe::{Probe, ReadAhead};

use super::HuffmanReader;
use crate::frame::Position;
use crate::{Error, ErrorKind};

impl<R: Read + Seek> HuffmanReader<R> {
    /// Checks that the index of each stream that has one agrees with the stream's blocks, and so do the signposts of a log.
    ///
    /// Reading in order never looks at an index, and a seek trusts one whose checksum is right. So
    /// a file that someone has made to deceive can read one way in order and another after a seek.
    /// A file that passes this check, and reads in order without an error, cannot. The check reads
    /// every header, and leaves the reader where it was.
    ///
    /// # Errors
    /// `InvalidData` with [`Corruption::Index`](crate::Corruption::Index), those of headers that
    /// are damaged or cut short, and those of the inner reader.
    pub fn check_indexes(&mut self) -> io::Result<()> {
        self.explore(|probe, _| {
            indexes::check_all(probe).and_then(|()| audit::check_signposts(probe)).map(|()| None)
        })
    }

    /// Finds a decoded position as a seek would, and leaves the reader where it was.
    ///
    /// # Errors
    /// As for a seek.
    pub fn bookmark(&mut self, position: u64) -> io::Result<Bookmark> {
        let (mut block, mut starts_a_stream) = (Position::default(), false);
        self.explore(|probe, landmarks| {
            block = landmarks.locate(probe, position)?;
            probe.check_reaches(block)?;
            block = probe.entrance(block)?;
            starts_a_stream =
                block.is_after_a_stream() && matches!(probe.ahead(block)?, ReadAhead::Block(_));
            Ok(None)
        })?;
        Ok(Bookmark { block, position, starts_a_stream })
    }

    /// Seeks to a bookmark that was made on the same input. It is trusted as an index is.
    ///
    /// # Errors
    /// `UnexpectedEof` if the input now ends before the bookmark, and those of the inner reader.
    pub fn seek_bookmark(&mut self, bookmark: Bookmark) -> io::Result<()> {
        let Bookmark { block, position, starts_a_stream } = bookmark;
        self.explore(|probe, _| {
            // Only zeros that pass for padding make it worth a read to see whether it is still there.
            let may_be_gone = probe.len <= block.encoded || probe.decoder.options().zero_padding;
            if starts_a_stream && may_be_gone && matches!(probe.ahead(block)?, ReadAhead::End(_)) {
                return Err(Error::at(probe.len.min(block.encoded), ErrorKind::Truncated).into());
            }
            Ok(Some((block, position)))
        })
    }

    /// Lets `find` move about the input. If it returns a block's start and a decoded position, the
    /// reader goes on from there; otherwise the inner reader is put back.
    fn explore(
        &mut self,
        find: impl FnOnce(&mut Probe<R>, &mut Landmarks) -> io::Result<Option<(Position, u64)>>,
    ) -> io::Result<()> {
        let pulled = self.decoder.total_in() + self.unread.len() as u64;
        let landmarks = match &mut self.landmarks {
            Some(landmarks) => landmarks,
            none => {
                none.insert(Landmarks::new(self.inner.stream_position()?.saturating_sub(pulled)))
            }
        };
        let origin = landmarks.origin;
        let landing = Probe::new(&mut self.inner, origin, &self.decoder, &mut self.scratch)
            .and_then(|mut probe| {
                probe.cost = core::mem::take(&mut landmarks.carried_cost);
                let landing = find(&mut probe, landmarks).inspect_err(|error| {
                    if error.kind() == io::ErrorKind::WouldBlock {
                        landmarks.carried_cost = probe.cost;
                    }
                })?;
                landing.map_or(Ok(()), |(block, _)| probe.check_reaches(block))?;
                Ok(landing)
            })
            .and_then(|landing| {
                let offset = landing.map_or(pulled, |(block, _)| block.encoded);
                self.inner.seek(SeekFrom::Start(origin + offset)).map(|_| landing)
            });
        landmarks.is_lost =
            landing.is_err() && self.inner.seek(SeekFrom::Start(origin + pulled)).is_err();
        if let Some((block, position)) = landing? {
            self.restart_at(block, position);
        }
        Ok(())
    }

    /// Moves to `target` if that is in the block at hand.
    fn seek_in_block(&mut self, target: u64) -> bool {
        let is_lost = self.landmarks.as_ref().is_some_and(|landmarks| landmarks.is_lost);
        let behind_end = self.decoder.total_out().checked_sub(target);
        let Some(behind_end) = behind_end.filter(|&bytes| bytes <= self.held.end as u64) else {
            return false;
        };
        if is_lost || self.held.is_empty() {
            return false;
        }
        (self.held.start, self.position) = (self.held.end - behind_end as usize, target);
        true
    }
}

/// Positions count decoded bytes, across concatenated streams, from where the inner reader stood
/// at first. As with a file, a position past the end is allowed and reads nothing.
///
/// After damage, a seek and the reads that follow give the right bytes or an error. A seek that
/// succeeds clears the reader's failure, so a program can step over a block whose body is damaged,
/// or follow a growing file with `seek(SeekFrom::Current(0))`. A seek that fails leaves the reader
/// as it was. No seek passes [`max_output`](crate::DecodeOptions::max_output).
///
/// The end of a log that is still being written, or whose writer died, is the end of its last whole block. Other input
/// that is cut short has no end to seek to.
///
/// A seek trusts an index or a signpost whose checksum is right: see [`check_indexes`](Self::check_indexes).
impl<R: Read + Seek> Seek for HuffmanReader<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let offset_from = |base: u64, offset: i64| -> io::Result<u64> {
            base.checked_add_signed(offset).ok_or_else(|| {
                let text = "seek to a negative or overflowing position";
                io::Error::new(io::ErrorKind::InvalidInput, text)
            })
        };
        let (base, offset) = match to {
            SeekFrom::Start(target) => (Some(target), 0),
            SeekFrom::Current(offset) => (Some(self.position), offset),
            SeekFrom::End(offset) => (None, offset),
        };
        if let Some(base) = base
            && self.seek_in_block(offset_from(base, offset)?)
        {
            return Ok(self.position);
        }
        let here = self.decoder.position();
        self.explore(|probe, landmarks| {
            let end = base.is_none().then(|| landmarks.end(probe)).transpose()?;
            let target = offset_from(base.or(end.map(|end| end.decoded)).unwrap_or(0), offset)?;
            if target == here.decoded {
                probe.check_reaches(here)?;
                return Ok(Some((
                    if probe.decoder.can_go_on() { here } else { here.rewound() },
                    target,
                )));
            }
            let block =
                end.filter(|_| offset >= 0).map_or_else(|| landmarks.locate(probe, target), Ok)?;
            probe.check_reaches(block)?;
            Ok(Some((
                if probe.decoder.leads_to(block) { here } else { probe.entrance(block)? },
                target,
            )))
        })?;
        Ok(self.position)
    }

    fn stream_position(&mut self) -> io::Result<u64> {
        Ok(self.position)
    }
}
