//! Printing a log as it grows.
//!
//! A writer that reopens the log after a crash cuts off any torn block, and any message that was never finished. So the
//! bytes of such a message are held back, and after anything unusual the place is found afresh.

use std::fs::File;
use std::io::{self, BufRead, BufWriter, Read, Seek, SeekFrom, Write};
use std::time::{Duration, SystemTime};

use anyhow::{Context, Result, bail};
use hufflane::{DecodeOptions, HuffmanReader, Tail};

use crate::args::Range;
use crate::list::Sizes;

/// Too short to be noticed, and a look costs one system call.
const PAUSE: Duration = Duration::from_millis(10);
/// So many of the last bytes are compared after a fresh start, to see that it is still the same log.
const OVERLAP_BYTES: usize = 256;
const REPLACED: &str = "the log no longer has what was printed; it has been cut or overwritten";

type Reader<'a> = HuffmanReader<&'a File>;

struct Follower<'a, W: Write> {
    file: &'a File,
    options: DecodeOptions,
    sink: BufWriter<W>,
    /// The decoded positions still to be printed.
    wanted: std::ops::Range<u64>,
    /// The last bytes that were printed.
    recent: Vec<u8>,
}

/// Returns only once it has printed all of a range that has a length.
pub fn follow(
    file: &File,
    range: Range,
    options: DecodeOptions,
    sink: impl Write,
) -> Result<Sizes> {
    let end = range.len.map_or(u64::MAX, |len| range.start.saturating_add(len));
    let (options, sink) = (options.zero_padding(false), BufWriter::with_capacity(64 << 10, sink));
    let mut follower =
        Follower { file, options, sink, wanted: range.start..end, recent: Vec::new() };
    let mut reader = None;
    loop {
        let before = stamp(file)?;
        let fault = follower.catch_up(&mut reader, before.0)?;
        follower.sink.flush()?;
        if follower.wanted.is_empty() {
            return Ok(Sizes { encoded: before.0, decoded: end - range.start });
        }
        // A file that changed meanwhile may have been read half old and half new.
        if let Some(fault) = fault.filter(|_| stamp(file).is_ok_and(|now| now == before)) {
            return Err(fault);
        }
        while stamp(file)? == before {
            std::thread::sleep(PAUSE);
        }
    }
}

fn stamp(file: &File) -> io::Result<(u64, SystemTime)> {
    let metadata = file.metadata()?;
    Ok((metadata.len(), metadata.modified()?))
}

impl<'a, W: Write> Follower<'a, W> {
    /// Prints what is new in a file of `len` bytes, and leaves a reader in `kept` if that can go on. The inner
    /// error is a fault of the log.
    fn catch_up(
        &mut self,
        kept: &mut Option<Reader<'a>>,
        len: u64,
    ) -> Result<Option<anyhow::Error>> {
        let resumed = kept.take().and_then(|mut reader| {
            #[expect(
                clippy::seek_from_current,
                reason = "this seek clears the failure at the old end"
            )]
            reader.seek(SeekFrom::Current(0)).ok().map(|_| reader)
        });
        let is_resumed = resumed.is_some();
        let mut reader =
            match resumed.map_or_else(|| self.start_afresh(), |reader| Ok(Some(reader))) {
                Ok(Some(reader)) => reader,
                other => return Ok(other.err()),
            };
        let error = self.print(&mut reader)?;
        let offset = reader.total_in();
        let Some(error) =
            error.filter(|error| error.kind() != io::ErrorKind::UnexpectedEof || offset < len)
        else {
            *kept = Some(reader).filter(|reader| reader.unfinished_message().is_none());
            return Ok(None);
        };
        if is_resumed {
            return self.catch_up(kept, len);
        }
        let is_torn =
            self.tail().is_ok_and(|tail| tail.torn_len() > 0 && tail.kept_len() <= offset);
        Ok((!is_torn).then(|| error.into()))
    }

    fn tail(&mut self) -> io::Result<Tail> {
        self.file.rewind()?;
        Tail::find_near_end(self.file, self.options.clone())
    }

    /// A reader at the next byte to print, unless the log is still too short. It comes from a little before that, so
    /// it has seen whether a message begins there.
    fn start_afresh(&mut self) -> Result<Option<Reader<'a>>> {
        // A range may start deep inside a message that is not yet whole.
        let start = self.wanted.start;
        if start > 0
            && self.recent.is_empty()
            && self.tail().is_ok_and(|tail| tail.decoded_len() < start)
        {
            return Ok(None);
        }
        self.file.rewind()?;
        let mut reader = HuffmanReader::with_options(self.file, self.options.clone());
        let mut overlap = vec![0; start.min(OVERLAP_BYTES as u64) as usize];
        if !overlap.is_empty() {
            match reader
                .seek(SeekFrom::Start(start - overlap.len() as u64))
                .and_then(|_| reader.read_exact(&mut overlap))
            {
                Err(error) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    return self.recent.is_empty().then_some(None).context(REPLACED);
                }
                result => result?,
            }
        }
        if !overlap.ends_with(&self.recent) {
            bail!(REPLACED);
        }
        Ok(Some(reader))
    }

    /// Prints as far as `reader` goes. The inner error is the one that stopped it.
    fn print(&mut self, reader: &mut Reader) -> io::Result<Option<io::Error>> {
        let mut held = Vec::new();
        loop {
            let read = reader.fill_buf().map(|bytes| {
                held.extend_from_slice(bytes);
                bytes.len()
            });
            reader.consume(*read.as_ref().unwrap_or(&0));
            let safe_end = reader.unfinished_message().unwrap_or(u64::MAX).min(self.wanted.end);
            let safe =
                &held[..safe_end.saturating_sub(self.wanted.start).min(held.len() as u64) as usize];
            self.sink.write_all(safe)?;
            self.recent.extend_from_slice(&safe[safe.len().saturating_sub(OVERLAP_BYTES)..]);
            self.recent.drain(..self.recent.len().saturating_sub(OVERLAP_BYTES));
            self.wanted.start += held.drain(..safe.len()).len() as u64;
            if self.wanted.is_empty() || !matches!(read, Ok(1..)) {
                return Ok(read.err());
            }
        }
    }
}
