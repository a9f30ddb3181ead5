//! Covers that may leave elements out: the cheapest way to reach so many, or the most for a budget.
//!
//! An element that no set has, or too few, is no error here.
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

use std::collections::HashMap;
use std::time::Instant;

use super::bound::Certificate;
use super::greedy::{Sets, choose, overcharge, trim};
use super::instance::{Error, Instance, Remainder};
use super::part::Part;
use super::reduce::Kernel;
use super::relaxation::Relaxation;
use super::solve;
use crate::search::{Aim, Budget, Matrix, Options, Weights, common_divisor, take_turns};

pub use super::check::check_partial as check;
pub use super::greedy::Pick;
pub use super::selection::{Goal, Selection};

/// With a budget, the search for more elements gets so many tenths of the time. The rest, and whatever
/// it does not use, is for a cheaper way to as many.
const TENTHS_FOR_COVERING: u32 = 9;

/// The elements that count and can still be covered once the required sets are in, numbered anew.
struct Reachable<'a> {
    instance: &'a Instance,
    goal: Goal,
    matrix: Matrix,
    aim: Aim,
    /// The weight that 1 in the matrix stands for.
    unit: u64,
    /// The weight of the matrix and the required sets together.
    held: u64,
}

/// Columns of the matrix, with what is proved about its other choices.
struct Standing {
    chosen: Vec<u32>,
    least_cost: u64,
    least_left: u64,
}

impl<'a> Reachable<'a> {
    fn new(instance: &'a Instance, goal: Goal) -> Result<Self, Error> {
        let weights = if let Goal::AtLeast(_) = goal { Weights::EQUAL } else { &instance.weights };
        let limit = if let Goal::Budget(limit) = goal { limit } else { u64::MAX };
        let limit = limit.checked_sub(instance.required_cost()).ok_or(Error::OverBudget)?;
        let Remainder { sets: rows_of, elements, demands } =
            instance.remainder(limit, &|element| weights.of(element) > 0);
        let (rows, own) = (elements.len() as u32, weights.among(elements.into_iter()));
        let unit = common_divisor((0..rows).map(|row| own.of(row)));
        let settled = instance.covered_by(instance.required.iter().copied());
        let held = own.total(rows) + weights.sum(settled.into_iter());
        let matrix = Matrix {
            weights: (0..rows).map(|row| own.of(row) / unit).collect(),
            demands,
            ..Matrix::new(rows as usize, instance.costs.clone(), rows_of)
        };
        let leaving = |wanted: u64| {
            let spare = (held.checked_sub(wanted)? / unit).min(matrix.weight());
            Some(Aim::Cheapest { spare })
        };
        let aim = match goal {
            Goal::AtLeast(wanted) => {
                leaving(wanted.into()).ok_or(Error::OutOfReach { wanted, held: held as u32 })?
            }
            Goal::AtLeastWeight(wanted) => {
                leaving(wanted).ok_or(Error::WeightOutOfReach { wanted, held })?
            }
            Goal::Budget(_) => Aim::Widest { limit: limit.min(Instance::MAX_TOTAL_COST) },
        };
        Ok(Self { instance, goal, matrix, aim, unit, held })
    }

    fn selection(&self, standing: Standing) -> Selection {
        let Self { instance, goal, .. } = *self;
        let mut chosen = standing.chosen;
        chosen.extend(&instance.required);
        chosen.sort_unstable();
        let covered = instance.covered_by(chosen.iter().copied());
        let most = self.held - standing.least_left * self.unit;
        let (upper_bound, weight_bound) = match goal {
            _ if instance.weights.are_equal() => (most as u32, most),
            Goal::AtLeast(_) => (most as u32, instance.weights.total(instance.elements())),
            _ => (instance.elements(), most),
        };
        Selection {
            goal,
            cost: self.matrix.cost_of(&chosen),
            covered: covered.len() as u32,
            covered_weight: instance.weights.sum(covered.into_iter()),
            chosen,
            lower_bound: standing.least_cost + instance.required_cost(),
            upper_bound,
            weight_bound,
        }
    }

    fn greedy(&self) -> (Standing, Vec<Pick>) {
        let Matrix { costs, rows_of, .. } = &self.matrix;
        let (picks, mut prices) = choose(Sets::of(&self.matrix), self.aim);
        let chosen = Vec::from_iter(picks.iter().map(|pick| pick.set));
        let worst = overcharge(costs, rows_of, &prices);
        prices.iter_mut().for_each(|price| *price /= worst);
        let certificate = Certificate::new(Relaxation::of(&self.matrix, 0), &prices);
        let (spare, least_left) = match self.aim {
            Aim::Cheapest { spare } => (spare, 0),
            Aim::Widest { limit } => (self.matrix.left_by(&chosen), certificate.least_left(limit)),
        };
        (Standing { chosen, least_cost: certificate.least_cost(spare), least_left }, picks)
    }

    fn trimmed(&self, aim: Aim, mut chosen: Vec<u32>) -> Vec<u32> {
        chosen.sort_unstable();
        trim(Sets::of(&self.matrix), aim, &mut chosen);
        chosen.sort_unstable();
        chosen
    }

