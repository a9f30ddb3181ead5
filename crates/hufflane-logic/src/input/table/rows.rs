//! Going through the rows of a table.

use super::cells::Table;
use crate::input::error::ReadError;
use crate::input::line::Line;
use crate::input::text::Input;

impl Table {
    /// Calls `visit` on each row after the first `skipped`, with the line that ends it.
    pub fn for_each_row(
        &mut self,
        input: &mut Input,
        mut skipped: usize,
        mut visit: impl FnMut(&Self, Line) -> Result<(), ReadError>,
    ) -> Result<(), ReadError> {
        let (mut header, mut repeat) = (Vec::new(), None);
        while let Some(line) = input.next_line()? {
            match (self.split(line)?, skipped) {
                (false, _) => {}
                (true, 0) => {
                    repeat = repeat.or(self.fields().eq(&header).then_some(line.number));
                    visit(self, line)?
                }
                (true, _) => {
                    (header, skipped) = (self.fields().map(str::to_owned).collect(), skipped - 1);
                    self.header_line = Some(line.number);
                }
            }
        }
        if repeat.is_some() {
            input.warn(repeat, "this row repeats the header, as in files that were joined, but is taken for data; remove it if it is none");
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
