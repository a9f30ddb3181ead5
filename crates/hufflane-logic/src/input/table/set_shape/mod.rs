//! Which columns of a table of sets hold the name, the cost and the elements.

mod lists;
mod matrix;
mod members;

use std::collections::{HashMap, HashSet};

use super::headings::{self, is_heading};
use super::marks;
use super::sample::{Row, Sample, cell};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Setting, message};
use crate::input::options::{Column, Role};
pub(crate) use members::Members;
use members::{are_numbers, name_the_roles};

pub(crate) struct Shape {
    pub name: usize,
    pub cost: Option<usize>,
    pub members: Members,
    /// Whether the rows are about elements, so that `name` names one, and the `members` are sets.
    pub is_transposed: bool,
}

impl Shape {
    pub fn of(sample: &mut Sample) -> Result<Self, ReadError> {
        let is_title = |row: &&Row| row.iter().filter(|cell| !cell.is_empty()).count() < 2;
        sample.skip_titles(sample.rows.iter().take_while(is_title).count());
        if sample.rows.is_empty() {
            let problem = "no row has both a set's name and an element";
            return Err(sample.doubt(
                problem,
                message!("If the cells are cut wrongly, use ", Setting::Delimiter(None), "."),
            ));
        }
        if is_gmt(sample) {
            sample.note("GMT, whose second column describes the set");
            let members = Members::Cells { columns: Vec::new(), rest: 2 };
            return Ok(Self {
                name: 0,
                cost: None,
                members,
                is_transposed: sample.options.is_transposed,
            });
        }
        sample.check_second_row(roles_by_headings)?;
        matrix::check_header_is_one_row(sample)?;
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
            .ok_or_else(|| sample.doubt("no column is known to name the sets", name_the_roles()))?;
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
        // Headings that put the sets after their elements have turned the table already.
        let first_member = members.columns().into_iter().min().unwrap_or(usize::MAX);
        let is_turned =
            first_member < name && is_set_column(sample, name) && sample.options.columns.is_empty();
        let shape =
            Self { name, cost, members, is_transposed: sample.options.is_transposed && !is_turned };
        if shape.is_transposed {
            sample.note("transposed");
        } else if shape.rests_on_position(sample) {
            let title = quoted(sample.title(name).as_bytes());
            let setting = Setting::Columns(vec![(Role::Set, Some(Column::Number(name + 1)))]);
            sample.warn(message!(
                "nothing but the layout says that the column {title} names the sets; ",
                Setting::Transpose,
                " says that it names the elements, and ",
                setting,
                " confirms it"
            ));
        }
        Ok(shape)
    }

    /// Whether neither the user, a heading nor a cost shows that the rows are the sets.
    fn rests_on_position(&self, sample: &Sample) -> bool {
        let is_for_elements = |column: usize| {
            [headings::LIST, headings::ELEMENT, headings::NEED]
                .iter()
                .any(|words| sample.is_headed(column, words))
        };
        let are_headed = !matches!(self.members, Members::Marked { .. })
            && self.members.columns().into_iter().any(is_for_elements);
        !(are_headed
            || self.cost.is_some()
            || is_set_column(sample, self.name)
            || sample.is_stated(&[Role::Set, Role::Elements])
            || sample.options.universe.is_some())
    }
}

/// A heading such as `name` says nothing, since an element has one too.
fn is_set_column(sample: &Sample, column: usize) -> bool {
    sample.is_headed(column, headings::HOLDER)
        || (sample.is_headed(column, headings::SET)
            && !sample.is_headed(column, headings::ELEMENT_NAME))
}

fn roles_by_headings(row: &Row) -> Vec<(Role, usize)> {
    let roles: [(Role, &[&str]); 3] = [
        (Role::Set, &[headings::SET, headings::HOLDER]),
        (Role::Cost, &[headings::COST]),
        (Role::Elements, &[headings::LIST, headings::ELEMENT, headings::NEED]),
    ];
    let column = |lists: &[&str]| {
        row.iter().position(|cell| lists.iter().any(|words| is_bare_heading(cell, words)))
    };
    let found =
        Vec::from_iter(roles.into_iter().filter_map(|(role, lists)| Some((role, column(lists)?))));
    // A set may well have the elements `cost` and `items`, but is then not called `name`.
    if found.first().is_some_and(|first| first.0 == Role::Set) { found } else { Vec::new() }
}

