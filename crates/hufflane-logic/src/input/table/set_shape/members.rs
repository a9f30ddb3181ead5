//! How a row of a table of sets gives its elements.

use crate::input::decimals::is_number;
use crate::input::message::{Message, Setting, message};
use crate::input::options::Role;
use crate::input::table::marks::Marks;
use crate::input::table::sample::{Row, cell};

pub(super) fn name_the_roles() -> Message {
    message!(
        "Name the roles, with ",
        Setting::columns_for([Role::Set, Role::Cost, Role::Elements]),
        " (`elements` may come again), and add ",
        Setting::Header(true),
        " if the first row is one."
    )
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

impl Members {
    pub(super) fn columns(&self) -> Vec<usize> {
        match self {
            Self::Cells { columns, .. } | Self::Listed(columns) => columns.clone(),
            Self::Marked { elements, .. } => elements.iter().map(|element| element.0).collect(),
        }
    }
}

pub(super) fn are_numbers(rows: &[Row], column: usize) -> bool {
    rows.iter().all(|row| is_number(cell(row, column)))
}
