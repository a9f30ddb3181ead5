//! A table of vertices and their weights, beside the file of a graph.

use super::GraphFile;
use super::vertex_weights::{Gathered, VertexWeights};
use crate::input::table::headings::{VERTEX, VERTEX_WEIGHT, is_heading};
use crate::input::{Input, ReadError, ReadErrorKind, Separator, Table, counted, is_number};

const MOST_TITLES: usize = 5;

struct Layout {
    name: usize,
    weight: usize,
    width: usize,
    has_header: bool,
}

impl Layout {
    /// Two columns are a name and a weight, unless their headings say otherwise. More need headings.
    fn of(rows: &[Vec<String>], is_vertex: impl Fn(&str) -> bool) -> Option<Self> {
        let first = rows.first()?;
        // Numbers under an empty heading may be those of the rows, as pandas writes them.
        let may_number_rows =
            first[0].is_empty() && rows.get(1).is_some_and(|row| is_number(&row[0]));
        let headed = |words: &str| -> Vec<usize> {
            (0..first.len()).filter(|&column| is_heading(&first[column], words)).collect()
        };
        let width = first.iter().rposition(|cell| !cell.is_empty())?.max(1) + 1;
        let has_number = first.iter().skip(1).any(|cell| is_number(cell));
        let names_a_vertex = is_vertex(&first[0]) && headed(VERTEX_WEIGHT).is_empty();
        let has_header = !has_number && !names_a_vertex;
        let (name, weight) = match (width, &headed(VERTEX)[..], &headed(VERTEX_WEIGHT)[..]) {
            (2, _, &[0]) if has_header => (1, 0),
            (2, ..) => (0, 1),
            (_, &[name], &[weight]) if has_header => (name, weight),
            (_, [], &[weight]) if has_header && weight > 0 && !may_number_rows => (0, weight),
            _ => return None,
        };
        Some(Self { name, weight, width, has_header })
    }
}

/// Reads a table with a row for each vertex of `graph`: its name or number, and its weight.
///
/// A header is optional. With more than two columns it must call one `weight` or `cost`, and the
/// names are under `vertex`, `node`, `name`, `id` or `label`, or else come first.
///
/// # Errors
/// If the input cannot be read, the columns cannot be told, a weight is no number or is negative, or
/// a vertex has no weight or two.
pub fn read_vertex_weights(
    input: &mut Input,
    graph: &GraphFile,
) -> Result<VertexWeights, ReadError> {
    let mut table = Table::new(Separator::of(input)?);
    let (rows, _) = table.preview(input)?;
    let is_vertex =
        |name: &str| (0..graph.outline().0).any(|at| graph.label(at).to_string() == name);
    let is_title =
        |row: &&Vec<String>| row[1..].iter().all(String::is_empty) && !is_vertex(&row[0]);
    let titles = rows.iter().take(MOST_TITLES).take_while(is_title).count();
    let Layout { name, weight, width, has_header } = Layout::of(&rows[titles..], is_vertex).ok_or_else(|| {
        let message = "expected two columns, a vertex and its weight, or a header with just one column for the vertex (`vertex`, `node`, `name`, `id` or `label`) and one `weight`";
        ReadError::new(ReadErrorKind::Ambiguous, None, message)
    })?;
    let mut weights = Gathered::default();
    table.for_each_row(input, titles + usize::from(has_header), |table, line| {
        if table.fields().skip(width).any(|field| !field.is_empty()) {
            return Err(line
                .error(format!("this row has {} fields, and the first has {width}", table.len())));
        }
        if table.field(name).is_empty() {
            return Err(line.error(format!("column {} names no vertex", name + 1)));
        }
        weights.add(line, table.field(name), Some(table.field(weight).as_bytes()))
    })?;
    let weights = weights.finish(graph, None, table.separator, input)?;
    let count = counted(weights.weights().len(), "weight", "weights");
    input.describe(format!("{count}, from column {}", weight + 1));
    Ok(weights)
}
