//! Verifying a forest by the cycle property, with no heap and no trust in the solver's keys.

use std::cmp::Ordering;

use super::forest::Forest;
use super::weight::Weight;
use crate::CheckError;
use crate::graph::Graph;

/// Checks that the edges form a spanning forest with that weight, and that none is lighter: no
/// edge of the graph may be lighter than the heaviest on the forest's path between its ends.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check<W: Weight>(graph: &Graph<W>, forest: &Forest<W::Sum>) -> Result<(), CheckError> {
    check_by(graph, forest, W::partial_cmp, "lighter")
}

/// Checks a maximum spanning forest as [`check`] does a minimum one.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check_maximum<W: Weight>(
    graph: &Graph<W>,
    forest: &Forest<W::Sum>,
) -> Result<(), CheckError> {
    check_by(graph, forest, |a, b| b.partial_cmp(a), "heavier")
}

/// `compare` puts the better weight first.
fn check_by<W: Weight>(
    graph: &Graph<W>,
    forest: &Forest<W::Sum>,
    compare: impl Fn(&W, &W) -> Option<Ordering>,
    better: &str,
) -> Result<(), CheckError> {
    let (edges, weights) = (graph.edges(), graph.weights());
    if !forest.edges.iter().all(|&edge| weights.get(edge).is_some_and(|weight| weight.is_valid())) {
        return Err(CheckError::new(
            "an edge of the forest is not in the graph, or has no valid weight",
        ));
    }
    let mut best_first = forest.edges.clone();
    best_first
        .sort_by(|&a, &b| compare(&weights[a], &weights[b]).expect("the weights are numbers"));

    // Union by size, with each link stamped by the edge that made it. Stamps rise towards a root.
    const ROOT: usize = usize::MAX;
    let mut links: Vec<(u32, usize)> = vec![(1, ROOT); graph.vertices() as usize];
    let meet = |links: &[(u32, usize)],
                [mut a, mut b]: [u32; 2]|
     -> Result<Option<usize>, [u32; 2]> {
        let mut latest = None;
        while a != b {
            let lower = if links[a as usize].1 <= links[b as usize].1 { &mut a } else { &mut b };
            let (parent, stamp) = links[*lower as usize];
            if stamp == ROOT {
                return Err([a, b]);
            }
            (*lower, latest) = (parent, Some(stamp));
        }
        Ok(latest)
    };
    for (stamp, &edge) in best_first.iter().enumerate() {
        let Err(mut roots) = meet(&links, edges[edge]) else {
            return Err(CheckError::new(format!("edge {edge} closes a cycle")));
        };
        // A root keeps its tree's size in place of a parent.
        roots.sort_by_key(|&root| links[root as usize].0);
        links[roots[1] as usize].0 += links[roots[0] as usize].0;
        links[roots[0] as usize] = (roots[1], stamp);
    }
    for (edge, &ends) in edges.iter().enumerate() {
        let worst = meet(&links, ends)
            .map_err(|_| CheckError::new(format!("edge {edge} joins two trees")))?;
        if worst.is_some_and(|stamp| {
            compare(&weights[edge], &weights[best_first[stamp]]) == Some(Ordering::Less)
        }) {
            return Err(CheckError::new(format!("edge {edge} would make the forest {better}")));
        }
    }
    let weight = W::sum(forest.edges.iter().map(|&edge| weights[edge]));
    if (forest.weight, forest.components) != (weight, graph.vertices() - forest.edges.len() as u32)
    {
        return Err(CheckError::new("the weight or the number of components is wrong"));
    }
    Ok(())
}
