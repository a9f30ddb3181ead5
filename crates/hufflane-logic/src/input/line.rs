//! One line, as words and numbers.

use super::{ReadError, ReadErrorKind};

/// A line without its end. It need not be UTF-8, so that a comment can be in any encoding.
#[derive(Clone, Copy)]
pub(crate) struct Line<'a> {
    pub bytes: &'a [u8],
    pub number: u64,
}

/// Includes the Ctrl-Z with which DOS ends a file.
#[inline]
pub(super) fn is_blank(byte: u8) -> bool {
    byte <= b' ' && matches!(byte, b' ' | b'\t'..=b'\r' | 0x1A)
}

impl<'a> Line<'a> {
    #[inline]
    pub fn words(self) -> Words<'a> {
        Words(self.bytes)
    }

    /// The first byte that is not blank, in lower case.
    #[inline]
    pub fn first_byte(self) -> Option<u8> {
        self.bytes.iter().find(|&&byte| !is_blank(byte)).map(u8::to_ascii_lowercase)
    }

    pub fn error(self, message: impl Into<String>) -> ReadError {
        ReadError::new(ReadErrorKind::Syntax, Some(self.number), message)
    }

    pub fn over_limit(self, message: impl Into<String>) -> ReadError {
        ReadError::new(ReadErrorKind::Limit, Some(self.number), message)
    }

    /// The error for a word, or the end of the line, where `what` should stand.
    #[cold]
    pub fn expected(self, what: &str, found: Option<&[u8]>) -> ReadError {
        self.error(format!(
            "expected {what}, found {}",
            found.map_or("the end of the line".to_owned(), quoted)
        ))
    }

    /// Names are not guessed from a legacy code page.
    pub fn text(self) -> Result<&'a str, ReadError> {
        let message = match str::from_utf8(self.bytes) {
            Ok(text) if !text.contains(['\0', char::REPLACEMENT_CHARACTER]) => return Ok(text),
            Ok(_) => "the text has a NUL or a broken character; save the file as UTF-8".to_owned(),
            Err(error) => format!(
                "byte 0x{:02X} is not valid UTF-8; save the file as UTF-8",
                self.bytes[error.valid_up_to()]
            ),
        };
        Err(ReadError::new(ReadErrorKind::Encoding, Some(self.number), message))
    }
}

/// The words of a line that are still to be read.
#[derive(Clone)]
pub(crate) struct Words<'a>(&'a [u8]);

impl<'a> Words<'a> {
    /// The next word as a whole number or, if it is none, as it stands.
    #[inline]
    pub fn next_integer(&mut self) -> Option<Result<i64, &'a [u8]>> {
        self.0 = &self.0[self.0.iter().position(|&byte| !is_blank(byte))?..];
        // One pass for the usual case; `integer` has the rest.
        let sign_len = usize::from(self.0[0] == b'-');
        let (mut end, mut value) = (sign_len, 0_i64);
        while let Some(digit @ 0..10) = self.0.get(end).map(|byte| byte.wrapping_sub(b'0')) {
            value = value.wrapping_mul(10).wrapping_add(digit.into());
            end += 1;
        }
        if (1..=18).contains(&(end - sign_len))
            && self.0.get(end).is_none_or(|&byte| is_blank(byte))
        {
            self.0 = &self.0[end..];
            return Some(Ok(if sign_len == 1 { -value } else { value }));
        }
        self.next().map(|word| integer(word).ok_or(word))
    }
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let rest = &self.0[self.0.iter().position(|&byte| !is_blank(byte))?..];
        let word;
        (word, self.0) =
            rest.split_at(rest.iter().position(|&byte| is_blank(byte)).unwrap_or(rest.len()));
        Some(word)
    }
}

/// A whole number. One that is too large for 64 bits saturates, and so breaks any limit.
pub(crate) fn integer(word: &[u8]) -> Option<i64> {
    let (sign, digits) = match word {
        [b'-', digits @ ..] => (-1, digits),
        [b'+', digits @ ..] | digits => (1, digits),
    };
    let add_digit = |value: i64, &byte: &u8| -> Option<i64> {
        byte.is_ascii_digit().then(|| value.saturating_mul(10).saturating_add((byte - b'0').into()))
    };
    digits.iter().try_fold(0, add_digit).filter(|_| !digits.is_empty()).map(|value| sign * value)
}

/// A word for a message: in quotes, cut short, and with invisible characters spelt out.
pub(crate) fn quoted(word: &[u8]) -> String {
    const LONGEST: usize = 40;
    let text = String::from_utf8_lossy(&word[..word.len().min(LONGEST)]);
    format!("{text:?}{}", if word.len() > LONGEST { "..." } else { "" })
}
