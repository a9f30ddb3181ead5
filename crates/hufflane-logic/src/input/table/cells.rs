//! From lines to rows of cells, as spreadsheets and people write them.

use csv_core::ReadFieldResult;

use super::separator::is_remark;
use crate::input::error::ReadError;
use crate::input::line::{Line, Separator};
use crate::input::text::{Input, MAX_LINE_BYTES};

/// Cuts lines into fields, and holds those of the last row.
pub(crate) struct Table {
    pub separator: Separator,
    /// The line of the last row that was passed over before the data.
    pub header_line: Option<u64>,
    /// Built at the first quote, since building it takes longer than reading a small table.
    parser: Option<csv_core::Reader>,
    text: String,
    ends: Vec<usize>,
    /// Whether `#a #b` is a row, because other rows have such names.
    has_hashtags: bool,
    /// What the parser has made of the field that it is in.
    field: Vec<u8>,
    /// The line of a row whose quote is still open, and how many quotes that row has so far.
    open: Option<(u64, usize)>,
}

const NOT_CLOSED: &str = "a quote is not closed";

impl Table {
    pub fn new(separator: Separator) -> Self {
        Self {
            separator,
            header_line: None,
            parser: None,
            text: String::new(),
            ends: Vec::new(),
            has_hashtags: false,
            field: Vec::new(),
            open: None,
        }
    }

    /// Takes in a line, and says whether it ends a row with anything in it. Fields are trimmed, and
    /// empty ones at the end are dropped.
    pub fn split(&mut self, line: Line) -> Result<bool, ReadError> {
        let is_text = self.open.is_some() || !is_remark(line) || self.is_marked_row(line);
        self.take(line, if is_text { line.text()? } else { "" })
    }

    /// `#rust,#go` is a row of hashtags, and `#N/A,b` one with an error that must not vanish.
    fn is_marked_row(&self, line: Line) -> bool {
        match (self.separator, line.bytes) {
            (_, [_, next, ..]) if b" \t#%".contains(next) => false,
            (Separator::Byte(separator), [b'#' | b'%', _, rest @ ..]) => rest.contains(&separator),
            (Separator::Blanks, [b'#', _, ..]) => self.has_hashtags,
            _ => false,
        }
    }

    /// Cuts a part of a line, which must close its quotes.
    pub fn split_text(&mut self, line: Line, text: &str) -> Result<bool, ReadError> {
        let has_fields = self.take(line, text)?;
        self.finish().map(|()| has_fields)
    }

    /// For the end of the input.
    pub fn finish(&mut self) -> Result<(), ReadError> {
        self.open.take().map_or(Ok(()), |(line, _)| Err(ReadError::syntax(line, NOT_CLOSED)))
    }

    fn take(&mut self, line: Line, text: &str) -> Result<bool, ReadError> {
        if self.open.is_none() {
            self.text.clear();
            self.ends.clear();
        }
        let text = text.trim_end_matches('\x1A');
        match self.separator {
            _ if self.open.is_some() || text.contains('"') => self.take_quoted(line, text)?,
            Separator::Blanks => text.split_whitespace().for_each(|field| self.push(field)),
            Separator::Byte(byte) => {
                text.split(char::from(byte)).for_each(|field| self.push(field))
            }
        }
        while self.open.is_none() && self.len() > 0 && self.field(self.len() - 1).is_empty() {
            self.ends.pop();
        }
        Ok(self.open.is_none() && self.len() > 0)
    }

    fn take_quoted(&mut self, line: Line, text: &str) -> Result<(), ReadError> {
        let mut is_in_field = self.open.is_some();
        if !is_in_field {
            self.parser().reset();
            self.field.clear();
        }
        let (first_line, quotes) = self.open.take().unwrap_or((line.number, 0));
        let quotes = quotes + text.matches('"').count();
        let text = if self.separator == Separator::Blanks {
            text.replace('\t', " ")
        } else {
            text.to_owned()
        } + "\n";
        let (mut rest, mut out) = (text.as_bytes(), vec![0; text.len() + 1]);
        loop {
            if !std::mem::take(&mut is_in_field) {
                // The parser would take a quote after a blank for an ordinary character.
                rest = &rest[rest.iter().take_while(|&&byte| byte == b' ').count()..];
            }
            let (result, read, written) = self.parser().read_field(rest, &mut out);
            rest = &rest[read..];
            self.field.extend(&out[..written]);
            let ReadFieldResult::Field { record_end } = result else {
                self.open = Some((first_line, quotes));
                let is_too_long = self.text.len() + self.field.len() > MAX_LINE_BYTES;
                return if is_too_long { self.finish() } else { Ok(()) };
            };
            let field = std::mem::take(&mut self.field);
            self.push(&String::from_utf8_lossy(&field));
            // A stray quote would swallow the rows up to the next one.
            if record_end && first_line != line.number && quotes % 2 == 1 {
                return Err(ReadError::syntax(first_line, NOT_CLOSED));
            } else if record_end {
                return Ok(());
            }
        }
    }

    fn parser(&mut self) -> &mut csv_core::Reader {
        let delimiter = if let Separator::Byte(byte) = self.separator { byte } else { b' ' };
        self.parser
            .get_or_insert_with(|| csv_core::ReaderBuilder::new().delimiter(delimiter).build())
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

    /// The first rows, for telling what the columns are, and whether they are all. A bad line is
    /// left for the real reading.
    pub fn preview(&mut self, input: &mut Input) -> Result<(Vec<Vec<String>>, bool), ReadError> {
        const MOST_ROWS: usize = 5000;
        if self.separator == Separator::Blanks && has_hashtags(input.preview()?) {
            self.has_hashtags = true;
            let message = "lines such as `#a b` are taken for rows; a comment starts with `# `";
            input.warn(None, message.to_owned());
        }
        let row = |line: Line| -> Option<Vec<String>> {
            self.split(line).unwrap_or(false).then(|| self.fields().map(str::to_owned).collect())
        };
        let rows: Vec<_> = input.preview()?.filter_map(row).take(MOST_ROWS).collect();
        self.open = None;
        let is_whole = input.is_exhausted && rows.len() < MOST_ROWS;
        Ok((rows, is_whole))
    }
}

/// Whether a name such as `#go` starts a line, and stands second in another.
fn has_hashtags<'a>(mut lines: impl Iterator<Item = Line<'a>> + Clone) -> bool {
    let tag = |line: Line<'a>, place: usize| -> Option<&'a [u8]> {
        line.words().nth(place).filter(|word| matches!(word, [b'#', next, ..] if *next != b'#'))
    };
    let is_comment = |line: Line| -> bool { matches!(line.words().next(), Some(b"#" | b"%")) };
    lines.clone().any(|line| tag(line, 0).is_some())
        && lines.any(|line| !is_comment(line) && tag(line, 1).is_some())
}
