//! Points, with their names.

use crate::input::table::graph_shape::Points as Layout;
use crate::input::table::headings::is_total;
use crate::input::{Decimals, Input, Line, ReadError, Separator, Table};
use crate::labels::{Label, Labels, Names, Namesakes};
use crate::spanning_tree::{Metric, Points};

/// Points, and what their file calls them.
#[derive(Clone, Debug)]
pub struct PointFile {
    points: Points,
    pub(super) labels: Labels,
}

impl PointFile {
    /// The points.
    pub fn points(&self) -> &Points {
        &self.points
    }

    /// What the file calls a point, or else its place, counted from 1.
    ///
    /// # Panics
    /// If there is no such point.
    pub fn label(&self, point: u32) -> Label<'_> {
        self.labels.get(point)
    }
}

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
