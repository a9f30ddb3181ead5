//! Edge weighting for small graphs, in the manner of NuMVC (Cai et al., 2013).
//!
//! The method is that of the search shared with set cover, at several times the steps a second.
//! In a graph, a vertex's loss inside the cover and its gain outside are one number: the weight of
//! its edges to vertices outside. So a move is one pass over its neighbours, and the vertex to
//! remove is found by a scan that the compiler vectorises.

use crate::lists::Lists;
use crate::search::Budget;

/// Added to the score of a vertex that is outside, so that the scan passes it over.
const OUTSIDE: i32 = 1 << 30;
/// Added likewise to the vertex that has just entered.
const TABU: i32 = 1 << 29;
/// All weights together stay below this, and so does every score.
const MOST_WEIGHT: u64 = 1 << 28;
const SCAN_CHUNK: usize = 32;

/// An edge as one of its ends sees it.
#[derive(Clone, Copy)]
struct Arc {
    to: u32,
    weight: i32,
}

/// An uncovered edge: its ends, and its arc from each.
#[derive(Clone, Copy)]
struct Gap {
    ends: [u32; 2],
    arcs: [u32; 2],
}

struct Search<'a> {
    neighbours: &'a Lists,
    /// In the order of `neighbours`, each with the index of the arc back.
    arcs: Vec<Arc>,
    twins: Vec<u32>,
    /// Padded to whole chunks with vertices that are outside.
    scores: Vec<i32>,
    last_move: Vec<u64>,
    may_enter: Vec<bool>,
    gaps: Vec<Gap>,
    chunk_minima: Vec<i32>,
    total_weight: u64,
    clock: u64,
}

impl<'a> Search<'a> {
    /// With every vertex in the cover. Each list of `neighbours` is in rising order.
    fn new(neighbours: &'a Lists) -> Self {
        let vertices = neighbours.len();
        let mut next_arc: Vec<u32> =
            (0..vertices as u32).map(|vertex| neighbours.range(vertex).start as u32).collect();
        let twins = neighbours
            .items()
            .iter()
            .map(|&to| (next_arc[to as usize], next_arc[to as usize] += 1).0)
            .collect();
        let mut scores = vec![0; vertices];
        scores.resize(vertices.next_multiple_of(SCAN_CHUNK), OUTSIDE);
        Self {
            neighbours,
            arcs: neighbours.items().iter().map(|&to| Arc { to, weight: 1 }).collect(),
            twins,
            chunk_minima: vec![0; scores.len() / SCAN_CHUNK],
            scores,
            last_move: vec![0; vertices],
            may_enter: vec![true; vertices],
            gaps: Vec::new(),
            total_weight: neighbours.items().len() as u64 / 2,
            clock: 0,
        }
    }

    fn cover(&self) -> Vec<u32> {
        (0..)
            .zip(&self.scores)
            .filter(|&(_, &score)| score < OUTSIDE)
            .map(|(vertex, _)| vertex)
            .collect()
    }

    /// The vertex of the cover that loses least, and of those the one that has rested longest.
    fn cheapest(&mut self) -> u32 {
        let chunks = self.scores.as_chunks::<SCAN_CHUNK>().0;
        for (minimum, chunk) in self.chunk_minima.iter_mut().zip(chunks) {
            *minimum = chunk.iter().copied().fold(i32::MAX, i32::min);
        }
        let least = self.chunk_minima.iter().copied().fold(i32::MAX, i32::min);
        let mut best = (u64::MAX, 0);
        for (index, _) in
            self.chunk_minima.iter().enumerate().filter(|&(_, &minimum)| minimum == least)
        {
            let ties =
                (index * SCAN_CHUNK..).zip(&chunks[index]).filter(|&(_, &score)| score == least);
            best = ties
                .map(|(vertex, _)| (self.last_move[vertex], vertex as u32))
                .fold(best, Ord::min);
        }
        best.1
    }

    fn remove(&mut self, vertex: u32) {
        let range = self.neighbours.range(vertex);
        for (arc, &Arc { to, weight }) in range.clone().zip(&self.arcs[range]) {
            let score = &mut self.scores[to as usize];
            *score += weight;
            if *score >= OUTSIDE {
                self.gaps.push(Gap { ends: [vertex, to], arcs: [arc as u32, self.twins[arc]] });
                self.may_enter[to as usize] = true;
            }
        }
        self.scores[vertex as usize] += OUTSIDE;
        (self.last_move[vertex as usize], self.may_enter[vertex as usize]) = (self.clock, false);
    }

