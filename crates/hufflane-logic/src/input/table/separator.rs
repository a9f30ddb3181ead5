//! Telling what stands between the cells of a row.

use std::collections::HashSet;

use crate::input::{Input, Line, ReadError, is_number};

/// What stands between fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Blanks,
    Byte(u8),
}

/// Comments, and the line in which Excel names its separator.
pub(crate) fn is_remark(line: Line) -> bool {
    matches!(line.first_byte(), None | Some(b'#' | b'%'))
        || matches!(
            line.bytes.trim_ascii().split_at_checked(4),
            Some((b"sep=" | b"SEP=", [] | [_]))
        )
}

impl Separator {
    pub fn from_byte(byte: u8) -> Self {
        if byte == b' ' { Self::Blanks } else { Self::Byte(byte) }
    }

    /// The one that was stated, or else the one that most of the first lines have outside quotes.
    pub fn of(input: &mut Input) -> Result<Self, ReadError> {
        if let Some(stated) = input.table_options().delimiter {
            return Ok(Self::from_byte(stated));
        }
        let mut is_in_quotes = false;
        let starts_a_row = |line: &Line| -> bool {
            let is_odd = line.bytes.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
            is_in_quotes ^= is_odd;
            is_in_quotes == is_odd
        };
        let lines = input.preview()?.filter(|&line| !is_remark(line)).filter(starts_a_row);
        let lines: Vec<Line> = lines.take(1000).collect();
        let separator = Self::commonest(lines.iter().copied());
        match separator {
            Self::Byte(byte) if byte != b',' && has_commas_first(&lines, byte) => {
                let message = format!(
                    "rows are cut at {:?}, though each has a comma before that; <<delimiter>> settles it",
                    char::from(byte)
                );
                input.warn(None, message);
            }
            _ => {}
        }
        Ok(separator)
    }

    /// Likewise for edges, whose rows are all of one length, and whose names may have bars in them.
    pub fn of_edges(input: &mut Input) -> Result<Self, ReadError> {
        let separator = Self::of(input)?;
        if separator != Self::Byte(b'|') || input.table_options().delimiter.is_some() {
            return Ok(separator);
        }
        let lines = input.preview()?.filter(|&line| !is_remark(line)).take(1000);
        let lines =
            Vec::from_iter(lines.map(|line| String::from_utf8_lossy(line.bytes).into_owned()));
        let Some(other) =
            [b',', b' '].into_iter().find(|&other| has_bars_in_names(&lines, other.into()))
        else {
            return Ok(separator);
        };
        input.warn(
            None,
            "a bar is taken for part of a name; <<delimiter '|'>> cuts the rows there".to_owned(),
        );
        Ok(Self::from_byte(other))
    }

    /// A comma yields to the others, since it may be a decimal comma.
    fn commonest<'a>(lines: impl Iterator<Item = Line<'a>> + Clone) -> Self {
        let has = |line: &Line, separator: u8| -> bool {
            line.bytes
                .trim_ascii()
                .split(|&byte| byte == b'"')
                .step_by(2)
                .any(|unquoted| unquoted.contains(&separator))
        };
        let count =
            |separator: u8| -> usize { lines.clone().filter(|line| has(line, separator)).count() };
        let most = b",|;\t"
            .iter()
            .map(|&separator| (count(separator), separator))
            .max_by_key(|&(lines, _)| lines);
        // `1 2 0,5` has blanks between its fields.
        let is_decimal_comma = |line: Line| -> bool {
            matches!(line.words().collect::<Vec<_>>()[..], [a, b, weight] if ![a, b].concat().contains(&b',')
                && weight.iter().all(|byte| b"0123456789,-".contains(byte)))
        };
        match most.filter(|&(count, _)| 2 * count >= lines.clone().count().max(1)) {
            Some((_, b','))
                if lines.clone().filter(|line| has(line, b',')).all(is_decimal_comma) =>
            {
                Self::Blanks
            }
            // Tabs and blanks may be mixed, unless names have blanks in them.
            Some((_, b'\t'))
                if lines.clone().all(|line| {
                    line.bytes.iter().all(|byte| b"0123456789.- \t".contains(byte))
                }) =>
            {
                Self::Blanks
            }
            Some((with_tabs, b'\t'))
                if with_tabs < lines.clone().count()
                    && lines
                        .clone()
                        .map(|line| line.words().count())
                        .collect::<HashSet<_>>()
                        .len()
                        == 1 =>
            {
                Self::Blanks
            }
            Some((_, separator)) => Self::Byte(separator),
            None => Self::Blanks,
        }
    }
}

/// As in `a,x;y`, where `other` may only separate a list inside a cell.
fn has_commas_first(lines: &[Line], other: u8) -> bool {
    lines.iter().all(|line| {
        line.bytes.iter().find(|byte| [b',', b'"', other].contains(byte)) == Some(&b',')
    })
}

/// Whether `other` cuts the lines into like rows where bars do not, or leaves a weight or two like names.
fn has_bars_in_names(lines: &[String], other: char) -> bool {
    let bars = |text: &str| text.matches('|').count();
    let cells =
        lines.iter().map(|line| line.split(other).map(str::trim).filter(|cell| !cell.is_empty()));
    let rows = Vec::from_iter(cells.map(Vec::from_iter));
    let is_sound = |cell: &&str| !cell.starts_with('|') && !cell.ends_with('|');
    let is_edge = |row: &Vec<&str>| match row[..] {
        [a, b] => bars(a) == bars(b) && !b.rsplit('|').next().is_some_and(is_number),
        [a, b, weight] => is_number(weight) && bars(a) + bars(b) > 0,
        _ => false,
    };
    rows.iter().all(|row| row.len() > 1 && row.len() == rows[0].len() && row.iter().all(is_sound))
        && (lines.iter().any(|line| bars(line) != bars(&lines[0])) || rows.iter().all(is_edge))
}
