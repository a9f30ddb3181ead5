//! One line, character by character, for the small languages whose errors point at a column.

use super::error::ReadError;
use super::line::Line;
use super::message::Message;

pub(crate) struct Scanner<'a> {
    line: Line<'a>,
    text: &'a str,
    at: usize,
    /// Whether `//` is an operator, as in Python.
    pub divides: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(line: Line<'a>) -> Result<Self, ReadError> {
        Ok(Self { line, text: line.text()?, at: 0, divides: false })
    }

    pub fn line_number(&self) -> u64 {
        self.line.number
    }

    /// What is left, after any blanks. A comment, from `#` or `//` on, counts as nothing.
    pub fn rest(&mut self) -> &'a str {
        let rest =
            self.text[self.at..].trim_start_matches(|c: char| c.is_whitespace() || c == '\x1A');
        self.at = self.text.len() - rest.len();
        if rest.starts_with('#') || (rest.starts_with("//") && !self.divides) { "" } else { rest }
    }

    /// The text of the `//` comment that comes next.
    pub fn slashed_comment(&mut self) -> Option<&'a str> {
        let start = self.position();
        self.text[start..].strip_prefix("//").filter(|_| !self.divides)
    }

    /// A scanner for a part of the line, between two positions.
    pub fn within(&self, start: usize, end: usize) -> Self {
        Self { text: &self.text[..end], at: start, ..*self }
    }

    /// Where the next token starts.
    pub fn position(&mut self) -> usize {
        self.rest();
        self.at
    }

    pub fn rewind(&mut self, position: usize) {
        self.at = position;
    }

    pub fn take(&mut self, len: usize) -> &'a str {
        let taken = &self.rest()[..len];
        self.at += len;
        taken
    }

    /// Takes the first of `tokens` that comes next.
    pub fn eat(&mut self, tokens: &[&str]) -> bool {
        let rest = self.rest();
        tokens
            .iter()
            .find(|&token| rest.starts_with(token))
            .map(|token| self.take(token.len()))
            .is_some()
    }

    /// Takes characters for as long as `belongs` holds for the text from each on.
    pub fn take_while(&mut self, belongs: impl Fn(char, &str) -> bool) -> &'a str {
        let rest = self.rest();
        let end = rest.char_indices().find(|&(at, character)| !belongs(character, &rest[at..]));
        self.take(end.map_or(rest.len(), |(at, _)| at))
    }

    /// Takes a string in either kind of quotes, if one comes next. A backslash protects a quote.
    pub fn string(&mut self) -> Result<Option<&'a str>, ReadError> {
        let rest = self.rest();
        let Some(quote @ (b'"' | b'\'')) = rest.bytes().next() else { return Ok(None) };
        let mut is_protected = true;
        let end = rest.bytes().position(|byte| {
            let was_protected = std::mem::replace(&mut is_protected, false);
            is_protected = byte == b'\\' && !was_protected;
            byte == quote && !was_protected
        });
        let end = end.ok_or_else(|| self.error("this quote is not closed"))?;
        Ok(Some(&self.take(end + 1)[1..end]))
    }

    /// Whether a statement ends here, at a semicolon or with the line.
    pub fn is_at_end(&mut self) -> bool {
        self.rest().is_empty() || self.rest().starts_with(';')
    }

    /// Runs `statement` on each statement of the line.
    pub fn statements(
        mut self,
        mut statement: impl FnMut(&mut Self) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        while !self.rest().is_empty() {
            if !self.eat(&[";"]) {
                statement(&mut self)?;
                if !self.is_at_end() {
                    return Err(self.expected("`;` or the end of the line"));
                }
            }
        }
        Ok(())
    }

    pub fn error(&mut self, message: impl Into<Message>) -> ReadError {
        self.line.error(message).pointing(self.text, self.position())
    }

    pub fn expected(&mut self, what: &str) -> ReadError {
        let found = self
            .rest()
            .chars()
            .next()
            .map_or("the end of the line".to_owned(), |c| format!("{c:?}"));
        self.error(format!("expected {what}, found {found}"))
    }
}
