//! Borůvka's algorithm on points: in each round, every tree takes the best edge that leaves it.
//!
//! A point's best edge to another tree only gets worse as the trees grow. So its last one serves again while that still
//! leaves the tree, and the point is not asked at all while its tree has a better one.

use crate::heap::Heap;
use crate::lists::Lists;
use crate::points::{Index, Ranking};
use crate::spanning_tree::weight::sealed::Sealed;

const NONE: u32 = u32::MAX;

fn root(parents: &mut [u32], mut point: u32) -> u32 {
    while parents[point as usize] != point {
        parents[point as usize] = parents[parents[point as usize] as usize];
        point = parents[point as usize];
    }
    point
}

/// The edges of a best tree through two or more places.
pub(super) fn tree(
    places: &[[f64; 3]],
    ranking: Ranking,
    on_progress: &mut dyn FnMut(f64),
) -> Vec<[u32; 2]> {
    let (mut index, count) = (Index::new(places, ranking), places.len() as u32);
    let (mut parents, mut edges) = (Vec::from_iter(0..count), Vec::with_capacity(places.len()));
    // For each point, a rank that no edge out of its tree beats, and the other end of one that has it.
    let mut exits = vec![(f64::NEG_INFINITY, NONE); places.len()];
    while edges.len() + 1 < places.len() {
        let trees = Vec::from_iter((0..count).map(|point| root(&mut parents, point)));
        index.label(trees.iter().copied());
        let mut best = vec![(f64::INFINITY, [NONE; 2]); places.len()];
        for ((point, &tree), (rank, other)) in (0..).zip(&trees).zip(&mut exits) {
            if trees.get(*other as usize).is_none_or(|&theirs| theirs == tree) {
                *other = NONE;
            } else if *rank < best[tree as usize].0 {
                best[tree as usize] = (*rank, [point, *other]);
            }
        }
        for ((point, &tree), exit) in (0..).zip(&trees).zip(&mut exits) {
            let best = &mut best[tree as usize];
            if exit.0 < best.0 {
                *exit = index
                    .best_outside(index.places[point as usize], &(tree..=tree), best.0)
                    .unwrap_or((best.0, NONE));
                if exit.1 != NONE {
                    *best = (exit.0, [point, exit.1]);
                }
            }
        }
        // Only edges of one rank can close a cycle, and any of those may go.
        for (_, ends) in best.into_iter().filter(|best| best.1[0] != NONE) {
            let [a, b] = ends.map(|end| root(&mut parents, end));
            if a != b {
                parents[a.max(b) as usize] = a.min(b);
                edges.push(ends.map(|end| index.numbers[end as usize]));
            }
        }
        on_progress(1.0 - ((places.len() - edges.len()) as f64).log(places.len() as f64));
    }
    in_order_of_growth(&edges, places, ranking)
}

/// As Prim's algorithm would take them from the first point, so that the answer looks the same for any number of points.
fn in_order_of_growth(edges: &[[u32; 2]], places: &[[f64; 3]], ranking: Ranking) -> Vec<[u32; 2]> {
    let neighbours = Lists::group(places.len(), edges.iter().flat_map(|&[a, b]| [(a, b), (b, a)]));
    let (mut frontier, mut reached_from) = (Heap::new(places.len()), vec![NONE; places.len()]);
    let (mut ordered, mut next) = (Vec::with_capacity(edges.len()), Some(0));
    while let Some(point) = next {
        let from = reached_from[point as usize];
        for &other in neighbours[point].iter().filter(|&&other| other != from) {
            reached_from[other as usize] = point;
            frontier
                .offer(other, ranking.rank(places[point as usize], places[other as usize]).key());
        }
        next = frontier.pop().inspect(|&next| ordered.push([reached_from[next as usize], next]));
    }
    ordered
}
