//! Checking a tree through points, by the cycle property and not by Prim's cuts.

use super::points::squared_distance;
use super::{PointTree, Points, Weight};
use crate::CheckError;

/// Checks in O(n²) time that `tree` joins all points, is a lightest one, and has its weight.
///
/// # Errors
/// Says which of those does not hold.
pub fn check_points(points: &Points, tree: &PointTree) -> Result<(), CheckError> {
    check_by(points, tree, squared_distance, "shorter")
}

/// Checks a heaviest tree as [`check_points`] does a lightest one.
///
/// # Errors
/// Says what does not hold.
pub fn check_maximum_points(points: &Points, tree: &PointTree) -> Result<(), CheckError> {
    check_by(points, tree, |a, b| -squared_distance(a, b), "longer")
}

/// The lower an edge's `rank`, the better it is.
fn check_by(
    points: &Points,
    tree: &PointTree,
    rank: impl Fn([f64; 3], [f64; 3]) -> f64,
    better: &str,
) -> Result<(), CheckError> {
    let places = &points.places;
    let is_point = |&end: &u32| (end as usize) < places.len();
    if tree.edges.len() != places.len().saturating_sub(1)
        || !tree.edges.as_flattened().iter().all(is_point)
    {
        return Err(CheckError::new(
            "the edges are not one fewer than the points, and between them",
        ));
    }
    let length = |[a, b]: [u32; 2]| rank(places[a as usize], places[b as usize]);
    let mut edges = tree.edges.clone();
    edges.sort_by(|&a, &b| length(a).total_cmp(&length(b)));
    // Taken from the best on, an edge must be as good as any between the groups that it joins.
    let mut group_of: Vec<usize> = (0..places.len()).collect();
    let mut groups: Vec<Vec<(usize, [f64; 3])>> =
        places.iter().copied().enumerate().map(|point| vec![point]).collect();
    for edge in edges {
        let mut joined = edge.map(|end| group_of[end as usize]);
        joined.sort_by_key(|&group| groups[group].len());
        let ([small, large], limit) = (joined, length(edge));
        if small == large {
            return Err(CheckError::new("the edges close a cycle"));
        }
        let moved = std::mem::take(&mut groups[small]);
        for &(index, place) in &moved {
            if groups[large].iter().any(|&(_, other)| rank(place, other) < limit) {
                return Err(CheckError::new(format!(
                    "a {better} edge could replace one of the tree"
                )));
            }
            group_of[index] = large;
        }
        groups[large].extend(moved);
    }
    let weight = f64::sum(tree.edges.iter().map(|&[a, b]| points.distance(a, b)));
    (weight == tree.weight)
        .then_some(())
        .ok_or_else(|| CheckError::new("the weight is not that of the edges"))
}
