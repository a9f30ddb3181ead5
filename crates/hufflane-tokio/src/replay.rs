//! A seekable async source as a blocking seek sees it.
//!
//! That seek reads here and there, and cannot be suspended. So it runs on what has been fetched so far. At the
//! first thing that is missing it fails with `WouldBlock`, the thing is fetched, and it runs again.

use std::io::{self, Read, Seek, SeekFrom};
use std::pin::Pin;
use std::task::{Context, Poll, ready};

use tokio::io::{AsyncRead, AsyncSeek, ReadBuf};

/// Fetching less is no quicker.
const FEWEST_BYTES: usize = 4 << 10;
/// A seek that goes by an index or a signpost reads less.
const FIRST_PURGE_BYTES: usize = 8 << 20;
/// A walk through short blocks fetches up to so much at a time.
const STEP_BYTES: usize = 256 << 10;

#[derive(Debug, Default)]
pub(crate) struct Replay {
    /// Where the blocking seek believes that the source stands, once it has asked or moved it.
    position: Option<u64>,
    /// How many bytes it has read in a row, up to there.
    replayed: usize,
    len: Option<u64>,
    pieces: Vec<Piece>,
    purges: usize,
    missing: Option<Missing>,
    step: Step,
}

#[derive(Debug)]
struct Piece {
    offset: u64,
    bytes: Vec<u8>,
    /// Whether the source ends with it.
    is_last: bool,
    was_used: bool,
}

#[derive(Clone, Copy, Debug)]
enum Missing {
    Position,
    Len,
    Bytes { offset: u64, len: usize },
}

/// How far the source has got with one fetch.
#[derive(Debug, Default)]
enum Step {
    #[default]
    Idle,
    Seeking,
    Reading {
        bytes: Vec<u8>,
        filled: usize,
    },
}

impl Replay {
    pub fn lacks_something(&self) -> bool {
        self.missing.is_some()
    }

    /// Fetches what the last run lacked, if anything.
    pub fn poll_fetch(
        &mut self,
        source: &mut (impl AsyncRead + AsyncSeek + Unpin),
        context: &mut Context<'_>,
    ) -> Poll<io::Result<()>> {
        let result = match self.missing {
            None => Ok(()),
            Some(Missing::Position) => {
                ready!(self.poll_seek(source, context, SeekFrom::Current(0)))
                    .map(|position| self.position = Some(position))
            }
            Some(Missing::Len) => ready!(self.poll_seek(source, context, SeekFrom::End(0)))
                .map(|len| self.len = Some(len)),
            Some(Missing::Bytes { offset, len }) => {
                ready!(self.poll_piece(source, context, offset, len))
            }
        };
        (self.missing, self.step) = (None, Step::Idle);
        Poll::Ready(result)
    }

    /// Puts the source where the blocking seek believes that it has left it.
    pub fn poll_settle(
        &mut self,
        source: &mut (impl AsyncSeek + Unpin),
        context: &mut Context<'_>,
    ) -> Poll<io::Result<()>> {
        let Some(position) = self.position else { return Poll::Ready(Ok(())) };
        self.poll_seek(source, context, SeekFrom::Start(position)).map_ok(drop)
    }

    fn poll_seek(
        &mut self,
        source: &mut (impl AsyncSeek + Unpin),
        context: &mut Context<'_>,
        to: SeekFrom,
    ) -> Poll<io::Result<u64>> {
        let mut source = Pin::new(source);
        if matches!(self.step, Step::Idle) {
            // A file refuses to seek while a read that was cancelled is still running.
            ready!(source.as_mut().poll_complete(context))?;
            source.as_mut().start_seek(to)?;
            self.step = Step::Seeking;
        }
        let result = ready!(source.poll_complete(context));
        self.step = Step::Idle;
        Poll::Ready(result)
    }

    fn poll_piece(
        &mut self,
        source: &mut (impl AsyncRead + AsyncSeek + Unpin),
        context: &mut Context<'_>,
        offset: u64,
        len: usize,
    ) -> Poll<io::Result<()>> {
        loop {
            let Step::Reading { bytes, filled } = &mut self.step else {
                ready!(self.poll_seek(source, context, SeekFrom::Start(offset)))?;
                self.step = Step::Reading { bytes: vec![0; len], filled: 0 };
                continue;
            };
            let mut rest = ReadBuf::new(&mut bytes[*filled..]);
            ready!(Pin::new(&mut *source).poll_read(context, &mut rest))?;
            let count = rest.filled().len();
            *filled += count;
            if count == 0 || *filled == len {
                bytes.truncate(*filled);
                let bytes = std::mem::take(bytes);
                self.purge();
                self.pieces.push(Piece { offset, bytes, is_last: count == 0, was_used: false });
                return Poll::Ready(Ok(()));
            }
        }
    }

    /// Drops what the last run did not read, if much is held. A later run may want some of that again, so
    /// each purge raises the limit, and the seek always ends.
    fn purge(&mut self) {
        let held: usize = self.pieces.iter().map(|piece| piece.bytes.len()).sum();
        let is_due = held > FIRST_PURGE_BYTES + self.purges * STEP_BYTES;
        self.pieces.retain_mut(|piece| std::mem::take(&mut piece.was_used) || !is_due);
        self.purges += usize::from(is_due);
    }

    fn lack(&mut self, missing: Missing) -> io::Error {
        self.missing.get_or_insert(missing);
        io::ErrorKind::WouldBlock.into()
    }
}

impl Piece {
    fn end(&self) -> u64 {
        self.offset + self.bytes.len() as u64
    }
}

impl Read for Replay {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let offset = self.stream_position()?;
        let holds =
            |piece: &&mut Piece| piece.offset <= offset && (offset < piece.end() || piece.is_last);
        let Some(piece) = self.pieces.iter_mut().rfind(holds) else {
            // A run that reads much again gets as much more, so that there are only a few such runs.
            let is_just_before =
                |piece: &&Piece| (piece.end()..piece.end() + FEWEST_BYTES as u64).contains(&offset);
            let step =
                self.pieces.last().filter(is_just_before).map_or(0, |piece| 2 * piece.bytes.len());
            let len = buffer.len().max(self.replayed).max(step.clamp(FEWEST_BYTES, STEP_BYTES));
            return Err(self.lack(Missing::Bytes { offset, len }));
        };
        piece.was_used = true;
        let count =
            (&piece.bytes[(offset.min(piece.end()) - piece.offset) as usize..]).read(buffer)?;
        self.position = Some(offset + count as u64);
        self.replayed += count;
        Ok(count)
    }
}

impl Seek for Replay {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        if to != SeekFrom::Current(0) {
            self.replayed = 0;
        }
        let (base, offset) = match to {
            SeekFrom::Start(offset) => (Ok(offset), 0),
            SeekFrom::Current(offset) => (self.position.ok_or(Missing::Position), offset),
            SeekFrom::End(offset) => (self.len.ok_or(Missing::Len), offset),
        };
        let base = base.map_err(|missing| self.lack(missing))?;
        Ok(*self.position.insert(base.saturating_add_signed(offset)))
    }
}
