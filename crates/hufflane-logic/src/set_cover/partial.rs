//! Covers that may leave elements out: the cheapest way to reach so many, or the most for a budget.
//!
//! An element that no set has is no error here.
//!
//! ```
//! use hufflane_logic::search::Options;
//! use hufflane_logic::set_cover::partial::{self, Goal};
//! use hufflane_logic::set_cover::{Error, Instance};
//!
//! let mut instance = Instance::new(6);
//! instance.add_set(5, [0, 1, 2, 3])?;
//! instance.add_set(2, [0, 1])?;
//! instance.add_set(1, [4])?;
//! let three = partial::search(&instance, Goal::AtLeast(3), &Options::new())?;
//! assert_eq!((three.cost, three.is_optimal()), (3, true));
//! let for_five = partial::search(&instance, Goal::Budget(5), &Options::new())?;
//! assert_eq!((for_five.covered, for_five.upper_bound), (4, 4));
//! # Ok::<(), Error>(())
//! ```

use super::bound::Certificate;
use super::greedy::{choose, overcharge, trim};
use super::part::Part;
use super::reduce::Kernel;
use super::{Error, Instance};
use crate::labels::Labels;
use crate::lists::Lists;
use crate::search::{Aim, Budget, Matrix, Options, take_turns};

pub use super::check::check_partial as check;

/// What to look for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Goal {
    /// The cheapest sets that cover at least this many elements.
    AtLeast(u32),
    /// The most elements for at most this cost.
    Budget(u64),
}

/// Sets that meet a goal, and how far from the best they can be.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Selection {
    /// What they were chosen for.
    pub goal: Goal,
    /// In rising order.
    pub chosen: Vec<u32>,
    /// Their total cost.
    pub cost: u64,
    /// The number of elements that they cover.
    pub covered: u32,
    /// It costs at least this to cover the elements asked for or, with a budget, as many as these do.
    pub lower_bound: u64,
    /// No sets cover more elements; with a budget, no sets within it.
    pub upper_bound: u32,
}

impl Selection {
    /// Whether the bounds prove that no sets meet the goal better.
    pub fn is_optimal(&self) -> bool {
        match self.goal {
            Goal::AtLeast(_) => self.cost == self.lower_bound,
            Goal::Budget(_) => self.covered == self.upper_bound,
        }
    }
}

/// A step of [`greedy`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pick {
    /// The set that it took.
    pub set: u32,
    /// The elements that no earlier set had.
    pub added: u32,
}

/// The elements that can be covered, numbered anew. A set that is over the budget is empty.
struct Reachable {
    matrix: Matrix,
    goal: Goal,
    aim: Aim,
}

impl Reachable {
    fn new(instance: &Instance, goal: Goal) -> Result<Self, Error> {
        let mut rows_of = Lists::default();
        for (members, &cost) in instance.sets.iter().zip(&instance.costs) {
            let is_too_dear = matches!(goal, Goal::Budget(limit) if cost > limit);
            rows_of.push(if is_too_dear { &[] } else { members }.iter().copied());
        }
        let (_, rows) = Labels::compact(rows_of.items_mut());
        let aim = match goal {
            Goal::AtLeast(wanted) => Aim::Cheapest {
                spare: rows.checked_sub(wanted).ok_or(Error::OutOfReach { wanted, held: rows })?,
            },
            Goal::Budget(limit) => Aim::Widest { limit: limit.min(Instance::MAX_TOTAL_COST) },
        };
        Ok(Self { matrix: Matrix::new(rows as usize, instance.costs.clone(), rows_of), goal, aim })
    }

    /// With no bounds yet.
    fn selection(&self, mut chosen: Vec<u32>) -> Selection {
        chosen.sort_unstable();
        Selection {
            goal: self.goal,
            cost: self.matrix.cost_of(&chosen),
            covered: self.matrix.covered_by(&chosen),
            chosen,
            lower_bound: 0,
            upper_bound: self.matrix.rows(),
        }
    }

