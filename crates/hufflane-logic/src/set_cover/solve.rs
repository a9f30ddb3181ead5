//! The search: reduce, split into independent parts, and work on each.

use super::greedy::{Sets, greedy_without_rules, trim};
use super::instance::{Error, Instance};
use super::part::Part;
use super::reduce::Kernel;
use crate::search::{Aim, Budget, Cover, Matrix, Options, take_turns};

/// Applies reductions and splits what is left into independent parts. In each, a row-weighting local
/// search takes turns with branch and bound on the Lagrangian bound. It stops early once the bound
/// proves its cover optimal. The cover never costs more than [`greedy`](super::greedy())'s.
///
/// # Errors
/// [`Error::Uncoverable`] or [`Error::TooFewSets`].
pub fn search(instance: &Instance, options: &Options) -> Result<Cover, Error> {
    let mut budget = Budget::new(options);
    instance.cover_the_rest(|rest, paid| {
        budget.settled_cost = paid;
        search_without_rules(rest, &mut budget)
    })
}

fn search_without_rules(instance: &Instance, budget: &mut Budget) -> Cover {
    let mut cover = greedy_without_rules(instance);
    let settle = |cover: &mut Cover, mut chosen: Vec<u32>| {
        trim(Sets::to_cover_whole(instance), Aim::WHOLE_COVER, &mut chosen);
        let cost = chosen.iter().map(|&set| instance.costs[set as usize]).sum();
        if cost <= cover.cost {
            chosen.sort_unstable();
            (cover.chosen, cover.cost) = (chosen, cost);
        }
    };
    let first = cover.chosen.clone();
    settle(&mut cover, first);
    budget.report(cover.cost, cover.lower_bound);
    if cover.is_optimal() || !budget.spend(0) {
        return cover;
    }

    let matrix =
        Matrix::new(instance.elements() as usize, instance.costs.clone(), instance.sets.clone());
    let (chosen, lower_bound) =
        self::cover(Matrix { demands: instance.demands.clone(), ..matrix }, budget);
    settle(&mut cover, chosen);
    cover.lower_bound = cover.lower_bound.max(lower_bound);
    cover
}

/// The best cover of all rows that the budget allows, and a lower bound.
pub(super) fn cover(matrix: Matrix, budget: &mut Budget) -> (Vec<u32>, u64) {
    let costs = matrix.costs.clone();
    let Kernel { matrix, originals, mut taken } =
        Kernel::new(matrix, Aim::WHOLE_COVER, &[], budget);
    let settled: u64 = taken.iter().map(|&column| costs[column as usize]).sum();
    let (columns, mut parts): (Vec<_>, Vec<_>) = matrix
        .into_parts()
        .into_iter()
        .map(|(columns, matrix)| (columns, Part::new(matrix, Aim::WHOLE_COVER)))
        .unzip();
    let lower_bound = take_turns(&mut parts, settled as i64, budget);
    for (columns, part) in columns.iter().zip(parts) {
        taken.extend(part.best.iter().map(|&column| originals[columns[column as usize] as usize]));
    }
    (taken, lower_bound)
}
