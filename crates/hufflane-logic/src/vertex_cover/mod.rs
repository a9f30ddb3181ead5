//! Vertex cover: the fewest vertices that touch every edge. A loop forces its vertex in.
//!
//! [`greedy`] answers at once, within a factor 2 of the best. [`search`] solves many real graphs
//! exactly, and gets close on the rest. Both give a lower bound, and [`check`] verifies either.
//! [`weighted`] has the same for vertices with weights.
//!
//! ```
//! use hufflane_logic::graph::Graph;
//! use hufflane_logic::{search::Options, vertex_cover};
//!
//! let star = Graph::from_iter([(0, 1), (0, 2), (0, 3)]);
//! assert_eq!(vertex_cover::greedy(&star).0.chosen, [0, 1]);
//! let best = vertex_cover::search(&star, &Options::new());
//! assert!(best.chosen == [0] && best.is_optimal());
//! ```

mod anneal;
mod bound;
mod reduce;
mod relaxation;
mod solve;
pub mod weighted;
mod weighting;

pub use solve::search;

use crate::CheckError;
use crate::graph::Graph;
use crate::search::Cover;

/// Takes both ends of each edge that is still uncovered, in linear time.
///
/// Also returns the indices of those edges. They share no vertex, so any cover needs one for each:
/// that is the lower bound, and the cover is at most twice the best.
pub fn greedy<W>(graph: &Graph<W>) -> (Cover, Vec<usize>) {
    let (mut is_chosen, mut matching) = (vec![false; graph.vertices() as usize], Vec::new());
    for (index, edge) in graph.edges().iter().enumerate() {
        let [a, b] = edge.map(|end| end as usize);
        if !(is_chosen[a] | is_chosen[b]) {
            (is_chosen[a], is_chosen[b]) = (true, true);
            matching.push(index);
        }
    }
    (cover_of(&is_chosen, matching.len() as u64), matching)
}

fn cover_of(is_chosen: &[bool], lower_bound: u64) -> Cover {
    let chosen: Vec<u32> = (0..)
        .zip(is_chosen)
        .filter(|&(_, &is_chosen)| is_chosen)
        .map(|(vertex, _)| vertex)
        .collect();
    Cover { cost: chosen.len() as u64, chosen, lower_bound }
}

/// Checks that the vertices touch every edge and are as many as claimed, and that the bound is no more.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check<W>(graph: &Graph<W>, cover: &Cover) -> Result<(), CheckError> {
    check_weighing(graph, cover, |_| 1)
}

fn check_weighing<W>(
    graph: &Graph<W>,
    cover: &Cover,
    weight: impl Fn(u32) -> u64,
) -> Result<(), CheckError> {
    if !cover.chosen.is_sorted_by(|a, b| a < b)
        || cover.chosen.last().is_some_and(|&last| last >= graph.vertices())
    {
        return Err(CheckError::new("the vertices are not the graph's, distinct and in order"));
    }
    let total: u64 = cover.chosen.iter().map(|&vertex| weight(vertex)).sum();
    if cover.cost != total || cover.cost < cover.lower_bound {
        return Err(CheckError::new(format!(
            "the cost and bound do not fit {} vertices",
            cover.chosen.len()
        )));
    }
    let mut is_in = vec![false; graph.vertices() as usize];
    cover.chosen.iter().for_each(|&vertex| is_in[vertex as usize] = true);
    match graph.edges().iter().find(|edge| !edge.iter().any(|&end| is_in[end as usize])) {
        Some([a, b]) => Err(CheckError::new(format!("the edge from {a} to {b} is not covered"))),
        None => Ok(()),
    }
}

/// Checks that the edges with these indices share no vertex, so that their number is a lower bound.
///
/// # Errors
/// With the first edge that does, or is not there.
pub fn check_matching<W>(graph: &Graph<W>, matching: &[usize]) -> Result<(), CheckError> {
    let mut owner = vec![u32::MAX; graph.vertices() as usize];
    for (place, &index) in (0..).zip(matching) {
        let edge = graph
            .edges()
            .get(index)
            .ok_or_else(|| CheckError::new(format!("there is no edge {index}")))?;
        if edge.iter().any(|&end| std::mem::replace(&mut owner[end as usize], place) < place) {
            return Err(CheckError::new(format!(
                "edge {index} shares a vertex with an earlier one"
            )));
        }
    }
    Ok(())
}
