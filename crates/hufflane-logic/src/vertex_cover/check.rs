//! Verifying answers, with nothing from the solvers.

use crate::CheckError;
use crate::graph::Graph;
use crate::search::Cover;

/// Checks that the vertices touch every edge and are as many as claimed, and that the bound is no more.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check<W>(graph: &Graph<W>, cover: &Cover) -> Result<(), CheckError> {
    check_weighing(graph, cover, |_| 1)
}

pub(super) fn check_weighing<W>(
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
