//! Exact, partial, budgeted and weighted covers and maximum trees, against brute force.

use fastrand::Rng;
use hufflane_logic::graph::Graph;
use hufflane_logic::set_cover::partial::{self, Goal, Selection};
use hufflane_logic::set_cover::{self, Error, Instance};
use hufflane_logic::spanning_tree::{self, Metric, Points};
use hufflane_logic::vertex_cover::weighted::{self, InvalidWeights};

use crate::set_cover::{optimum, random_instance, steps};

const COSTS: [std::ops::RangeInclusive<u64>; 4] = [1..=1, 0..=3, 1..=100, (1 << 44) - 3..=1 << 44];

/// For each number of elements, the least cost of covering at least so many.
fn cheapest_by_count(instance: &Instance) -> Vec<u64> {
    let mut by_mask = vec![u64::MAX / 2; 1 << instance.elements()];
    by_mask[0] = 0;
    for (cost, members) in (0..).map_while(|set| instance.set(set)) {
        let mask: usize = members.iter().map(|member| 1 << member).sum();
        for covered in 0..by_mask.len() {
            by_mask[covered | mask] = by_mask[covered | mask].min(by_mask[covered] + cost);
        }
    }
    let at_least =
        |count| (0_u32..).zip(&by_mask).filter(move |(mask, _)| mask.count_ones() >= count);
    (0..=instance.elements())
        .map(|count| *at_least(count).map(|pair| pair.1).min().unwrap())
        .collect()
}

#[test]
fn branch_and_bound_proves_the_optimum_with_next_to_no_local_search() {
    let mut rng = Rng::with_seed(1);
    for case in 0..200 {
        let (elements, sets) = (rng.u32(12..=15), rng.u32(31..=90));
        let costs = [1..=1, 8..=11, 500..=1000, 1 << 40..=1 << 41][case % 4].clone();
        let instance = random_instance(&mut rng, elements, sets, 5, costs);
        let cover = set_cover::search(&instance, &steps(0)).unwrap();
        set_cover::check(&instance, &cover).unwrap();
        let optimum = optimum(&instance);
        assert_eq!((cover.cost, cover.lower_bound), (optimum, optimum), "{instance:?}");
    }
}

/// The cheapest way to hit every row: the first row's lowest set is taken, or else struck out.
fn cheapest_hitting(rows: &[u32], costs: &[u64]) -> u64 {
    let Some(&row) = rows.iter().min_by_key(|row| row.count_ones()) else { return 0 };
    if row == 0 {
        return u64::MAX / 2;
    }
    let set = row.trailing_zeros() as usize;
    let unhit = Vec::from_iter(rows.iter().copied().filter(|row| row >> set & 1 == 0));
    let without = Vec::from_iter(rows.iter().map(|row| row & !(1 << set)));
    (costs[set] + cheapest_hitting(&unhit, costs)).min(cheapest_hitting(&without, costs))
}

#[test]
fn few_sets_with_many_elements_are_proved() {
    let mut rng = Rng::with_seed(2);
    for (sets, per_element) in (5..=30).flat_map(|sets| [(sets, 2), (sets, 3), (sets.min(24), 5)]) {
        let row = |_| rng.choose_multiple(0..sets, per_element).iter().map(|set| 1 << set).sum();
        let rows: Vec<u32> = (0..30 * sets).map(row).collect();
        let costs: Vec<u64> = (0..sets).map(|_| rng.u64(20..30)).collect();
        let mut instance = Instance::new(rows.len() as u32);
        for (set, &cost) in costs.iter().enumerate() {
            let members = (0..).zip(&rows).filter(|(_, row)| *row >> set & 1 == 1);
            instance.add_set(cost, members.map(|(element, _)| element)).unwrap();
        }
        let optimum = cheapest_hitting(&rows, &costs);
        let cover = set_cover::search(&instance, &steps(0)).unwrap();
        set_cover::check(&instance, &cover).unwrap();
        assert_eq!((cover.cost, cover.lower_bound), (optimum, optimum));
    }
}

#[test]
fn independent_parts_are_proved_apart() {
    let (rings, len) = (300, 35);
    let mut instance = Instance::new(rings * len);
    for element in 0..rings * len {
        instance.add_set(7, [element, element / len * len + (element + 1) % len]).unwrap();
    }
    let cover = set_cover::search(&instance, &steps(0)).unwrap();
    assert!(cover.cost == u64::from(7 * rings * len.div_ceil(2)) && cover.is_optimal());
}

#[test]
fn the_bound_rises_with_the_work() {
    let instance = random_instance(&mut Rng::with_seed(5), 90, 250, 14, 1..=1);
    let [early, late] =
        [0, 400_000].map(|limit| set_cover::search(&instance, &steps(limit)).unwrap());
    assert!(early.lower_bound < late.lower_bound, "{early:?} {late:?}");
}

