//! The first rows of a table, and the questions that a shape is told by.

use std::collections::HashSet;

use super::headings::is_heading;
use super::{Column, Role, Separator, Table, TableOptions};
use crate::input::{Input, ReadError, ReadErrorKind, Warning, is_number, quoted};

pub(super) type Row = Vec<String>;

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
    pub fn new((rows, is_whole): (Vec<Row>, bool), input: &Input) -> Self {
        let options = input.table_options().clone();
        Self {
            rows,
            titles: 0,
            is_whole,
            has_header: false,
            is_lenient: false,
            options,
            extension: input.extension().to_owned(),
            warnings: Vec::new(),
            roles: Vec::new(),
        }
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

    pub(super) fn warn(&mut self, message: String) {
        self.warnings.push(Warning { line: None, message });
    }

    pub(super) fn warn_of_unused(&mut self, columns: &[usize]) {
        let headings = columns
            .iter()
            .map(|&column| self.heading(column))
            .filter(|heading| !heading.is_empty());
        let names: Vec<String> =
            headings.take(10).map(|heading| quoted(heading.as_bytes())).collect();
        if !names.is_empty() {
            self.warn(format!(
                "the column {} is not used; <<column>> gives it a role",
                names.join(" or ")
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

    pub(super) fn is_headed(&self, column: usize, words: &str) -> bool {
        is_heading(self.heading(column), words)
    }

    /// The cells of a column that are not empty.
    pub fn cells(&self, column: usize) -> impl Iterator<Item = &str> {
        self.body().iter().map(move |row| cell(row, column)).filter(|cell| !cell.is_empty())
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
        let is_named = |(_, column): &(Role, Column)| matches!(column, Column::Heading(_));
        self.options.header.or(self.options.columns.iter().any(is_named).then_some(true))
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
                return Err(self.doubt(&problem, &format!("Its roles are {names}.")));
            }
            let is_single = *role != Role::Elements;
            if seen.iter().any(|&(other, at)| at == place || (is_single && other == role)) {
                let problem = format!("the role {}, or its column, is given twice", role.name());
                return Err(self.doubt(&problem, "Name each once in <<column>>."));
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
            Column::Number(number) => format!("there is no column {number}"),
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
        Err(self.doubt(&problem, "<<column>> takes a heading, or a number from 1."))
    }

    /// A refusal that shows the columns.
    pub(super) fn doubt(&self, problem: &str, way_out: &str) -> ReadError {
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
        ReadError::new(ReadErrorKind::Ambiguous, None, format!("{message}\n{way_out}"))
    }
}
