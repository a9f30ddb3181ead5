//! Sets in a table: a name, perhaps a cost, and elements in each row.

use super::Problem;
use super::collector::Collector;
use super::lines::Lister;
use crate::input::{
    Input, ReadError, ReadErrorKind, Separator, Table, is_heading, is_number, quoted,
};

const NAME_HEADINGS: &str = "set sets name subset";
const COST_HEADINGS: &str = "cost costs weight price";
const LIST_HEADINGS: &str = "elements members items covers";
const ELEMENT_HEADINGS: &str = "element member item";
const FLAGS: [&str; 10] = ["", "0", "1", "x", "y", "n", "yes", "no", "true", "false"];

type Row = Vec<String>;

/// What the columns hold.
#[derive(Default)]
struct Layout {
    /// Rows of title and heading.
    skipped_rows: usize,
    name: usize,
    cost: Option<usize>,
    /// The columns, besides those two, that hold no elements.
    ignored: Vec<usize>,
    /// Whether one cell lists all of a set's elements.
    is_listed: bool,
}

fn unclear(message: &str) -> ReadError {
    ReadError::new(ReadErrorKind::Syntax, None, message)
}

fn has_numbers(rows: &[Row], column: usize) -> bool {
    rows.iter().all(|row| row.get(column).is_some_and(|cell| is_number(cell)))
}

impl Layout {
    fn of(rows: &[Row], input: &mut Input) -> Result<Self, ReadError> {
        let titles = rows
            .iter()
            .take_while(|row| row.iter().filter(|cell| !cell.is_empty()).count() < 2)
            .count();
        let (first, rest) = rows[titles..]
            .split_first()
            .ok_or_else(|| unclear("no row has both a set's name and an element"))?;
        let (layout, header_rows) = match Self::by_header(first, rest, input)? {
            Some(layout) => (layout, 1),
            None => (Self::by_content(&rows[titles..], input)?, 0),
        };
        Ok(Self { skipped_rows: titles + header_rows, ..layout })
    }

    /// `None` if `header` is none.
    fn by_header(header: &Row, body: &[Row], input: &mut Input) -> Result<Option<Self>, ReadError> {
        // `set1` and `item2` are as likely to be data.
        let is_bare = |cell: &String| -> bool {
            !cell.contains(|character: char| character.is_ascii_digit())
        };
        let column = |words: &str| -> Option<usize> {
            header.iter().position(|cell| is_heading(cell, words) && is_bare(cell))
        };
        let (name, cost, list) =
            (column(NAME_HEADINGS).or(column("id")), column(COST_HEADINGS), column(LIST_HEADINGS));
        let headings = [name, cost, list, column(ELEMENT_HEADINGS)].into_iter().flatten().count();
        if headings < 2
            && name != Some(0)
            && list.is_none()
            && !cost.is_some_and(|cost| has_numbers(body, cost))
        {
            return Ok(None);
        }
        if cost == Some(0) && name.is_none() {
            return Err(unclear("the first column is the cost, and none is headed `set`"));
        }

        let name = name.unwrap_or(0);
        let others = (0..header.len()).filter(|&column| column != name && Some(column) != cost);
        let is_for_elements = |&column: &usize| -> bool {
            [LIST_HEADINGS, ELEMENT_HEADINGS].iter().any(|words| is_heading(&header[column], words))
        };
        let (mut elements, mut ignored): (Vec<usize>, Vec<usize>) =
            others.partition(is_for_elements);
        if elements.is_empty() {
            (elements, ignored) =
                ignored.iter().partition(|&&column| column > name || !header[column].is_empty());
            let is_flag = |row: &Row, column: usize| -> bool {
                row.get(column).is_none_or(|cell| FLAGS.contains(&cell.to_lowercase().as_str()))
            };
            if elements.len() > 1
                && body.iter().all(|row| elements.iter().all(|&column| is_flag(row, column)))
            {
                return Err(unclear(MATRIX));
            }
            if cost.is_none() && elements.len() > 1 && has_numbers(body, elements[0]) {
                return Err(unclear(
                    "the second column could be costs or elements; head it `cost` or `element`",
                ));
            }
        }
        // An empty heading after the elements' is more of them.
        ignored.retain(|&column| {
            !header[column].is_empty() || elements.first().is_none_or(|&first| column < first)
        });
        if let Some(&column) = ignored.iter().find(|&&column| !header[column].is_empty()) {
            input.warn(
                None,
                format!("the column {} is not used", quoted(header[column].as_bytes())),
            );
        }
        let has_marks = |&column: &usize| -> bool {
            body.iter().any(|row| row.get(column).is_some_and(|cell| cell.contains([',', ';'])))
        };
        let is_one_cell = elements.len() == 1 && body.iter().all(|row| row.len() <= header.len());
        let is_listed = is_one_cell
            && (list.is_some() || (!is_for_elements(&elements[0]) && has_marks(&elements[0])));
        Ok(Some(Self { skipped_rows: 0, name, cost, ignored, is_listed }))
    }

