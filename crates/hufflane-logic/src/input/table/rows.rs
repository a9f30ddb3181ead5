//! Going through the rows of a table.

use super::Table;
use crate::input::{Input, Line, ReadError};

impl Table {
    /// Calls `visit` on each row after the first `skipped`, with the line that ends it.
    pub fn for_each_row(
        &mut self,
        input: &mut Input,
        mut skipped: usize,
        mut visit: impl FnMut(&Self, Line) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        while let Some(line) = input.next_line()? {
            match (self.split(line)?, skipped) {
                (false, _) => {}
                (true, 0) => visit(self, line)?,
                (true, _) => skipped -= 1,
            }
        }
        self.finish()
    }

    /// Refuses a row that has more cells than the table has columns.
    pub fn check_width(&self, line: Line, width: usize) -> Result<(), ReadError> {
        let error =
            || line.error(format!("this row has {} fields, and the first has {width}", self.len()));
        if self.len() > width { Err(error()) } else { Ok(()) }
    }
}
