//! Simulated annealing, for sparse graphs.
//!
//! Edge weighting works on one spot at a time, which suits a dense graph. A large sparse one is
//! many easy problems side by side, and does better when all of it cools together.
//!
//! The state is always a cover. A move takes a vertex out, its neighbours in, and then out whatever
//! that has made needless. One that makes the cover larger is kept only with a chance that falls.

use crate::lists::Lists;
use crate::search::Budget;

/// The chance at the start that a move which costs one vertex is kept.
const FIRST_CHANCE: f32 = 0.04;
/// Most moves that put several vertices in are undone, so only this share of them is tried.
const SHARE_TRIED: f32 = 0.25;

struct Annealer<'a> {
    neighbours: &'a Lists,
    is_in: Vec<bool>,
    /// For each vertex, how many of its neighbours are out of the cover.
    outside: Vec<u32>,
    size: usize,
    freed: Vec<u32>,
    /// The vertices that the current move has changed.
    changed: Vec<u32>,
    work: usize,
}

impl Annealer<'_> {
    fn set(&mut self, vertex: u32, is_in: bool) {
        self.is_in[vertex as usize] = is_in;
        self.changed.push(vertex);
        self.size = if is_in { self.size + 1 } else { self.size - 1 };
        for &other in &self.neighbours[vertex] {
            let outside = &mut self.outside[other as usize];
            *outside = if is_in { *outside - 1 } else { *outside + 1 };
            if *outside == 0 {
                self.freed.push(other);
            }
        }
        self.work += 2 * self.neighbours[vertex].len();
    }

    fn undo(&mut self) {
        for at in (0..self.changed.len()).rev() {
            let vertex = self.changed[at];
            self.set(vertex, !self.is_in[vertex as usize]);
        }
    }

    fn take_out(&mut self, vertex: u32) {
        self.changed.clear();
        self.freed.clear();
        self.set(vertex, false);
        for &other in &self.neighbours[vertex] {
            if !self.is_in[other as usize] {
                self.set(other, true);
            }
        }
        while let Some(needless) = self.freed.pop() {
            if self.is_in[needless as usize] && self.outside[needless as usize] == 0 {
                self.set(needless, false);
            }
        }
    }
}

/// Cools once, over this many `sweeps` of all vertices, and improves `best` if it can.
pub(super) fn cool(
    neighbours: &Lists,
    best: &mut Vec<u32>,
    sweeps: u32,
    lower_bound: u64,
    budget: &mut Budget,
) {
    let vertices = neighbours.len();
    let mut state = Annealer {
        neighbours,
        is_in: vec![true; vertices],
        outside: vec![0; vertices],
        size: vertices,
        freed: Vec::new(),
        changed: Vec::new(),
        work: 0,
    };
    let mut is_best = vec![false; vertices];
    best.iter().for_each(|&vertex| is_best[vertex as usize] = true);
    (0..)
        .zip(is_best)
        .filter(|&(_, is_in)| !is_in)
        .for_each(|(vertex, _)| state.set(vertex, false));

    for sweep in 0..sweeps {
        // Squaring falls fast and ends at 0, with no function that could differ between platforms.
        let warmth = (sweeps - 1 - sweep) as f32 / sweeps as f32;
        let chance = FIRST_CHANCE * warmth * warmth;
        let mut may_go_on = true;
        for vertex in 0..vertices {
            if (budget.rng.f32() < if state.outside[vertex] < 2 { 0.5 } else { SHARE_TRIED })
                & state.is_in[vertex]
            {
                let before = state.size;
                state.take_out(vertex as u32);
                if !(before..state.size).all(|_| budget.rng.f32() < chance) {
                    state.undo();
                }
                may_go_on = budget.step(std::mem::take(&mut state.work) + 10);
                if !may_go_on {
                    break;
                }
            }
        }
        if state.size < best.len() {
            *best = super::greedy::cover_of(&state.is_in, 0).chosen;
            budget.report(state.size as u64, lower_bound);
        }
        if !may_go_on || !budget.spend(vertices) || best.len() as u64 <= lower_bound {
            return;
        }
    }
}
