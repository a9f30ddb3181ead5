//! Text to read, line by line.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::Path;

use super::decoding::{self, Bytes};
use super::error::{ReadError, ReadErrorKind, Warning};
use super::line::{self, Line};
use super::message::{Message, Setting, message};
use super::options::TableOptions;

/// How much is read at a time, and how much a format is recognised by.
const CHUNK_BYTES: usize = 256 << 10;
/// So that a small compressed file with no line end in it cannot take all memory.
pub(super) const MAX_LINE_BYTES: usize = 256 << 20;

/// Text to read a problem from, and the warnings that reading it gave.
pub struct Input<'a> {
    reader: Bytes<'a>,
    extension: String,
    buffer: Vec<u8>,
    /// The unread part of `buffer`.
    start: usize,
    end: usize,
    pub(super) is_exhausted: bool,
    lines_read: u64,
    pub(super) warnings: Vec<Warning>,
    table_options: TableOptions,
    reading: Option<String>,
    checksum: crc32fast::Hasher,
    bytes_read: u64,
}

/// What tells whether two inputs had the same text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Fingerprint(u64, u32);

impl<'a> Input<'a> {
    /// Reads from `reader`, which needs no buffer of its own.
    ///
    /// # Errors
    /// If its first bytes cannot be read, or show that it is not text.
    pub fn new(reader: impl Read + 'a) -> Result<Self, ReadError> {
        Ok(Self {
            reader: decoding::to_utf8(Box::new(reader))?,
            extension: String::new(),
            buffer: Vec::new(),
            start: 0,
            end: 0,
            is_exhausted: false,
            lines_read: 0,
            warnings: Vec::new(),
            table_options: TableOptions::new(),
            reading: None,
            checksum: crc32fast::Hasher::new(),
            bytes_read: 0,
        })
    }

    /// Reads a file.
    ///
    /// # Errors
    /// As for [`new`](Self::new).
    pub fn open(path: impl AsRef<Path>) -> Result<Self, ReadError> {
        Ok(Self::new(File::open(&path)?)?.named(path))
    }

    /// Gives the file's name, whose extension helps to recognise the format.
    #[must_use]
    pub fn named(mut self, path: impl AsRef<Path>) -> Self {
        let name = path.as_ref().file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        let mut extensions = name
            .split('.')
            .skip(1)
            .filter(|extension| !["hfl", "gz", "xz", "zst"].contains(extension));
        self.extension = extensions.by_ref().last().unwrap_or_default().to_owned();
        self
    }

    /// States how to read a table, where that should not be left to the evidence.
    #[must_use]
    pub fn with_table_options(mut self, options: TableOptions) -> Self {
        self.table_options = options;
        self
    }

    pub(crate) fn table_options(&self) -> &TableOptions {
        &self.table_options
    }

    /// How the input was read, such as `3 sets, 4 elements: set=name, elements=skills`. It is `None`
    /// for a format that has a header of its own.
    pub fn reading(&self) -> Option<&str> {
        self.reading.as_deref()
    }

    /// For a format that is no table, where table options would go unheeded.
    pub(crate) fn refuse_table_options(&self) -> Result<(), ReadError> {
        let message =
            "this is read as a format that has no header row, delimiter or columns to choose";
        let error = || ReadError::new(ReadErrorKind::UnknownFormat, None, message);
        if self.table_options.is_for_table() { Err(error()) } else { Ok(()) }
    }

    /// For a format that says itself which things are the sets.
    pub(crate) fn refuse_transposing(&self) -> Result<(), ReadError> {
        let refusal = || {
            ReadError::of_file(message!(
                "this input fixes which things are chosen and which are covered, so ",
                Setting::Transpose,
                " cannot be used"
            ))
        };
        if self.table_options.is_transposed { Err(refusal()) } else { Ok(()) }
    }

    /// For an input that has been read to its end.
    pub(crate) fn fingerprint(&self) -> Fingerprint {
        Fingerprint(self.bytes_read, self.checksum.clone().finalize())
    }

    pub(crate) fn describe(&mut self, reading: String) {
        self.reading = Some(reading);
    }

    /// All that is left, for a format that does not go by lines.
    pub(crate) fn whole_text(&mut self) -> Result<String, ReadError> {
        let mut text = String::new();
        while let Some(line) = self.next_line()? {
            text.extend([line.text()?.trim_end_matches('\x1A'), "\n"]);
        }
        Ok(text)
    }

