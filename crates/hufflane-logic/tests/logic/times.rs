//! Elements that need several sets, against brute force.

use fastrand::Rng;
use hufflane_logic::set_cover::partial::{self, Goal};
use hufflane_logic::set_cover::{self, Error, Instance};

use crate::set_cover::{random_instance, steps};

struct Case {
    instance: Instance,
    /// The cost, the number of covered elements and their weight, of every choice that keeps the rules.
    choices: Vec<(u64, u32, u64)>,
}

fn random_case(seed: u64, most_sets: u32) -> Case {
    let mut rng = Rng::with_seed(seed);
    let (elements, sets) = (rng.u32(1..=14), rng.u32(most_sets / 2..=most_sets));
    let costs = [1..=1, 0..=4, 1..=60][rng.usize(..3)].clone();
    let mut instance = random_instance(&mut rng, elements, sets, 2 * elements as usize, costs);
    if rng.bool() {
        instance.set_times(rng.u32(2..=3));
    } else {
        instance.set_times_of_each((0..elements).map(|_| rng.u32(..=3))).unwrap();
    }
    let weights = Vec::from_iter((0..elements).map(|_| rng.u64(..9)));
    instance.set_weights(weights.clone()).unwrap();
    let (mut required, mut forbidden) = (0, 0);
    for set in 0..sets {
        match rng.u32(..16) {
            0 => (instance.require(set).unwrap(), required |= 1 << set),
            1 => (instance.forbid(set).unwrap(), forbidden |= 1 << set),
            _ => continue,
        };
    }
    let set = |set: u32| instance.set(set).unwrap();
    let holders = Vec::from_iter((0..elements).map(|element| {
        (0..sets).map(|at| u32::from(set(at).1.contains(&element)) << at).sum::<u32>()
    }));
    let outcome = |mask: u32| {
        let cost = (0..sets).map(|at| u64::from(mask >> at & 1) * set(at).0).sum();
        let is_covered =
            |&at: &u32| (holders[at as usize] & mask).count_ones() >= instance.times(at).unwrap();
        let covered = (0..elements).filter(is_covered);
        (cost, covered.clone().count() as u32, covered.map(|at| weights[at as usize]).sum())
    };
    let masks = (0..1 << sets).filter(|mask| mask & required == required && mask & forbidden == 0);
    Case { choices: masks.map(outcome).collect(), instance }
}

impl Case {
    fn cheapest(&self, count: u32, weight: u64) -> Option<u64> {
        let enough = self.choices.iter().filter(|choice| choice.1 >= count && choice.2 >= weight);
        enough.map(|choice| choice.0).min()
    }
}

#[test]
fn a_whole_cover_is_the_cheapest_and_proved() {
    let mut solved = 0;
    for seed in 0..1000 {
        let case = random_case(seed, 12);
        let best = case.cheapest(case.instance.elements(), 0);
        let found = set_cover::search(&case.instance, &steps(2000)).ok();
        let claimed = found.as_ref().map(|cover| (cover.cost, cover.lower_bound));
        assert_eq!(claimed, best.zip(best), "seed {seed}");
        let quick = set_cover::greedy(&case.instance).ok();
        assert!(quick.as_ref().map(|cover| cover.lower_bound) <= best, "seed {seed}");
        assert_eq!(quick.is_some(), best.is_some());
        for cover in found.iter().chain(&quick) {
            set_cover::check(&case.instance, cover).unwrap();
        }
        solved += u32::from(best.is_some());
    }
    assert!(solved > 400, "{solved}");
}

#[test]
fn a_partial_cover_counts_only_elements_that_have_all_their_sets() {
    for seed in 0..700 {
        let (case, mut rng) = (random_case(seed, 10), Rng::with_seed(!seed));
        let (count, weight) = (rng.u32(..=case.instance.elements()), rng.u64(..30));
        let limit = rng.choice(&case.choices).unwrap().0;
        let affordable = case.choices.iter().filter(|choice| choice.0 <= limit);
        let most = affordable.map(|choice| choice.2).max().unwrap();
        for (goal, best) in [
            (Goal::AtLeast(count), case.cheapest(count, 0)),
            (Goal::AtLeastWeight(weight), case.cheapest(0, weight)),
            (Goal::Budget(limit), case.cheapest(0, most)),
        ] {
            let found = partial::search(&case.instance, goal, &steps(2000)).ok();
            assert_eq!(found.as_ref().map(|found| found.cost), best, "seed {seed}: {goal:?}");
            let Some(found) = found else { continue };
            let (quick, _) = partial::greedy(&case.instance, goal).unwrap();
            partial::check(&case.instance, &found).unwrap();
            partial::check(&case.instance, &quick).unwrap();
            assert!(found.is_optimal(), "seed {seed}: {goal:?}");
            match goal {
                Goal::Budget(_) => {
                    assert!(found.covered_weight == most && quick.weight_bound >= most)
                }
                _ => assert!(quick.lower_bound <= found.cost, "seed {seed}: {goal:?}"),
            }
        }
    }
}

#[test]
fn the_checker_and_the_errors_know_the_times() {
    let mut instance = Instance::new(2);
    [vec![0, 1], vec![0]].into_iter().for_each(|members| _ = instance.add_set(1, members).unwrap());
    let once = set_cover::greedy(&instance).unwrap();
    let (both, _) = partial::greedy(&instance, Goal::AtLeast(2)).unwrap();
    instance.set_times_of_each([2, 1]).unwrap();
    assert!(set_cover::check(&instance, &once).is_err());
    assert!(partial::check(&instance, &both).is_err());
    assert_eq!(instance.set_times_of_each([2]), Err(Error::InvalidTimes));
    instance.set_times(2);
    let error = set_cover::greedy(&instance).unwrap_err();
    assert!(matches!(error, Error::TooFewSets { element: 1, needed: 2, held: 1, .. }), "{error}");
}

#[test]
fn a_search_that_is_long_enough_to_refine_gives_a_cover_that_beats_the_greedy_one() {
    let mut instance = random_instance(&mut Rng::with_seed(1), 300, 2000, 40, 1..=2);
    instance.set_times(3);
    let cover = set_cover::search(&instance, &steps(150_000)).unwrap();
    set_cover::check(&instance, &cover).unwrap();
    assert!(cover.cost < set_cover::greedy(&instance).unwrap().cost);
}
