//! One independent part of a problem, where a local search and a proof take turns.

use std::rc::Rc;

use super::ascent::core;
use super::greedy::{Sets, choose, trim};
use super::prover::Prover;
use super::reduce::Kernel;
use super::refinement::columns_to_keep;
use crate::search::local::{LocalSearch, Order};
use crate::search::{Aim, Budget, Matrix, Turns, common_divisor};

/// The first core has this many columns for each row, and is left after this much work in vain.
const FIRST_CORE_DEPTH: usize = 3;
const FIRST_PATIENCE: u64 = 30_000_000;
/// A refinement has a narrow core and about the work of a first round, since many short tries find more than a few long ones.
const REFINING_DEPTH: usize = 5;
const REFINING_TURNS: u64 = 8;
const REFINING_TURN: u64 = FIRST_PATIENCE / REFINING_TURNS;

/// A local search on a core.
struct Round {
    columns: Vec<u32>,
    search: LocalSearch,
    patience: u64,
}

pub(super) struct Part {
    /// Its costs are divided by their greatest common divisor, since bounds round up to whole ones.
    matrix: Rc<Matrix>,
    divisor: u64,
    aim: Aim,
    pub best: Vec<u32>,
    score: u64,
    prover: Prover,
    round: Option<Round>,
    depth: usize,
    patience: u64,
    /// Where rows need several columns or may stay uncovered, the local search stalls early, and refining gets as much work as it does. This is how far refining is behind.
    credit: Option<i64>,
}

impl Part {
    /// No column is free, and the aim asks for at least one row.
    pub fn new(mut matrix: Matrix, mut aim: Aim) -> Self {
        let divisor = common_divisor(matrix.costs.iter().copied());
        matrix.costs.iter_mut().for_each(|cost| *cost /= divisor);
        if let Aim::Widest { limit } = &mut aim {
            *limit /= divisor;
        }
        let (picks, _) = choose(Sets::of(&matrix), aim);
        let mut best = Vec::from_iter(picks.iter().map(|pick| pick.set));
        trim(Sets::of(&matrix), aim, &mut best);
        let (score, matrix) = (aim.score(&matrix, &best), Rc::new(matrix));
        Self {
            credit: (aim != Aim::WHOLE_COVER || !matrix.demands.are_single())
                .then_some(-(FIRST_PATIENCE as i64)),
            prover: Prover::new(matrix.clone(), aim, score.max(1)),
            matrix,
            divisor,
            aim,
            best,
            score,
            round: None,
            depth: FIRST_CORE_DEPTH,
            patience: FIRST_PATIENCE,
        }
    }

    /// A lower bound on the cost of leaving no more than the best does.
    pub fn least_cost(&self) -> u64 {
        let spare = self.matrix.left_by(&self.best);
        self.prover.certificate().least_cost(spare) * self.divisor
    }

    pub fn keep_if_better(&mut self, cover: Vec<u32>) {
        let score = self.aim.score(&self.matrix, &cover);
        if score < self.score {
            (self.best, self.score) = (cover, score);
        }
    }

    /// Keeps some of the best cover, and solves what is left as a problem of its own.
    fn refine(&mut self, budget: &mut Budget) {
        let kept = columns_to_keep(&self.matrix, self.prover.prices(), &self.best, &mut budget.rng);
        let columns = self.core(REFINING_DEPTH, budget);
        let mut core = self.matrix.restricted_to(&columns);
        // The reductions take every free column.
        places_among(&columns, &kept).into_iter().for_each(|at| core.costs[at as usize] = 0);
        let Kernel { matrix, originals, taken } = Kernel::new(core, self.aim, &[], budget);
        let mut cover = Vec::from_iter(taken.iter().map(|&at| columns[at as usize]));
        let paid = self.matrix.cost_of(&cover);
        let (aim, room) = match self.aim {
            Aim::Cheapest { .. } => (self.aim, self.score.saturating_sub(paid)),
            Aim::Widest { limit } => (Aim::Widest { limit: limit - paid }, self.score),
        };
        if matrix.weight() > aim.allowance(0).0 {
            let mut rest = Self { credit: None, ..Self::new(matrix, aim) };
            rest.bound(REFINING_TURNS * REFINING_TURN, budget);
            for _ in 0..REFINING_TURNS {
                let (score, bound) = rest.standing();
                if bound >= score || bound > room || !budget.spend(0) {
                    break;
                }
                let share = rest.improve(REFINING_TURN, budget);
                rest.prove(share, budget);
            }
            cover.extend(rest.best.iter().map(|&at| columns[originals[at as usize] as usize]));
        }
        // An equal cover is another place to go on from.
        let score = self.aim.score(&self.matrix, &cover);
        if score <= self.score {
            (self.best, self.score) = (cover, score);
        }
    }

    /// The promising columns and those of the best cover, in rising order.
    fn core(&self, depth: usize, budget: &mut Budget) -> Vec<u32> {
        budget.spend(self.matrix.entries());
        let mut columns = core(&self.matrix, self.prover.prices(), depth);
        columns.extend(&self.best);
        columns.sort_unstable();
        columns.dedup();
        columns
    }

    /// Each core is wider than the last.
    fn start_round(&mut self, budget: &mut Budget) -> Round {
        let columns = self.core(self.depth, budget);
        let start = places_among(&columns, &self.best);
        // Each order gets stuck where the other does not.
        let order = if self.depth % 2 == 1 { Order::RemoveFirst } else { Order::AddFirst };
        let core = Rc::new(self.matrix.restricted_to(&columns));
        // With all columns in, only the order changes next, and the weights learnt would be lost.
        let is_whole = core.columns() == self.matrix.columns();
        let patience = self.patience.saturating_mul(if is_whole { 10 } else { 1 });
        (self.depth, self.patience) = (self.depth + 1, self.patience + self.patience / 2);
        Round { search: LocalSearch::new(core, self.aim, &start, order), columns, patience }
    }
}

fn places_among(core: &[u32], columns: &[u32]) -> Vec<u32> {
    columns.iter().map(|column| core.partition_point(|other| other < column) as u32).collect()
}

impl Turns for Part {
    fn size(&self) -> usize {
        self.matrix.entries()
    }

    fn standing(&self) -> (u64, u64) {
        let unit = if let Aim::Cheapest { .. } = self.aim { self.divisor } else { 1 };
        (self.score * unit, self.prover.lower_bound * unit)
    }

    fn bound(&mut self, work: u64, budget: &mut Budget) {
        self.prover.ascend(self.score, work, budget);
    }

    fn prove(&mut self, work: u64, budget: &mut Budget) {
        if let Some(cover) = self.prover.run(self.score, work, budget) {
            self.keep_if_better(cover);
            self.round = None;
        }
    }

    fn improve(&mut self, work: u64, budget: &mut Budget) -> u64 {
        let mut round = self.round.take().unwrap_or_else(|| self.start_round(budget));
        let may_go_on = round.search.run_for(work, self.prover.lower_bound, round.patience, budget);
        if round.search.best_score() < self.score {
            let best = round.search.best().into_iter();
            self.keep_if_better(best.map(|column| round.columns[column as usize]).collect());
        }
        self.round = may_go_on.then_some(round);
        if let Some(credit) = self.credit.map(|credit| credit + work as i64) {
            let before = budget.work();
            if credit > 0 && self.prover.lower_bound < self.score {
                self.refine(budget);
            }
            self.credit = Some(credit - (budget.work() - before) as i64);
        }
        self.prover.share_of(work, self.score)
    }
}