    fn add(&mut self, vertex: u32) {
        self.arcs[self.neighbours.range(vertex)]
            .iter()
            .for_each(|arc| self.scores[arc.to as usize] -= arc.weight);
        self.gaps.retain(|gap| {
            let is_closed = gap.ends.contains(&vertex);
            gap.ends.iter().for_each(|&end| self.may_enter[end as usize] |= is_closed);
            !is_closed
        });
        self.scores[vertex as usize] -= OUTSIDE;
        self.last_move[vertex as usize] = self.clock;
    }

    /// The better end of a random uncovered edge.
    fn entrant(&self, budget: &mut Budget) -> u32 {
        let [a, b] = self.gaps[budget.rng.u32(..self.gaps.len() as u32) as usize].ends;
        let merit = |vertex: u32| -> (bool, i32, u64) {
            (
                self.may_enter[vertex as usize],
                self.scores[vertex as usize],
                !self.last_move[vertex as usize],
            )
        };
        if merit(a) > merit(b) { a } else { b }
    }

    fn weigh_gaps(&mut self, most_weight: u64) {
        for gap in &self.gaps {
            gap.arcs.iter().for_each(|&arc| self.arcs[arc as usize].weight += 1);
            gap.ends.iter().for_each(|&end| self.scores[end as usize] += 1);
        }
        self.total_weight += self.gaps.len() as u64;
        if self.total_weight > most_weight {
            self.forget();
        }
    }

    /// Shrinks all weights, so that what was hard long ago counts for less.
    #[cold]
    fn forget(&mut self) {
        self.arcs.iter_mut().for_each(|arc| arc.weight = 1 + arc.weight / 4);
        self.total_weight = self.arcs.iter().map(|arc| arc.weight as u64).sum::<u64>() / 2;
        for vertex in 0..self.neighbours.len() {
            let arcs = self.arcs[self.neighbours.range(vertex as u32)].iter();
            let score: i32 = arcs
                .filter(|arc| self.scores[arc.to as usize] >= OUTSIDE)
                .map(|arc| arc.weight)
                .sum();
            self.scores[vertex] = score + (self.scores[vertex] & OUTSIDE);
        }
    }
}

/// Improves `best` until it meets `lower_bound`, `patience` work brings nothing, or the budget ends.
pub(super) fn improve(
    neighbours: &Lists,
    best: &mut Vec<u32>,
    lower_bound: u64,
    patience: u64,
    budget: &mut Budget,
) {
    let sorted = neighbours.transposed(neighbours.len());
    let mut search = Search::new(&sorted);
    (0..sorted.len() as u32)
        .filter(|vertex| !best.contains(vertex))
        .for_each(|vertex| search.remove(vertex));
    // NuMVC forgets when the mean weight reaches half the number of vertices.
    let most_weight = MOST_WEIGHT.min(search.total_weight * (2 + sorted.len() as u64 / 2));
    let work = sorted.len() / 4 + 2 * sorted.items().len() / sorted.len();
    let (mut give_up_at, mut newcomer) = (budget.work().saturating_add(patience), None);

    loop {
        while search.gaps.is_empty() {
            let cover = search.cover();
            if cover.len() < best.len() {
                *best = cover;
                budget.report(best.len() as u64, lower_bound);
                give_up_at = budget.work().saturating_add(patience);
            }
            // A cover of one vertex meets its bound, so there are always two to choose from below.
            if best.len() as u64 <= lower_bound.max(1) {
                return;
            }
            let vertex = search.cheapest();
            search.remove(vertex);
            newcomer = None;
        }
        if budget.work() > give_up_at || !budget.step(work) {
            return;
        }
        search.clock += 1;
        newcomer.inspect(|&vertex: &u32| search.scores[vertex as usize] += TABU);
        let leaver = search.cheapest();
        newcomer.inspect(|&vertex| search.scores[vertex as usize] -= TABU);
        search.remove(leaver);
        // A needless vertex leaves no gap, and the cover is then smaller.
        newcomer = (!search.gaps.is_empty())
            .then(|| search.entrant(budget))
            .inspect(|&vertex| search.add(vertex));
        search.weigh_gaps(most_weight);
    }
}
