//! Where the cells of a square matrix are, and which of them hold nothing.

use crate::labels::normalised;

pub(crate) struct Matrix {
    /// The names above the columns.
    pub names: Option<Vec<String>>,
    /// Whether each row starts with its name.
    pub has_row_names: bool,
    pub size: usize,
    /// The columns of the table that are no vertex's, in rising order.
    pub others: Vec<usize>,
}

impl Matrix {
    /// A name as it is matched between the headings and the rows.
    pub fn folded(name: &str) -> String {
        normalised(name).to_lowercase()
    }

    /// Whether a cell says that there is no edge.
    pub fn is_gap(cell: &str) -> bool {
        let gaps = ["", "-", "–", "—", ".", "∞", "inf", "infinity", "nan", "na", "n/a"];
        gaps.iter().any(|gap| cell.eq_ignore_ascii_case(gap))
    }
}

pub(crate) fn is_nothing(cell: &str) -> bool {
    Matrix::is_gap(cell) || cell.replace(',', ".").parse() == Ok(0.0)
}
