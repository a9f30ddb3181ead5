//! A matrix whose headings are not just the names of its rows.
//!
//! They may differ in case, come twice, follow a title, or have other columns beside them. If most names
//! match, the table is a matrix, and whatever is still wrong is named.

use std::collections::HashMap;

use super::square::{Matrix, is_nothing};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Setting, message};
use crate::input::names::Namesakes;
use crate::input::options::Role;
use crate::input::table::headings::{self, is_heading, mentions};
use crate::input::table::sample::{Sample, cell};

/// Columns that say something of a place, and are no distances.
const BESIDE: [&str; 7] = [
    "x y z",
    headings::LATITUDE,
    headings::LONGITUDE,
    headings::HEIGHT,
    headings::TOTAL,
    headings::ELEMENT_WEIGHT,
    headings::COST,
];

fn keys<'a>(names: impl Iterator<Item = &'a String>) -> Vec<String> {
    let mut namesakes = Namesakes::default();
    names.map(|name| namesakes.distinct(&Matrix::folded(name))).collect()
}

pub(super) fn of(sample: &mut Sample) -> Result<Option<Matrix>, ReadError> {
    let (first, body) = (sample.first(), sample.after_first());
    let width = body.iter().map(Vec::len).max().unwrap_or(0);
    let rows = keys(body.iter().map(|row| &row[0]));
    // Between blanks, a title in the corner takes several cells, and R leaves the corner out.
    let first_name =
        first.iter().skip(1).position(|heading| rows.contains(&Matrix::folded(heading)));
    let has_no_corner = width > first.len()
        && rows.first() == first.first().map(|name| Matrix::folded(name)).as_ref();
    let Some(title) = first_name.map(|at| at.min(first.len().saturating_sub(width))) else {
        return Ok(None);
    };
    let names = &first[if has_no_corner { 0 } else { 1 + title }..];
    let columns: HashMap<String, usize> = keys(names.iter()).into_iter().zip(1..).collect();
    let own = Vec::from_iter(rows.iter().map(|key| columns.get(key).copied()));
    let matched = || body.iter().zip(&own).filter_map(|(row, column)| Some((row, (*column)?)));
    let cells = || {
        matched().flat_map(|(row, _)| own.iter().flatten().map(move |&column| cell(row, column)))
    };
    let weights = cells().filter(|cell| is_number(cell) || Matrix::is_gap(cell)).count();
    // Numbered rows match the cells of a first edge by chance.
    let are_names = matched().all(|(row, _)| !is_number(&row[0]))
        || (matched().count() > 3 && matched().all(|(row, column)| is_nothing(cell(row, column))));
    let is_matrix = matched().count() >= 2.max(body.len().div_ceil(2))
        && 4 * weights >= 3 * cells().count()
        && cells().any(is_number);
    if !is_matrix || !are_names {
        return Ok(None);
    }

    let way_out = message!(
        "Give each vertex one row and one column. For a list of edges, use ",
        Setting::columns_at([(Role::From, 1), (Role::To, 2)]),
        "."
    );
    if let Some(stray) = own.iter().position(Option::is_none) {
        let name = quoted(body[stray][0].as_bytes());
        return Err(sample
            .doubt(&format!("the row {name} has no column of its own in this matrix"), way_out));
    }
    let is_beside = |name: &str| {
        BESIDE
            .iter()
            .any(|words| is_heading(name, words) || (words.len() > 5 && mentions(name, words)))
    };
    let rowless = (1..=names.len()).filter(|&column| !own.contains(&Some(column)));
    let (others, unknown): (Vec<usize>, Vec<usize>) =
        rowless.partition(|&column| is_beside(&names[column - 1]));
    if let Some(&column) = unknown.first().filter(|_| sample.is_whole) {
        let name = quoted(names[column - 1].as_bytes());
        return Err(sample
            .doubt(&format!("the column {name} has no row of its own in this matrix"), way_out));
    }
    let unused = Vec::from_iter(others.iter().map(|&column| quoted(names[column - 1].as_bytes())));
    let names = (1..).zip(names).filter(|(column, _)| !others.contains(column));
    let names = Vec::from_iter(names.map(|(_, name)| name.clone()));
    if !unused.is_empty() {
        let unused = unused.join(" or ");
        sample.warn(message!(
            "the column {unused} beside the matrix is not used; ",
            Setting::columns_for([]),
            " reads the rows as points instead"
        ));
    }
    Ok(Some(Matrix { size: names.len(), names: Some(names), has_row_names: true, others }))
}
