//! Reductions that keep an optimal cover (see Akiba and Iwata, 2016).
//!
//! - **Degree one**: the neighbour is taken.
//! - **Domination**: a vertex is taken if it is next to all other neighbours of one of its
//!   neighbours. The test here is the more general one for *unconfined* vertices.
//! - **Folding**: if all neighbours of v but one, u, are next to each other, some best cover has
//!   just one of u and v. Both go, and edges between their neighbours stand for the choice.
//!   A vertex of degree two is the simplest case.
//! - **The relaxation**: the vertices that it sets to 1 are taken.

use std::collections::VecDeque;

use super::relaxation;
use crate::graph::Graph;
use crate::lists::Lists;
use crate::search::Budget;

/// The dearer rules get this much work, and this much for each edge.
const BASE_WORK: u64 = 20_000_000;
const WORK_PER_EDGE: u64 = 300;
/// A test for confinement gives up when its independent set is this large.
const LARGEST_CONFINING_SET: usize = 8;

/// A fold may add more edges than it removes, but only so many.
const MOST_FOLDED_DEGREE: u32 = 6;
const MOST_EDGES_GAINED: usize = 16;

/// Just one of `vertex` and `partner` is in the cover: `partner`, if all of `clique` is.
struct Fold {
    vertex: u32,
    partner: u32,
    clique: Vec<u32>,
}

pub(super) struct Reducer {
    /// Vertices that are gone stay in these lists until one is next read.
    neighbours: Vec<Vec<u32>>,
    degree: Vec<u32>,
    is_gone: Vec<bool>,
    is_taken: Vec<bool>,
    folds: Vec<Fold>,
    /// The vertices whose surroundings have changed: for the cheap rules, and for the dear ones.
    queues: [VecDeque<u32>; 2],
    is_queued: Vec<[bool; 2]>,
    /// A vertex is marked when its entry equals `stamp`, or is above it.
    marks: Vec<u64>,
    stamp: u64,
    work: usize,
    /// The vertices that the cover has for all that was removed.
    pub settled: u64,
    /// Whether the relaxation is known to be 1/2 everywhere on what is left.
    pub is_half_integral: bool,
}

impl Reducer {
    pub fn new<W>(graph: &Graph<W>) -> Self {
        let vertices = graph.vertices() as usize;
        let proper =
            graph.edges().iter().filter(|[a, b]| a != b).flat_map(|&[a, b]| [(a, b), (b, a)]);
        let neighbours = Lists::group(vertices, proper);
        let neighbours: Vec<Vec<u32>> = neighbours.iter().map(distinct).collect();
        let mut reducer = Self {
            degree: neighbours.iter().map(|list| list.len() as u32).collect(),
            neighbours,
            is_gone: vec![false; vertices],
            is_taken: vec![false; vertices],
            folds: Vec::new(),
            queues: [(); 2].map(|()| (0..vertices as u32).collect()),
            is_queued: vec![[true; 2]; vertices],
            marks: vec![0; vertices],
            stamp: 0,
            work: 0,
            settled: 0,
            is_half_integral: false,
        };
        graph.edges().iter().filter(|[a, b]| a == b).for_each(|&[vertex, _]| reducer.take(vertex));
        reducer
    }

    /// Applies the rules until none does anything, or the work for them is spent.
    pub fn run(&mut self, budget: &mut Budget) {
        let until = budget.work()
            + BASE_WORK
            + WORK_PER_EDGE / 2 * self.degree.iter().map(|&degree| u64::from(degree)).sum::<u64>();
        loop {
            let settled = self.settled;
            while let Some(dear) = (0..2).find(|&dear| !self.queues[dear].is_empty()) {
                let vertex = self.queues[dear].pop_front().expect("the queue is not empty");
                self.is_queued[vertex as usize][dear] = false;
                let degree = self.degree[vertex as usize];
                match degree {
                    _ if self.is_gone[vertex as usize] => {}
                    0 => self.is_gone[vertex as usize] = true,
                    1 => {
                        let neighbour = self.live(vertex)[0];
                        self.take(neighbour);
                    }
                    2 => self.fold_if_possible(vertex),
                    _ if dear == 0 || budget.work() > until => {}
                    _ if self.is_unconfined(vertex) => self.take(vertex),
                    _ => self.fold_if_possible(vertex),
                }
                if !budget.spend(std::mem::take(&mut self.work) + 4) {
                    return;
                }
            }

            let (vertices, neighbours) = self.kernel();
            let Some(forced) = relaxation::forced_vertices(
                &neighbours,
                budget.work() + 100 * neighbours.items().len() as u64 + BASE_WORK,
                budget,
            ) else {
                return;
            };
            forced.iter().for_each(|&index| self.take(vertices[index as usize]));
            // Changes reach further than the queues see, so all is tried again while that pays.
            let gain = (self.settled - settled) as usize;
            self.is_half_integral = forced.is_empty();
            if self.is_half_integral && (gain * 200 <= vertices.len() || budget.work() > until) {
                return;
            }
            self.is_half_integral = false;
            vertices.into_iter().for_each(|vertex| self.enqueue(vertex));
        }
    }

