//! Rows of fields, as spreadsheets and people write them.

use std::collections::HashSet;

use csv_core::ReadFieldResult;

use super::{Input, Line, ReadError};

/// What stands between fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Separator {
    Blanks,
    Byte(u8),
}

/// Cuts lines into fields, and holds those of the last one.
pub(crate) struct Table {
    pub separator: Separator,
    parser: csv_core::Reader,
    text: String,
    ends: Vec<usize>,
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
    /// The one that most of the first lines have outside quotes. A comma yields to the others,
    /// since it may be a decimal comma.
    pub fn of(input: &mut Input) -> Result<Self, ReadError> {
        let lines = input.preview()?.filter(|&line| !is_remark(line)).take(1000);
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
        Ok(match most.filter(|&(count, _)| 2 * count >= lines.clone().count().max(1)) {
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
        })
    }
}

impl Table {
    pub fn new(separator: Separator) -> Self {
        let delimiter = if let Separator::Byte(byte) = separator { byte } else { b' ' };
        Self {
            separator,
            parser: csv_core::ReaderBuilder::new().delimiter(delimiter).build(),
            text: String::new(),
            ends: Vec::new(),
        }
    }

    /// Takes in a line, and says whether it has anything in it. Fields are trimmed, and empty ones
    /// at the end are dropped.
    pub fn split(&mut self, line: Line) -> Result<bool, ReadError> {
        // `#rust,#go` is a row of hashtags, and `#N/A,b` one with an error that must not vanish.
        let is_row = matches!((self.separator, line.bytes), (Separator::Byte(separator), [b'#' | b'%', next, rest @ ..]) if !b" \t#%".contains(next) && rest.contains(&separator));
        self.split_text(line, if is_remark(line) && !is_row { "" } else { line.text()? })
    }

    /// Likewise for a part of the line.
    pub fn split_text(&mut self, line: Line, text: &str) -> Result<bool, ReadError> {
        self.text.clear();
        self.ends.clear();
        let text = text.trim_end_matches('\x1A');
        match self.separator {
            _ if text.contains('"') => self.split_quoted(line, text)?,
            Separator::Blanks => text.split_whitespace().for_each(|field| self.push(field)),
            Separator::Byte(byte) => {
                text.split(char::from(byte)).for_each(|field| self.push(field))
            }
        }
        while self.len() > 0 && self.field(self.len() - 1).is_empty() {
            self.ends.pop();
        }
        Ok(self.len() > 0)
    }

    fn split_quoted(&mut self, line: Line, text: &str) -> Result<(), ReadError> {
        if text.matches('"').count() % 2 == 1 {
            return Err(line.error("a quote is not closed; a field cannot span lines"));
        }
        let text = if self.separator == Separator::Blanks {
            text.replace('\t', " ")
        } else {
            text.to_owned()
        } + "\n";
        let (mut rest, mut field) = (text.as_bytes(), vec![0; text.len()]);
        self.parser.reset();
        loop {
            // The parser would take a quote after a blank for an ordinary character.
            rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
            let (result, read, written) = self.parser.read_field(rest, &mut field);
            rest = &rest[read..];
            self.push(&String::from_utf8_lossy(&field[..written]));
            match result {
                ReadFieldResult::Field { record_end: false } => {}
                ReadFieldResult::Field { record_end: true } => return Ok(()),
                _ => return Err(line.error("a quote is not closed; a field cannot span lines")),
            }
        }
    }

    fn push(&mut self, field: &str) {
        self.text += field.trim();
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Empty past the last one.
    pub fn field(&self, index: usize) -> &str {
        let Some(&end) = self.ends.get(index) else { return "" };
        &self.text[index.checked_sub(1).map_or(0, |before| self.ends[before])..end]
    }

    pub fn fields(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|index| self.field(index))
    }

    /// The first rows, for telling what the columns are. A bad line is left for the real reading.
    pub fn preview(&mut self, input: &mut Input) -> Result<Vec<Vec<String>>, ReadError> {
        let row = |line: Line| -> Option<Vec<String>> {
            self.split(line).unwrap_or(false).then(|| self.fields().map(str::to_owned).collect())
        };
        Ok(input.preview()?.filter_map(row).take(5000).collect())
    }
}

/// Whether a cell is one of the headings in `words`. Case does not matter, nor a unit in brackets, a
/// number, or a last word such as `id`: `Source ID`, `node_2` and `Cost (EUR)` are headings, and
/// `Set A` and `start_time` are not.
pub(crate) fn is_heading(cell: &str, words: &str) -> bool {
    let before_unit = cell.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let parts: Vec<&str> = before_unit
        .split(|character: char| !character.is_alphabetic())
        .filter(|part| !part.is_empty())
        .collect();
    matches!(parts[..], [word] | [word, "id" | "name" | "node" | "vertex"] if words.split(' ').any(|known| known == word))
}