    /// What was odd about the input so far.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    pub(crate) fn warn(&mut self, line: Option<u64>, message: impl Into<Message>) {
        self.warnings.push(Warning { line, message: message.into() });
    }

    /// Warns if a header's count of `things` is not what the file has.
    pub(crate) fn check_count(&mut self, things: &str, declared: u64, found: u64) {
        if found != declared {
            let verdict = match found {
                _ if things == "edges" && found > 0 && 2 * found == declared => {
                    "; the header may count each from both ends"
                }
                _ if found < declared => "; it seems cut short",
                _ => "",
            };
            self.warn(
                None,
                format!(
                    "the header declares {declared} {things}, and the file has {found}{verdict}"
                ),
            );
        }
    }

    pub(crate) fn extension(&self) -> &str {
        &self.extension
    }

    /// An error at the last line that was read.
    pub(crate) fn error(&self, message: impl Into<Message>) -> ReadError {
        ReadError::new(
            ReadErrorKind::Syntax,
            Some(self.lines_read).filter(|&line| line > 0),
            message,
        )
    }

    /// The first lines that are not blank, without consuming them. A last one that goes on is cut.
    pub(crate) fn preview(&mut self) -> Result<impl Iterator<Item = Line<'_>> + Clone, ReadError> {
        while !self.is_exhausted && self.end - self.start < CHUNK_BYTES {
            self.read_more()?;
        }
        let text = &self.buffer[self.start..self.end];
        if self.is_exhausted && text.iter().all(|&byte| line::is_blank(byte)) {
            return Err(ReadError::new(ReadErrorKind::Syntax, None, "the input is empty"));
        }
        let whole = memchr::memrchr2(b'\n', b'\r', text)
            .filter(|_| !self.is_exhausted)
            .unwrap_or(text.len());
        let lines = text[..whole]
            .split(|byte| b"\r\n".contains(byte))
            .map(|bytes| Line { bytes, number: 0 });
        Ok(lines.filter(|line| line.first_byte().is_some()))
    }

    #[inline]
    pub(crate) fn next_line(&mut self) -> Result<Option<Line<'_>>, ReadError> {
        let mut searched = 0;
        let (len, end_len) = loop {
            let unread = &self.buffer[self.start..self.end];
            match memchr::memchr2(b'\n', b'\r', &unread[searched..]).map(|at| searched + at) {
                // A CR at the end of the buffer may be half of a line end.
                Some(at) if at + 1 < unread.len() || self.is_exhausted => {
                    break (at, if unread[at..].starts_with(b"\r\n") { 2 } else { 1 });
                }
                None if self.is_exhausted && unread.is_empty() => return Ok(None),
                None if self.is_exhausted => break (unread.len(), 0),
                _ => searched = unread.len().saturating_sub(1),
            }
            self.read_more()?;
        };
        let bytes = &self.buffer[self.start..self.start + len];
        self.start += len + end_len;
        self.lines_read += 1;
        // Files that were joined have a byte-order mark at each seam.
        Ok(Some(Line {
            bytes: bytes.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(bytes),
            number: self.lines_read,
        }))
    }

    /// A short cut past [`next_line`](Self::next_line). `take` gets the text at hand and the number
    /// of its first line, and returns that line's length with its LF, or `None` to leave it.
    #[inline]
    pub(crate) fn take_lines(
        &mut self,
        mut take: impl FnMut(&[u8], u64) -> Result<Option<usize>, ReadError>,
    ) -> Result<(), ReadError> {
        while let Some(len) = take(&self.buffer[self.start..self.end], self.lines_read + 1)? {
            self.start += len;
            self.lines_read += 1;
        }
        Ok(())
    }

    #[cold]
    fn read_more(&mut self) -> Result<(), ReadError> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        if self.end > MAX_LINE_BYTES {
            let message =
                format!("the line is longer than the limit of {} MiB", MAX_LINE_BYTES >> 20);
            return Err(ReadError::new(ReadErrorKind::Limit, Some(self.lines_read + 1), message));
        }
        if self.end == self.buffer.len() {
            // Small at first, since many inputs are.
            self.buffer.resize(self.end + self.end.clamp(4096, CHUNK_BYTES), 0);
        }
        match self.reader.read(&mut self.buffer[self.end..]) {
            Ok(count) => {
                self.checksum.update(&self.buffer[self.end..][..count]);
                self.bytes_read += count as u64;
                (self.end, self.is_exhausted) = (self.end + count, count == 0);
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }
}

impl std::fmt::Debug for Input<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Input").field("lines_read", &self.lines_read).finish_non_exhaustive()
    }
}
