//! Checking a tree through points, by the cycle property and not by the solvers' cuts. It shares only their index.

use super::points::PointTree;
use super::weight::Weight;
use crate::CheckError;
use crate::points::{Index, Points, Ranking};

/// Checks, in about the time that finding it takes, that `tree` joins all points, is a lightest one, and has its weight.
///
/// # Errors
/// Says which of those does not hold.
pub fn check_points(points: &Points, tree: &PointTree) -> Result<(), CheckError> {
    check_by(points, tree, Ranking::Shortest, "shorter")
}

/// Checks a heaviest tree as [`check_points`] does a lightest one.
///
/// # Errors
/// Says what does not hold.
pub fn check_maximum_points(points: &Points, tree: &PointTree) -> Result<(), CheckError> {
    check_by(points, tree, Ranking::Longest, "longer")
}

/// The points in an order in which each group that the edges make on their way is a run. For each edge, the
/// first point and the size of the smaller group that it joins.
struct Dendrogram {
    order: Vec<u32>,
    smaller_groups: Vec<(u32, u32)>,
}

impl Dendrogram {
    /// `None` if the edges, which are one fewer than the points, close a cycle.
    fn of(edges: &[[u32; 2]]) -> Option<Self> {
        let count = edges.len() as u32 + 1;
        // Each group is a linked list that starts with its leader.
        let (mut leaders, mut lasts) = (Vec::from_iter(0..count), Vec::from_iter(0..count));
        let (mut nexts, mut sizes) = (vec![None; count as usize], vec![1; count as usize]);
        let mut smaller_groups = Vec::with_capacity(edges.len());
        let leader = |leaders: &[u32], mut point: u32| {
            while leaders[point as usize] != point {
                point = leaders[point as usize];
            }
            point as usize
        };
        for edge in edges {
            let mut joined = edge.map(|end| leader(&leaders, end));
            joined.sort_by_key(|&group| sizes[group]);
            let [small, large] = Some(joined).filter(|[a, b]| a != b)?;
            smaller_groups.push((small as u32, sizes[small]));
            nexts[lasts[large] as usize] = Some(small as u32);
            (leaders[small], lasts[large], sizes[large]) =
                (large as u32, lasts[small], sizes[large] + sizes[small]);
        }
        let order =
            std::iter::successors(Some(leader(&leaders, 0) as u32), |&point| nexts[point as usize]);
        Some(Self { order: order.collect(), smaller_groups })
    }
}

fn check_by(
    points: &Points,
    tree: &PointTree,
    ranking: Ranking,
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
    if !tree.edges.is_empty()
        && !has_no_better_edge(places, &tree.edges, ranking)
            .ok_or_else(|| CheckError::new("the edges close a cycle"))?
    {
        return Err(CheckError::new(format!("a {better} edge could replace one of the tree")));
    }
    let weight = f64::sum(tree.edges.iter().map(|&[a, b]| points.distance(a, b)));
    (weight == tree.weight)
        .then_some(())
        .ok_or_else(|| CheckError::new("the weight is not that of the edges"))
}

/// Taken from the best on, an edge must be as good as any that leaves the smaller of the groups that it joins.
fn has_no_better_edge(places: &[[f64; 3]], edges: &[[u32; 2]], ranking: Ranking) -> Option<bool> {
    let rank = |[a, b]: [u32; 2]| ranking.rank(places[a as usize], places[b as usize]);
    let mut ranked = Vec::from_iter(edges.iter().map(|&edge| (rank(edge), edge)));
    ranked.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    let Dendrogram { order, smaller_groups } =
        Dendrogram::of(&Vec::from_iter(ranked.iter().map(|edge| edge.1)))?;
    let (mut index, mut label_of) = (Index::new(places, ranking), vec![0; places.len()]);
    (0..).zip(&order).for_each(|(label, &point)| label_of[point as usize] = label);
    index.label(index.numbers.clone().into_iter().map(|point| label_of[point as usize]));
    let runs = smaller_groups
        .into_iter()
        .zip(ranked)
        .map(|((first, size), edge)| (label_of[first as usize], size, edge.0));
    // In the order of the points, so that each search finds the last one's nodes in the cache.
    let mut runs = Vec::from_iter(runs);
    runs.sort_unstable_by_key(|run| run.0);
    Some(runs.into_iter().all(|(first, size, limit)| {
        let group = first..=first + size - 1;
        group.clone().all(|label| {
            index.best_outside(places[order[label as usize] as usize], &group, limit).is_none()
        })
    }))
}
