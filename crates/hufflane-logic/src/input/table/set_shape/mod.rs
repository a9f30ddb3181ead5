//! Which columns of a table of sets hold the name, the cost and the elements.

mod lists;
mod matrix;

use super::Role;
use super::headings::{self, is_heading};
use super::marks::{self, Marks};
use super::sample::{Row, Sample, cell};
use crate::input::{ReadError, is_number, quoted};

const NAME_THE_ROLES: &str = "Name the roles, with --columns set=COLUMN,cost=COLUMN,elements=COLUMN \
    (`elements` may come again), and add --header if the first row is one.";

pub(crate) struct Shape {
    pub name: usize,
    pub cost: Option<usize>,
    pub members: Members,
}

/// How a row gives its elements.
pub(crate) enum Members {
    /// One in each of these columns, and in each from `rest` on.
    Cells { columns: Vec<usize>, rest: usize },
    /// As a list in each of these columns.
    Listed(Vec<usize>),
    /// By a mark in the element's column, in a row of at most `width` cells.
    Marked { elements: Vec<(usize, String)>, marks: Marks, width: usize },
}

impl Shape {
    pub fn of(sample: &mut Sample) -> Result<Self, ReadError> {
        let is_title = |row: &&Row| row.iter().filter(|cell| !cell.is_empty()).count() < 2;
        sample.skip_titles(sample.rows.iter().take_while(is_title).count());
        if sample.rows.is_empty() {
            let problem = "no row has both a set's name and an element";
            return Err(sample.doubt(problem, "If the cells are cut wrongly, use --delimiter."));
        }
        sample.has_header = sample.stated_header().map_or_else(|| has_header(sample), Ok)?;
        sample.check_stated(&[Role::Set, Role::Cost, Role::Elements], "sets")?;

        let mut free = sample.unstated();
        let headed = |words: &str| {
            free.iter().copied().find(|&at| is_bare_heading(sample.heading(at), words))
        };
        let name = sample.stated(Role::Set).next().or(headed(headings::SET)).or(headed("id"));
        let mut cost = sample.stated(Role::Cost).next().or(headed(headings::COST));
        let is_index = sample.has_header
            && sample.heading(0).is_empty()
            && sample.cells(0).enumerate().all(|(at, index)| index == at.to_string())
            && sample.cells(1).all(|cell| {
                !is_number(cell) && !marks::is_known(cell) && !cell.contains([',', ';', '|'])
            })
            && free.len() > 2 + usize::from(cost.is_some())
            && !sample.has_repeats(1);
        let first = usize::from(is_index);
        let name =
            name.or(Some(first).filter(|first| cost != Some(*first) && free.contains(first)));
        let name = name
            .ok_or_else(|| sample.doubt("no column is known to name the sets", NAME_THE_ROLES))?;
        free.retain(|&at| {
            at != name && Some(at) != cost && (at > name || !sample.heading(at).is_empty())
        });

        sample.note_role(Role::Set, name);
        let members = match matrix::of(sample, name, cost, &free)? {
            Some(members) => members,
            None => lists::of(sample, name, &mut cost, free)?,
        };
        cost.into_iter().for_each(|column| sample.note_role(Role::Cost, column));
        let title = |&column: &usize| sample.title(column);
        let reading = match &members {
            Members::Marked { marks, .. } => {
                format!("a column for each element, where {} is yes", marks.yes)
            }
            Members::Listed(columns) => {
                format!("elements={}", Vec::from_iter(columns.iter().map(title)).join("+"))
            }
            Members::Cells { columns, .. } => match columns.first() {
                Some(first) => format!("one element a cell, from {}", title(first)),
                None => "one element a cell".to_owned(),
            },
        };
        sample.note(reading);
        Ok(Self { name, cost, members })
    }
}

/// `set1` and `item2` are as likely to be data.
fn is_bare_heading(cell: &str, words: &str) -> bool {
    is_heading(cell, words) && !cell.contains(|character: char| character.is_ascii_digit())
}

fn are_numbers(rows: &[Row], column: usize) -> bool {
    rows.iter().all(|row| is_number(cell(row, column)))
}

fn has_header(sample: &mut Sample) -> Result<bool, ReadError> {
    let (first, rest) = (sample.first(), sample.after_first());
    let column = |words: &str| first.iter().position(|cell| is_bare_heading(cell, words));
    let (name, cost, list) =
        (column(headings::SET).or(column("id")), column(headings::COST), column(headings::LIST));
    let known = [name, cost, list, column(headings::ELEMENT)].into_iter().flatten().count();
    if known > 1
        || name == Some(0)
        || list.is_some()
        || cost.is_some_and(|cost| are_numbers(rest, cost))
    {
        return Ok(true);
    }
    let is_marks = |row: &Row| {
        (0..row.len()).all(|at| Some(at) == name || row[at].is_empty() || marks::is_known(&row[at]))
    };
    let is_named_matrix = name.is_some() && !rest.is_empty() && rest.iter().all(is_marks);
    if is_named_matrix || matrix::is_under_headings(first, rest) {
        return Ok(true);
    }
    if rest.len() > 1 && are_numbers(rest, 1) && !is_number(&first[1]) {
        if sample.is_stated(&[Role::Cost]) {
            return Ok(true);
        }
        return Err(
            sample.doubt("the first row looks like a header, with unknown names", NAME_THE_ROLES)
        );
    }
    let is_unlike = first[1..].iter().all(|cell| !rest.iter().any(|row| row.contains(cell)));
    if !rest.is_empty() && is_unlike && !is_number(&first[1]) {
        let name = quoted(first[0].as_bytes());
        sample.warn(format!("the first row is taken for the set {name}; --header says otherwise"));
    }
    Ok(false)
}
