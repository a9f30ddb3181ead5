//! One independent part of a problem, where a local search and a proof take turns.

use std::rc::Rc;

use super::ascent::core;
use super::greedy::{Sets, choose, trim};
use super::prover::Prover;
use crate::search::local::{LocalSearch, Order};
use crate::search::{Aim, Budget, Matrix, Turns, common_divisor};

/// The first core has this many columns for each row, and is left after this much work in vain.
const FIRST_CORE_DEPTH: usize = 3;
const FIRST_PATIENCE: u64 = 30_000_000;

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

    /// Each core is wider than the last.
    fn start_round(&mut self, budget: &mut Budget) -> Round {
        budget.spend(self.matrix.entries());
        let mut columns = core(&self.matrix, self.prover.prices(), self.depth);
        columns.extend(&self.best);
        columns.sort_unstable();
        columns.dedup();
        let place = |column: &u32| columns.partition_point(|other| other < column) as u32;
        let start: Vec<u32> = self.best.iter().map(place).collect();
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
        self.prover.share_of(work, self.score)
    }
}
