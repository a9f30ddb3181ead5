//! The textbook algorithm, and the weights that it takes.

use std::fmt;

use crate::graph::Graph;
use crate::search::Cover;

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

pub(super) fn validate<W>(graph: &Graph<W>, weights: &[u64]) -> Result<(), InvalidWeights> {
    if weights.len() != graph.vertices() as usize {
        return Err(InvalidWeights::Count { weights: weights.len(), vertices: graph.vertices() });
    }
    let total = weights.iter().copied().fold(0, u64::saturating_add);
    if total > MAX_TOTAL_WEIGHT { Err(InvalidWeights::TooHeavy) } else { Ok(()) }
}

pub(super) fn cover_of(is_chosen: &[bool], weights: &[u64], lower_bound: u64) -> Cover {
    let cover = crate::vertex_cover::greedy::cover_of(is_chosen, lower_bound);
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
