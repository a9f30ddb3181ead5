//! Verifying answers by counting, with nothing from the solvers.

use std::collections::BTreeMap;

use super::instance::Instance;
use super::selection::{Goal, Selection};
use crate::CheckError;
use crate::search::Cover;

fn require(holds: bool, message: impl FnOnce() -> String) -> Result<(), CheckError> {
    if holds { Ok(()) } else { Err(CheckError::new(message())) }
}

/// The cost and the members of each chosen set.
fn look_up<'a>(
    instance: &'a Instance,
    chosen: &[u32],
) -> Result<Vec<(u64, &'a [u32])>, CheckError> {
    require(chosen.is_sorted_by(|a, b| a < b), || "the sets are not distinct and in order".into())?;
    if let Some(set) = instance.required.iter().find(|set| chosen.binary_search(set).is_err()) {
        return Err(CheckError::new(format!("the required set {set} is not chosen")));
    }
    if let Some(set) = chosen.iter().find(|set| instance.forbidden.contains(set)) {
        return Err(CheckError::new(format!("the forbidden set {set} is chosen")));
    }
    let set = |&index: &u32| {
        instance.set(index).ok_or_else(|| CheckError::new(format!("there is no set {index}")))
    };
    chosen.iter().map(set).collect()
}

fn check_cost(sets: &[(u64, &[u32])], cost: u64, lower_bound: u64) -> Result<(), CheckError> {
    let total: u64 = sets.iter().map(|set| set.0).sum();
    require(total == cost, || format!("the sets cost {total}, not {cost}"))?;
    require(total >= lower_bound, || format!("the cover is cheaper than its bound {lower_bound}"))
}

/// Checks that the sets obey the rules, cover every element as many times as it needs and cost what is claimed, and that the bound is no more.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check(instance: &Instance, cover: &Cover) -> Result<(), CheckError> {
    let sets = look_up(instance, &cover.chosen)?;
    let mut covers = vec![0; instance.elements() as usize];
    sets.iter().flat_map(|set| set.1).for_each(|&element| covers[element as usize] += 1);
    for (element, covers) in (0..).zip(covers) {
        require(Some(covers) >= instance.times(element), || match covers {
            0 => format!("element {element} is not covered"),
            _ => format!("element {element} is in only {covers} of the sets"),
        })?;
    }
    check_cost(&sets, cover.cost, cover.lower_bound)
}

/// Checks that the sets obey the rules and meet their goal, that they cost and cover what is claimed, and that the
/// bounds allow that.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check_partial(instance: &Instance, selection: &Selection) -> Result<(), CheckError> {
    let &Selection { goal, cost, covered, lower_bound, upper_bound, .. } = selection;
    let sets = look_up(instance, &selection.chosen)?;
    check_cost(&sets, cost, lower_bound)?;
    let mut covers = BTreeMap::from_iter(
        instance.demands.needless(instance.elements()).map(|element| (element, 0)),
    );
    sets.iter().flat_map(|set| set.1).for_each(|&element| *covers.entry(element).or_default() += 1);
    covers.retain(|&element, covers| Some(*covers) >= instance.times(element));
    let elements = Vec::from_iter(covers.into_keys());
    let count = elements.len();
    require(count == covered as usize, || {
        format!("the sets cover {count} elements, not {covered}")
    })?;
    require(covered <= upper_bound, || {
        format!("the sets cover more than their bound {upper_bound}")
    })?;
    let weight: u64 = elements.iter().filter_map(|&element| instance.weight(element)).sum();
    let &Selection { covered_weight, weight_bound, .. } = selection;
    require(weight == covered_weight, || {
        format!("the sets cover a weight of {weight}, not {covered_weight}")
    })?;
    require(weight <= weight_bound, || {
        format!("the sets cover more weight than their bound {weight_bound}")
    })?;
    match goal {
        Goal::AtLeastWeight(wanted) => {
            require(weight >= wanted, || format!("the sets cover a weight of less than {wanted}"))
        }
        Goal::AtLeast(wanted) => {
            require(covered >= wanted, || format!("the sets cover fewer than {wanted} elements"))
        }
        Goal::Budget(limit) => {
            require(cost <= limit, || format!("the sets cost more than {limit}"))
        }
    }
}
