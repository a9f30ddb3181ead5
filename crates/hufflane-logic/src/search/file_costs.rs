//! The cheapest cover by a file's own costs, which may have more digits than the solvers take.
//!
//! Costs that are rounded down keep every bound true. A cover is optimal by the file's costs if it
//! stays so with its own costs rounded up. If another cover then wins, the two nearly tie, and the
//! problem is split in two at a set in which they differ.

use std::time::{Duration, Instant};

use super::cover::Cover;
use super::options::Options;
use crate::input::{Unit, decimal_sum, sum_of};

/// Each exact tie can double the branches, and a search may have no time limit.
const MOST_BRANCHES: usize = 1000;
/// A set that has all but this share of a cover's cost leaves the others few digits.
const NEGLIGIBLE_SHARE: f64 = 1e-6;

/// Sets or vertices that passed the independent checker, priced as their file prices them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Answer {
    /// In rising order.
    pub chosen: Vec<u32>,
    /// Their total cost.
    pub cost: f64,
    /// No others that do as much cost less.
    pub lower_bound: f64,
    /// Whether it is proved that no others meet the goal better.
    pub is_optimal: bool,
}

impl From<Cover> for Answer {
    fn from(cover: Cover) -> Self {
        let (cost, lower_bound) = (cover.cost as f64, cover.lower_bound as f64);
        Self { cost, lower_bound, is_optimal: cover.is_optimal(), chosen: cover.chosen }
    }
}

/// A part of the problem: these are paid for already, and those are not to be chosen.
#[derive(Clone, Default)]
struct Branch {
    taken: Vec<u32>,
    barred: Vec<u32>,
}

/// What a solver found, and whatever else it has to say about it.
type Found<T> = (Cover, T);

struct Proof<'a, T, F> {
    values: Vec<f64>,
    options: &'a Options,
    start: Instant,
    solve: F,
    best: Found<T>,
}

/// `solve` finds and checks a cover for any whole costs, of which `costs` are the file's in `unit`.
pub(crate) fn cheapest<T, E>(
    (unit, costs): (&Unit, &[u64]),
    options: &Options,
    mut solve: impl FnMut(&[u64], &Options) -> Result<Found<T>, E>,
) -> Result<(Answer, T), E> {
    if unit.is_exact() {
        let (cover, rest) = solve(costs, options)?;
        let [cost, lower_bound] =
            [cover.cost, cover.lower_bound].map(|cost| unit.in_file_units(cost));
        return Ok((
            Answer { cost, lower_bound, is_optimal: cover.is_optimal(), chosen: cover.chosen },
            rest,
        ));
    }
    let (values, start) = (unit.values(costs), Instant::now());
    let (own_unit, costs) = finest(&values, options, &mut solve)?;
    let (from, to) = (own_unit.scale(), unit.scale());
    let converted = options.converting(move |cost| to.in_solver_units(from.in_file_units(cost)));
    let best = solve(&costs, &converted)?;
    let (first, bound) = (best.0.clone(), own_unit.in_file_units(best.0.lower_bound));
    let mut proof = Proof { values, options, start, solve, best };
    let is_optimal = proof.run(first, own_unit, costs)?;
    let (cover, rest) = proof.best;
    let cost = sum_of(&proof.values, &cover.chosen);
    let lower_bound = if is_optimal { cost } else { bound.min(cost) };
    Ok((Answer { chosen: cover.chosen, cost, lower_bound, is_optimal }, rest))
}

/// The finest unit for the values that a quick cover shows can matter.
fn finest<T, E>(
    values: &[f64],
    options: &Options,
    solve: &mut impl FnMut(&[u64], &Options) -> Result<Found<T>, E>,
) -> Result<(Unit, Vec<u64>), E> {
    let at_once = options.following(Instant::now()).time_limit(Duration::ZERO);
    let mut fitted = Unit::fit(values.to_vec(), |_| f64::INFINITY);
    while !fitted.0.is_exact() {
        let (quick, _) = solve(&fitted.1, &at_once)?;
        let next = Unit::fit(values.to_vec(), |values| sum_of(values, &quick.chosen));
        if !next.0.is_finer_than(&fitted.0) {
            break;
        }
        fitted = next;
    }
    Ok(fitted)
}

impl<T, E, F: FnMut(&[u64], &Options) -> Result<Found<T>, E>> Proof<'_, T, F> {
    fn values_of<'a>(&'a self, sets: &'a [u32]) -> impl Iterator<Item = f64> + 'a {
        sets.iter().map(|&set| self.values[set as usize])
    }

    /// How much more than the best these amounts are together, if that can be told exactly.
    fn over_best(&self, amounts: impl Iterator<Item = f64>) -> Option<f64> {
        decimal_sum(amounts.chain(self.values_of(&self.best.0.chosen).map(|value| -value)))
    }

    fn solve(&mut self, costs: &[u64]) -> Result<Cover, E> {
        let found = (self.solve)(costs, &self.options.following(self.start))?;
        let cover = found.0.clone();
        if self.over_best(self.values_of(&cover.chosen)).is_some_and(|excess| excess < 0.0) {
            self.best = found;
        }
        Ok(cover)
    }

    /// Whether the best, which may change on the way, is proved optimal. It starts from a cover of
    /// the whole problem.
    fn run(&mut self, mut cover: Cover, mut unit: Unit, mut costs: Vec<u64>) -> Result<bool, E> {
        let (mut branch, mut waiting) = (Branch::default(), Vec::new());
        for _ in 0..MOST_BRANCHES {
            let bound = [unit.in_file_units(cover.lower_bound)];
            // An exact bound may have 16 digits, and so may have been rounded up as a float.
            let excess = self.over_best(self.values_of(&branch.taken).chain(bound));
            let is_beaten = !unit.is_exact() && excess.is_some_and(|excess| excess >= 0.0);
            if !is_beaten {
                if !cover.is_optimal() {
                    return Ok(false);
                }
                let rounded = Vec::from_iter(
                    cover.chosen.iter().copied().filter(|&set| unit.is_rounded(set)),
                );
                rounded.iter().for_each(|&set| costs[set as usize] += 1);
                let rival = if rounded.is_empty() { cover.clone() } else { self.solve(&costs)? };
                if rival.lower_bound < cover.cost + rounded.len() as u64 {
                    let is_dominant = |set: &&u32| {
                        costs[**set as usize] as f64 > cover.cost as f64 * (1.0 - NEGLIGIBLE_SHARE)
                    };
                    let dominant = cover.chosen.iter().find(is_dominant);
                    let differing =
                        rounded.iter().find(|set| rival.chosen.binary_search(set).is_err());
                    let Some(&set) = dominant.or(differing).filter(|_| rival.is_optimal()) else {
                        return Ok(false);
                    };
                    let (mut with, mut without) = (branch.clone(), branch);
                    with.taken.push(set);
                    without.barred.push(set);
                    waiting.extend([without, with]);
                } else if self.over_best(self.values_of(&cover.chosen)).is_none() {
                    return Ok(false);
                }
            }
            let Some(next) = waiting.pop() else { return Ok(true) };
            branch = next;
            let mut values = self.values.clone();
            let too_dear = (2.0 * sum_of(&values, &self.best.0.chosen)).min(f64::MAX);
            branch.taken.iter().for_each(|&set| values[set as usize] = 0.0);
            branch.barred.iter().for_each(|&set| values[set as usize] = too_dear);
            (unit, costs) = finest(&values, self.options, &mut self.solve)?;
            cover = self.solve(&costs)?;
        }
        Ok(false)
    }
}