    fn by_content(rows: &[Row], input: &mut Input) -> Result<Self, ReadError> {
        let (first, rest) = (&rows[0], &rows[1..]);
        let is_flags = |row: &Row| -> bool {
            row[1..].iter().all(|cell| FLAGS.contains(&cell.to_lowercase().as_str()))
        };
        if !rest.is_empty() && rest.iter().all(is_flags) && rest.iter().any(|row| row.len() > 3) {
            return Err(unclear(MATRIX));
        }
        if has_numbers(rows, 1) {
            if rows.iter().all(|row| row.len() < 3)
                || rows.iter().any(|row| row.iter().skip(2).any(|cell| is_number(cell)))
            {
                return Err(unclear(
                    "the second column could be costs or elements; add the header `set,cost,elements` or `set,elements`",
                ));
            }
            input.warn(
                None,
                "there is no header; the second column is all numbers, and is taken for the costs"
                    .to_owned(),
            );
            return Ok(Self { cost: Some(1), ..Self::default() });
        }
        if rest.len() > 1 && has_numbers(rest, 1) {
            return Err(unclear(
                "the first row looks like a header, with unknown names; use `set,cost,elements` or `set,elements`",
            ));
        }
        if !rest.is_empty()
            && first[1..].iter().all(|cell| !rest.iter().any(|row| row.contains(cell)))
        {
            input.warn(
                None,
                format!(
                    "the first row is taken for the set {}, and not for a header",
                    quoted(first[0].as_bytes())
                ),
            );
        }
        Ok(Self::default())
    }
}

const MATRIX: &str =
    "this looks like a matrix of marks or of 0s and 1s; list each set's elements by name instead";

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let mut table = Table::new(Separator::of(input)?);
    let Layout { mut skipped_rows, name, cost, ignored, is_listed } =
        Layout::of(&table.preview(input)?, input)?;
    let (mut collector, mut lister) = (Collector::default(), Lister::new());
    while let Some(line) = input.next_line()? {
        if !table.split(line)? {
            continue;
        }
        if let Some(fewer) = skipped_rows.checked_sub(1) {
            skipped_rows = fewer;
            continue;
        }
        let holds_elements = |column: usize| -> bool {
            column != name && Some(column) != cost && ignored.binary_search(&column).is_err()
        };
        let cells = table
            .fields()
            .enumerate()
            .filter(|&(column, _)| holds_elements(column))
            .map(|(_, cell)| cell);
        let (name, cost) = (table.field(name), cost.map(|column| table.field(column)));
        if is_listed {
            collector.add(
                line,
                name,
                cost,
                lister.elements(line, &cells.collect::<Vec<_>>().join(";"))?,
            )?;
        } else {
            collector.add(line, name, cost, cells)?;
        }
    }
    lister.warn_if_mixed(input);
    collector.finish(input, table.separator)
}
