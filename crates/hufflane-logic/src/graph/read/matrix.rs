//! Adjacency and distance matrices.

use std::collections::HashMap;

use super::collector::{Collector, fingerprint};
use super::file::GraphFile;
use super::options::ReadOptions;
use crate::input::message::{Setting, message};
use crate::input::table::graph_shape::Matrix;
use crate::input::{
    Decimals, Input, Line, Names, Namesakes, ReadError, Role, Separator, Table, quoted,
};
use crate::labels::Labels;

/// Turns the entries of a dense matrix into edges.
pub(super) struct Entries {
    collector: Collector,
    options: ReadOptions,
    has_zeros: bool,
    has_only_ones: bool,
    /// For each triangle, a sum that is all but surely the other's only if their entries agree.
    fingerprints: [u64; 2],
    /// For each triangle, whether some cell says that there is no way, and is not merely blank.
    has_no_way: [bool; 2],
}

impl Entries {
    pub fn new(options: ReadOptions) -> Self {
        Self {
            collector: Collector::new(options),
            options,
            has_zeros: false,
            has_only_ones: true,
            fingerprints: [0; 2],
            has_no_way: [false; 2],
        }
    }

    pub fn add(&mut self, line: Line, row: u32, column: u32, cell: &str) -> Result<(), ReadError> {
        if row == column || Matrix::is_gap(cell) {
            self.has_no_way[usize::from(row < column)] |=
                row != column && (cell == "∞" || cell.parse() == Ok(f64::INFINITY));
            return Ok(());
        }
        let place = || format!("a weight in column {}", column + 1);
        let value = match cell.parse() {
            Ok(value) => value,
            Err(_) => Decimals::default().parse(line, &place(), Some(cell.as_bytes()))?.to_f64(),
        };
        if self.options.no_edge == Some(value) {
            // Zeros are the usual filling of a triangle that is not used.
            self.has_no_way[usize::from(row < column)] |= value != 0.0;
            return Ok(());
        }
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
                message!(
                    "a 0 off the diagonal is taken for no edge; ",
                    Setting::ZeroEdges,
                    " says otherwise"
                ),
            );
        }
        let [lower, upper] = self.fingerprints;
        if lower != upper && lower != 0 && upper != 0 && !self.options.is_directed {
            input.warn(
                None,
                "the matrix is not symmetric; each entry is an edge in both directions".to_owned(),
            );
        }
        if self.options.is_directed
            && (0..2).any(|side| {
                self.has_no_way[side]
                    && self.fingerprints[side] == 0
                    && self.fingerprints[1 - side] != 0
            })
        {
            input.warn(
        None,
        message!(
            "one triangle of the matrix has no distance, so the other is taken to hold both ways; ",
            Setting::columns_at([(Role::Set, 1)]),
            " reads each row as it stands"
        ),
    );
        }
        Ok(GraphFile { is_matrix: true, ..self.collector.finish(input, labels, size, separator)? })
    }
}

pub(crate) fn read(
    input: &mut Input,
    table: &mut Table,
    layout: &Matrix,
    skipped_rows: usize,
    options: ReadOptions,
) -> Result<GraphFile, ReadError> {
    let (mut entries, mut names, size) = (Entries::new(options), Names::default(), layout.size);
    let (mut above, mut beside) = (Namesakes::default(), Namesakes::default());
    layout.names.iter().flatten().for_each(|name| _ = names.index_of(&above.distinct(name)));
    above.warn(input);
    let folded = (0..names.len()).map(|index| (Matrix::folded(names.name(index)), index));
    let by_folded_name: HashMap<String, u32> = folded.collect();
    let (mut rows, mut is_met, skip) = (0, vec![false; size], usize::from(layout.has_row_names));
    table.for_each_row(input, skipped_rows, |table, line| {
        let mut row = rows;
        if layout.has_row_names {
            let name = beside.distinct(table.field(0));
            let known = names.find(&name).or(by_folded_name.get(&Matrix::folded(&name)).copied());
            row = known.unwrap_or_else(|| names.index_of(&name));
        }
        let cells = || {
            let cells = table.fields().enumerate().skip(skip);
            cells.filter(|(column, _)| !layout.others.contains(column)).map(|(_, cell)| cell)
        };
        if is_met.get_mut(row as usize).is_none_or(|is_met| std::mem::replace(is_met, true)) {
            let start = quoted(table.field(0).as_bytes());
            return Err(line.error(format!(
                "the row from {start} has no column of its own in this {size} by {size} matrix"
            )));
        }
        // Between blanks an entry cannot be left out, so a shorter row is the lower triangle's.
        let found = cells().count();
        let is_short = table.separator == Separator::Blanks
            && ![size, row as usize, row as usize + 1].contains(&found);
        if found > size || is_short {
            return Err(line.error(format!(
                "this row has {found} entries, and the matrix has {size} columns"
            )));
        }
        (0..).zip(cells()).try_for_each(|(column, cell)| entries.add(line, row, column, cell))?;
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
