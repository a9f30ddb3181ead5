//! The weights of vertices, gathered by name from any format.

use super::file::{GraphFile, VertexWeights};
use super::options::ReadOptions;
use crate::input::message::{Setting, message};
use crate::input::table::headings;
use crate::input::weights::{Kind, NamedWeights, Weighed, read_table};
use crate::input::{Input, Line, ReadError, Separator};

const VERTICES: Kind = Kind {
    thing: "vertex",
    weight: "a vertex's weight",
    whole: "the graph",
    names: headings::VERTEX,
    weights: headings::VERTEX_WEIGHT,
};

#[derive(Default)]
pub(super) struct Gathered {
    is_wanted: bool,
    /// Whether the file has any, and then perhaps the line of the first.
    first: Option<Option<u64>>,
    weights: NamedWeights,
}

impl Gathered {
    pub fn new(options: ReadOptions) -> Self {
        Self { is_wanted: options.wants_vertex_weights, ..Self::default() }
    }

    /// Notes that the file has weights, and says whether they are to be read.
    pub fn notice(&mut self, line: Option<u64>) -> bool {
        self.first.get_or_insert(line);
        self.is_wanted
    }

    pub fn add(&mut self, line: Line, name: &str, word: Option<&[u8]>) -> Result<(), ReadError> {
        self.weights.add(&VERTICES, line, name, word)
    }

    /// Gives a graph the weights of its own file, or warns that they are not used.
    pub fn attach(
        self,
        mut file: GraphFile,
        default: Option<f64>,
        input: &mut Input,
    ) -> Result<GraphFile, ReadError> {
        match self.first {
            Some(_) if self.is_wanted => {
                let values =
                    self.weights.finish(vertices_of(&file), default, Separator::Blanks, input)?;
                file.vertex_weights = Some(VertexWeights::new(values, input));
            }
            Some(line) => input.warn(
                line,
                message!(
                    "the weights of vertices are not used; ",
                    Setting::VertexWeights,
                    " uses them"
                ),
            ),
            None => {}
        }
        Ok(file)
    }
}

fn vertices_of(file: &GraphFile) -> Weighed<'_> {
    Weighed {
        kind: &VERTICES,
        labels: &file.labels,
        count: file.outline().0,
        are_all: file.omitted == 0,
        source: file.source,
    }
}

/// Reads a table with a row for each vertex of `graph`: its name or number, and its weight.
///
/// A header is optional. With more than two columns it must call one `weight` or `cost`, and the
/// names are under `vertex`, `node`, `name`, `id` or `label`, or else come first.
/// [`TableOptions::weight_column`](crate::input::TableOptions::weight_column) names any others.
///
/// # Errors
/// If the input cannot be read, the columns cannot be told, a weight is no number or is negative, or
/// a vertex has no weight or two.
pub fn read_vertex_weights(
    input: &mut Input,
    graph: &GraphFile,
) -> Result<VertexWeights, ReadError> {
    read_table(input, vertices_of(graph)).map(|values| VertexWeights::new(values, input))
}
