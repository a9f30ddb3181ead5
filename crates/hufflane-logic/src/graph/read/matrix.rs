//! Adjacency and distance matrices.

use super::collector::{Collector, fingerprint};
use super::{GraphFile, ReadOptions};
use crate::input::table::graph_shape::Matrix;
use crate::input::{Input, Line, ReadError, Separator, Table, quoted};
use crate::labels::{Labels, Names};

/// Turns the entries of a dense matrix into edges.
pub(super) struct Entries {
    collector: Collector,
    options: ReadOptions,
    has_zeros: bool,
    has_only_ones: bool,
    /// For each triangle, a sum that is all but surely the other's only if their entries agree.
    fingerprints: [u64; 2],
}

impl Entries {
    pub fn new(options: ReadOptions) -> Self {
        Self {
            collector: Collector::new(options),
            options,
            has_zeros: false,
            has_only_ones: true,
            fingerprints: [0; 2],
        }
    }

    pub fn add(&mut self, line: Line, row: u32, column: u32, cell: &str) -> Result<(), ReadError> {
        if row == column || Matrix::is_gap(cell) {
            return Ok(());
        }
        let value: f64 = cell
            .parse()
            .or_else(|_| cell.replace(',', ".").parse())
            .map_err(|_| line.expected("a weight", Some(cell.as_bytes())))?;
        if value == 0.0 && !self.options.has_zero_edges {
            self.has_zeros = true;
            return Ok(());
        }
        self.has_only_ones &= value == 1.0;
        let pair = fingerprint(row.min(column), row.max(column));
        let sum = &mut self.fingerprints[usize::from(row < column)];
        *sum = sum.wrapping_add(fastrand::Rng::with_seed(pair ^ value.to_bits()).u64(..));
        self.collector.edge(line, row, column)?;
        self.collector.weight(line, Some(cell.as_bytes()))
    }

    pub fn finish(
        self,
        input: &mut Input,
        labels: Labels,
        size: u32,
        separator: Separator,
    ) -> Result<GraphFile, ReadError> {
        if self.has_zeros && !self.has_only_ones && self.options.needs_weights {
            input.warn(
                None,
                "a 0 off the diagonal is taken for no edge; --zero-edges says otherwise".to_owned(),
            );
        }
        let [lower, upper] = self.fingerprints;
        if lower != upper && lower != 0 && upper != 0 {
            input.warn(
                None,
                "the matrix is not symmetric; each entry is an edge in both directions".to_owned(),
            );
        }
        self.collector.finish(input, labels, size, separator)
    }
}

pub(super) fn read(
    input: &mut Input,
    table: &mut Table,
    layout: &Matrix,
    skipped_rows: usize,
    options: ReadOptions,
) -> Result<GraphFile, ReadError> {
    let (mut entries, mut names, size) = (Entries::new(options), Names::default(), layout.size);
    layout.names.iter().flatten().for_each(|name| _ = names.index_of(name));
    if layout.names.is_some() && names.len() as usize != size {
        return Err(input.error("two columns of the matrix have the same name"));
    }
    let (mut rows, mut is_met, skip) = (0, vec![false; size], usize::from(layout.has_row_names));
    table.for_each_row(input, skipped_rows, |table, line| {
        let row = if layout.has_row_names { names.index_of(table.field(0)) } else { rows };
        if is_met.get_mut(row as usize).is_none_or(|is_met| std::mem::replace(is_met, true)) {
            let start = quoted(table.field(0).as_bytes());
            return Err(line.error(format!(
                "the row from {start} has no column of its own in this {size} by {size} matrix"
            )));
        }
        // Between blanks an entry cannot be left out, so a shorter row is the lower triangle's.
        let found = table.len() - skip;
        let is_short = table.separator == Separator::Blanks
            && ![size, row as usize, row as usize + 1].contains(&found);
        if found > size || is_short {
            return Err(line.error(format!(
                "this row has {found} entries, and the matrix has {size} columns"
            )));
        }
        (0..)
            .zip(table.fields().skip(skip))
            .try_for_each(|(column, cell)| entries.add(line, row, column, cell))?;
        rows += 1;
        Ok(())
    })?;
    if rows as usize != size {
        return Err(input
            .error(format!("the matrix has {size} columns and {rows} rows; it seems cut short")));
    }
    let labels = if names.len() == 0 { Labels::FromOne } else { names.into_labels() };
    entries.finish(input, labels, rows, table.separator)
}
