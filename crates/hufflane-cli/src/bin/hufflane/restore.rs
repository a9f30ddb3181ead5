//! The ways of reading compressed data: whole, in part, for its size, or for what is left of it.

use std::io::{self, BufRead, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;

use anyhow::{Result, ensure};
use hufflane::{DecodeOptions, HuffmanReader, parallel};
use hufflane_cli::messages::say;
use hufflane_logic::input::Signature;

use crate::args::{Args, Range};
use crate::list::Sizes;
use crate::source::Source;

pub struct Restorer<'a> {
    pub args: &'a Args,
    /// With the limit on output.
    pub options: DecodeOptions,
    pub source: &'a Source,
}

impl Restorer<'_> {
    fn limit(&self) -> u64 {
        self.args.max_output.unwrap_or(u64::MAX)
    }

    pub fn whole(&self, input: impl Read + Send, sink: impl Write + Send) -> Result<Sizes> {
        // A pipe is slower than one thread, and a second one waiting on it would hold back an error.
        let threads = if self.source.is_regular { self.args.threads() } else { NonZeroUsize::MIN };
        let totals = parallel::decompress(input, sink, self.options.clone(), threads)?;
        Ok(Sizes { encoded: totals.read, decoded: totals.written })
    }

    /// As [`whole`](Self::whole), but input that is no stream at all is copied as it is.
    pub fn whole_or_copy(
        &self,
        mut input: impl Read + Send,
        mut sink: impl Write + Send,
    ) -> Result<Sizes> {
        let mut start = Vec::new();
        input.by_ref().take(Signature::BYTES as u64).read_to_end(&mut start)?;
        let input = start.chain(input);
        if Signature::of(&start) == Signature::Hufflane {
            return self.whole(input, sink);
        }
        let len =
            self.pour(&mut io::BufReader::with_capacity(128 << 10, input), u64::MAX, &mut sink)?;
        Ok(Sizes { encoded: len, decoded: len })
    }

    /// Decodes all, and in a file holds each index against its blocks too.
    pub fn test(&self) -> Result<Sizes> {
        let mut file = &self.source.file;
        let start = self.source.is_regular.then(|| file.stream_position()).transpose()?;
        let sizes = self.whole(self.source.reader(false), io::sink())?;
        if let Some(start) = start {
            file.seek(SeekFrom::Start(start))?;
            HuffmanReader::with_options(file, self.options.clone()).check_indexes()?;
            file.seek(SeekFrom::End(0))?;
        }
        Ok(sizes)
    }

    pub fn sizes(&self) -> Result<Sizes> {
        if !self.source.is_regular {
            return self.whole(self.source.reader(false), io::sink());
        }
        let mut reader = HuffmanReader::with_options(&self.source.file, self.options.clone());
        let decoded = reader.seek(SeekFrom::End(0))?;
        // If there are no decoded bytes, the seek has not moved past the blocks.
        reader.fill_buf()?;
        Ok(Sizes { encoded: reader.total_in(), decoded })
    }

    /// Here the limit counts from the range's start, which bounds the work of getting there.
    pub fn range(&self, range: Range, sink: &mut impl Write) -> Result<Sizes> {
        let options = self.options.clone().max_output(u64::MAX);
        let mut reader = HuffmanReader::with_options(self.source.reader(true), options);
        if self.source.is_regular {
            reader.seek(SeekFrom::Start(range.start))?;
        } else {
            pour(&mut reader, range.start, &mut io::sink())?;
        }
        let before = reader.total_in();
        let written = self.pour(&mut reader, range.len.unwrap_or(u64::MAX), sink)?;
        if written < range.len.unwrap_or(0) {
            self.args.warn(
                self.source.name(),
                format_args!("the data ends after {written} bytes of the range"),
            );
        }
        Ok(Sizes { encoded: reader.total_in() - before, decoded: written })
    }

    /// Restores what is intact and names the rest. Also returns whether nothing was lost.
    pub fn recover(&self, input: impl Read, sink: impl Write) -> Result<(Sizes, bool)> {
        let sink = io::BufWriter::with_capacity(64 << 10, sink);
        let recovery = hufflane::recover(input, sink, self.options.clone())?;
        let is_complete = recovery.is_complete();
        for loss in recovery.losses.iter().filter(|_| !is_complete || !self.args.quiet) {
            say(format_args!("hufflane: {}: {loss}", self.source.name()));
        }
        let zeros: u64 =
            recovery.losses.iter().map(|loss| loss.output.end - loss.output.start).sum();
        ensure!(is_complete || recovery.written > zeros, "no block could be restored");
        Ok((Sizes { encoded: recovery.read, decoded: recovery.written }, is_complete))
    }

    /// Copies up to `wanted` bytes, and fails at the limit.
    fn pour(&self, reader: &mut impl BufRead, wanted: u64, sink: &mut impl Write) -> Result<u64> {
        let limit = self.limit();
        let written = pour(reader, wanted.min(limit), sink)?;
        ensure!(
            written == wanted || written < limit || reader.fill_buf()?.is_empty(),
            "the output would pass the limit of {limit} bytes"
        );
        Ok(written)
    }
}

/// Copies up to `len` bytes, a block at a time.
fn pour(reader: &mut impl BufRead, len: u64, sink: &mut impl Write) -> io::Result<u64> {
    let mut reader = reader.take(len);
    while let held @ [_, ..] = reader.fill_buf()? {
        sink.write_all(held)?;
        let count = held.len();
        reader.consume(count);
    }
    Ok(len - reader.limit())
}