    /// The vertices that are left, and their neighbours by their places in that list.
    pub fn kernel(&self) -> (Vec<u32>, Lists) {
        let is_left = |&vertex: &u32| -> bool {
            !self.is_gone[vertex as usize] && self.degree[vertex as usize] > 0
        };
        let vertices: Vec<u32> = (0..self.degree.len() as u32).filter(is_left).collect();
        let mut place = vec![0; self.degree.len()];
        (0..).zip(&vertices).for_each(|(index, &vertex)| place[vertex as usize] = index);
        let mut neighbours = Lists::default();
        for &vertex in &vertices {
            neighbours.push(
                self.neighbours[vertex as usize]
                    .iter()
                    .copied()
                    .filter(is_left)
                    .map(|other| place[other as usize]),
            );
        }
        (vertices, neighbours)
    }

    /// A cover of the graph, from one of the kernel.
    pub fn unfold(self, cover: impl Iterator<Item = u32>) -> Vec<bool> {
        let mut is_taken = self.is_taken;
        cover.for_each(|vertex| is_taken[vertex as usize] = true);
        for Fold { vertex, partner, clique } in self.folds.into_iter().rev() {
            let is_clique_taken = clique.iter().all(|&member| is_taken[member as usize]);
            is_taken[if is_clique_taken { partner } else { vertex } as usize] = true;
        }
        is_taken
    }

    fn live(&mut self, vertex: u32) -> &[u32] {
        let list = &mut self.neighbours[vertex as usize];
        if list.len() != self.degree[vertex as usize] as usize {
            self.work += list.len();
            list.retain(|&other| !self.is_gone[other as usize]);
        }
        list
    }

    fn is_edge(&mut self, a: u32, b: u32) -> bool {
        let (list, other) = [(a, b), (b, a)]
            .map(|(a, b)| (&self.neighbours[a as usize], b))
            .into_iter()
            .min_by_key(|pair| pair.0.len())
            .expect("two");
        self.work += list.len() / 4 + 2;
        list.contains(&other)
    }

    fn enqueue(&mut self, vertex: u32) {
        for (queue, is_queued) in self.queues.iter_mut().zip(&mut self.is_queued[vertex as usize]) {
            if !std::mem::replace(is_queued, true) {
                queue.push_back(vertex);
            }
        }
    }

    /// Returns its neighbours.
    fn remove(&mut self, vertex: u32) -> Vec<u32> {
        self.live(vertex);
        self.is_gone[vertex as usize] = true;
        let neighbours = std::mem::take(&mut self.neighbours[vertex as usize]);
        for &other in &neighbours {
            self.degree[other as usize] -= 1;
            self.enqueue(other);
        }
        self.work += 4 * neighbours.len();
        neighbours
    }

    fn take(&mut self, vertex: u32) {
        if !self.is_gone[vertex as usize] {
            self.remove(vertex);
            self.is_taken[vertex as usize] = true;
            self.settled += 1;
        }
    }

    fn fold_if_possible(&mut self, vertex: u32) {
        if self.degree[vertex as usize] > MOST_FOLDED_DEGREE {
            return;
        }
        let mut around = self.live(vertex).to_vec();
        // The partner's edges are the ones that are copied, so the fewer the better.
        around.sort_by_key(|&other| self.degree[other as usize]);
        for at in 0..around.len() {
            let (partner, mut clique) = (around[at], [&around[..at], &around[at + 1..]].concat());
            if !(0..clique.len()).all(|a| (0..a).all(|b| self.is_edge(clique[a], clique[b]))) {
                continue;
            }
            // A neighbour of both dominates the vertex.
            if let Some(&common) = clique.iter().find(|&&member| self.is_edge(member, partner)) {
                return self.take(common);
            }
            let partner_degree = self.degree[partner as usize] as usize;
            if clique.len() * (partner_degree - 1)
                > clique.len() + partner_degree + MOST_EDGES_GAINED
            {
                return;
            }
            self.remove(vertex);
            for outer in self.remove(partner) {
                for &member in &clique {
                    if !self.is_edge(outer, member) {
                        for (from, to) in [(outer, member), (member, outer)] {
                            self.neighbours[from as usize].push(to);
                            self.degree[from as usize] += 1;
                        }
                    }
                }
            }
            clique.shrink_to_fit();
            self.folds.push(Fold { vertex, partner, clique });
            self.settled += 1;
            return;
        }
    }

