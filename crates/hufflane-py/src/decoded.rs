//! Buffered reading in which a call that fails takes nothing, so that it can be repeated.
//!
//! `io.BufferedReader` drops what it has gathered when its source raises an exception.

use std::io::{self, BufRead, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use hufflane::{Bookmark, DecodeOptions};
use pyo3::exceptions::PyOSError;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{call, new_bytes};
use crate::hooks::hook;
use crate::memory::reserve;
use crate::packed::bytes_from;
use crate::source::{Decoder, Source, decoding, seeking};

/// A read this short is served from the buffer, as no block of the default size would fit in it.
const SHORT_READ_BYTES: usize = 64 << 10;
/// A whole block of any size fits, and is then decoded straight into place.
const PIECE_BYTES: usize = 1 << 20;

type File<'py> = Bound<'py, PyAny>;

#[derive(Clone, Copy, PartialEq)]
enum Health {
    Sound,
    /// The last read failed. Its repeats gather in the buffer, and so copy nothing back and forth.
    Interrupted,
    /// There was no memory for bytes that had been decoded.
    Lost,
}

pub struct Decoded {
    decoder: Decoder,
    /// The bytes just before the decoder's position, of which the first `given` are handed out.
    buffer: Vec<u8>,
    given: usize,
    health: Health,
}

impl Decoded {
    pub fn new(options: DecodeOptions, threads: NonZeroUsize) -> Self {
        let decoder = Decoder::with_options(Source::default(), options).with_threads(threads);
        Self { decoder, buffer: Vec::new(), given: 0, health: Health::Sound }
    }

    pub fn position(&self) -> u64 {
        self.decoder.total_out() - self.held().len() as u64
    }

    fn held(&self) -> &[u8] {
        &self.buffer[self.given..]
    }

    /// Holds at least `len` bytes, or all that are left. Returns how many of the `len` it holds.
    fn gather(&mut self, file: &File, len: usize) -> PyResult<usize> {
        if self.health == Health::Lost {
            return Err(PyOSError::new_err("an earlier read ran out of memory; seek to go on"));
        }
        if self.held().len() < len {
            self.buffer.drain(..std::mem::take(&mut self.given));
            let buffer = &mut self.buffer;
            decoding(file, &mut self.decoder, |decoder| {
                while buffer.len() < len {
                    let block = decoder.fill_buf()?;
                    let count = block.len();
                    if count == 0 {
                        break;
                    }
                    reserve(buffer, count)?;
                    buffer.extend_from_slice(block);
                    decoder.consume(count);
                }
                Ok(())
            })
            .inspect_err(|_| self.health = Health::Interrupted)?;
        }
        Ok(self.held().len().min(len))
    }

    fn consume(&mut self, len: usize) {
        (self.given, self.health) = (self.given + len, Health::Sound);
        // After a long line or read, the memory goes back once most of it is spent.
        if self.given > PIECE_BYTES.max(self.held().len()) {
            self.buffer.drain(..std::mem::take(&mut self.given));
            self.buffer.shrink_to(PIECE_BYTES);
        }
    }

    fn take<'py>(&mut self, py: Python<'py>, len: usize) -> PyResult<Bound<'py, PyBytes>> {
        bytes_from(py, &self.held()[..len]).inspect(|_| self.consume(len))
    }

    /// Takes back the bytes just before the position, which a call that failed had taken.
    fn give_back(&mut self, bytes: &[u8]) {
        self.buffer.drain(..std::mem::take(&mut self.given));
        if self.health == Health::Lost || reserve(&mut self.buffer, bytes.len()).is_err() {
            self.health = Health::Lost;
            return;
        }
        self.buffer.extend_from_slice(bytes);
        self.buffer.rotate_right(bytes.len());
        self.health = Health::Interrupted;
    }

    fn serves_from_buffer(&self, len: usize) -> bool {
        len <= SHORT_READ_BYTES.max(self.held().len()) || self.health != Health::Sound
    }

    /// Fills `out` with as much as one block gives.
    pub fn fill_some(&mut self, file: &File, out: &mut [u8]) -> PyResult<usize> {
        self.gather(file, out.len().min(1))?;
        let count = self.held().read(out)?;
        self.consume(count);
        Ok(count)
    }

    /// Fills `out`, unless the data ends first.
    pub fn fill(&mut self, file: &File, out: &mut [u8]) -> PyResult<usize> {
        if self.serves_from_buffer(out.len()) {
            let count = self.gather(file, out.len())?;
            return self.fill_some(file, &mut out[..count]);
        }
        let mut filled = self.held().read(out)?;
        self.empty_buffer();
        decoding(file, &mut self.decoder, |decoder| {
            loop {
                match decoder.read(&mut out[filled..])? {
                    0 => return Ok(filled),
                    count => filled += count,
                }
            }
        })
        .inspect_err(|_| self.give_back(&out[..filled]))
    }

    pub fn peek<'py>(&mut self, file: &File<'py>, len: usize) -> PyResult<Bound<'py, PyBytes>> {
        self.gather(file, 1)?;
        bytes_from(file.py(), &self.held()[..self.held().len().min(len)])
    }

    pub fn read_some<'py>(
        &mut self,
        file: &File<'py>,
        most: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        self.gather(file, most.min(1))?;
        self.take(file.py(), self.held().len().min(most))
    }

    pub fn read<'py>(&mut self, file: &File<'py>, len: usize) -> PyResult<Bound<'py, PyBytes>> {
        if self.serves_from_buffer(len) {
            let count = self.gather(file, len)?;
            return self.take(file.py(), count);
        }
        let mut count = 0;
        let bytes =
            new_bytes(file.py(), len as u64, |out| self.fill(file, out).map(|len| count = len))?;
        if count == len {
            return Ok(bytes);
        }
        let filled = &bytes.as_bytes()[..count];
        bytes_from(file.py(), filled).inspect_err(|_| self.give_back(filled))
    }

    pub fn read_rest<'py>(&mut self, file: &File<'py>) -> PyResult<Bound<'py, PyAny>> {
        let py = file.py();
        if self.health != Health::Sound || self.gather(file, SHORT_READ_BYTES)? < SHORT_READ_BYTES {
            let len = self.gather(file, usize::MAX)?;
            return Ok(self.take(py, len)?.into_any());
        }
        // A `BytesIO` grows in place and becomes the result with no copy.
        let whole = hook(intern!(py, "new_bytes_io"), ())?;
        let (write, value) = (whole.getattr("write")?, whole.getattr("getvalue")?);
        let start = self.position();
        let mut pour = || loop {
            let piece = self.read(file, PIECE_BYTES)?;
            call(&write, (&piece,))?;
            if piece.as_bytes().len() < PIECE_BYTES {
                return call(&value, ());
            }
        };
        pour().inspect_err(|_| {
            let taken = call(&value, ()).ok().and_then(|taken| taken.cast_into::<PyBytes>().ok());
            match taken.filter(|taken| start + taken.as_bytes().len() as u64 == self.position()) {
                Some(taken) => self.give_back(taken.as_bytes()),
                None => self.health = Health::Lost,
            }
        })
    }

    /// Reads through the first line feed after `least` bytes, but no more than `most` bytes.
    pub fn read_lines<'py>(
        &mut self,
        file: &File<'py>,
        least: usize,
        most: usize,
    ) -> PyResult<Bound<'py, PyBytes>> {
        let mut len = self.gather(file, least)?;
        while len < most && self.gather(file, len + 1)? > len {
            let end = self.held().len().min(most);
            len += (&self.held()[len..end]).skip_until(b'\n')?;
            if self.held()[len - 1] == b'\n' {
                break;
            }
        }
        self.take(file.py(), len)
    }

    /// What is left of the message at the position, unless the data ends there.
    pub fn read_message<'py>(&mut self, file: &File<'py>) -> PyResult<Option<Bound<'py, PyBytes>>> {
        // Only the decoder knows where the messages in the buffer end.
        if self.gather(file, 0).map(|_| !self.held().is_empty())? {
            if !file.getattr(intern!(file.py(), "is_seekable"))?.is_truthy()? {
                return Err(PyOSError::new_err(
                    "in a file that cannot seek, a message cannot be read after part of a block",
                ));
            }
            let position = SeekFrom::Start(self.position());
            self.jump(file, |decoder| decoder.seek(position).map(drop))?;
        }
        self.empty_buffer();
        let mut message = Vec::new();
        let is_whole =
            decoding(file, &mut self.decoder, |decoder| decoder.read_message(&mut message))?;
        is_whole
            .then(|| bytes_from(file.py(), &message).inspect_err(|_| self.give_back(&message)))
            .transpose()
    }

    pub fn seek(&mut self, file: &File, to: SeekFrom) -> PyResult<u64> {
        let to = match to {
            SeekFrom::Current(offset) => {
                SeekFrom::Current(offset.saturating_sub(self.held().len() as i64))
            }
            other => other,
        };
        let end = self.decoder.total_out();
        let behind = match to {
            SeekFrom::Start(target) => end.checked_sub(target),
            SeekFrom::Current(offset) => (offset < 0).then_some(offset.unsigned_abs()),
            SeekFrom::End(_) => None,
        };
        // After a failure the decoder must seek too, which lets it try the file again.
        match behind.filter(|behind| (1..=self.buffer.len() as u64).contains(behind)) {
            Some(behind) if self.health == Health::Sound => {
                self.given = self.buffer.len() - behind as usize;
            }
            _ => self.jump(file, |decoder| decoder.seek(to).map(drop))?,
        }
        Ok(self.position())
    }

    pub fn bookmark(&mut self, file: &File, position: u64) -> PyResult<Bookmark> {
        seeking(file, &mut self.decoder, |decoder| decoder.bookmark(position))
    }

    pub fn jump(
        &mut self,
        file: &File,
        jump: impl FnOnce(&mut Decoder) -> io::Result<()>,
    ) -> PyResult<()> {
        seeking(file, &mut self.decoder, jump).map(|()| self.empty_buffer())
    }

    fn empty_buffer(&mut self) {
        self.consume(self.held().len());
        self.buffer.clear();
        self.given = 0;
    }
}
