//! Raising the lower bound of a matrix until it meets the best cover.
//!
//! The Lagrangian bound comes first. Then each pass of a depth-first branch and bound looks for a
//! cover that is just above the bound. A pass that finds none raises the bound past its target, so
//! the bound rises on the way, and a low target lets reduced costs fix most columns.

use std::rc::Rc;

use super::ascent::Ascent;
use super::bound::Certificate;
use super::exhaustive;
use super::node::Node;
use super::pace::Pace;
use super::relaxation::Relaxation;
use crate::search::{Aim, Budget, Matrix};

/// Branching ends for good if the waiting nodes hold more words than this: 128 MB.
const MOST_WAITING: usize = 1 << 25;
/// The first passes cross the gap in about this many strides.
const FIRST_STRIDES: u64 = 32;

struct Pass {
    /// It looks for a score of at most this.
    target: u64,
    waiting: Vec<Node>,
    size: usize,
    nodes: u64,
    work: u64,
}

pub(crate) struct Prover {
    matrix: Rc<Matrix>,
    aim: Aim,
    ascent: Ascent,
    /// No score is lower.
    pub lower_bound: u64,
    /// How much of the bound the passes have added.
    gained: u64,
    pass: Option<Pass>,
    stride: u64,
    last_pass_work: u64,
    is_out_of_room: bool,
    work: u64,
    pace: Pace,
}

impl Prover {
    /// `score` is that of a known cover, and is not 0.
    pub fn new(matrix: Rc<Matrix>, aim: Aim, score: u64) -> Self {
        Self {
            ascent: Ascent::new(&matrix, aim.allowance(score - 1).0),
            matrix,
            aim,
            lower_bound: 0,
            gained: 0,
            pass: None,
            stride: 0,
            last_pass_work: 0,
            is_out_of_room: false,
            work: 0,
            pace: Pace::default(),
        }
    }

    pub(super) fn prices(&self) -> &[f64] {
        &self.ascent.prices
    }

    pub(super) fn certificate(&self) -> Certificate<'_> {
        Certificate::new(Relaxation::of(&self.matrix, 0), &self.ascent.prices)
    }

    /// The work after which every choice is tried, where that can be done.
    fn head_start(&self) -> Option<u64> {
        exhaustive::head_start(&self.matrix)
            .filter(|_| self.aim == Aim::WHOLE_COVER && self.matrix.demands.are_single())
    }

    /// Improves the Lagrangian bound for about `work`, if it still can.
    pub fn ascend(&mut self, score: u64, work: u64, budget: &mut Budget) {
        if self.ascent.has_levelled_off() || self.lower_bound >= score {
            return;
        }
        let work = work.min(self.head_start().unwrap_or(work));
        self.ascent.climb(&self.matrix, self.aim.allowance(score - 1).1, work, budget);
        self.lower_bound = self.lower_bound.max(match self.aim {
            Aim::Cheapest { spare } => self.certificate().least_cost(spare),
            Aim::Widest { limit } => self.certificate().least_left(limit),
        });
    }

    /// Its work in a turn where a heuristic has had `heuristic_work`. Most of the turn goes to a
    /// proof that has closed a third of its gap.
    pub fn share_of(&self, heuristic_work: u64, score: u64) -> u64 {
        let is_promising = score.saturating_sub(self.lower_bound) <= 2 * self.gained;
        if is_promising { 3 * heuristic_work } else { heuristic_work / 10 }
    }

    /// Works for about `work`, and returns a cover if it meets one that is better than `score`.
    pub fn run(&mut self, mut score: u64, work: u64, budget: &mut Budget) -> Option<Vec<u32>> {
        let work = self.pace.grant(score, work);
        if work == 0 {
            return None;
        }
        let (start, mut best) = (budget.work(), None);
        self.ascend(score, work, budget);
        while self.lower_bound < score
            && budget.work() - start < work
            && !self.is_out_of_room
            && budget.spend(0)
        {
            let spent = self.work + budget.work() - start;
            if self.head_start().is_some_and(|head_start| spent >= head_start) {
                let cover = exhaustive::cheapest_cover(&self.matrix, budget)?;
                self.lower_bound = self.matrix.cost_of(&cover);
                return Some(cover);
            }
            if let Some(cover) = self.advance(score, budget) {
                score = self.aim.score(&self.matrix, &cover);
                best = Some(cover);
            }
        }
        let spent = budget.work() - start;
        self.work += spent;
        self.pace.charge(spent.saturating_sub(work));
        best
    }

    fn start_pass(&mut self, score: u64) -> Pass {
        let gap = score - self.lower_bound;
        self.stride = if self.stride == 0 { gap.div_ceil(FIRST_STRIDES) } else { self.stride };
        let stride = match self.gained {
            // Where the bound is weak, even a first stride can be out of reach.
            0 => 1,
            // A short last stride would repeat most of the work for little.
            _ if 2 * gap <= 3 * self.stride => gap,
            _ => self.stride,
        };
        let target = self.lower_bound + stride - 1;
        let (spare, cutoff) = self.aim.allowance(target);
        let root = Node::root(&self.matrix, &self.ascent.prices, spare, cutoff);
        let size = root.as_ref().map_or(0, Node::size);
        Pass { target, waiting: Vec::from_iter(root), size, nodes: 0, work: 0 }
    }

    /// Handles one node.
    fn advance(&mut self, score: u64, budget: &mut Budget) -> Option<Vec<u32>> {
        let before = budget.work();
        let mut pass = match (self.pass.take(), self.aim) {
            (Some(pass), _) if pass.target < score => pass,
            // Its nodes hold for a lower cost too, but not for less spare weight.
            (Some(pass), Aim::Cheapest { .. }) => Pass { target: score - 1, ..pass },
            _ => {
                budget.spend(4 * self.matrix.entries());
                self.start_pass(score)
            }
        };
        let Some(node) = pass.waiting.pop() else {
            self.finish_pass(&pass);
            return None;
        };
        let (cutoff, mut cover) = (self.aim.allowance(pass.target).1, None);
        pass.size -= node.size();
        if node.paid <= cutoff && node.is_cover() {
            cover = Some(node.taken);
        } else if node.paid < cutoff {
            for child in node.expand(cutoff, pass.nodes == 0, budget).into_iter().flatten() {
                pass.size += child.size();
                pass.waiting.push(child);
            }
        }
        (pass.nodes, pass.work) = (pass.nodes + 1, pass.work + budget.work() - before);
        self.is_out_of_room = pass.size > MOST_WAITING;
        self.pass = Some(pass).filter(|_| !self.is_out_of_room);
        cover
    }

    /// Sets the stride so that each pass takes a few times the work of the last, whose work is then
    /// no great loss.
    fn finish_pass(&mut self, pass: &Pass) {
        self.gained += (pass.target + 1).saturating_sub(self.lower_bound);
        self.lower_bound = self.lower_bound.max(pass.target + 1);
        if pass.nodes < 3 || pass.work < 2 * self.last_pass_work {
            self.stride += self.stride / 2 + u64::from(self.last_pass_work > 0);
        } else if pass.work > 8 * self.last_pass_work {
            self.stride = self.stride.div_ceil(2);
        }
        self.last_pass_work = pass.work;
    }
}
