//! The textbook algorithm.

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

pub(super) fn cover_of(is_chosen: &[bool], lower_bound: u64) -> Cover {
    let chosen: Vec<u32> = (0..)
        .zip(is_chosen)
        .filter(|&(_, &is_chosen)| is_chosen)
        .map(|(vertex, _)| vertex)
        .collect();
    Cover { cost: chosen.len() as u64, chosen, lower_bound }
}
