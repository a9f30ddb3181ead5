//! Whether a table holds edges, a matrix or points.

mod edges;
mod matrix;
mod near_matrix;
mod points;
mod square;

pub(crate) use edges::{Edges, named_ends};
pub(crate) use points::Points;
pub(crate) use square::{Matrix, is_nothing};

use super::sample::Sample;
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::integer;

pub(crate) enum Shape {
    Edges(Edges),
    Matrix(Matrix),
    Points(Points),
}

impl Shape {
    /// `is_matrix` says that the user named that format.
    pub fn of(
        sample: &mut Sample,
        needs_weights: bool,
        is_matrix: bool,
    ) -> Result<Self, ReadError> {
        if let [vertices, edges, rest @ ..] = &sample.rows[..]
            && let ([vertices], [edges]) = (&vertices[..], &edges[..])
            && are_counts(sample, [vertices, edges], rest)
        {
            sample.skip_titles(2);
            sample.note("after two lines of counts");
        }
        let is_title = |row: &&Vec<String>| -> bool { row.len() == 1 && !is_number(&row[0]) };
        let last = sample.rows.len().saturating_sub(1);
        let titles = sample.rows.iter().take(last).take_while(is_title).count();
        if titles > 0 {
            sample.warn("the first row is taken for a title".to_owned());
            sample.skip_titles(titles);
        }
        if let Some(matrix) = Matrix::of(sample, is_matrix)? {
            return Ok(Self::Matrix(matrix));
        }
        if starts_with_counts(sample) {
            sample.skip_titles(1);
            sample.note("after a line of counts");
        }
        match Points::of(sample, needs_weights)? {
            Some(points) => Ok(Self::Points(points)),
            None => Edges::of(sample, needs_weights).map(Self::Edges),
        }
    }
}

/// `VERTICES EDGES`, and just so many edges with weights.
fn starts_with_counts(sample: &Sample) -> bool {
    let rest = sample.after_first();
    matches!(sample.first(), [vertices, edges] if are_counts(sample, [vertices, edges], rest))
        && sample.is_whole
        && rest.iter().all(|row| row.len() == 3)
}

fn are_counts(sample: &Sample, counts: [&String; 2], rest: &[Vec<String>]) -> bool {
    let [Some(_), Some(edges)] = counts.map(|cell| integer(cell.as_bytes())) else { return false };
    let fits =
        if sample.is_whole { edges == rest.len() as i64 } else { edges >= rest.len() as i64 };
    fits && !rest.is_empty() && sample.stated_header() != Some(true)
}
