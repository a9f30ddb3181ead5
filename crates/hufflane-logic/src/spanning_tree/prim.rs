//! Prim's algorithm: grow a tree by the lightest edge that leaves it.
//!
//! It runs twice. The lightest few edges for each vertex hold nearly all of the forest, and a
//! forest of light edges is part of the final one. So it first spans those, and then spans its trees
//! by the few heavy edges that join two. That saves most of the memory and the cache misses.

use super::weight::Weight;
use crate::graph::Graph;
use crate::heap::Heap;
use crate::lists::Lists;

/// With 1.25 edges for each vertex, a random graph has nine in ten of its vertices in one tree.
const LIGHT_EDGES_PER_4_VERTICES: usize = 5;
const SAMPLE: usize = 1024;
const UNREACHED: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
struct Arc {
    key: u64,
    to: u32,
    edge: u32,
}

/// Spans a graph given by its arcs. Marks the edges taken, and returns each vertex's tree and the
/// number of trees.
fn span(
    vertices: u32,
    edges: impl Iterator<Item = (u32, Arc)> + Clone,
    is_taken: &mut [bool],
) -> (Vec<u32>, u32) {
    let both_ways = edges.flat_map(|(from, arc)| [(from, arc), (arc.to, Arc { to: from, ..arc })]);
    let arcs = Lists::group(vertices as usize, both_ways);
    let (mut tree_of, mut trees) = (vec![UNREACHED; vertices as usize], 0);
    let (mut frontier, mut reached_by) = (Heap::new(vertices as usize), vec![0; vertices as usize]);
    for root in 0..vertices {
        if tree_of[root as usize] != UNREACHED {
            continue;
        }
        let mut next = Some(root);
        while let Some(vertex) = next {
            tree_of[vertex as usize] = trees;
            for arc in &arcs[vertex] {
                if tree_of[arc.to as usize] == UNREACHED && frontier.offer(arc.to, arc.key) {
                    reached_by[arc.to as usize] = arc.edge;
                }
            }
            next =
                frontier.pop().inspect(|&next| is_taken[reached_by[next as usize] as usize] = true);
        }
        trees += 1;
    }
    (tree_of, trees)
}

/// The indices of the forest's edges, in rising order. The lower an edge's `key`, the lighter it is.
pub(super) fn forest<W: Weight>(graph: &Graph<W>, key: impl Fn(W) -> u64 + Copy) -> Vec<usize> {
    let weights = graph.weights();
    let mut sample: Vec<u64> =
        weights.iter().step_by(weights.len() / SAMPLE + 1).map(|&weight| key(weight)).collect();
    sample.sort_unstable();
    let light_share = graph.vertices() as usize / 4 * LIGHT_EDGES_PER_4_VERTICES * sample.len()
        / weights.len().max(1);
    let heaviest_light = sample.get(light_share).copied().unwrap_or(u64::MAX);

    let all = graph
        .edges()
        .iter()
        .zip(weights)
        .zip(0..)
        .map(|((&[from, to], &weight), edge)| (from, Arc { key: key(weight), to, edge }));
    let mut is_taken = vec![false; weights.len()];
    let (tree_of, trees) = span(
        graph.vertices(),
        all.clone().filter(|(_, arc)| arc.key <= heaviest_light),
        &mut is_taken,
    );

    let between_trees = all
        .map(|(from, arc)| (tree_of[from as usize], Arc { to: tree_of[arc.to as usize], ..arc }));
    let joining: Vec<(u32, Arc)> = between_trees.filter(|(from, arc)| *from != arc.to).collect();
    span(trees, joining.iter().copied(), &mut is_taken);
    (0..weights.len()).filter(|&edge| is_taken[edge]).collect()
}
