//! Weighted vertex cover: the lightest vertices that touch every edge. A loop forces its vertex in.
//!
//! ```
//! use hufflane_logic::vertex_cover::weighted;
//! use hufflane_logic::{graph::Graph, search::Options};
//!
//! let path = Graph::from_iter([(0, 1), (1, 2)]);
//! let best = weighted::search(&path, &[1, 100, 1], &Options::new())?;
//! assert!(best.chosen == [0, 2] && best.cost == 2 && best.is_optimal());
//! # Ok::<(), weighted::InvalidWeights>(())
//! ```

mod anneal;
mod cliques;
mod greedy;
mod journal;
mod reduce;
mod solve;

use greedy::validate;
pub use greedy::{InvalidWeights, MAX_TOTAL_WEIGHT, greedy};

pub use solve::search;

use crate::CheckError;
use crate::graph::{Graph, VertexWeights};
use crate::search::{Answer, Cover, Options, cheapest};

/// Checks that the vertices touch every edge and weigh what is claimed, and that the bound is no more.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check<W>(graph: &Graph<W>, weights: &[u64], cover: &Cover) -> Result<(), CheckError> {
    validate(graph, weights).map_err(|error| CheckError::new(error.to_string()))?;
    super::check::check_weighing(graph, cover, |vertex| weights[vertex as usize])
}

/// Solves by the weights as their file has them, and checks the answer. Without `options` it is
/// [`greedy`]'s. Unlike [`search`], it can prove a cover optimal if the weights had to be rounded.
///
/// # Errors
/// If the weights are not this graph's, or if the check fails, which is a bug.
pub fn answer<W>(
    graph: &Graph<W>,
    weights: &VertexWeights,
    options: Option<&Options>,
) -> Result<Answer, CheckError> {
    let solve = |weights: &[u64], limits: &Options| {
        let cover =
            if options.is_some() { search(graph, weights, limits) } else { greedy(graph, weights) };
        let cover = cover.map_err(|error| CheckError::new(error.to_string()))?;
        check(graph, weights, &cover).map(|()| (cover, ()))
    };
    Ok(cheapest((weights.unit(), weights.weights()), options.unwrap_or(&Options::new()), solve)?.0)
}