#[test]
fn partial_and_budgeted_covers_and_their_bounds_hold_against_brute_force() {
    let mut rng = Rng::with_seed(3);
    for case in 0..600 {
        let (elements, mut instance) = (rng.u32(1..=12), Instance::new(12));
        for _ in 0..rng.u32(..40) {
            let members = Vec::from_iter((0..rng.u32(..5)).map(|_| rng.u32(..elements)));
            instance.add_set(rng.u64(COSTS[case % 4].clone()), members).unwrap();
        }
        let cheapest = cheapest_by_count(&instance);
        let held = cheapest.iter().rposition(|&cost| cost < u64::MAX / 2).unwrap();
        let (wanted, limit) = (rng.usize(..=held), rng.u64(..=cheapest[held] + 1));
        for goal in [Goal::AtLeast(wanted as u32), Goal::Budget(limit)] {
            let (first, picks) = partial::greedy(&instance, goal).unwrap();
            let best = partial::search(&instance, goal, &steps(20_000)).unwrap();
            let most = cheapest.iter().rposition(|&cost| cost <= limit).unwrap() as u32;
            for found in [&first, &best] {
                partial::check(&instance, found).unwrap();
                if let Goal::Budget(_) = goal {
                    assert!(
                        found.upper_bound >= most
                            && f64::from(found.covered) >= 0.31 * f64::from(most)
                    );
                    assert!(found.lower_bound <= cheapest[found.covered as usize], "{instance:?}");
                } else {
                    let harmonic: f64 = (1..=wanted).map(|n| 1.0 / n as f64).sum();
                    assert!(found.lower_bound <= cheapest[wanted], "{instance:?} {found:?}");
                    assert!(found.cost as f64 <= harmonic * cheapest[wanted] as f64 * (1.0 + 1e-9));
                }
            }
            assert!(best.is_optimal(), "{instance:?} {best:?}");

            let mut seen = std::collections::HashSet::new();
            for pick in &picks {
                let new =
                    instance.set(pick.set).unwrap().1.iter().filter(|&member| seen.insert(member));
                assert!(new.count() == pick.added as usize && first.chosen.contains(&pick.set));
            }
            assert_eq!(picks.len(), first.chosen.len());
        }
        let (wanted, held) = (held as u32 + 1, held as u32);
        let beyond = partial::search(&instance, Goal::AtLeast(wanted), &steps(1));
        assert_eq!(beyond, Err(Error::OutOfReach { wanted, held }));
    }
}

#[test]
fn declared_elements_cost_a_partial_cover_no_memory() {
    let mut instance = Instance::new(u32::MAX);
    instance.add_set(1, [7, 4_000_000_000]).unwrap();
    let found = partial::search(&instance, Goal::Budget(u64::MAX), &steps(1)).unwrap();
    partial::check(&instance, &found).unwrap();
    assert!(found.covered == 2 && found.is_optimal());
}

#[test]
fn the_checker_refuses_wrong_selections() {
    let instance = random_instance(&mut Rng::with_seed(4), 10, 10, 2, 1..=9);
    let good = partial::search(&instance, Goal::AtLeast(6), &steps(100)).unwrap();
    type Edit = fn(&mut Selection);
    let edits: [(Edit, &str); 6] = [
        (|found| found.covered += 1, "the sets cover"),
        (|found| found.cost += 1, "the sets cost"),
        (|found| found.upper_bound = 5, "more than their bound"),
        (|found| found.lower_bound += 1, "cheaper than its bound"),
        (|found| found.goal = Goal::AtLeast(found.covered + 1), "fewer than"),
        (|found| found.goal = Goal::Budget(found.cost - 1), "cost more than"),
    ];
    for (edit, message) in edits {
        let mut found = good.clone();
        edit(&mut found);
        assert!(partial::check(&instance, &found).unwrap_err().to_string().contains(message));
    }
}

fn heaviest_independent_set(neighbours: &[u64], weights: &[u64], open: u64) -> u64 {
    if open == 0 {
        return 0;
    }
    let (vertex, rest) = (open.trailing_zeros() as usize, open & (open - 1));
    let with =
        weights[vertex] + heaviest_independent_set(neighbours, weights, rest & !neighbours[vertex]);
    if rest & neighbours[vertex] == 0 {
        with
    } else {
        with.max(heaviest_independent_set(neighbours, weights, rest))
    }
}

