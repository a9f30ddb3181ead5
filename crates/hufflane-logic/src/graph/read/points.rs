//! Points, with their names.

use super::file::PointFile;
use crate::input::message::{Setting, message};
use crate::input::table::graph_shape::Points as Layout;
use crate::input::table::headings::is_total;
use crate::input::{Decimals, Input, Line, Names, Namesakes, ReadError, Role, Separator, Table};
use crate::labels::Labels;
use crate::points::{Metric, Points};

pub(super) struct Collector {
    points: Points,
    names: Names,
    decimals: Decimals,
}

impl Collector {
    pub fn new(metric: Metric) -> Self {
        Self { points: Points::new(metric), names: Names::default(), decimals: Decimals::default() }
    }

    pub fn add<'a>(
        &mut self,
        line: Line,
        name: Option<&str>,
        cells: impl Iterator<Item = Option<&'a [u8]>>,
    ) -> Result<(), ReadError> {
        let mut place = [0.0; 3];
        for (coordinate, cell) in place.iter_mut().zip(cells) {
            *coordinate = self.decimals.parse(line, "a coordinate", cell)?.to_f64();
        }
        let index = self.points.push(place).map_err(|error| line.error(error.to_string()))?;
        match name {
            Some(name) if name.is_empty() || self.names.index_of(name) != index => {
                Err(line.expected("a name that no earlier point has", Some(name.as_bytes())))
            }
            _ => Ok(()),
        }
    }

    pub fn finish(self, separator: Separator) -> Result<PointFile, ReadError> {
        self.decimals.check(separator)?;
        let labels = if self.names.len() == 0 { Labels::FromOne } else { self.names.into_labels() };
        Ok(PointFile { points: self.points, labels })
    }
}

/// `also` is called on each row, for its other columns.
pub(crate) fn read(
    input: &mut Input,
    table: &mut Table,
    layout: &Layout,
    skipped_rows: usize,
    mut also: impl FnMut(&Table, Line) -> Result<(), ReadError>,
) -> Result<PointFile, ReadError> {
    let mut collector =
        Collector::new(if layout.is_on_earth { Metric::Earth } else { Metric::Euclidean });
    let mut namesakes = Namesakes::default();
    table.for_each_row(input, skipped_rows, |table, line| {
        let name = layout.name.map(|column| table.field(column));
        if let Some(column) = layout.name.filter(|_| name == Some("")) {
            let (column, setting) = (column + 1, Setting::columns_for([Role::Name]));
            return Err(line.error(message!("column {column} gives this point no name; fill it in, or take the names from another, with ", setting)));
        }
        if name.is_some_and(is_total) {
            return Err(line.error("this row looks like totals, and no point; remove or rename it"));
        }
        table.check_width(line, layout.width)?;
        let cells = layout.axes.iter().map(|&column| Some(table.field(column).as_bytes()));
        collector.add(line, name.map(|name| namesakes.distinct(name)).as_deref(), cells)?;
        also(table, line)
    })?;
    namesakes.warn(input);
    collector.finish(table.separator)
}
