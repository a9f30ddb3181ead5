//! Telling a matrix of weights from a list of edges.

use std::collections::HashSet;

use super::edges::named_ends;
use super::near_matrix;
use super::square::{Matrix, is_nothing};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::message::{Setting, message};
use crate::input::options::Role;
use crate::input::table::sample::{Row, Sample, cell};

const EDGES_OR_MATRIX: &str = "these rows could be edges, or a matrix";

impl Matrix {
    pub fn of(sample: &mut Sample, is_stated: bool) -> Result<Option<Self>, ReadError> {
        if !sample.options.columns.is_empty() && !is_stated {
            return Ok(None);
        }
        let header = sample.stated_header();
        let named = if header == Some(false) { None } else { Self::under_names(sample, is_stated) };
        let named = match named {
            None if header != Some(false) => near_matrix::of(sample)?,
            named => named,
        };
        // A data frame of edges, with its rows and columns numbered, can be square by chance.
        let is_numbered =
            sample.first().iter().skip(1).enumerate().all(|(at, name)| *name == at.to_string());
        if named.as_ref().is_some_and(|named| named.has_row_names && named.size <= 4)
            && is_numbered
            && !is_stated
            && !has_empty_diagonal(sample.after_first(), 1)
        {
            let way_out = message!(
                "Say which, with ",
                Setting::Format("matrix"),
                " or ",
                Setting::columns_at([(Role::From, 2), (Role::To, 3)]),
                "."
            );
            return Err(sample.doubt(EDGES_OR_MATRIX, way_out));
        }
        let matrix = match named {
            None if header != Some(true) => Self::without_header(sample, is_stated)?,
            named => named,
        };
        match &matrix {
            Some(matrix) => {
                sample.has_header = matrix.names.is_some();
                sample.check_stated(&[], "a matrix")?;
                sample.note("a matrix, with a row and a column for each vertex");
            }
            None if is_stated => {
                let problem =
                    "this is no square of numbers, with the same names above and beside it";
                return Err(sample.doubt(
                    problem,
                    message!("For a list of edges, use ", Setting::Format("csv"), "."),
                ));
            }
            None => {}
        }
        Ok(matrix)
    }

    fn under_names(sample: &Sample, is_stated: bool) -> Option<Self> {
        let (first, body) = (sample.first(), sample.after_first());
        let fits = |names: &[String]| -> bool { has_rows(sample, body, names.len()) };
        // R leaves out the corner.
        let has_corner = first.first().is_some_and(|corner| !is_number(corner));
        for names in [first.get(1..).filter(|_| has_corner), Some(first)].into_iter().flatten() {
            let mut unmet: HashSet<&String> = names.iter().collect();
            let is_wide_enough = body.iter().any(|row| row.len() + 1 >= names.len().max(3));
            let has_no_corner = names.len() == first.len();
            if fits(names)
                && is_wide_enough
                && (!has_no_corner || body.iter().any(|row| row.len() > first.len()))
                && body.iter().all(|row| unmet.remove(&row[0]) && are_weights(&row[1..]))
            {
                return Some(Self::named(names, true));
            }
        }
        let is_numbering = first.iter().enumerate().all(|(at, name)| *name == at.to_string());
        let are_names = is_numbering || !first.iter().any(|name| is_number(name));
        let is_likely = first.len() > 2 && named_ends(first).is_none() && is_of_a_graph(body, 0);
        let is_square = fits(first) && body.iter().all(|row| are_weights(row));
        (is_square && (is_stated || (are_names && is_likely))).then(|| Self::named(first, false))
    }

    fn named(names: &[String], has_row_names: bool) -> Self {
        Self { names: Some(names.to_vec()), has_row_names, size: names.len(), others: Vec::new() }
    }

    fn without_header(sample: &mut Sample, is_stated: bool) -> Result<Option<Self>, ReadError> {
        let rows = &sample.rows;
        let skip = usize::from(!rows.is_empty() && rows.iter().all(|row| !are_weights(&row[..1])));
        let size = rows.iter().map(|row| row.len() - skip).max().unwrap_or(0);
        if !has_rows(sample, rows, size) || !rows.iter().all(|row| are_weights(&row[skip..])) {
            return Ok(None);
        }
        let matrix = Some(Self { names: None, has_row_names: skip == 1, size, others: Vec::new() });
        let is_likely = is_of_a_graph(rows, skip);
        let way_out = message!(
            Setting::Format("matrix"),
            " or ",
            Setting::columns_at([(Role::From, 1), (Role::To, 2)])
        );
        match size + skip {
            _ if is_stated => Ok(matrix),
            4.. if is_likely || has_empty_diagonal(rows, skip) => Ok(matrix),
            width @ 3.. if is_likely || width > 3 => {
                Err(sample.doubt(EDGES_OR_MATRIX, message!("Say which, with ", way_out, ".")))
            }
            _ => {
                if has_empty_diagonal(rows, skip) || (size > 2 && is_symmetric(rows, skip)) {
                    let doubt = "the rows are taken for edges, though they could be a matrix";
                    sample.warn(message!("{doubt}; ", way_out, " settles it"));
                }
                Ok(None)
            }
        }
    }
}

fn has_rows(sample: &Sample, rows: &[Row], size: usize) -> bool {
    size > 1 && !rows.is_empty() && (rows.len() == size || (!sample.is_whole && rows.len() < size))
}

fn are_weights(cells: &[String]) -> bool {
    cells.iter().all(|cell| is_number(cell) || Matrix::is_gap(cell))
}

fn has_empty_diagonal(rows: &[Row], skip: usize) -> bool {
    rows.iter().enumerate().all(|(at, row)| is_nothing(cell(row, skip + at)))
}

fn is_symmetric(rows: &[Row], skip: usize) -> bool {
    let entry = |row: usize, column: usize| -> &str { cell(&rows[row], skip + column) };
    (0..rows.len()).all(|row| (0..row).all(|column| entry(row, column) == entry(column, row)))
}

/// A list of edges is so only by a rare chance.
fn is_of_a_graph(rows: &[Row], skip: usize) -> bool {
    is_symmetric(rows, skip) && (rows.len() > 3 || has_empty_diagonal(rows, skip))
}
