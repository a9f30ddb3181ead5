//! The best forest of a graph.

use std::fmt;

use super::prim;
use super::weight::Weight;
use crate::graph::Graph;

/// A lightest, or heaviest, tree for each connected part of a graph.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Forest<S> {
    /// The indices of its edges, in rising order.
    pub edges: Vec<usize>,
    /// Their total weight.
    pub weight: S,
    /// The number of trees. A vertex with no edge is one.
    pub components: u32,
}

/// An edge's weight is NaN or infinite.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct InvalidWeight {
    /// The edge's index.
    pub edge: usize,
}

impl fmt::Display for InvalidWeight {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the weight of edge {} is not a finite number", self.edge)
    }
}

impl std::error::Error for InvalidWeight {}

/// Finds a minimum spanning forest in O((m + n) log n), with a heap and decrease-key.
///
/// # Errors
/// If a weight is NaN or infinite.
pub fn minimum<W: Weight>(graph: &Graph<W>) -> Result<Forest<W::Sum>, InvalidWeight> {
    span(graph, |weight| weight.key())
}

/// Finds a maximum spanning forest, as [`minimum`] finds a minimum one.
///
/// # Errors
/// If a weight is NaN or infinite.
pub fn maximum<W: Weight>(graph: &Graph<W>) -> Result<Forest<W::Sum>, InvalidWeight> {
    span(graph, |weight| !weight.key())
}

fn span<W: Weight>(
    graph: &Graph<W>,
    key: impl Fn(W) -> u64 + Copy,
) -> Result<Forest<W::Sum>, InvalidWeight> {
    if let Some(edge) = graph.weights().iter().position(|weight| !weight.is_valid()) {
        return Err(InvalidWeight { edge });
    }
    let edges = prim::forest(graph, key);
    let weight = W::sum(edges.iter().map(|&edge| graph.weights()[edge]));
    Ok(Forest { components: graph.vertices() - edges.len() as u32, edges, weight })
}
