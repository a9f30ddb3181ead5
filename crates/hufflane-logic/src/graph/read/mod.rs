//! Graphs from files.

mod collector;
mod dimacs;
mod edge_list;
mod matrix_market;
mod metis;

use super::Graph;
use crate::input::{Input, Line, ReadError, ReadErrorKind, Separator, integer, quoted};
use crate::labels::{Label, Labels};

/// A way to write a graph down. docs/graphs.md describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `p edge N M`, then `e U V`.
    Dimacs,
    /// `p td N M`, then `U V`.
    Pace,
    /// `p sp N M`, then `a U V W`.
    DimacsShortestPath,
    /// Two labels and perhaps a weight on each line, with blanks between them.
    Snap,
    /// The same, with any separator, a header and quotes.
    Csv,
    /// A sparse Matrix Market file.
    MatrixMarket,
    /// Each line lists a vertex's neighbours.
    Metis,
}

impl Format {
    /// Each format under its name.
    pub const ALL: &'static [(&'static str, Self)] = &[
        ("dimacs", Self::Dimacs),
        ("pace", Self::Pace),
        ("dimacs-sp", Self::DimacsShortestPath),
        ("snap", Self::Snap),
        ("csv", Self::Csv),
        ("mtx", Self::MatrixMarket),
        ("metis", Self::Metis),
    ];
}

/// A graph with the kind of weights that its file has.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum Weighted {
    /// None.
    No(Graph),
    /// Whole numbers only.
    Integers(Graph<i64>),
    /// Any others.
    Floats(Graph<f64>),
}

/// A graph, and what its file calls the vertices. Loops are dropped; repeated edges stay.
#[derive(Clone, Debug)]
pub struct GraphFile {
    graph: Weighted,
    labels: Labels,
    omitted: u32,
}

impl GraphFile {
    /// The graph.
    pub fn graph(&self) -> &Weighted {
        &self.graph
    }

    /// A copy of it without weights.
    pub fn unweighted(&self) -> Graph {
        let (vertices, edges) = match &self.graph {
            Weighted::No(graph) => (graph.vertices, &graph.edges),
            Weighted::Integers(graph) => (graph.vertices, &graph.edges),
            Weighted::Floats(graph) => (graph.vertices, &graph.edges),
        };
        Graph { vertices, edges: edges.clone(), weights: vec![(); edges.len()] }
    }

    /// What the file calls a vertex.
    ///
    /// # Panics
    /// If the graph has no such vertex.
    pub fn label(&self, vertex: u32) -> Label<'_> {
        self.labels.get(vertex)
    }

    /// Vertices with no edge that the header declares and the graph leaves out. That happens only
    /// when they far outnumber the edges, so that a header alone cannot claim memory.
    pub fn omitted_vertices(&self) -> u32 {
        self.omitted
    }
}

/// Reads a graph. With no `format`, the content and the name must leave only one.
///
/// # Errors
/// If the input cannot be read or breaks the rules of its format, or the format cannot be told.
pub fn read(input: &mut Input, format: Option<Format>) -> Result<GraphFile, ReadError> {
    input.preview().map(drop)?;
    let Some(format) = format.map_or_else(|| recognise(input), |given| Ok(Some(given)))? else {
        let separator = Separator::of(input)?;
        return edge_list::read(input, separator, separator == Separator::Blanks);
    };
    match format {
        Format::Dimacs | Format::Pace | Format::DimacsShortestPath => dimacs::read(input, format),
        Format::Snap => edge_list::read(input, Separator::Blanks, false),
        Format::Csv => {
            Separator::of(input).and_then(|separator| edge_list::read(input, separator, false))
        }
        Format::MatrixMarket => matrix_market::read(input),
        Format::Metis => metis::read(input),
    }
}

/// `None` for what is an edge list unless it turns out to be METIS.
fn recognise(input: &mut Input) -> Result<Option<Format>, ReadError> {
    let extension = input.extension().to_owned();
    let lines = input.preview()?;
    let words = |line: Line| -> Vec<Vec<u8>> {
        line.words().take(5).map(<[u8]>::to_ascii_lowercase).collect()
    };
    if lines.clone().next().is_some_and(|line| words(line)[0].ends_with(b"%matrixmarket")) {
        return Ok(Some(Format::MatrixMarket));
    }
    let first = lines
        .clone()
        .find(|line| !matches!(line.first_byte(), Some(b'c' | b'%' | b'#')))
        .map(words)
        .unwrap_or_default();
    if let [p, kind, vertices, _, ..] = &first[..]
        && p == b"p"
        && integer(vertices).is_some()
    {
        let format = dimacs::KINDS
            .iter()
            .find(|(_, words)| words.iter().any(|word| word.as_bytes() == kind));
        let unknown = || {
            ReadError::new(
                ReadErrorKind::UnknownFormat,
                None,
                format!("the header's {} names no format of graphs", quoted(kind)),
            )
        };
        return format.map(|&(format, _)| Some(format)).ok_or_else(unknown);
    }
    Ok(match extension.as_str() {
        "graph" | "metis" => Some(Format::Metis),
        "mtx" => Some(Format::MatrixMarket),
        "clq" | "mis" | "col" | "dimacs" => Some(Format::Dimacs),
        "gr" => Some(Format::Pace),
        "csv" | "tsv" | "edges" | "edgelist" | "el" | "snap" => Some(Format::Csv),
        _ => None,
    })
}
