//! Telling what stands between the cells of a row.

use std::collections::HashSet;

use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::{Line, Separator};
use crate::input::message::{Setting, message};
use crate::input::text::Input;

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
        let separator = Self::likeliest(input)?;
        separator.warn_of_blanks(input).map(|()| separator)
    }

    /// As in `g|1 t1`, where the bar may be part of a name.
    fn warn_of_blanks(self, input: &mut Input) -> Result<(), ReadError> {
        let (Self::Byte(byte @ (b'|' | b';')), None) = (self, input.table_options().delimiter)
        else {
            return Ok(());
        };
        let rows = first_rows(input)?;
        // A last cell with a weight bears the cut out.
        let is_weighted = |row: &Vec<u8>| matches!(Vec::from_iter(row.split(|&other| other == byte))[..], [_, _, .., last] if str::from_utf8(last.trim_ascii()).is_ok_and(is_number));
        if rows.iter().all(is_weighted) {
            return Ok(());
        }
        let rows = Vec::from_iter(
            rows.iter().map(|bytes| Vec::from_iter(Line { bytes, number: 0 }.words())),
        );
        let is_whole = |word: &&[u8]| {
            !word.starts_with(&[byte]) && !word.ends_with(&[byte]) && !word.contains(&b'"')
        };
        if rows.iter().all(|words| {
            words.len() > 1 && words.len() == rows[0].len() && words.iter().all(is_whole)
        }) {
            let byte = char::from(byte);
            input.warn(
                None,
                message!(
                    "rows are cut at {byte:?}, though blanks would cut them evenly too; ",
                    Setting::Delimiter(Some(b' ')),
                    " cuts them there"
                ),
            );
        }
        Ok(())
    }

    fn likeliest(input: &mut Input) -> Result<Self, ReadError> {
        if let Some(stated) = input.table_options().delimiter {
            return Ok(Self::from_byte(stated));
        }
        let rows = first_rows(input)?;
        let lines = Vec::from_iter(rows.iter().map(|bytes| Line { bytes, number: 0 }));
        let separator = Self::commonest(lines.iter().copied());
        match separator {
            Self::Byte(byte) if byte != b',' && has_commas_first(&lines, byte) => {
                let byte = char::from(byte);
                input.warn(
                    None,
                    message!(
                        "rows are cut at {byte:?}, though each has a comma before that; ",
                        Setting::Delimiter(None),
                        " settles it"
                    ),
                );
            }
            _ => {}
        }
        Ok(separator)
    }

    /// Likewise for edges, whose rows are all of one length, and whose names may have bars in them.
    pub fn of_edges(input: &mut Input) -> Result<Self, ReadError> {
        let separator = Self::likeliest(input)?;
        if separator != Self::Byte(b'|') || input.table_options().delimiter.is_some() {
            return separator.warn_of_blanks(input).map(|()| separator);
        }
        let lines = input.preview()?.filter(|&line| !is_remark(line)).take(1000);
        let lines =
            Vec::from_iter(lines.map(|line| String::from_utf8_lossy(line.bytes).into_owned()));
        let Some(other) =
            [b',', b' '].into_iter().find(|&other| has_bars_in_names(&lines, other.into()))
        else {
            return separator.warn_of_blanks(input).map(|()| separator);
        };
        input.warn(
            None,
            message!(
                "a bar is taken for part of a name; ",
                Setting::Delimiter(Some(b'|')),
                " cuts the rows there"
            ),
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

/// The text of the first rows. One that has line breaks inside quotes is joined, since its separators may all come after them.
fn first_rows(input: &mut Input) -> Result<Vec<Vec<u8>>, ReadError> {
    const MOST_ROWS: usize = 1000;
    let (mut rows, mut is_in_quotes) = (Vec::<Vec<u8>>::new(), false);
    for line in input.preview()?.filter(|&line| !is_remark(line)) {
        match (rows.len(), is_in_quotes) {
            (count @ 1.., true) => rows[count - 1].extend(b" ".iter().chain(line.bytes)),
            (MOST_ROWS, _) => break,
            _ => rows.push(line.bytes.to_vec()),
        }
        is_in_quotes ^= line.bytes.iter().filter(|&&byte| byte == b'"').count() % 2 == 1;
    }
    Ok(rows)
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
