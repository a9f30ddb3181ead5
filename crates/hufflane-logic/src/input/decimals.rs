//! Numbers with a decimal point or comma.
//!
//! `1,234` is a little over 1 in one country and over 1000 in another. Such a number is read as a
//! fraction, but only if the rest of the file bears that out.

use super::{Line, ReadError, ReadErrorKind, Separator, quoted};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Number {
    Integer(i64),
    Float(f64),
}

impl Number {
    pub fn to_f64(self) -> f64 {
        match self {
            Self::Integer(value) => value as f64,
            Self::Float(value) => value,
        }
    }
}

/// The first use of a mark, with its line, and whether any use can only be a decimal one.
#[derive(Default)]
struct Mark {
    first: Option<(u64, String)>,
    is_certain: bool,
}

#[derive(Default)]
pub(crate) struct Decimals {
    point: Mark,
    comma: Mark,
}

pub(crate) fn is_number(text: &str) -> bool {
    text.replace(',', ".").parse::<f64>().is_ok()
        && text.contains(|character: char| character.is_ascii_digit())
}

impl Decimals {
    /// `what` says what the number is for, such as "a weight".
    pub fn parse(
        &mut self,
        line: Line,
        what: &str,
        word: Option<&[u8]>,
    ) -> Result<Number, ReadError> {
        let wrong = || -> ReadError { line.expected(what, word) };
        let text = word.and_then(|word| str::from_utf8(word).ok()).ok_or_else(wrong)?;
        if let Ok(integer) = text.parse() {
            return Ok(Number::Integer(integer));
        }
        let unsigned = text.trim_start_matches(['-', '+']);
        if !unsigned.is_empty() && unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(line.over_limit(format!(
                "{} is over the limit of 64 bits for a whole number",
                quoted(text.as_bytes())
            )));
        }
        let value: f64 =
            text.parse().or_else(|_| text.replace(',', ".").parse()).map_err(|_| wrong())?;
        if !value.is_finite() {
            return Err(line.error(format!(
                "expected {what}, found {}, which is not a finite number",
                quoted(text.as_bytes())
            )));
        }
        if let Some((whole, fraction)) = unsigned.split_once(['.', ',']) {
            let mark = if text.contains(',') { &mut self.comma } else { &mut self.point };
            mark.first.get_or_insert_with(|| (line.number, quoted(text.as_bytes())));
            mark.is_certain |=
                !(1..=3).contains(&whole.len()) || whole.starts_with('0') || fraction.len() != 3;
        }
        Ok(Number::Float(value))
    }

    /// Semicolons go with decimal commas, and everything else with points.
    pub fn check(&self, separator: Separator) -> Result<(), ReadError> {
        let fail = |line: u64, message: String| -> Result<(), ReadError> {
            Err(ReadError::new(ReadErrorKind::Syntax, Some(line), message))
        };
        if let (Some((point_line, point)), Some((comma_line, comma))) =
            (&self.point.first, &self.comma.first)
        {
            let message = format!(
                "the numbers {point} and {comma} use different marks; write all with one, and no thousands separators"
            );
            return fail(*point_line.max(comma_line), message);
        }
        let unusual = if separator == Separator::Byte(b';') { &self.point } else { &self.comma };
        match &unusual.first {
            Some((line, text)) if !unusual.is_certain => fail(
                *line,
                format!(
                    "{text} could be thousands or a fraction; leave the separator out, or add a 0 to the fraction"
                ),
            ),
            _ => Ok(()),
        }
    }
}
