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
mod journal;
mod reduce;
mod solve;

use std::fmt;

pub use solve::search;

use crate::CheckError;
use crate::graph::{Graph, VertexWeights};
use crate::search::{Answer, Cover, Options, cheapest};

/// The most that all vertices may weigh together. For fractional weights, use a smaller unit.
pub const MAX_TOTAL_WEIGHT: u64 = crate::set_cover::Instance::MAX_TOTAL_COST;

/// The weights do not suit the graph.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InvalidWeights {
    /// There is not one for each vertex.
    Count {
        /// The number of weights.
        weights: usize,
        /// The number of vertices.
        vertices: u32,
    },
    /// Together they are over [`MAX_TOTAL_WEIGHT`].
    TooHeavy,
}

impl fmt::Display for InvalidWeights {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Count { weights, vertices } => {
                write!(f, "there are {weights} weights for {vertices} vertices")
            }
            Self::TooHeavy => f.write_str("the weights together are over the limit of 2^53"),
        }
    }
}

impl std::error::Error for InvalidWeights {}

fn validate<W>(graph: &Graph<W>, weights: &[u64]) -> Result<(), InvalidWeights> {
    if weights.len() != graph.vertices() as usize {
        return Err(InvalidWeights::Count { weights: weights.len(), vertices: graph.vertices() });
    }
    let total = weights.iter().copied().fold(0, u64::saturating_add);
    if total > MAX_TOTAL_WEIGHT { Err(InvalidWeights::TooHeavy) } else { Ok(()) }
}

fn cover_of(is_chosen: &[bool], weights: &[u64], lower_bound: u64) -> Cover {
    let cover = super::cover_of(is_chosen, lower_bound);
    Cover { cost: cover.chosen.iter().map(|&vertex| weights[vertex as usize]).sum(), ..cover }
}

/// The local-ratio algorithm (Bar-Yehuda and Even, 1981), in linear time.
///
/// Each uncovered edge pays both its ends the less of what they still weigh, and a vertex that is
/// paid in full is taken. Any cover weighs as much as the edges paid, which is the lower bound, and
/// this one weighs at most twice that.
///
/// # Errors
/// [`InvalidWeights`].
pub fn greedy<W>(graph: &Graph<W>, weights: &[u64]) -> Result<Cover, InvalidWeights> {
    validate(graph, weights)?;
    let (mut unpaid, mut is_chosen, mut paid) = (weights.to_vec(), vec![false; weights.len()], 0);
    for edge in graph.edges() {
        let [a, b] = edge.map(|end| end as usize);
        if !(is_chosen[a] | is_chosen[b]) {
            let payment = unpaid[a].min(unpaid[b]);
            (unpaid[a], unpaid[b]) = (unpaid[a] - payment, unpaid[b] - payment);
            (is_chosen[a], is_chosen[b]) = (unpaid[a] == 0, unpaid[b] == 0);
            paid += payment;
        }
    }
    Ok(cover_of(&is_chosen, weights, paid))
}

/// Checks that the vertices touch every edge and weigh what is claimed, and that the bound is no more.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check<W>(graph: &Graph<W>, weights: &[u64], cover: &Cover) -> Result<(), CheckError> {
    validate(graph, weights).map_err(|error| CheckError::new(error.to_string()))?;
    super::check_weighing(graph, cover, |vertex| weights[vertex as usize])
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
