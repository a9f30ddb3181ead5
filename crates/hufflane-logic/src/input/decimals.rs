//! Numbers with a decimal point or comma.
//!
//! `1,234` is a little over 1 in one country and over 1000 in another. Such a number is read as a
//! fraction, but only if the rest of the file bears that out.

use super::amount::Amount;
use super::error::{ReadError, ReadErrorKind};
use super::line::{Line, Separator, quoted};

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
    /// The mark that some number shows to stand between thousands.
    thousands: Option<char>,
    currency: Option<char>,
}

/// `1,200,300` and `1 200` do not count, since they are as likely to be lists.
pub(crate) fn is_number(text: &str) -> bool {
    let is_plain = |text: &str| text.replace(',', ".").parse::<f64>().is_ok();
    let is_amount = || {
        let amount = Amount::of(text, None);
        let has_both_marks = amount.thousands.is_some() && amount.plain.contains(['.', ',']);
        (amount.currency.is_some() || has_both_marks) && is_plain(&amount.plain)
    };
    text.contains(|character: char| character.is_ascii_digit()) && (is_plain(text) || is_amount())
}

impl Decimals {
    /// For a column of which these cells are known already, so that a later `1,234.5` explains a `1,234`.
    pub fn like<'a>(mut cells: impl Iterator<Item = &'a str>) -> Self {
        Self {
            thousands: cells.find_map(|cell| Amount::of(cell, None).thousands),
            ..Self::default()
        }
    }

    /// Without its currency and its thousands separators.
    #[cold]
    fn plain(&mut self, line: Line, text: &str) -> Result<String, ReadError> {
        let Amount { plain, currency, thousands } = Amount::of(text, self.thousands);
        if let Some(own) = currency
            && let first = *self.currency.get_or_insert(own)
            && first != own
        {
            return Err(line.error(format!("this amount is in {own}, and an earlier one in {first}; convert them to one currency")));
        }
        if let Some(between) = thousands {
            let decimal = if between == ',' { &mut self.point } else { &mut self.comma };
            decimal.first.get_or_insert_with(|| (line.number, quoted(text.as_bytes())));
            (decimal.is_certain, self.thousands) = (true, thousands);
        }
        Ok(plain)
    }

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
        let is_plain = self.thousands.is_none() && text.parse::<f64>().is_ok();
        let plain = if is_plain { None } else { Some(self.plain(line, text)?) };
        let text = plain.as_deref().unwrap_or(text);
        if let Some(Ok(integer)) = plain.as_deref().map(str::parse) {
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

    /// Semicolons and euros go with decimal commas, and everything else with points.
    pub fn check(&self, separator: Separator) -> Result<(), ReadError> {
        let fail = |line: u64, message: String| -> Result<(), ReadError> {
            Err(ReadError::new(ReadErrorKind::Syntax, Some(line), message))
        };
        if let (Some((point_line, point)), Some((comma_line, comma))) =
            (&self.point.first, &self.comma.first)
        {
            let message = format!(
                "the numbers {point} and {comma} use different marks; write all in one way"
            );
            return fail(*point_line.max(comma_line), message);
        }
        let expects_commas = separator == Separator::Byte(b';')
            || (self.currency == Some('€') && self.comma.first.is_none());
        let unusual = if expects_commas { &self.point } else { &self.comma };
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
