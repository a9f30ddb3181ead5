//! Vertex covers and spanning trees.

use hufflane_logic::CheckError;
use hufflane_logic::graph::{Graph, MAX_SIZE, VertexWeights};
use hufflane_logic::input::decimal_sum;
use hufflane_logic::search::Options;
use hufflane_logic::spanning_tree as trees;
use hufflane_logic::vertex_cover::{self as covers, weighted};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;

use super::arrays::{Cells, points};
use super::worker::{Search, cover_fields, exactly, our_fault};

/// The total weight, and each edge's ends and weight.
type Tree = (f64, Vec<(u32, u32, f64)>);

fn graph_of(vertices: u32, edges: &Cells) -> Graph<f64> {
    let mut graph = Graph::new(vertices);
    edges.iter().for_each(|(from, to, weight)| _ = graph.add_edge(from, to, weight));
    graph
}

fn check_size(vertices: u32, edges: &Cells) -> PyResult<()> {
    if edges.iter().count().max(vertices as usize) >= MAX_SIZE as usize {
        return Err(PyValueError::new_err("a graph must have fewer than 2^31 vertices and edges"));
    }
    Ok(())
}

#[pyfunction]
pub fn vertex_cover(
    py: Python<'_>,
    vertices: u32,
    edges: Cells,
    weights: Option<Vec<f64>>,
    search: Search,
) -> PyResult<Bound<'_, PyDict>> {
    check_size(vertices, &edges)?;
    let invalid = || PyValueError::new_err("a weight is negative or not finite");
    let weights = weights.map(|all| VertexWeights::from_values(all).ok_or_else(invalid));
    let weights = weights.transpose()?;
    let work = move |options: &dyn Fn() -> Option<Options>| {
        let graph = graph_of(vertices, &edges);
        if let Some(weights) = weights {
            return weighted::answer(&graph, &weights, options().as_ref());
        }
        let cover = match options() {
            Some(options) => covers::search(&graph, &options),
            None => covers::greedy(&graph).0,
        };
        covers::check(&graph, &cover).map(|()| cover.into())
    };
    let (answer, is_interrupted) = search.run(py, work)?;
    cover_fields(py, answer.map_err(our_fault)?, is_interrupted)
}

#[pyfunction]
pub fn spanning_forest(
    py: Python<'_>,
    vertices: u32,
    edges: Cells,
    is_maximum: bool,
) -> PyResult<Tree> {
    check_size(vertices, &edges)?;
    exactly(py, move || {
        let graph = graph_of(vertices, &edges);
        let forest = if is_maximum { trees::maximum(&graph) } else { trees::minimum(&graph) };
        let forest = forest.map_err(|error| PyValueError::new_err(error.to_string()))?;
        let check = if is_maximum { trees::check_maximum } else { trees::check };
        check(&graph, &forest).map_err(our_fault)?;
        let edges = Vec::from_iter(forest.edges.iter().map(|&edge| {
            let [from, to] = graph.edges()[edge];
            (from, to, graph.weights()[edge])
        }));
        Ok((decimal_sum(edges.iter().map(|edge| edge.2)).unwrap_or(forest.weight), edges))
    })?
}

#[pyfunction]
pub fn point_tree(packed: &Bound<'_, PyAny>, is_maximum: bool) -> PyResult<Tree> {
    let points = points(packed)?;
    let work = move || {
        let tree = if is_maximum { points.maximum_tree(drop) } else { points.minimum_tree(drop) };
        let check = if is_maximum { trees::check_maximum_points } else { trees::check_points };
        check(&points, &tree)?;
        let edges = tree.edges.iter().map(|&[from, to]| (from, to, points.distance(from, to)));
        Ok::<_, CheckError>((tree.weight, edges.collect()))
    };
    exactly(packed.py(), work)?.map_err(our_fault)
}
