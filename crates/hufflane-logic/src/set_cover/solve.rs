//! The search: reduce, bound, and improve on ever wider cores.

use super::bound::{self, Ascent};
use super::greedy::{choose, trim};
use super::reduce::Kernel;
use super::{Error, Instance, greedy};
use crate::search::local::{LocalSearch, Order};
use crate::search::{Budget, Cover, Matrix, Options};

/// The work for the first bound: about a tenth of a second.
const FIRST_ASCENT: u64 = 50_000_000;
/// The first core has this many columns for each row, and is left after this much work in vain.
const FIRST_CORE_DEPTH: usize = 3;
const FIRST_PATIENCE: u64 = 30_000_000;

/// Applies reductions, finds a Lagrangian lower bound and from it a core of promising sets, and
/// runs a row-weighting local search on that. It stops early if the bound proves its cover optimal.
/// The cover never costs more than [`greedy`]'s.
///
/// # Errors
/// [`Error::Uncoverable`].
pub fn search(instance: &Instance, options: &Options) -> Result<Cover, Error> {
    let mut budget = Budget::new(options);
    let mut cover = greedy(instance)?;
    let settle = |cover: &mut Cover, mut chosen: Vec<u32>| {
        trim(instance.elements(), &instance.costs, &instance.sets, &mut chosen);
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
        return Ok(cover);
    }

    let matrix =
        Matrix::new(instance.elements() as usize, instance.costs.clone(), instance.sets.clone());
    let Kernel { matrix, originals, mut taken } = Kernel::new(matrix, &mut budget);
    if budget.spend(matrix.entries()) {
        budget.settled_cost = taken.iter().map(|&set| instance.costs[set as usize]).sum();
        let (columns, lower_bound) = improve(&matrix, &mut budget);
        taken.extend(columns.iter().map(|&column| originals[column as usize]));
        settle(&mut cover, taken);
        cover.lower_bound = cover.lower_bound.max(budget.settled_cost + lower_bound);
    }
    Ok(cover)
}

/// The best cover of a kernel that the budget allows, and a lower bound.
fn improve(matrix: &Matrix, budget: &mut Budget) -> (Vec<u32>, u64) {
    let mut best = choose(matrix.rows(), &matrix.costs, &matrix.rows_of).0;
    trim(matrix.rows(), &matrix.costs, &matrix.rows_of, &mut best);
    let mut ascent = Ascent::new(matrix);
    let (mut depth, mut patience) = (FIRST_CORE_DEPTH, FIRST_PATIENCE);
    let mut ascent_work = FIRST_ASCENT;
    loop {
        let cost = matrix.cost_of(&best);
        ascent.climb(cost, ascent_work, budget);
        ascent_work = patience / 8;
        budget.report(cost, ascent.lower_bound);
        if cost <= ascent.lower_bound || !budget.spend(matrix.entries()) {
            return (best, ascent.lower_bound);
        }

        let mut columns = bound::core(matrix, &ascent.prices, depth);
        columns.extend(&best);
        columns.sort_unstable();
        columns.dedup();
        let is_whole = columns.len() == matrix.columns() as usize;
        let core = matrix.restricted_to(&columns);
        let start: Vec<u32> = best
            .iter()
            .map(|column| columns.partition_point(|other| other < column) as u32)
            .collect();
        // Each order gets stuck where the other does not.
        let mut local = LocalSearch::new(
            &core,
            &start,
            if depth % 2 == 1 { Order::RemoveFirst } else { Order::AddFirst },
        );
        // With all columns in, only the order changes next, and the weights learnt would be lost.
        local.run(ascent.lower_bound, if is_whole { 10 * patience } else { patience }, budget);
        best = local.best().iter().map(|&column| columns[column as usize]).collect();
        (depth, patience) = (depth + 1, patience + patience / 2);
    }
}
