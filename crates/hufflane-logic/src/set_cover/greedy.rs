//! The textbook algorithm (Chvátal, 1979).

use std::cmp::Reverse;

use super::bound::Certificate;
use super::instance::{Error, Instance};
use super::offers::Offers;
use super::relaxation::Relaxation;
use crate::cache::preload;
use crate::lists::Lists;
use crate::search::{Aim, Cover, Demands, Matrix, Weights};

/// A step of [`partial::greedy`](super::partial::greedy).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pick {
    /// The set that it took.
    pub set: u32,
    /// The elements that were not covered before it, and are with it.
    pub added: u32,
}

/// A problem seen from the side of its sets alone, which is all that is needed here.
#[derive(Clone, Copy)]
pub(super) struct Sets<'a> {
    elements: u32,
    costs: &'a [u64],
    sets: &'a Lists,
    weights: &'a Weights,
    demands: &'a Demands,
}

impl<'a> Sets<'a> {
    pub fn of(matrix: &'a Matrix) -> Self {
        let Matrix { costs, rows_of: sets, weights, demands, .. } = matrix;
        Self { elements: matrix.rows(), costs, sets, weights, demands }
    }

    pub fn to_cover_whole(instance: &'a Instance) -> Self {
        let Instance { costs, sets, demands, .. } = instance;
        Self { elements: instance.elements(), costs, sets, weights: Weights::EQUAL, demands }
    }
}

/// Takes, again and again, the set that costs least for each element that still needs a set; the first of equals.
///
/// The cover costs at most H(s) <= ln s + 1 times the best, where s is the size of the largest set.
/// Time is near-linear in the size.
///
/// # Errors
/// [`Error::Uncoverable`] or [`Error::TooFewSets`].
pub fn greedy(instance: &Instance) -> Result<Cover, Error> {
    instance.cover_the_rest(|rest, _| greedy_without_rules(rest))
}

pub(super) fn greedy_without_rules(instance: &Instance) -> Cover {
    let (costs, sets) = (&instance.costs, &instance.sets);
    let (picks, prices) = choose(Sets::to_cover_whole(instance), Aim::WHOLE_COVER);
    let mut chosen = Vec::from_iter(picks.iter().map(|pick| pick.set));
    chosen.sort_unstable();
    let cost: u64 = chosen.iter().map(|&set| costs[set as usize]).sum();
    if !instance.demands.are_single() {
        // An element paid most for its last set. Scaled down, those prices overcharge no set, and unscaled only a few.
        let relaxation = Relaxation {
            costs,
            rows_of: sets,
            weights: Weights::EQUAL,
            demands: &instance.demands,
            spare: 0,
        };
        let bound = |divisor: f64| {
            Certificate::new(
                relaxation,
                &Vec::from_iter(prices.iter().map(|price| price / divisor)),
            )
            .least_cost(0)
        };
        let worst = overcharge(costs, sets, &prices);
        return Cover {
            chosen,
            cost,
            lower_bound: bound(worst).max(bound(worst.min(2.0))).max(bound(1.0)),
        };
    }
    // The prices sum to the cost. Scaled down until no set is overcharged, they prove the guarantee.
    // The margin is more than all roundings of a price, of a set's sum and of this line together.
    let roundings = sets.iter().map(<[u32]>::len).max().unwrap_or(0) + 8;
    let margin = 1.0 + roundings as f64 * f64::EPSILON;
    let lower_bound = (cost as f64 / (overcharge(costs, sets, &prices) * margin)).ceil() as u64;
    Cover { chosen, cost, lower_bound }
}

/// The most that the prices of a set's elements are over its cost, as a factor of at least 1.
///
/// The prices of a large instance do not fit in the cache, but a byte for each does. It counts the
/// steps down from the highest price, and so gives a ceiling that rules out nearly every set.
pub(super) fn overcharge(costs: &[u64], sets: &Lists, prices: &[f64]) -> f64 {
    /// Sixteen steps halve a price.
    const STEP_BITS: u32 = f64::MANTISSA_DIGITS - 5;
    let highest = prices.iter().map(|price| price.to_bits()).max().unwrap_or(0);
    let steps_down = |price: &f64| ((highest - price.to_bits()) >> STEP_BITS).min(255) as u8;
    let steps = Vec::from_iter(prices.iter().map(steps_down));
    let ceilings: [f64; 256] = std::array::from_fn(|steps| {
        f64::from_bits(highest.saturating_sub((steps as u64) << STEP_BITS))
    });
    sets.iter().zip(costs).fold(1.0, |most, (elements, &cost)| {
        let (elements, cost) =
            (elements.iter().map(|&element| element as usize), cost.max(1) as f64);
        let ceiling: f64 = elements.clone().map(|at| ceilings[usize::from(steps[at])]).sum();
        if ceiling / cost <= most {
            return most;
        }
        most.max(elements.map(|at| prices[at]).sum::<f64>() / cost)
    })
}

