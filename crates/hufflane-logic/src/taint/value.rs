//! The values of a program.

use super::policy::Role;

/// A place that data passes: a source, an assignment to a variable, or a sink.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Point {
    /// The variable or function.
    pub name: String,
    /// Counted from 1.
    pub line: u64,
}

#[derive(Clone, Debug)]
pub(super) struct Value {
    pub(super) point: Point,
    /// `None` for a variable.
    pub(super) role: Option<Role>,
    /// The earlier values that it is made of.
    pub(super) inputs: Vec<usize>,
}

impl Value {
    pub(super) fn is_finding(&self) -> bool {
        self.role == Some(Role::Sink) && !self.inputs.is_empty()
    }
}
