use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use fastrand::Rng;
use hufflane_logic::search::Options;
use hufflane_logic::set_cover::{Error, Instance, check, greedy, search};

pub fn steps(limit: u64) -> Options {
    Options::new().time_limit(None).step_limit(limit)
}

pub fn random_instance(
    rng: &mut Rng,
    elements: u32,
    sets: u32,
    size: usize,
    costs: std::ops::RangeInclusive<u64>,
) -> Instance {
    let mut members: Vec<Vec<u32>> =
        (0..sets).map(|_| (0..rng.usize(..=size)).map(|_| rng.u32(..elements)).collect()).collect();
    (0..elements).for_each(|element| members[rng.usize(..sets as usize)].push(element));
    let mut instance = Instance::new(elements);
    members
        .into_iter()
        .for_each(|members| _ = instance.add_set(rng.u64(costs.clone()), members).unwrap());
    instance
}

/// By dynamic programming over the sets of covered elements.
pub fn optimum(instance: &Instance) -> u64 {
    let mut cheapest = vec![u64::MAX / 2; 1 << instance.elements()];
    cheapest[0] = 0;
    for (cost, members) in (0..).map_while(|set| instance.set(set)) {
        let mask: usize = members.iter().map(|member| 1 << member).sum();
        (0..cheapest.len()).for_each(|covered| {
            cheapest[covered | mask] = cheapest[covered | mask].min(cheapest[covered] + cost)
        });
    }
    cheapest[cheapest.len() - 1]
}

#[test]
fn the_textbook_s_grid_fools_greedy_and_not_the_search() {
    for blocks in 3..=8 {
        let width = (1 << blocks) - 1;
        let mut instance = Instance::new(2 * width);
        (0..2).for_each(|row| {
            _ = instance.add_set(1, (0..width).map(|column| 2 * column + row)).unwrap()
        });
        (0..blocks).for_each(|block| {
            _ = instance.add_set(1, 2 * ((1 << block) - 1)..2 * ((2 << block) - 1)).unwrap()
        });
        assert_eq!(greedy(&instance).unwrap().chosen, Vec::from_iter(2..2 + blocks));
        let best = search(&instance, &steps(1000)).unwrap();
        assert!(best.chosen == [0, 1] && best.is_optimal());
    }
}

#[test]
fn greedy_takes_the_first_of_the_cheapest_sets_at_every_step() {
    let mut rng = Rng::with_seed(2);
    for case in 0..40 {
        let costs = [1..=1, 0..=3, 1..=100, 1..=1 << 40][case % 4].clone();
        let (elements, sets) = (rng.u32(1..=400), rng.u32(1..=2000));
        let instance = random_instance(&mut rng, elements, sets, 5, costs);
        let (mut expected, mut is_covered) = (Vec::new(), vec![false; elements as usize]);
        while is_covered.contains(&false) {
            let offers = (0..sets).filter_map(|set| {
                let (cost, members) = instance.set(set).unwrap();
                let new = members.iter().filter(|&&member| !is_covered[member as usize]).count();
                (new > 0).then_some((cost, new as u64, set, members))
            });
            let (.., set, members) = offers.min_by(|a, b| (a.0 * b.1).cmp(&(b.0 * a.1))).unwrap();
            members.iter().for_each(|&member| is_covered[member as usize] = true);
            expected.push(set);
        }
        expected.sort_unstable();
        assert_eq!(greedy(&instance).unwrap().chosen, expected, "case {case}");
    }
}

#[test]
fn guarantees_and_bounds_hold_against_brute_force() {
    let mut rng = Rng::with_seed(1);
    for case in 0..1200 {
        let costs = [1..=1, 0..=3, 1..=100, (1 << 46) - 3..=1 << 46][case % 4].clone();
        let (elements, sets) = (rng.u32(1..=10), if case % 5 == 0 { 120 } else { rng.u32(1..=16) });
        let instance = random_instance(&mut rng, elements, sets, 4, costs);
        let (optimum, first, best) = (
            optimum(&instance),
            greedy(&instance).unwrap(),
            search(&instance, &steps(600)).unwrap(),
        );
        check(&instance, &first).and(check(&instance, &best)).unwrap();
        let largest = (0..)
            .map_while(|set| instance.set(set))
            .map(|(_, members)| members.len())
            .max()
            .unwrap();
        let harmonic: f64 = (1..=largest).map(|n| 1.0 / n as f64).sum();
        assert!(
            first.cost as f64 <= harmonic * first.lower_bound as f64 * (1.0 + 1e-9),
            "{instance:?}"
        );
        assert!(
            first.lower_bound <= best.lower_bound
                && best.lower_bound <= optimum
                && best.cost <= first.cost,
            "{instance:?}"
        );
        assert!(best.is_optimal(), "{instance:?}");
    }
}

#[test]
fn what_cannot_be_built_or_covered_is_named() {
    let mut instance = Instance::new(u32::MAX);
    instance.add_set(1, [0, 1, 3, 4_000_000_000]).unwrap();
    assert_eq!(greedy(&instance), Err(Error::Uncoverable(2)));
    assert_eq!(search(&instance, &steps(1)), Err(Error::Uncoverable(2)));
    assert_eq!(instance.add_set(1, [u32::MAX]), Err(Error::NoSuchElement(u32::MAX)));
    assert_eq!(instance.add_set(Instance::MAX_TOTAL_COST, [2]), Err(Error::TooLarge));
    assert!(search(&Instance::new(0), &steps(1)).unwrap().chosen.is_empty());
}

#[test]
fn a_seed_and_a_step_limit_repeat_exactly() {
    let instance = random_instance(&mut Rng::with_seed(2), 300, 600, 12, 1..=1);
    let run = |seed| search(&instance, &steps(3000).seed(seed)).unwrap();
    assert_eq!(run(1), run(1));
    assert_ne!(run(1).chosen, run(2).chosen);
}

#[test]
fn a_search_with_no_limit_stops_when_told_and_reports_on_the_way() {
    let instance = random_instance(&mut Rng::with_seed(3), 300, 600, 12, 1..=1);
    let stop = Arc::new(AtomicBool::new(false));
    let flag = stop.clone();
    let options = Options::new().time_limit(None).stop_flag(stop).on_progress(move |progress| {
        assert!(progress.lower_bound <= progress.cost);
        flag.store(progress.elapsed.as_millis() >= 100, Ordering::Relaxed);
    });
    for options in [options, Options::new().time_limit(std::time::Duration::ZERO)] {
        check(&instance, &search(&instance, &options).unwrap()).unwrap();
    }
}

#[test]
fn the_checker_refuses_wrong_covers() {
    let instance = random_instance(&mut Rng::with_seed(4), 10, 10, 2, 1..=9);
    let good = search(&instance, &steps(100)).unwrap();
    type Edit = fn(&mut hufflane_logic::search::Cover);
    let edits: [(Edit, &str); 5] = [
        (|cover| _ = cover.chosen.pop(), "is not covered"),
        (|cover| cover.chosen.push(10), "no set 10"),
        (|cover| cover.chosen.push(0), "distinct"),
        (|cover| cover.cost -= 1, "the sets cost"),
        (|cover| cover.lower_bound = cover.cost + 1, "cheaper than its bound"),
    ];
    for (edit, message) in edits {
        let mut cover = good.clone();
        edit(&mut cover);
        assert!(check(&instance, &cover).unwrap_err().to_string().contains(message));
    }
}
