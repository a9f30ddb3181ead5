//! The textbook algorithm (Chvátal, 1979).

use std::cmp::Reverse;

use super::offers::Offers;
use super::{Error, Instance, bound};
use crate::cache::preload;
use crate::lists::Lists;
use crate::search::Cover;

/// Takes, again and again, the set that costs least for each new element; the first of equals.
///
/// The cover costs at most H(s) <= ln s + 1 times the best, where s is the size of the largest set.
/// Time is near-linear in the size.
///
/// # Errors
/// [`Error::Uncoverable`].
pub fn greedy(instance: &Instance) -> Result<Cover, Error> {
    instance.check_coverable()?;
    let (mut chosen, mut prices) = choose(instance.elements(), &instance.costs, &instance.sets);
    chosen.sort_unstable();
    // Scaled down until no set costs less than its elements' prices, they prove the guarantee.
    let overcharge = |(elements, &cost): (&[u32], &u64)| -> f64 {
        elements.iter().map(|&element| prices[element as usize]).sum::<f64>() / cost.max(1) as f64
    };
    let worst = instance.sets.iter().zip(&instance.costs).map(overcharge).fold(1.0, f64::max);
    prices.iter_mut().for_each(|price| *price /= worst);
    let cost = chosen.iter().map(|&set| instance.costs[set as usize]).sum();
    Ok(Cover {
        chosen,
        cost,
        lower_bound: bound::certify(&instance.costs, &instance.sets, &prices),
    })
}

/// The sets in the order taken, and what each element paid. Every element is in some set.
///
/// A set's price only rises, so an offer is looked at again only when it is the cheapest.
pub(super) fn choose(elements: u32, costs: &[u64], sets: &Lists) -> (Vec<u32>, Vec<f64>) {
    /// Few enough for their elements to stay in the cache.
    const BATCH_SETS: usize = 256;
    let price =
        |set: u32, new: usize| -> u64 { (costs[set as usize] as f64 / new as f64).to_bits() };
    let mut offers = Offers::new();
    for (set, members) in (0..).zip(sets.iter()).filter(|(_, members)| !members.is_empty()) {
        offers.push(price(set, members.len()), set);
    }
    let (mut chosen, mut paid) = (Vec::new(), vec![0.0; elements as usize]);
    let (mut is_covered, mut left) = (vec![false; elements as usize], elements as usize);
    let mut cheapest = Vec::new();
    while left > 0 {
        let offered = offers.take_cheapest(&mut cheapest).expect("every element is in some set");
        for some in cheapest.chunks(BATCH_SETS) {
            preload(
                some.iter().map(|&set| sets.range(set).end as u32 ^ costs[set as usize] as u32),
            );
            preload(some.iter().map(|&set| sets[set][0]));
            preload(
                some.iter()
                    .flat_map(|&set| &sets[set])
                    .map(|&element| is_covered[element as usize].into()),
            );
            for &set in some {
                let members = &sets[set];
                match members.iter().filter(|&&element| !is_covered[element as usize]).count() {
                    0 => {}
                    new if price(set, new) > offered => offers.push(price(set, new), set),
                    new => {
                        for &element in members {
                            if !std::mem::replace(&mut is_covered[element as usize], true) {
                                paid[element as usize] = f64::from_bits(offered);
                            }
                        }
                        chosen.push(set);
                        left -= new;
                    }
                }
            }
        }
    }
    (chosen, paid)
}

/// Drops the sets of a cover that the others make needless, the dearest first.
pub(super) fn trim(elements: u32, costs: &[u64], sets: &Lists, chosen: &mut Vec<u32>) {
    let mut covers = vec![0_u32; elements as usize];
    chosen.iter().flat_map(|&set| &sets[set]).for_each(|&element| covers[element as usize] += 1);
    chosen.sort_by_key(|&set| Reverse(costs[set as usize]));
    chosen.retain(|&set| {
        let is_needed = sets[set].iter().any(|&element| covers[element as usize] == 1);
        if !is_needed {
            sets[set].iter().for_each(|&element| covers[element as usize] -= 1);
        }
        is_needed
    });
}
