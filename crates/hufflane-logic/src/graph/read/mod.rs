//! Graphs from files.

mod attributes;
mod collector;
mod dimacs;
mod edge_list;
mod graphml;
pub(crate) mod matrix;
mod matrix_market;
mod metis;
mod networkx;
pub(crate) mod points;
mod recognise;
mod table;
mod tsplib;
mod vertex_weights;

pub use points::PointFile;
pub use vertex_weights::{VertexWeights, read_vertex_weights};

use super::Graph;
use crate::input::{Input, ReadError, ReadErrorKind, counted};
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
    /// A Matrix Market file.
    MatrixMarket,
    /// Each line lists a vertex's neighbours.
    Metis,
    /// A table with a row and a column for each vertex.
    Matrix,
    /// GraphML.
    GraphMl,
    /// TSPLIB's points, matrices and lists of edges.
    Tsplib,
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
        ("matrix", Self::Matrix),
        ("graphml", Self::GraphMl),
        ("tsplib", Self::Tsplib),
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

/// A graph, and what its file calls the vertices. Repeated edges stay.
#[derive(Clone, Debug)]
pub struct GraphFile {
    graph: Weighted,
    labels: Labels,
    omitted: u32,
    vertex_weights: Option<VertexWeights>,
}

impl GraphFile {
    /// The graph.
    pub fn graph(&self) -> &Weighted {
        &self.graph
    }

    pub(crate) fn outline(&self) -> (u32, &Vec<[u32; 2]>) {
        match &self.graph {
            Weighted::No(graph) => (graph.vertices, &graph.edges),
            Weighted::Integers(graph) => (graph.vertices, &graph.edges),
            Weighted::Floats(graph) => (graph.vertices, &graph.edges),
        }
    }

    fn counts(&self) -> String {
        let (vertices, edges) = self.outline();
        format!(
            "{}, {}",
            counted(vertices as usize, "vertex", "vertices"),
            counted(edges.len(), "edge", "edges")
        )
    }

    /// A copy of it without weights.
    pub fn unweighted(&self) -> Graph {
        let (vertices, edges) = self.outline();
        Graph { vertices, edges: edges.clone(), weights: vec![(); edges.len()] }
    }

    /// What the file calls a vertex.
    ///
    /// # Panics
    /// If the graph has no such vertex.
    pub fn label(&self, vertex: u32) -> Label<'_> {
        self.labels.get(vertex)
    }

    /// The weights of the vertices, if [they were asked for](ReadOptions::vertex_weights) and the
    /// file has them.
    pub fn vertex_weights(&self) -> Option<&VertexWeights> {
        self.vertex_weights.as_ref()
    }

    /// Vertices with no edge that the header declares and the graph leaves out. That happens only
    /// when they far outnumber the edges, so that a header alone cannot claim memory.
    pub fn omitted_vertices(&self) -> u32 {
        self.omitted
    }
}

/// What a file holds.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Content {
    /// Vertices and edges.
    Graph(GraphFile),
    /// Points, which stand for the complete graph of their distances.
    Points(PointFile),
}

impl Content {
    /// The graph.
    ///
    /// # Errors
    /// If the file holds points.
    pub fn into_graph(self) -> Result<GraphFile, ReadError> {
        let message = "the file holds points, which only a spanning tree can use; if it lists edges, name their ends with <<column from=COLUMN,to=COLUMN>>";
        match self {
            Self::Graph(file) => Ok(file),
            Self::Points(_) => Err(ReadError::new(ReadErrorKind::Ambiguous, None, message)),
        }
    }

    fn counts(&self) -> String {
        match self {
            Self::Graph(file) => file.counts(),
            Self::Points(file) => counted(file.points().len(), "point", "points"),
        }
    }
}

/// What a graph is read for. [`Input::with_table_options`] has the settings for tables.
#[derive(Clone, Copy, Debug)]
pub struct ReadOptions {
    pub(crate) format: Option<Format>,
    needs_weights: bool,
    /// Whether a table whose weights are in doubt is read all the same.
    is_lenient: bool,
    keeps_loops: bool,
    has_zero_edges: bool,
    pub(crate) no_edge: Option<f64>,
    /// Whether the two ways between two vertices are told apart.
    pub(crate) is_directed: bool,
    wants_vertex_weights: bool,
}

impl ReadOptions {
    /// Weights are needed, and loops dropped. With no `format`, the content and the name must leave only one.
    pub fn new(format: Option<Format>) -> Self {
        Self {
            format,
            needs_weights: true,
            is_lenient: false,
            keeps_loops: false,
            has_zero_edges: false,
            no_edge: None,
            is_directed: false,
            wants_vertex_weights: false,
        }
    }

    /// Without a need for weights, a table need not show which column holds them.
    #[must_use]
    pub fn needs_weights(self, needs_weights: bool) -> Self {
        Self { needs_weights, ..self }
    }

    /// Reads the weights of vertices from DIMACS, METIS and GraphML. Otherwise they get a warning.
    #[must_use]
    pub fn vertex_weights(self, wants_vertex_weights: bool) -> Self {
        Self { wants_vertex_weights, ..self }
    }

    /// Keeps edges from a vertex to itself. A matrix's diagonal is never kept.
    #[must_use]
    pub fn keep_loops(self, keeps_loops: bool) -> Self {
        Self { keeps_loops, ..self }
    }

    /// Takes this weight, such as -1 or 9999, to say that there is no edge.
    #[must_use]
    pub fn no_edge(self, weight: f64) -> Self {
        Self { no_edge: Some(weight), ..self }
    }

    /// Takes a 0 in a dense matrix for an edge of that weight, and not for none.
    #[must_use]
    pub fn zero_edges(self, has_zero_edges: bool) -> Self {
        Self { has_zero_edges, ..self }
    }
}

/// Reads a graph, without its loops. With no `format`, the content and the name must leave only one.
///
/// It cannot know whether weights matter, so it takes none from among several columns if none is
/// headed as one. [`read_with`] refuses such a table.
///
/// # Errors
/// If the input cannot be read or breaks the rules of its format, or the format cannot be told.
pub fn read(input: &mut Input, format: Option<Format>) -> Result<GraphFile, ReadError> {
    read_with(input, ReadOptions { is_lenient: true, ..ReadOptions::new(format) })?.into_graph()
}

/// Whether the input is a table, and has no format of its own.
pub(crate) fn is_table(input: &mut Input, format: Option<Format>) -> Result<bool, ReadError> {
    let format = if format.is_none() { recognise::format(input)? } else { format };
    Ok(matches!(format, None | Some(Format::Csv | Format::Snap | Format::Matrix)))
}

/// Reads a graph or points.
///
/// # Errors
/// As for [`read`].
pub fn read_with(input: &mut Input, options: ReadOptions) -> Result<Content, ReadError> {
    input.preview().map(drop)?;
    let format = match options.format {
        None => recognise::format(input)?,
        given => given,
    };
    let Some(
        own @ (Format::Dimacs
        | Format::Pace
        | Format::DimacsShortestPath
        | Format::MatrixMarket
        | Format::Metis
        | Format::Tsplib
        | Format::GraphMl),
    ) = format
    else {
        return table::read(input, format, options);
    };
    if own != Format::GraphMl {
        input.refuse_table_options()?;
    }
    match own {
        Format::Tsplib => return tsplib::read(input, options),
        Format::GraphMl => graphml::read(input, options),
        Format::MatrixMarket => matrix_market::read(input, options),
        Format::Metis => metis::read(input, options),
        _ => dimacs::read(input, own, options),
    }
    .map(Content::Graph)
}
