//! Edge lists, from SNAP's to a spreadsheet's: two labels a row, and perhaps a weight.

use super::collector::Collector;
use super::file::GraphFile;
use super::metis;
use super::options::ReadOptions;
use crate::input::message::{Setting, message};
use crate::input::table::graph_shape::Edges;
use crate::input::{
    Decimals, Input, Line, Names, ReadError, ReadErrorKind, Separator, Table, is_number, is_remark,
};
use crate::labels::{Labels, plain_number};

/// Labels stand for themselves while they are small numbers, and go through a table after that.
#[derive(Default)]
struct Vertices(Option<Names>);

impl Vertices {
    fn of_edge(&mut self, labels: [&str; 2], edges: &mut [[u32; 2]]) -> [u32; 2] {
        if self.0.is_none()
            && let [Some(a), Some(b)] = labels.map(|label| u32::try_from(plain_number(label)?).ok())
        {
            return [a, b];
        }
        let names = self.0.get_or_insert_with(|| {
            let mut names = Names::default();
            edges
                .as_flattened_mut()
                .iter_mut()
                .for_each(|end| *end = names.index_of(&end.to_string()));
            names
        });
        labels.map(|label| names.index_of(label))
    }
}

/// The first line, if it could start a METIS file.
pub(super) fn metis_header(input: &mut Input) -> Result<Option<metis::Header>, ReadError> {
    let first = input.preview()?.find(|&line| !is_remark(line) || line.first_byte() == Some(b'#'));
    Ok(first.and_then(|line| metis::Header::parse(line).ok()))
}

pub(super) struct Reader {
    pub layout: Edges,
    pub skipped_rows: usize,
    /// For a file whose format nobody named.
    pub metis_header: Option<metis::Header>,
    pub options: ReadOptions,
    pub decimals: Decimals,
}

impl Reader {
    pub fn read(self, input: &mut Input, table: &mut Table) -> Result<GraphFile, ReadError> {
        let Self { layout, skipped_rows, metis_header, options, decimals } = self;
        let doubt = |error: ReadError| -> ReadError {
            if metis_header.is_some() {
                error.with_doubt("that is no edge list, and the file may be METIS")
            } else {
                error
            }
        };

        let (mut collector, mut vertices) = (Collector::new(options), Vertices::default());
        collector.decimals = decimals;
        // The lines of the first edge and the last.
        let mut span = (u64::MAX, 0);
        table.for_each_row(input, skipped_rows, |table, line| {
            span = (span.0.min(line.number), line.number);
            check_width(line, table, &layout).map_err(doubt)?;
            let [a, b] = vertices
                .of_edge(layout.ends.map(|column| table.field(column)), &mut collector.edges);
            collector.edge(line, a, b)?;
            layout.weight.map_or(Ok(()), |column| {
                collector.weight(line, Some(table.field(column).as_bytes()))
            })
        })?;
        if let (None, [[first, second], rest @ ..]) = (&vertices.0, &collector.edges[..]) {
            let is_within_first = rest.as_flattened().iter().all(|end| end <= first);
            let fits = |header: metis::Header| -> bool {
                header.numbers() == (rest.len() * layout.width) as u128
                    && rest.len() <= header.vertices as usize
            };
            // With no empty line, row i would be vertex i, which is not its own neighbour.
            let names_itself = span.1 - span.0 == rest.len() as u64
                && layout.width == 2
                && rest.iter().zip(1..).any(|(row, vertex)| row.contains(&vertex));
            if is_within_first
                && !rest.is_empty()
                && !names_itself
                && metis_header.is_some_and(fits)
            {
                return Err(ReadError::new(
                    ReadErrorKind::UnknownFormat,
                    None,
                    "the file fits both the format snap and the format metis",
                ));
            }
            if is_within_first
                && skipped_rows == 0
                && input.table_options().header.is_none()
                && layout.width == 2
                && *second as usize == rest.len()
            {
                input.warn(None, message!("the first row is taken for an edge, though it could count {first} vertices and {second} edges; ", Setting::Header(true), " or ", Setting::Header(false), " settles it"));
            }
        }
        let (labels, count) = match vertices.0 {
            None => Labels::compact(collector.edges.as_flattened_mut()),
            Some(names) => {
                names.warn_of_look_alikes(input);
                let count = names.len();
                (names.into_labels(), count)
            }
        };
        collector.finish(input, labels, count, table.separator)
    }
}

fn check_width(line: Line, table: &Table, layout: &Edges) -> Result<(), ReadError> {
    let (found, width) = (table.len(), layout.width);
    if table.field(0).ends_with(':') && table.separator == Separator::Blanks {
        Err(line.error("this looks like an adjacency list; write one edge on each line"))
    } else if found == 1 && is_number(table.field(0)) {
        Err(line.error("an edge needs two vertices; if this number is a count, remove its line"))
    } else if layout.ends.iter().any(|&column| table.field(column).is_empty()) {
        Err(line.error("an edge needs two vertices, and one is missing"))
    } else if found > width || (found < width && !layout.is_named) {
        Err(line.error(format!("this row has {found} fields, and the first has {width}")))
    } else {
        Ok(())
    }
}
