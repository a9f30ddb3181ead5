//! Whether a table holds edges, a matrix or points.

mod edges;
mod matrix;
mod points;

pub(crate) use edges::Edges;
pub(crate) use matrix::Matrix;
pub(crate) use points::Points;

use super::Sample;
use crate::input::{ReadError, integer, is_number};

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
    let (rest, count) = (sample.after_first(), |cell: &String| integer(cell.as_bytes()));
    matches!(sample.first(), [vertices, edges] if count(vertices).is_some()
        && count(edges) == Some(rest.len() as i64))
        && sample.is_whole
        && !rest.is_empty()
        && rest.iter().all(|row| row.len() == 3)
        && sample.stated_header() != Some(true)
}
