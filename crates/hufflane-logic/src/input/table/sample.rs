//! The first rows of a table, and the questions that a shape is told by.

use std::collections::HashSet;

use super::cells::Table;
use super::headings::{COST, is_heading, is_total};
use crate::input::decimals::is_number;
use crate::input::error::{ReadError, ReadErrorKind, Warning};
use crate::input::line::{Separator, quoted};
use crate::input::message::{Message, Setting, message};
use crate::input::options::{Column, Role, TableOptions};
use crate::input::text::Input;

pub(super) type Row = Vec<String>;

/// The most rows that are looked past for a header.
pub(super) const MOST_TITLES: usize = 5;

#[derive(Clone)]
pub(crate) struct Sample {
    /// From the first row after any titles.
    pub(super) rows: Vec<Row>,
    titles: usize,
    /// Whether the table has no further rows.
    pub(super) is_whole: bool,
    pub(super) has_header: bool,
    /// Whether a doubt about the weights is no reason to stop.
    pub is_lenient: bool,
    is_of_weights: bool,
    pub(super) options: TableOptions,
    pub(super) extension: String,
    warnings: Vec<Warning>,
    /// The roles as they were given out, for the line that says how the table was read.
    roles: Vec<String>,
}

/// Empty past the end of the row.
pub(super) fn cell(row: &Row, column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

impl Sample {
    pub fn new(preview: (Vec<Row>, bool), input: &Input) -> Self {
        Self::with_options(preview, input, input.table_options().clone())
    }

    /// For a table of weights. The other settings are for the table of the problem, which may be the same file.
    pub fn of_weights(preview: (Vec<Row>, bool), input: &Input) -> Self {
        let options = TableOptions {
            columns: input.table_options().weight_columns.clone(),
            ..TableOptions::new()
        };
        Self { is_of_weights: true, ..Self::with_options(preview, input, options) }
    }

    fn with_options(
        (rows, is_whole): (Vec<Row>, bool),
        input: &Input,
        options: TableOptions,
    ) -> Self {
        let mut sample = Self {
            rows,
            titles: 0,
            is_whole,
            has_header: false,
            is_lenient: false,
            is_of_weights: false,
            options,
            extension: input.extension().to_owned(),
            warnings: Vec::new(),
            roles: Vec::new(),
        };
        sample.skip_to_stated_headings();
        sample
    }

    /// The headings that the user named show which row is the header.
    fn skip_to_stated_headings(&mut self) {
        let has_all = |row: &Row| {
            self.options.columns.iter().all(|(_, column)| match column {
                Column::Heading(name) => {
                    row.iter().any(|cell| cell.to_lowercase() == name.to_lowercase())
                }
                Column::Number(_) => true,
            })
        };
        self.skip_titles(self.rows.iter().take(MOST_TITLES + 1).position(has_all).unwrap_or(0));
    }

    /// Refuses a second row that gives some columns these `roles` by its headings, since one of the first two would be taken for data.
    pub(super) fn check_second_row(
        &self,
        roles: impl Fn(&Row) -> Vec<(Role, usize)>,
    ) -> Result<(), ReadError> {
        let is_settled = self.options.header == Some(false) || self.names_a_heading();
        let Some(second) =
            self.rows.get(1).filter(|row| !is_settled && !row.iter().any(|cell| is_number(cell)))
        else {
            return Ok(());
        };
        let columns = Vec::from_iter(
            roles(second)
                .into_iter()
                .map(|(role, at)| (role, Some(Column::Heading(second[at].clone())))),
        );
        if columns.len() < 2 || self.rows[0] == *second {
            return Ok(());
        }
        let way_out = message!(
            "If it is the header, name its headings, with ",
            Setting::Columns(columns),
            ". If no row is a header, use ",
            Setting::Header(false),
            "."
        );
        Err(self.doubt("the second row looks like a header", way_out))
    }

    /// Starts on a table, at whatever separator it has.
    pub fn open(input: &mut Input) -> Result<(Table, Self), ReadError> {
        let mut table = Table::new(Separator::of(input)?);
        let sample = Self::new(table.preview(input)?, input);
        Ok((table, sample))
    }

    /// For a format whose headings are no matter of evidence.
    pub fn with_header(mut self) -> Self {
        self.options.header = Some(true);
        self
    }

    /// How many rows stand before the data.
    pub fn skipped_rows(&self) -> usize {
        self.titles + usize::from(self.has_header)
    }

    /// Hands over the warnings, and says how the table was read, after `counts`.
    pub fn report(self, input: &mut Input, counts: String) {
        input.warnings.splice(..0, self.warnings);
        input.describe(format!("{counts}: {}", self.roles.join(", ")));
    }

    pub(super) fn skip_titles(&mut self, count: usize) {
        self.titles += self.rows.drain(..count).count();
    }

    pub(super) fn warn(&mut self, message: impl Into<Message>) {
        self.warnings.push(Warning { line: None, message: message.into() });
    }

    pub(super) fn warn_of_unused(&mut self, columns: &[usize]) {
        let headings = columns
            .iter()
            .map(|&column| self.heading(column))
            .filter(|heading| !heading.is_empty());
        let names: Vec<String> =
            headings.take(10).map(|heading| quoted(heading.as_bytes())).collect();
        if !names.is_empty() {
            let names = names.join(" or ");
            self.warn(message!(
                "the column {names} is not used; ",
                Setting::columns_for([]),
                " gives it a role"
            ));
        }
    }

    pub fn note(&mut self, remark: impl Into<String>) {
        self.roles.push(remark.into());
    }

    pub(super) fn note_role(&mut self, role: Role, column: usize) {
        self.note(format!("{}={}", role.name(), self.title(column)));
    }

    pub(super) fn first(&self) -> &[String] {
        self.rows.first().map_or(&[], Vec::as_slice)
    }

    pub(super) fn after_first(&self) -> &[Row] {
        self.rows.get(1..).unwrap_or_default()
    }

    pub(super) fn body(&self) -> &[Row] {
        if self.has_header { self.after_first() } else { &self.rows }
    }

    pub(super) fn heading(&self, column: usize) -> &str {
        self.rows.first().filter(|_| self.has_header).map_or("", |row| cell(row, column))
    }

    /// What a user would call a column.
    pub(super) fn title(&self, column: usize) -> String {
        match self.heading(column) {
            heading if heading.is_empty() || is_number(heading) => (column + 1).to_string(),
            heading => heading.to_owned(),
        }
    }

    /// How a user would point at a column. A comma would end a heading in a list of them.
    pub(super) fn pointer(&self, column: usize) -> Column {
        match self.heading(column) {
            heading if heading.is_empty() || is_number(heading) || heading.contains(',') => {
                Column::Number(column + 1)
            }
            heading => Column::Heading(heading.to_owned()),
        }
    }

    pub(super) fn is_headed(&self, column: usize, words: &str) -> bool {
        is_heading(self.heading(column), words)
    }

    /// The cells of a column that are not empty.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body().iter().map(move |row| cell(row, column)).filter(|cell| !cell.is_empty())
    }

    /// Whether the row of this name in a matrix holds no marks: it has totals, or the costs of sets that are columns.
    pub fn is_aside(&self, name: &str) -> bool {
        is_total(name) || (self.options.is_transposed && is_heading(name, COST))
    }

    pub(super) fn has_numbers(&self, column: usize) -> bool {
        self.cells(column).any(is_number)
    }

    pub fn has_repeats(&self, column: usize) -> bool {
        let mut seen = HashSet::new();
        self.cells(column).any(|cell| !seen.insert(cell))
    }

    /// Whether some value stands in both columns.
    pub(super) fn share(&self, a: usize, b: usize) -> bool {
        let values: HashSet<&str> = self.cells(a).collect();
        self.cells(b).any(|cell| values.contains(cell))
    }

    /// What the user said of a header, or implied by naming a heading.
    pub(super) fn stated_header(&self) -> Option<bool> {
        self.options.header.or(self.names_a_heading().then_some(true))
    }

    fn names_a_heading(&self) -> bool {
        self.options.columns.iter().any(|(_, column)| matches!(column, Column::Heading(_)))
    }

    /// The setting that gives this table's columns their roles.
    fn setting(&self, columns: Vec<(Role, Option<Column>)>) -> Setting {
        if self.is_of_weights { Setting::WeightColumns(columns) } else { Setting::Columns(columns) }
    }

    pub(super) fn is_stated(&self, roles: &[Role]) -> bool {
        self.options.columns.iter().any(|(role, _)| roles.contains(role))
    }

    /// Refuses a stated role that is not among `roles`, and a column or role that is stated twice.
    pub(super) fn check_stated(&self, roles: &[Role], table_of: &str) -> Result<(), ReadError> {
        let mut seen = Vec::new();
        for (role, column) in &self.options.columns {
            let place = self.find(column)?;
            if !roles.contains(role) {
                let names = roles.iter().map(|role| role.name()).collect::<Vec<_>>().join(", ");
                let problem = format!("a table of {table_of} has no role {}", role.name());
                return Err(self.doubt(&problem, format!("Its roles are {names}.")));
            }
            let is_single = *role != Role::Elements;
            if seen.iter().any(|&(other, at)| at == place || (is_single && other == role)) {
                let problem = format!("the role {}, or its column, is given twice", role.name());
                return Err(self.doubt(
                    &problem,
                    message!("Name each once in ", self.setting(Vec::new()), "."),
                ));
            }
            seen.push((role, place));
        }
        Ok(())
    }

    /// The columns that the user gave `role`. `check_stated` has refused any that are not there.
    pub(super) fn stated(&self, role: Role) -> impl Iterator<Item = usize> {
        let of_role = self.options.columns.iter().filter(move |stated| stated.0 == role);
        of_role.filter_map(|(_, column)| self.find(column).ok())
    }

    /// The columns of the first row to which the user gave no role.
    pub(super) fn unstated(&self) -> Vec<usize> {
        let taken: Vec<usize> = Role::ALL.iter().flat_map(|role| self.stated(role.1)).collect();
        (0..self.first().len()).filter(|column| !taken.contains(column)).collect()
    }

    fn find(&self, column: &Column) -> Result<usize, ReadError> {
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let headed = |is_same: &dyn Fn(&str) -> bool| -> Vec<usize> {
            (0..width).filter(|&column| is_same(self.heading(column))).collect()
        };
        let problem = match column {
            Column::Number(number) if (1..=width).contains(number) => return Ok(number - 1),
            // A heading can be a number too, such as a year.
            Column::Number(number) => match headed(&|heading| heading == number.to_string())[..] {
                [only] => return Ok(only),
                _ => format!("there is no column {number}"),
            },
            Column::Heading(name) => {
                let mut found = headed(&|heading| heading == name);
                if found.is_empty() {
                    found = headed(&|heading| heading.to_lowercase() == name.to_lowercase());
                }
                match found[..] {
                    [only] => return Ok(only),
                    [] => format!("no column is headed {}", quoted(name.as_bytes())),
                    _ => format!("several columns are headed {}", quoted(name.as_bytes())),
                }
            }
        };
        Err(self.doubt(
            &problem,
            message!(self.setting(Vec::new()), " takes a heading, or a number from 1."),
        ))
    }

    /// A refusal that shows the columns.
    pub(super) fn doubt(&self, problem: &str, way_out: impl Into<Message>) -> ReadError {
        const MOST_SHOWN: usize = 12;
        let width = self.first().len();
        let mut message = problem.to_owned();
        for column in 0..width.min(MOST_SHOWN) {
            let cells = self.rows.iter().take(4).map(|row| quoted(cell(row, column).as_bytes()));
            message += &format!("\n  column {}: {}", column + 1, Vec::from_iter(cells).join(", "));
        }
        if width > MOST_SHOWN {
            message += &format!("\n  and {} more", width - MOST_SHOWN);
        }
        ReadError::new(ReadErrorKind::Ambiguous, None, Message::from(message + "\n").and(way_out))
    }
}
