//! One line, as words and numbers.

use super::error::{ReadError, ReadErrorKind};
use super::message::Message;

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

    pub fn error(self, message: impl Into<Message>) -> ReadError {
        ReadError::syntax(self.number, message)
    }

    pub fn over_limit(self, message: impl Into<Message>) -> ReadError {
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

    /// A header's number of `things`.
    pub fn count(self, word: Option<&[u8]>, things: &str) -> Result<u64, ReadError> {
        let count = word.and_then(integer).and_then(|count| u64::try_from(count).ok());
        count.ok_or_else(|| self.expected(&format!("a number for {things}"), word))
    }

    /// Likewise, for things that are numbered.
    pub fn size(self, word: Option<&[u8]>, things: &str) -> Result<u32, ReadError> {
        let size = i32::try_from(self.count(word, things)?);
        size.map(|size| size as u32).map_err(|_| {
            self.over_limit(format!("the number of {things} is over the limit of {}", i32::MAX))
        })
    }

    /// The number of a `thing`, from 1 to `highest`.
    #[inline]
    pub fn numbered(
        self,
        number: Option<Result<i64, &[u8]>>,
        thing: &str,
        highest: u32,
    ) -> Result<u32, ReadError> {
        let what = || -> String { format!("a {thing} from 1 to {highest}") };
        match number {
            Some(Ok(number)) if (1..=highest.into()).contains(&number) => Ok(number as u32),
            Some(Ok(number)) => Err(self.error(format!("expected {}, found {number}", what()))),
            _ => Err(self.expected(&what(), number.and_then(Result::err))),
        }
    }

    /// The two numbers of `p KIND VERTICES EDGES`. `form` describes that line.
    pub fn problem_header(self, kinds: &[&str], form: &str) -> Result<(u32, u64), ReadError> {
        match self.words().take(5).collect::<Vec<_>>()[..] {
            [b"p" | b"P", kind, vertices, edges]
                if kinds.iter().any(|known| kind.eq_ignore_ascii_case(known.as_bytes())) =>
            {
                Ok((self.size(Some(vertices), "vertices")?, self.count(Some(edges), "edges")?))
            }
            _ => Err(self.expected(form, Some(self.bytes))),
        }
    }

    #[inline]
    pub fn end(self, mut words: Words) -> Result<(), ReadError> {
        words.next().map_or(Ok(()), |word| Err(self.expected("the end of the line", Some(word))))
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
    #[inline(always)]
    pub fn next_integer(&mut self) -> Option<Result<i64, &'a [u8]>> {
        self.0 = &self.0[self.0.iter().position(|&byte| !is_blank(byte))?..];
        // One pass for the usual case; `integer` has the rest.
        let sign_len = usize::from(self.0[0] == b'-');
        let (mut end, mut value) = (sign_len, 0_i64);
        if let Some(&eight) = self.0[sign_len..].first_chunk() {
            let (len, digits) = leading_digits(eight);
            (end, value) = (end + len, digits);
        }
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

/// How many of these bytes are digits before the first that is not, and their value. A loop would
/// mispredict its end at nearly every number.
#[inline]
pub(crate) fn leading_digits(bytes: [u8; 8]) -> (usize, i64) {
    const ONES: u64 = u64::MAX / 255;
    let values = u64::from_le_bytes(bytes) ^ (ONES * u64::from(b'0'));
    let above_nine = (values | values.wrapping_add(ONES * (0x80 - 10))) & (ONES * 0x80);
    let len = above_nine.trailing_zeros() / 8;
    // Neighbours join into twos, then fours, then the whole.
    let digits = values.unbounded_shl(64 - 8 * len);
    let twos = (digits.wrapping_mul(10 << 8 | 1) >> 8) & 0x00FF_00FF_00FF_00FF;
    let fours = (twos.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_FFFF_0000_FFFF;
    (len as usize, (fours.wrapping_mul(10_000 << 32 | 1) >> 32) as i64)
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

/// Such as `1 set` or `2 sets`.
pub(crate) fn counted(count: usize, one: &str, many: &str) -> String {
    format!("{count} {}", if count == 1 { one } else { many })
}

/// What stands between fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Blanks,
    Byte(u8),
}