/// Gene sets: a name, a description or a link, and the members.
fn is_gmt(sample: &Sample) -> bool {
    let is_link = |cell: &str| cell.starts_with("http://") || cell.starts_with("https://");
    let is_described = |row: &Row| is_link(cell(row, 1)) || cell(row, 1).eq_ignore_ascii_case("na");
    let has_members = |row: &Row| row.len() > 2 && !is_link(&row[2]);
    let looks_so = sample.rows.iter().all(|row| is_described(row) && has_members(row));
    !sample.options.is_for_table() && (sample.extension == "gmt" || looks_so)
}

/// Whether the first row's cells never come again, and are either words for headings or stand above
/// columns whose other cells do.
fn stands_apart(sample: &Sample) -> bool {
    /// Among fewer rows, the first is often the only one with a rare element by chance.
    const FEWEST_FOR_ELEMENTS_ALONE: usize = 10;
    let (first, rest) = (sample.first(), sample.after_first());
    let parts = |text: &'_ str| {
        Vec::from_iter(text.split([',', ';', '|']).map(|part| part.trim().to_owned()))
    };
    let later: HashSet<String> = rest.iter().flatten().flat_map(|cell| parts(cell)).collect();
    let is_new = |cell: &String| {
        !is_number(cell) && !later.contains(cell) && !cell.contains([',', ';', '|'])
    };
    let has_repeats = |column: usize| {
        let mut seen = HashSet::new();
        rest.iter().map(|row| cell(row, column)).any(|cell| !cell.is_empty() && !seen.insert(cell))
    };
    let is_word = |(column, cell): (usize, &String)| {
        let words = if column == 0 { headings::HOLDER } else { headings::NEED };
        is_bare_heading(cell, words)
            || ["_id", " id", "_name"].iter().any(|end| cell.to_lowercase().ends_with(end))
    };
    let are_words = first.iter().enumerate().any(is_word)
        || (is_bare_heading(&first[0], headings::SOURCE)
            && is_bare_heading(&first[1], headings::TARGET));
    let is_capital = |cell: &str| cell.starts_with(char::is_uppercase);
    let are_capitals = first.iter().all(|cell| is_capital(cell))
        && !rest.iter().flatten().any(|cell| is_capital(cell));
    let only_recur = |column: usize| {
        let mut counts = HashMap::<&str, u32>::new();
        rest.iter().for_each(|row| *counts.entry(cell(row, column)).or_default() += 1);
        counts.values().all(|&count| count > 1)
    };
    let has_common_elements = (are_capitals || rest.len() >= FEWEST_FOR_ELEMENTS_ALONE)
        && (1..first.len()).all(only_recur);
    // `s1,e1` above `s2,e2` is of a kind with it.
    let stem = |cell: &'_ str| cell.trim_end_matches(|c: char| c.is_ascii_digit()).to_owned();
    let is_of_a_kind =
        stem(&first[0]) != first[0] && rest.iter().any(|row| stem(&row[0]) == stem(&first[0]));
    !rest.is_empty()
        && first.iter().all(is_new)
        && !is_of_a_kind
        && (are_words || has_common_elements || (0..first.len()).all(has_repeats))
}

/// `set1` and `item2` are as likely to be data.
fn is_bare_heading(cell: &str, words: &str) -> bool {
    is_heading(cell, words) && !cell.contains(|character: char| character.is_ascii_digit())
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
    if is_named_matrix || matrix::is_under_headings(sample) {
        return Ok(true);
    }
    if stands_apart(sample) && !are_numbers(rest, 1) {
        let name = quoted(first[0].as_bytes());
        sample.warn(message!(
            "the first row, from {name}, is taken for a header; ",
            Setting::Header(false),
            " says that it is a set"
        ));
        return Ok(true);
    }
    if rest.len() > 1 && are_numbers(rest, 1) && !is_number(&first[1]) {
        if sample.is_stated(&[Role::Cost]) {
            return Ok(true);
        }
        return Err(
            sample.doubt("the first row looks like a header, with unknown names", name_the_roles())
        );
    }
    let is_unlike = first[1..].iter().all(|cell| !rest.iter().any(|row| row.contains(cell)));
    if is_unlike && !is_number(&first[1]) {
        let name = quoted(first[0].as_bytes());
        sample.warn(message!(
            "the first row is taken for the set {name}; ",
            Setting::Header(true),
            " says otherwise"
        ));
    }
    Ok(false)
}