/// The sets in the order taken, and what each element paid for its last; one that stays uncovered pays at the
/// last rate. Every element is in as many sets as it needs.
///
/// A set's price only rises, so an offer is looked at again only when it is the cheapest.
pub(super) fn choose(problem: Sets, aim: Aim) -> (Vec<Pick>, Vec<f64>) {
    /// Few enough for their elements to stay in the cache.
    const BATCH_SETS: usize = 256;
    let Sets { elements, costs, sets, weights, demands } = problem;
    let (total, weight_of) =
        (weights.total(elements), |set: u32| weights.sum(sets[set].iter().copied()));
    let (mut wanted, mut funds) = match aim {
        Aim::Cheapest { spare } => (total - spare, u64::MAX),
        Aim::Widest { limit } => (total, limit),
    };
    let price = |set: u32, new: u64| (costs[set as usize] as f64 / new as f64).to_bits();
    let mut offers = Offers::new();
    for set in (0..sets.len() as u32).filter(|&set| !sets[set].is_empty()) {
        offers.push(price(set, weight_of(set)), set);
    }
    let (mut picks, mut paid) = (Vec::new(), vec![0.0; elements as usize]);
    // A bit for each, so that those of a large instance stay in the cache.
    let mut is_covered = vec![0_u64; (elements as usize).div_ceil(64)];
    let is_new =
        |bits: &[u64], element: u32| bits[element as usize / 64] >> (element % 64) & 1 == 0;
    let mut needs = Vec::from_iter(
        (0..if demands.are_single() { 0 } else { elements }).map(|element| demands.of(element)),
    );
    let mut completes = |element: u32| {
        needs.get_mut(element as usize).is_none_or(|need| {
            *need -= 1;
            *need == 0
        })
    };
    let (mut cheapest, mut last_price) = (Vec::new(), 0.0);
    while wanted > 0
        && let Some(offered) = offers.take_cheapest(&mut cheapest)
    {
        for some in cheapest.chunks(BATCH_SETS) {
            preload(
                some.iter().map(|&set| sets.range(set).end as u32 ^ costs[set as usize] as u32),
            );
            preload(some.iter().map(|&set| sets[set][0] ^ sets[set][sets[set].len() - 1]));
            for &set in some {
                let members = &sets[set];
                let new = members.iter().copied().filter(|&member| is_new(&is_covered, member));
                match wanted.min(weights.sum(new)) {
                    useful if useful == 0 || costs[set as usize] > funds => {}
                    useful if price(set, useful) > offered => offers.push(price(set, useful), set),
                    _ => {
                        last_price = f64::from_bits(offered);
                        let mut added = 0;
                        for &element in members {
                            if is_new(&is_covered, element) && completes(element) {
                                is_covered[element as usize / 64] |= 1 << (element % 64);
                                paid[element as usize] = last_price * weights.of(element) as f64;
                                (added, wanted) =
                                    (added + 1, wanted.saturating_sub(weights.of(element)));
                            }
                        }
                        picks.push(Pick { set, added });
                        funds -= costs[set as usize];
                    }
                }
            }
        }
    }
    if aim != Aim::WHOLE_COVER {
        let uncovered = (0..elements).filter(|&element| is_new(&is_covered, element));
        uncovered
            .for_each(|element| paid[element as usize] = last_price * weights.of(element) as f64);
    }
    if let Aim::Widest { limit } = aim {
        // Cheap small sets can use up the budget that one large set needs.
        let affordable = (0..sets.len() as u32).filter(|&set| costs[set as usize] <= limit);
        let alone =
            |set: u32| sets[set].iter().copied().filter(|&element| demands.of(element) == 1);
        let largest = affordable.min_by_key(|&set| Reverse(weights.sum(alone(set))));
        if let Some(set) = largest.filter(|&set| weights.sum(alone(set)) > total - wanted) {
            picks = vec![Pick { set, added: alone(set).count() as u32 }];
        }
    }
    (picks, paid)
}

/// Drops the sets that the aim does not need, the dearest first.
pub(super) fn trim(problem: Sets, aim: Aim, chosen: &mut Vec<u32>) {
    let Sets { elements, costs, sets, weights, demands } = problem;
    let mut covers = vec![0_u32; elements as usize];
    chosen.iter().flat_map(|&set| &sets[set]).for_each(|&element| covers[element as usize] += 1);
    let uncovered = weights
        .sum((0..elements).filter(|&element| covers[element as usize] < demands.of(element)));
    let mut surplus = aim.allowance(0).0.saturating_sub(uncovered);
    chosen.sort_by_key(|&set| Reverse(costs[set as usize]));
    chosen.retain(|&set| {
        let alone = weights.sum(
            sets[set]
                .iter()
                .copied()
                .filter(|&element| covers[element as usize] == demands.of(element)),
        );
        let is_needed = alone > surplus;
        if !is_needed {
            surplus -= alone;
            sets[set].iter().for_each(|&element| covers[element as usize] -= 1);
        }
        is_needed
    });
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_ceilings_hide_no_overcharged_set() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let spread = rng.f64() * 40.0;
            let mut price = || if rng.u8(..8) == 0 { 0.0 } else { (spread * rng.f64()).exp2() };
            let prices = [(); 20].map(|()| price());
            let (mut sets, mut costs, mut most) = (Lists::default(), Vec::new(), 1.0_f64);
            for _ in 0..30 {
                let members = Vec::from_iter((0..rng.usize(..5)).map(|_| rng.u32(..20)));
                let sum: f64 = members.iter().map(|&member| prices[member as usize]).sum();
                let cost = (sum * (0.5 + rng.f64() / 20.0)) as u64 + 1;
                most = most.max(sum / cost as f64);
                costs.push(cost);
                sets.push(members);
            }
            assert_eq!(overcharge(&costs, &sets, &prices), most);
        }
    }
}
