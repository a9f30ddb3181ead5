//! What a file holds: a graph or points, with their names.

use crate::graph::edges::Graph;
use crate::input::message::{Setting, message};
use crate::input::weights::Source;
use crate::input::{Input, ReadError, ReadErrorKind, Role, Unit, counted};
use crate::labels::{Label, Labels};
use crate::points::Points;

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
    pub(super) graph: Weighted,
    pub(super) labels: Labels,
    pub(super) omitted: u32,
    pub(super) vertex_weights: Option<VertexWeights>,
    pub(super) source: Option<Source>,
    /// Whether the edges are the cells of a matrix, in which each way between two vertices has its own.
    pub(crate) is_matrix: bool,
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

    pub(super) fn counts(&self) -> String {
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

    /// The weights of the vertices, if [they were asked for](super::ReadOptions::vertex_weights) and the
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
        let message = message!(
            "the file holds points, which only a spanning tree can use; if it lists edges, name their ends with ",
            Setting::columns_for([Role::From, Role::To])
        );
        match self {
            Self::Graph(file) => Ok(file),
            Self::Points(_) => Err(ReadError::new(ReadErrorKind::Ambiguous, None, message)),
        }
    }

    pub(super) fn counts(&self) -> String {
        match self {
            Self::Graph(file) => file.counts(),
            Self::Points(file) => counted(file.points().len(), "point", "points"),
        }
    }
}

/// Points, and what their file calls them.
#[derive(Clone, Debug)]
pub struct PointFile {
    pub(crate) points: Points,
    pub(crate) labels: Labels,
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

/// A weight for each vertex of a [`GraphFile`].
#[derive(Clone, Debug)]
pub struct VertexWeights {
    weights: Vec<u64>,
    unit: Unit,
}

impl VertexWeights {
    pub(super) fn new(values: Vec<f64>, input: &mut Input) -> Self {
        let (unit, weights) = Unit::fit(values, |_| f64::INFINITY);
        unit.warn_if_rounded("weights", input);
        Self { weights, unit }
    }

    /// From a weight for each vertex in turn. `None` if one is negative or not finite.
    pub fn from_values(values: Vec<f64>) -> Option<Self> {
        let is_valid = values.iter().all(|value| (0.0..f64::INFINITY).contains(value));
        let (unit, weights) = is_valid.then(|| Unit::fit(values, |_| f64::INFINITY))?;
        Some(Self { weights, unit })
    }

    /// What to solve with: whole numbers, in a smaller unit if the file has fractions.
    pub fn weights(&self) -> &[u64] {
        &self.weights
    }

    /// How they stand to the file's.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }
}