    fn trimmed(&self, mut chosen: Vec<u32>) -> Selection {
        let Matrix { costs, rows_of, .. } = &self.matrix;
        trim(self.matrix.rows(), costs, rows_of, self.aim, &mut chosen);
        self.selection(chosen)
    }

    fn greedy(&self) -> (Selection, Vec<Pick>) {
        let (Matrix { costs, rows_of, .. }, rows) = (&self.matrix, self.matrix.rows());
        let (picks, mut prices) = choose(rows, costs, rows_of, self.aim);
        let mut selection = self.selection(picks.iter().map(|pick| pick.set).collect());
        let worst = overcharge(costs, rows_of, &prices);
        prices.iter_mut().for_each(|price| *price /= worst);
        let mut certificate = Certificate::new(costs, rows_of, &prices);
        let spare = match self.aim {
            Aim::Cheapest { spare } => spare,
            Aim::Widest { limit } => {
                selection.upper_bound -= certificate.fewest_left(limit);
                rows - selection.covered
            }
        };
        selection.lower_bound = certificate.least_cost(spare);
        (selection, picks)
    }
}

/// Takes, again and again, the set that costs least for each new element that is still wanted, and
/// also returns those steps in order.
///
/// For a count, the cost is at most ln count + 1 times the best. With a budget it skips the sets
/// that no longer fit, and takes the largest set alone if that covers more; it then covers at least
/// (1 - 1/e) / 2, or 31%, of the most.
///
/// # Errors
/// [`Error::OutOfReach`].
pub fn greedy(instance: &Instance, goal: Goal) -> Result<(Selection, Vec<Pick>), Error> {
    Ok(Reachable::new(instance, goal)?.greedy())
}

/// Searches as [`super::search`] does, and never ends worse than [`greedy`].
///
/// With a budget, the cost and bound in a [`Progress`](crate::search::Progress) count the elements
/// that are left out.
///
/// # Errors
/// [`Error::OutOfReach`].
pub fn search(instance: &Instance, goal: Goal, options: &Options) -> Result<Selection, Error> {
    let mut budget = Budget::new(options);
    let reachable = Reachable::new(instance, goal)?;
    let (first, _) = reachable.greedy();
    let mut best = reachable.trimmed(first.chosen);
    best.upper_bound = first.upper_bound;
    best.lower_bound = first.lower_bound;
    if best.is_optimal() || !budget.spend(0) {
        return Ok(best);
    }

    let (matrix, aim) = (reachable.matrix.clone(), reachable.aim);
    let (chosen, lower_bound) = if aim == Aim::WHOLE_COVER {
        super::solve::cover(matrix, &mut budget)
    } else {
        // All that it takes is free.
        let Kernel { matrix, originals, mut taken } = Kernel::new(matrix, aim, &mut budget);
        if matrix.rows() <= aim.allowance(0).0 {
            return Ok(reachable.trimmed(taken));
        }
        let is_budgeted = matches!(aim, Aim::Widest { .. });
        let out_of_reach =
            if is_budgeted { instance.elements() - reachable.matrix.rows() } else { 0 };
        let mut parts = [Part::new(matrix, aim)];
        let mut bound = take_turns(&mut parts, out_of_reach.into(), &mut budget);
        if is_budgeted {
            best.upper_bound = best.upper_bound.min(instance.elements() - bound as u32);
            bound = parts[0].least_cost();
        }
        taken.extend(parts[0].best.iter().map(|&column| originals[column as usize]));
        (taken, bound)
    };
    let found = reachable.trimmed(chosen);
    let is_better = match aim {
        Aim::Cheapest { .. } => found.cost <= best.cost,
        Aim::Widest { .. } => found.covered >= best.covered,
    };
    let (lower_bound, upper_bound) = (lower_bound.max(best.lower_bound), best.upper_bound);
    Ok(Selection { lower_bound, upper_bound, ..if is_better { found } else { best } })
}
