//! What a reader has to say about its input.

use std::{fmt, io};

use super::message::{Message, Setting, as_call};

/// Why an input could not be read, and where.
#[derive(Debug)]
pub struct ReadError(Box<Details>);

#[derive(Debug)]
struct Details {
    kind: ReadErrorKind,
    message: Message,
    line: Option<u64>,
    /// The column, and the text of the line.
    pointer: Option<(usize, String)>,
    source: Option<io::Error>,
}

/// The kind of a [`ReadError`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ReadErrorKind {
    /// Reading or decompressing failed.
    Io,
    /// The bytes are not text in an encoding that can be told.
    Encoding,
    /// The text breaks the rules of its format.
    Syntax,
    /// A number or size is over a documented limit.
    Limit,
    /// The format cannot be told from the content and name, and must be given.
    UnknownFormat,
    /// A table fits two readings. The message shows its columns, and what would settle it.
    Ambiguous,
}

impl ReadError {
    pub(crate) fn new(kind: ReadErrorKind, line: Option<u64>, message: impl Into<Message>) -> Self {
        Self(Box::new(Details { kind, message: message.into(), line, pointer: None, source: None }))
    }

    pub(crate) fn syntax(line: u64, message: impl Into<Message>) -> Self {
        Self::new(ReadErrorKind::Syntax, Some(line), message)
    }

    /// For a fault that has no one line.
    pub(crate) fn of_file(message: impl Into<Message>) -> Self {
        Self::new(ReadErrorKind::Syntax, None, message)
    }

    /// Says that the fault may lie in a wrong guess at the format.
    pub(crate) fn with_doubt(mut self, doubt: &str) -> Self {
        self.0.kind = ReadErrorKind::UnknownFormat;
        self.with_note(doubt)
    }

    pub(crate) fn with_note(mut self, note: impl Into<Message>) -> Self {
        let before = if self.0.message.has_several_lines() { "\nNote: " } else { "; " };
        self.0.message = self.0.message.and(before).and(note);
        self
    }

    /// Points at byte `offset` of the line's `text`.
    pub(crate) fn pointing(mut self, text: &str, offset: usize) -> Self {
        self.0.pointer = Some((text[..offset].chars().count() + 1, text.to_owned()));
        self
    }

    pub(crate) fn into_message(self) -> Message {
        self.0.message
    }

    /// The settings that it suggests, in the order of its text.
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.0.message.settings()
    }

    /// The text, with each setting that it mentions in the words that `setting` has for its name and value.
    ///
    /// Most names are those of methods of [`TableOptions`](super::TableOptions) and
    /// [`ReadOptions`](crate::graph::ReadOptions). The others are `format`, `weights`, `places`,
    /// `source` and `sink`, and more may come. A value may be empty.
    pub fn worded(&self, setting: impl Fn(&str, &str) -> String) -> String {
        const CONTEXT: usize = 60;
        let Details { message, line, pointer, .. } = &*self.0;
        let message = message.worded(setting);
        match (line, pointer) {
            (Some(line), Some((column, text))) => {
                let skipped = column.saturating_sub(CONTEXT);
                let shown = text
                    .chars()
                    .skip(skipped)
                    .take(2 * CONTEXT)
                    .map(|c| if c.is_control() { ' ' } else { c });
                let (shown, indent) = (String::from_iter(shown), column - skipped);
                format!("line {line}, column {column}: {message}\n  {shown}\n  {:>indent$}", "^")
            }
            (Some(line), None) => format!("line {line}: {message}"),
            (None, _) => message,
        }
    }

    /// The kind.
    pub fn kind(&self) -> ReadErrorKind {
        self.0.kind
    }

    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.0.line
    }

    /// The character in the line, counted from 1.
    pub fn column(&self) -> Option<usize> {
        self.0.pointer.as_ref().map(|pointer| pointer.0)
    }

    /// The error behind one of kind [`ReadErrorKind::Io`].
    pub fn io_error(&self) -> Option<&io::Error> {
        self.0.source.as_ref()
    }
}

impl From<io::Error> for ReadError {
    fn from(error: io::Error) -> Self {
        let mut this = Self::new(ReadErrorKind::Io, None, error.to_string());
        this.0.source = Some(error);
        this
    }
}

/// With a column, two more lines show the text and a mark under the place.
impl fmt::Display for ReadError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(as_call))
    }
}

impl std::error::Error for ReadError {}

/// Something odd about an input that could be read all the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Warning {
    pub(crate) line: Option<u64>,
    pub(crate) message: Message,
}

impl Warning {
    /// The line, counted from 1.
    pub fn line(&self) -> Option<u64> {
        self.line
    }

    /// As [`ReadError::settings`].
    pub fn settings(&self) -> impl Iterator<Item = &Setting> {
        self.message.settings()
    }

    /// As [`ReadError::worded`].
    pub fn worded(&self, setting: impl Fn(&str, &str) -> String) -> String {
        let place = self.line.map_or(String::new(), |line| format!("line {line}: "));
        place + &self.message.worded(setting)
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.worded(as_call))
    }
}
