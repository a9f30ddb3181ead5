//! A lower bound from cliques, each of which a cover holds all but one vertex of.

use crate::lists::Lists;
use crate::search::Budget;

/// Shares out the weights among greedy cliques, each with the same share from all its vertices. The
/// best of as many random orders as fit in `work`.
pub(super) fn lower_bound(
    neighbours: &Lists,
    weights: &[u64],
    work: u64,
    budget: &mut Budget,
) -> u64 {
    const MOST_ORDERS: usize = 20;
    let (mut order, until) = (Vec::from_iter(0..weights.len() as u32), budget.work() + work);
    let (mut best, mut seen_from) = (0, vec![u32::MAX; weights.len()]);
    for _ in 0..MOST_ORDERS {
        order.sort_by_key(|&vertex| neighbours[vertex].len().ilog2());
        let (mut left, mut bound) = (weights.to_vec(), 0);
        'order: for &vertex in &order {
            while left[vertex as usize] > 0 {
                let mut candidates = neighbours[vertex].to_vec();
                candidates.retain(|&other| left[other as usize] > 0);
                let (mut clique, mut work) = (vec![vertex], 20 + neighbours[vertex].len());
                while let Some(&next) = candidates.iter().max_by_key(|&&other| left[other as usize])
                {
                    clique.push(next);
                    neighbours[next].iter().for_each(|&other| seen_from[other as usize] = next);
                    candidates.retain(|&other| seen_from[other as usize] == next);
                    work += neighbours[next].len() + candidates.len();
                }
                let share =
                    clique.iter().map(|&member| left[member as usize]).fold(u64::MAX, u64::min);
                clique.iter().for_each(|&member| left[member as usize] -= share);
                bound += share * (clique.len() as u64 - 1);
                if !budget.spend(work) || budget.work() > until {
                    break 'order;
                }
            }
        }
        best = best.max(bound);
        if !budget.spend(0) || budget.work() > until {
            break;
        }
        budget.rng.shuffle(&mut order);
    }
    best
}