    /// Suppose that no best cover has `vertex`, and grow the set S of what then must be outside
    /// too. A neighbour of just one member of S could swap with it, unless it has another neighbour
    /// outside the cover. With one candidate for that, the candidate joins S; with none, the
    /// supposition is false (Xiao and Nagamochi, 2013).
    fn is_unconfined(&mut self, vertex: u32) -> bool {
        self.stamp += 3;
        let (next_to_one, next_to_more) = (self.stamp, self.stamp + 1);
        let (mut joining, mut border) = (vertex, Vec::new());
        for _ in 0..LARGEST_CONFINING_SET {
            self.marks[joining as usize] = next_to_more;
            self.live(joining);
            for &other in &self.neighbours[joining as usize] {
                let mark = &mut self.marks[other as usize];
                *mark = if *mark < next_to_one { next_to_one } else { next_to_more };
                border.push(other);
            }
            let mut candidate = None;
            for &swapper in
                border.iter().filter(|&&other| self.marks[other as usize] == next_to_one)
            {
                let mut beyond = self.neighbours[swapper as usize]
                    .iter()
                    .inspect(|_| self.work += 2)
                    .filter(|&&other| {
                        self.marks[other as usize] < next_to_one && !self.is_gone[other as usize]
                    });
                match (beyond.next(), beyond.next()) {
                    (None, _) => return true,
                    (Some(&only), None) => candidate = Some(only),
                    _ => {}
                }
            }
            let Some(next) = candidate else { break };
            joining = next;
        }
        false
    }
}

fn distinct(list: &[u32]) -> Vec<u32> {
    let mut list = list.to_vec();
    list.sort_unstable();
    list.dedup();
    list
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::search::Options;

    /// The smallest cover, as a mask, by trying all.
    fn smallest_cover(neighbours: &Lists) -> u32 {
        let is_cover = |mask: &u32| {
            (0..)
                .zip(neighbours.iter())
                .all(|(a, list)| list.iter().all(|b| mask & (1 << a | 1 << b) != 0))
        };
        (0..1 << neighbours.len()).filter(is_cover).min_by_key(|mask| mask.count_ones()).unwrap()
    }

    /// Applies one rule to random graphs. Each time, solving what is left and unfolding that must
    /// give a smallest cover; and the rule must have done something often.
    fn keeps_the_optimum(rule: impl Fn(&mut Reducer, u32)) {
        let (mut rng, mut applied) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..600 {
            let edges = (0..rng.usize(8..30)).map(|_| (rng.u32(..11), rng.u32(..11)));
            let graph = Graph::from_iter(edges.filter(|(a, b)| a != b));
            let mut reducer = Reducer::new(&graph);
            let optimum = smallest_cover(&reducer.kernel().1).count_ones() as u64;
            for vertex in 0..graph.vertices() {
                if !reducer.is_gone[vertex as usize]
                    && reducer.degree[vertex as usize] > 0
                    && rng.bool()
                {
                    rule(&mut reducer, vertex);
                }
            }
            applied += usize::from(reducer.settled > 0);
            let (vertices, neighbours) = reducer.kernel();
            let (rest, settled) = (smallest_cover(&neighbours), reducer.settled);
            let is_taken = reducer.unfold(
                (0..)
                    .zip(vertices)
                    .filter(|(bit, _)| rest >> bit & 1 == 1)
                    .map(|(_, vertex)| vertex),
            );
            let cover = crate::vertex_cover::greedy::cover_of(
                &is_taken,
                settled + u64::from(rest.count_ones()),
            );
            crate::vertex_cover::check(&graph, &cover).unwrap();
            assert_eq!((cover.cost, cover.lower_bound), (optimum, optimum));
        }
        assert!(applied > 100, "{applied}");
    }

    #[test]
    fn folding_which_includes_degrees_one_and_two() {
        keeps_the_optimum(Reducer::fold_if_possible);
    }

    #[test]
    fn unconfined_vertices_which_include_dominating_ones() {
        keeps_the_optimum(|reducer, vertex| {
            if reducer.is_unconfined(vertex) {
                reducer.take(vertex);
            }
        });
    }

    #[test]
    fn the_relaxation_and_its_bound() {
        keeps_the_optimum(|reducer, _| {
            let (vertices, neighbours) = reducer.kernel();
            let forced = relaxation::forced_vertices(
                &neighbours,
                u64::MAX,
                &mut Budget::new(&Options::new().time_limit(None)),
            )
            .unwrap();
            assert!(
                !forced.is_empty()
                    || 2 * smallest_cover(&neighbours).count_ones() as usize >= vertices.len()
            );
            forced.iter().for_each(|&index| reducer.take(vertices[index as usize]));
        });
    }
}
