//! Telling a membership matrix from lists of elements.

use std::collections::HashSet;

use super::members::{Members, name_the_roles};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Setting, message};
use crate::input::options::Role;
use crate::input::table::headings::{self, is_heading};
use crate::input::table::marks::{self, Marks};
use crate::input::table::sample::{Row, Sample, cell};

/// Whether `first` holds no marks, above rows that do.
pub(super) fn is_under_headings(sample: &Sample) -> bool {
    let (first, rest) = (sample.first(), sample.after_first());
    let rows = rest.iter().filter(|row| !sample.is_aside(&row[0]));
    let cells = rows.flat_map(|row| (1..first.len()).map(|column| cell(row, column)));
    first.len() > 2
        && rest.len() > 1
        && Marks::of(cells)
            .is_some_and(|marks| first[1..].iter().any(|cell| marks.is_yes(cell).is_none()))
        && rest.iter().any(|row| row.len() > 2)
}

/// Refuses two rows of words above rows of marks, which would otherwise all be read as lists.
pub(super) fn check_header_is_one_row(sample: &Sample) -> Result<(), ReadError> {
    let Some(([first, second], body)) = sample.rows.split_first_chunk() else { return Ok(()) };
    let is_mark = |cell: &String| cell.is_empty() || marks::is_known(cell);
    let has_words =
        |row: &Row| !row[1..].iter().all(is_mark) && !row[1..].iter().any(|cell| is_number(cell));
    // A list has no gap, and no element twice.
    let is_no_list = |row: &Row| {
        let filled = row.iter().rposition(|cell| !cell.is_empty()).unwrap_or(0);
        (1..filled).any(|at| row[at].is_empty() || row[at + 1..].contains(&row[at]))
    };
    let is_stacked = has_words(first)
        && has_words(second)
        && second[1..].iter().filter(|cell| !is_mark(cell)).count() > 1
        && body.iter().all(|row| row.iter().skip(1).all(is_mark))
        && body.iter().any(is_no_list);
    if !is_stacked || sample.stated_header() == Some(false) || sample.is_stated(&[Role::Elements]) {
        return Ok(());
    }
    let way_out =
        message!("Keep one of the two. If no row is a header, use ", Setting::Header(false), ".");
    Err(sample.doubt("the header seems to have two rows", way_out))
}

/// `free` are the columns with no role so far.
pub(super) fn of(
    sample: &mut Sample,
    name: usize,
    cost: Option<usize>,
    free: &[usize],
) -> Result<Option<Members>, ReadError> {
    let stated: Vec<usize> = sample.stated(Role::Elements).collect();
    let widest = sample.rows.iter().map(Vec::len).max().unwrap_or(0);
    let width = if sample.has_header { sample.first().len() } else { widest };
    let mut columns = if stated.is_empty() {
        free.iter().copied().chain(sample.first().len()..width).collect()
    } else {
        stated.clone()
    };
    let is_for_names = |&at: &usize| {
        sample.is_headed(at, headings::LIST) || sample.is_headed(at, headings::ELEMENT)
    };
    let rows: Vec<&Row> =
        sample.body().iter().filter(|row| !sample.is_aside(cell(row, name))).collect();
    let values = |column: usize| rows.iter().map(move |row| cell(row, column));
    let has_marks =
        |&column: &usize| values(column).all(|cell| cell.is_empty() || marks::is_known(cell));
    if columns.len() < 2
        || widest > width
        || (columns.iter().any(is_for_names) && !has_repeats_in_rows(&rows, &columns))
    {
        return Ok(None);
    }

    let is_filled = |column: &&usize| values(**column).any(|cell| !cell.is_empty());
    let has_known_marks =
        columns.iter().filter(is_filled).filter(|column| has_marks(column)).count() > 1;
    let is_evident = has_repeats_in_rows(&rows, &columns);
    let mut unused = Vec::new();
    if has_known_marks && stated.is_empty() && (sample.has_header || is_evident) {
        (columns, unused) = columns.iter().partition(|column| has_marks(column));
    }
    let Some(marks) = Marks::of(columns.iter().flat_map(|&column| values(column))) else {
        if stated.is_empty()
            && (is_evident || (has_known_marks && unused.is_empty() && sample.has_header))
        {
            let problem = "this looks like a matrix, but not with one mark for yes and one for no";
            return Err(sample.doubt(
                problem,
                message!("Use one mark for each. Or, for lists: ", name_the_roles()),
            ));
        }
        return Ok(None);
    };
    if !is_evident && !has_known_marks && !sample.has_header {
        return Ok(None);
    }

    // A column that has a few marks among other things is an element's, and a number may be a cost.
    for &column in &unused {
        let is_partly_marks = values(column).any(|cell| !is_number(cell) && marks::is_known(cell));
        let could_count =
            values(column).any(is_number) && !sample.is_headed(column, headings::TOTAL);
        if is_partly_marks || could_count || !sample.has_header {
            let problem = format!(
                "the column {} of this matrix has more than marks",
                quoted(sample.title(column).as_bytes())
            );
            let way_out = if cost.is_none() {
                message!("If it holds the costs, use ", Setting::columns_for([Role::Cost]), ".")
            } else {
                name_the_roles()
            };
            return Err(sample.doubt(&problem, way_out));
        }
    }
    if !sample.is_stated(&[Role::Set]) {
        if values(name).all(|cell| marks.is_yes(cell).is_some()) && sample.has_repeats(name) {
            return Err(sample
                .doubt("the rows of this matrix have no names", "Add a first column of names."));
        }
        let look_like_elements = sample.is_headed(name, headings::ELEMENT)
            || sample.is_headed(name, headings::NEED)
            || values(name).any(|cell| is_heading(cell, headings::COST));
        if look_like_elements && !sample.options.is_transposed {
            let way_out = message!(
                "If they are, use ",
                Setting::Transpose,
                ". If each row is a set, use ",
                Setting::columns_at([(Role::Set, 1)]),
                "."
            );
            return Err(sample.doubt("the rows of this matrix look like elements", way_out));
        }
    }
    let mut seen = HashSet::new();
    columns.retain(|&column| {
        !sample.has_header || !sample.heading(column).is_empty() || is_filled(&&column)
    });
    let label = |column: usize| {
        Some(sample.heading(column))
            .filter(|heading| !heading.is_empty())
            .map_or(format!("column {}", column + 1), str::to_owned)
    };
    let elements: Vec<(usize, String)> =
        columns.iter().map(|&column| (column, label(column))).collect();
    if let Some((_, twice)) = elements.iter().find(|(_, element)| !seen.insert(element)) {
        let problem = format!("two columns are headed {}", quoted(twice.as_bytes()));
        return Err(sample.doubt(&problem, "Give each element one column."));
    }
    sample.warn_of_unused(&unused);
    Ok(Some(Members::Marked { elements, marks, width }))
}

/// A list names each element once, and a row of marks repeats them.
fn has_repeats_in_rows(rows: &[&Row], columns: &[usize]) -> bool {
    let has_repeats = |row: &&&Row| -> bool {
        let mut seen = HashSet::new();
        let cells = columns
            .iter()
            .take_while(|&&column| column < row.len())
            .map(|&column| cell(row, column));
        cells.filter(|cell| !cell.is_empty()).any(|cell| !seen.insert(cell))
    };
    2 * rows.iter().filter(has_repeats).count() > rows.len()
}
