//! Spanning trees of the complete graph of some points, which is never stored.

use super::boruvka;
use super::weight::Weight;
use crate::points::{Points, Ranking};

/// Up to so many points, Prim's algorithm over all pairs is as fast as building an index.
const MOST_FOR_PRIM: usize = 2000;

/// A lightest, or heaviest, tree through all points.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct PointTree {
    /// The ends of each edge, as indices of points.
    pub edges: Vec<[u32; 2]>,
    /// Their total length.
    pub weight: f64,
}

/// A point that is not yet in the tree.
#[derive(Clone, Copy)]
struct Outside {
    place: [f64; 3],
    /// The rank of the edge to `nearest`, which is in the tree.
    gap: f64,
    nearest: u32,
    index: u32,
}

impl Points {
    /// Finds a minimum spanning tree in O(n) memory, and for most points in about O(n log n) time. `on_progress` is told the share
    /// of the work that is done, from 0 to 1.
    pub fn minimum_tree(&self, on_progress: impl FnMut(f64)) -> PointTree {
        self.span(Ranking::Shortest, on_progress)
    }

    /// Finds a maximum spanning tree, as [`Self::minimum_tree`] finds a minimum one.
    pub fn maximum_tree(&self, on_progress: impl FnMut(f64)) -> PointTree {
        self.span(Ranking::Longest, on_progress)
    }

    fn span(&self, ranking: Ranking, mut on_progress: impl FnMut(f64)) -> PointTree {
        let edges = match self.len() {
            ..=MOST_FOR_PRIM => prim(&self.places, ranking),
            _ => boruvka::tree(&self.places, ranking, &mut on_progress),
        };
        on_progress(1.0);
        let weight = f64::sum(edges.iter().map(|&[a, b]| self.distance(a, b)));
        PointTree { edges, weight }
    }
}

fn prim(places: &[[f64; 3]], ranking: Ranking) -> Vec<[u32; 2]> {
    let outside = |(&place, index)| Outside { place, gap: f64::INFINITY, nearest: 0, index };
    let mut rest: Vec<Outside> = places.iter().zip(0..).map(outside).collect();
    let (mut edges, mut next) = (Vec::with_capacity(rest.len()), 0);
    while !rest.is_empty() {
        let joined = rest.swap_remove(next);
        if joined.gap.is_finite() {
            edges.push([joined.nearest, joined.index]);
        }
        let mut least = f64::INFINITY;
        for (at, point) in rest.iter_mut().enumerate() {
            let gap = ranking.rank(point.place, joined.place);
            if gap < point.gap {
                (point.gap, point.nearest) = (gap, joined.index);
            }
            if point.gap < least {
                (least, next) = (point.gap, at);
            }
        }
    }
    edges
}