    /// Searches for `aim`, starting from `start` if that beats the greedy choice.
    fn explore(&self, aim: Aim, start: &[u32], budget: &mut Budget) -> Standing {
        if aim == Aim::WHOLE_COVER {
            let (chosen, least_cost) = solve::cover(self.matrix.clone(), budget);
            return Standing { chosen: self.trimmed(aim, chosen), least_cost, least_left: 0 };
        }
        // All that it takes is free.
        let Kernel { matrix, originals, mut taken } =
            Kernel::new(self.matrix.clone(), aim, start, budget);
        let (mut least_cost, mut least_left) = (0, 0);
        if matrix.weight() > aim.allowance(0).0 {
            let mut parts = [Part::new(matrix, aim)];
            if !start.is_empty() {
                let columns = start.iter().filter_map(|set| originals.binary_search(set).ok());
                parts[0].keep_if_better(columns.map(|column| column as u32).collect());
            }
            let bound = take_turns(&mut parts, 0, budget);
            (least_cost, least_left) = match aim {
                Aim::Cheapest { .. } => (bound, 0),
                Aim::Widest { .. } => (parts[0].least_cost(), bound),
            };
            taken.extend(parts[0].best.iter().map(|&column| originals[column as usize]));
        }
        Standing { chosen: self.trimmed(aim, taken), least_cost, least_left }
    }

    fn improve(&self, best: &mut Standing, options: &Options, start: Instant) {
        let score = self.aim.score(&self.matrix, &best.chosen);
        let (bound, options) = if let Aim::Widest { .. } = self.aim {
            let Self { unit, held, instance, .. } = *self;
            let out_of_reach = instance.weights.total(instance.elements()) - held;
            let options = options.tenths(TENTHS_FOR_COVERING);
            (best.least_left, options.converting(move |left| left * unit + out_of_reach))
        } else {
            let paid = self.instance.required_cost();
            (best.least_cost, options.converting(move |cost| cost + paid))
        };
        let mut budget = Budget::since(start, &options);
        if score > bound && budget.spend(0) {
            let found = self.explore(self.aim, &[], &mut budget);
            best.least_left = best.least_left.max(found.least_left);
            best.least_cost = best.least_cost.max(found.least_cost);
            if self.aim.score(&self.matrix, &found.chosen) <= score {
                best.chosen = found.chosen;
            }
        }
    }

    /// Looks for cheaper columns that cover as much.
    fn cheapen(&self, best: &mut Standing, options: &Options) {
        let (cost, mut budget) = (self.matrix.cost_of(&best.chosen), Budget::new(options));
        if cost > best.least_cost && budget.spend(0) {
            let aim = Aim::Cheapest { spare: self.matrix.left_by(&best.chosen) };
            let found = self.explore(aim, &best.chosen, &mut budget);
            best.least_cost = best.least_cost.max(found.least_cost);
            if self.matrix.cost_of(&found.chosen) < cost {
                best.chosen = found.chosen;
            }
        }
    }
}

/// Takes the required sets and then, again and again, the set that costs least for each new element,
/// or unit of weight, that is still wanted. It also returns those steps in order.
///
/// For a count, the cost is at most ln count + 1 times the best. With a budget it skips the sets
/// that no longer fit, and takes the largest set alone if that covers more; it then covers at least
/// (1 - 1/e) / 2, or 31%, of the most. Neither holds if elements need [several sets](Instance::set_times).
///
/// # Errors
/// [`Error::OutOfReach`], [`Error::WeightOutOfReach`] or [`Error::OverBudget`].
pub fn greedy(instance: &Instance, goal: Goal) -> Result<(Selection, Vec<Pick>), Error> {
    let reachable = Reachable::new(instance, goal)?;
    let (standing, picks) = reachable.greedy();
    // The matrix lacks the elements that weigh nothing, so they are counted anew.
    let mut covers = HashMap::<u32, u32>::new();
    let mut completes = |element: u32| {
        *covers.entry(element).and_modify(|count| *count += 1).or_insert(1)
            == instance.demands.of(element)
    };
    let sets = instance.required.iter().copied().chain(picks.iter().map(|pick| pick.set));
    let pick = |set: u32| {
        let added = instance.sets[set].iter().filter(|&&element| completes(element)).count();
        Pick { set, added: added as u32 }
    };
    Ok((reachable.selection(standing), sets.map(pick).collect()))
}

/// Searches as [`super::search`] does, and never ends worse than [`greedy`]. With a budget, it goes on
/// to look for the cheapest sets that cover as much.
///
/// With a budget, the cost and bound in a [`Progress`](crate::search::Progress) are the weight of the
/// elements that are left out.
///
/// # Errors
/// As for [`greedy`].
pub fn search(instance: &Instance, goal: Goal, options: &Options) -> Result<Selection, Error> {
    let (start, reachable) = (Instant::now(), Reachable::new(instance, goal)?);
    let (mut best, _) = reachable.greedy();
    best.chosen = reachable.trimmed(reachable.aim, best.chosen);
    reachable.improve(&mut best, options, start);
    if let Goal::Budget(_) = goal {
        reachable.cheapen(&mut best, &options.following(start));
    }
    Ok(reachable.selection(best))
}