#[test]
fn weighted_vertex_covers_and_their_bounds_hold_against_brute_force() {
    let mut rng = Rng::with_seed(5);
    for case in 0..500 {
        // The larger ones are dense enough to get past the reductions.
        let (size, degree) = if case % 10 < 9 { (rng.u32(1..=24), rng.u32(..6)) } else { (50, 7) };
        let weights: Vec<u64> = (0..size).map(|_| rng.u64(COSTS[case % 7 % 4].clone())).collect();
        let (mut graph, mut neighbours, mut open) =
            (Graph::new(size), vec![0; size as usize], (1 << size) - 1);
        for _ in 0..size * degree {
            let (a, b) = (rng.u32(..size), rng.u32(..size));
            graph.add_edge(a, b, ());
            neighbours[a.min(b) as usize] |= 1 << a.max(b);
            open &= !(u64::from(a == b) << a);
        }
        let optimum =
            weights.iter().sum::<u64>() - heaviest_independent_set(&neighbours, &weights, open);
        let first = weighted::greedy(&graph, &weights).unwrap();
        assert!(first.lower_bound <= optimum && first.cost <= 2 * first.lower_bound);
        let best = weighted::search(&graph, &weights, &steps(3_000_000)).unwrap();
        assert_eq!((best.cost, best.lower_bound), (optimum, optimum), "{graph:?} {weights:?}");
        [first, best].iter().for_each(|cover| weighted::check(&graph, &weights, cover).unwrap());
    }
}

#[test]
fn annealing_repeats_by_its_seed_and_beats_its_start() {
    let mut rng = Rng::with_seed(6);
    let graph = Graph::from_iter((0..6000).map(|_| (rng.u32(..200), rng.u32(200..400) - 100)));
    let weights: Vec<u64> = (0..graph.vertices()).map(|_| rng.u64(1..=200)).collect();
    let run = |limit| weighted::search(&graph, &weights, &steps(limit)).unwrap();
    assert!(run(20_000) == run(20_000) && run(20_000).cost < run(0).cost);
    weighted::check(&graph, &weights, &run(20_000)).unwrap();
}

#[test]
fn wrong_weights_and_wrong_weighted_covers_are_refused() {
    let path = Graph::from_iter([(0, 1), (1, 2)]);
    assert_eq!(
        weighted::greedy(&path, &[1]),
        Err(InvalidWeights::Count { weights: 1, vertices: 3 })
    );
    assert_eq!(weighted::search(&path, &[u64::MAX; 3], &steps(1)), Err(InvalidWeights::TooHeavy));
    let mut cover = weighted::greedy(&path, &[1, 9, 1]).unwrap();
    assert!(weighted::check(&path, &[1, 9, 2], &cover).is_err());
    (cover.chosen, cover.cost, cover.lower_bound) = (vec![0], 1, 1);
    assert!(
        weighted::check(&path, &[1, 9, 1], &cover).unwrap_err().to_string().contains("not covered")
    );
}

#[test]
fn a_maximum_tree_is_the_heaviest_of_all_forests() {
    let mut rng = Rng::with_seed(7);
    for _ in 0..200 {
        let edges =
            Vec::from_iter((0..rng.u32(..10)).map(|_| (rng.u32(..6), rng.u32(..6), rng.i8(..))));
        let graph = Graph::from_iter(edges.iter().copied());
        let size_and_weight = |mask: u32| -> Option<(u32, i128)> {
            let (mut tree_of, mut weight) = ([0, 1, 2, 3, 4, 5], 0);
            for (_, &(a, b, own)) in edges.iter().enumerate().filter(|(at, _)| mask >> at & 1 == 1)
            {
                let (a, b) =
                    Some((tree_of[a as usize], tree_of[b as usize])).filter(|(a, b)| a != b)?;
                (tree_of, weight) = (
                    tree_of.map(|tree| if tree == a { b } else { tree }),
                    weight + i128::from(own),
                );
            }
            Some((mask.count_ones(), weight))
        };
        let (heavy, light) =
            (spanning_tree::maximum(&graph).unwrap(), spanning_tree::minimum(&graph).unwrap());
        assert_eq!(
            heavy.weight,
            (0..1 << edges.len()).filter_map(size_and_weight).max().unwrap().1
        );
        spanning_tree::check_maximum(&graph, &heavy).unwrap();
        assert_eq!(
            spanning_tree::check_maximum(&graph, &light).is_ok(),
            light.weight == heavy.weight
        );
    }
}

#[test]
fn a_maximum_tree_of_points_is_that_of_their_complete_graph() {
    let (mut rng, mut points) = (Rng::with_seed(8), Points::new(Metric::Rounded));
    (0..40).for_each(|_| _ = points.push([0; 3].map(|_| rng.f64() * 100.0)).unwrap());
    let pairs = (0..40).flat_map(|a| (0..a).map(move |b| (a, b)));
    let graph = Graph::from_iter(pairs.map(|(a, b)| (a, b, points.distance(a, b))));
    let tree = points.maximum_tree(|_| {});
    assert_eq!(tree.weight, spanning_tree::maximum(&graph).unwrap().weight);
    spanning_tree::check_maximum_points(&points, &tree).unwrap();
    assert!(spanning_tree::check_maximum_points(&points, &points.minimum_tree(|_| {})).is_err());
}
