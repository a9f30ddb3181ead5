//! Simulated annealing for a heavy independent set. A move puts a vertex in and its neighbours out.
//!
//! Where two independent sets differ, each connected piece of the difference can be taken from either.
//! So the best set keeps the better side of every piece, and a large graph need not be right in all
//! places at once.

use crate::lists::Lists;
use crate::search::Budget;

/// The temperature falls between these shares of the mean weight in the set.
const HOTTEST: f64 = 0.2;
const COLDEST: f64 = 0.01;
const FIRST_SWEEPS: u64 = 50;
/// A merge costs about as much as a few sweeps.
const SWEEPS_BETWEEN_MERGES: u64 = 25;
/// Draws from the exponential distribution come from a table.
const DRAWS: usize = 1 << 12;

static EXPONENTIAL: std::sync::LazyLock<Vec<f32>> = std::sync::LazyLock::new(|| {
    (0..DRAWS).map(|draw| -((draw as f32 + 0.5) / DRAWS as f32).ln()).collect()
});

pub(super) struct Annealer {
    pub neighbours: Lists,
    pub weights: Vec<u64>,
    is_in: Vec<bool>,
    /// The weight that the set would lose if a vertex came in.
    loss: Vec<i64>,
    pub best: Vec<bool>,
    pub best_weight: u64,
    /// Each cooling is twice as slow as the last.
    sweeps: u64,
    sweep: u64,
}

impl Annealer {
    /// Starts from a greedy set.
    pub fn new(neighbours: Lists, weights: Vec<u64>) -> Self {
        let mut order = Vec::from_iter(0..weights.len() as u32);
        let merit = |vertex: u32| weights[vertex as usize] as f64 / neighbours[vertex].len() as f64;
        order.sort_by(|&a, &b| merit(b).total_cmp(&merit(a)));
        let mut this = Self {
            is_in: vec![false; weights.len()],
            loss: weights.iter().map(|&weight| -(weight as i64)).collect(),
            best: vec![false; weights.len()],
            best_weight: 0,
            sweeps: FIRST_SWEEPS,
            sweep: 0,
            neighbours,
            weights,
        };
        for vertex in order {
            if this.loss[vertex as usize] < 0 {
                this.put_in(vertex);
            }
        }
        this.merge();
        this
    }

    fn flip(&mut self, vertex: u32) -> usize {
        let is_in = !self.is_in[vertex as usize];
        let change = self.weights[vertex as usize] as i64 * if is_in { 1 } else { -1 };
        self.is_in[vertex as usize] = is_in;
        // A member is out of reach of any draw.
        self.loss[vertex as usize] += if is_in { 1 << 62 } else { -1 << 62 };
        self.neighbours[vertex].iter().for_each(|&other| self.loss[other as usize] += change);
        self.neighbours[vertex].len()
    }

    fn put_in(&mut self, vertex: u32) -> usize {
        let mut work = 20;
        for place in self.neighbours.range(vertex) {
            let other = self.neighbours.items()[place];
            if self.is_in[other as usize] {
                work += self.flip(other);
            }
        }
        work + 2 * self.flip(vertex)
    }

    pub fn run_for(&mut self, work: u64, budget: &mut Budget) {
        let (until, draws) = (budget.work() + work, &EXPONENTIAL[..DRAWS]);
        let members = self.best.iter().filter(|&&is_in| is_in).count();
        let mean = self.best_weight as f64 / members.max(1) as f64;
        while budget.work() < until {
            let progress = self.sweep as f64 / self.sweeps as f64;
            let temperature = (mean * HOTTEST * (COLDEST / HOTTEST).powf(progress)) as f32;
            for vertex in 0..self.weights.len() as u32 {
                let allowed = temperature * draws[budget.rng.u64(..) as usize % DRAWS];
                if self.loss[vertex as usize] as f32 <= allowed && !budget.step(self.put_in(vertex))
                {
                    self.merge();
                    return;
                }
            }
            self.sweep += 1;
            let merging =
                if self.sweep.is_multiple_of(SWEEPS_BETWEEN_MERGES) { self.merge() } else { 0 };
            if self.sweep == self.sweeps {
                (self.sweep, self.sweeps) = (0, 2 * self.sweeps);
            }
            if !budget.step(2 * self.weights.len() + merging) {
                self.merge();
                return;
            }
        }
    }

    /// Makes the vertices outside `cover` the best set, if they weigh more.
    pub fn offer_all_but(&mut self, cover: &[u32]) {
        let covering: u64 = cover.iter().map(|&vertex| self.weights[vertex as usize]).sum();
        let weight = self.weights.iter().sum::<u64>() - covering;
        if weight > self.best_weight {
            self.best.fill(true);
            cover.iter().for_each(|&vertex| self.best[vertex as usize] = false);
            self.best_weight = weight;
        }
    }

    /// Returns the work.
    fn merge(&mut self) -> usize {
        let mut differs = Vec::from_iter(self.is_in.iter().zip(&self.best).map(|(a, b)| a != b));
        let (mut piece, mut work) = (Vec::new(), 2 * differs.len());
        for root in 0..differs.len() as u32 {
            if !std::mem::take(&mut differs[root as usize]) {
                continue;
            }
            piece.clear();
            piece.push(root);
            let (mut next, mut gain) = (0, 0);
            while let Some(&vertex) = piece.get(next) {
                let (weight, around) =
                    (self.weights[vertex as usize] as i64, &self.neighbours[vertex]);
                gain += if self.is_in[vertex as usize] { weight } else { -weight };
                piece.extend(
                    around.iter().filter(|&&other| std::mem::take(&mut differs[other as usize])),
                );
                (next, work) = (next + 1, work + 10 + 2 * around.len());
            }
            if gain >= 0 {
                self.best_weight += gain as u64;
                piece.iter().for_each(|&vertex| self.best[vertex as usize] ^= true);
            }
        }
        work
    }
}
