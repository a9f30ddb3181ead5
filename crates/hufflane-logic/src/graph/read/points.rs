//! Points, from a table or from TSPLIB.

use crate::input::table::graph_shape::Points as Layout;
use crate::input::table::headings::is_total;
use crate::input::{Decimals, Input, Line, ReadError, Separator, Table};
use crate::labels::{Label, Labels, Names};
use crate::spanning_tree::{Metric, Points};

/// Points, and what their file calls them.
#[derive(Clone, Debug)]
pub struct PointFile {
    points: Points,
    labels: Labels,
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

struct Collector {
    points: Points,
    names: Names,
    decimals: Decimals,
}

impl Collector {
    fn new(metric: Metric) -> Self {
        Self { points: Points::new(metric), names: Names::default(), decimals: Decimals::default() }
    }

    fn add<'a>(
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

    fn finish(self, separator: Separator) -> Result<PointFile, ReadError> {
        self.decimals.check(separator)?;
        let labels = if self.names.len() == 0 { Labels::FromOne } else { self.names.into_labels() };
        Ok(PointFile { points: self.points, labels })
    }
}

pub(super) fn read(
    input: &mut Input,
    table: &mut Table,
    layout: &Layout,
    skipped_rows: usize,
) -> Result<PointFile, ReadError> {
    let mut collector =
        Collector::new(if layout.is_on_earth { Metric::Earth } else { Metric::Euclidean });
    table.for_each_row(input, skipped_rows, |table, line| {
        if layout.name.is_some_and(|column| is_total(table.field(column))) {
            Err(line.error("this row looks like totals, and no point; remove or rename it"))
        } else if table.len() > layout.width {
            Err(line.error(format!(
                "this row has {} fields, and the first has {}",
                table.len(),
                layout.width
            )))
        } else {
            let cells = layout.axes.iter().map(|&column| Some(table.field(column).as_bytes()));
            collector.add(line, layout.name.map(|column| table.field(column)), cells)
        }
    })?;
    collector.finish(table.separator)
}

pub(super) fn read_tsplib(input: &mut Input) -> Result<PointFile, ReadError> {
    let (mut collector, mut declared, mut is_euclidean) =
        (Collector::new(Metric::Rounded), None, false);
    let mut is_in_points = false;
    while let Some(line) = input.next_line()? {
        if line.first_byte().is_some_and(|byte| byte.is_ascii_alphabetic()) {
            let text = String::from_utf8_lossy(line.bytes).to_uppercase();
            let (key, value) = text.split_once(':').unwrap_or((&text, ""));
            is_in_points = key.trim() == "NODE_COORD_SECTION";
            match (key.trim(), value.trim()) {
                ("DIMENSION", count) => {
                    declared = Some(line.count(Some(count.as_bytes()), "points")?)
                }
                ("EDGE_WEIGHT_TYPE", "EUC_2D") => is_euclidean = true,
                ("EDGE_WEIGHT_TYPE", other) => {
                    return Err(line.error(format!("of TSPLIB's distances only EUC_2D is read, not {other}; save the points or the matrix as CSV")));
                }
                _ => {}
            }
        } else if is_in_points && line.first_byte().is_some() {
            let mut words = line.words();
            let name = String::from_utf8_lossy(words.next().unwrap_or_default());
            collector.add(line, Some(&name), [words.next(), words.next()].into_iter())?;
            line.end(words)?;
        }
    }
    if !is_euclidean || collector.points.is_empty() {
        return Err(input
            .error("expected `EDGE_WEIGHT_TYPE: EUC_2D`, and points after `NODE_COORD_SECTION`"));
    }
    declared
        .into_iter()
        .for_each(|declared| input.check_count("points", declared, collector.points.len() as u64));
    collector.finish(Separator::Blanks)
}
