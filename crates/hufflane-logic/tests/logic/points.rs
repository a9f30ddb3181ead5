use hufflane_logic::graph::Graph;
use hufflane_logic::set_cover::{Problem, Question};
use hufflane_logic::spanning_tree::{self, Metric, Points, check_maximum_points, check_points};

use crate::set_cover::steps;

#[test]
fn the_tree_is_that_of_the_complete_graph() {
    for seed in 0..60 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let mut points =
            Points::new([Metric::Euclidean, Metric::Rounded, Metric::Earth][seed as usize % 3]);
        let count = rng.u32(0..40);
        (0..count).for_each(|_| _ = points.push([(); 3].map(|()| rng.i8(-9..9).into())).unwrap());
        let pairs = (0..count).flat_map(|a| (0..a).map(move |b| (a, b)));
        let graph: Graph<f64> = pairs.map(|(a, b)| (a, b, points.distance(a, b))).collect();
        let tree = points.minimum_tree(|_| {});
        check_points(&points, &tree).unwrap();
        assert!(
            (tree.weight - spanning_tree::minimum(&graph).unwrap().weight).abs() < 1e-6,
            "{seed}"
        );
    }
}

#[test]
fn the_checker_refuses_a_heavier_tree_and_a_cycle() {
    let mut points = Points::new(Metric::Euclidean);
    [0.0, 1.0, 3.0].iter().for_each(|&x| _ = points.push([x, 0.0, 0.0]).unwrap());
    let mut tree = points.minimum_tree(|_| {});
    for (edges, weight) in [([[0, 1], [0, 2]], 4.0), ([[0, 1], [1, 0]], 2.0)] {
        (tree.edges, tree.weight) = (edges.to_vec(), weight);
        assert!(check_points(&points, &tree).is_err());
    }
}

#[test]
fn a_quarter_of_the_equator_is_10_008_km() {
    let mut points = Points::new(Metric::Earth);
    [135.0, -135.0].iter().for_each(|&longitude| _ = points.push([0.0, longitude, 0.0]).unwrap());
    assert_eq!(points.distance(0, 1).round(), 10_008.0);
    assert!(points.push([91.0, 0.0, 0.0]).is_err());
}

/// Whole coordinates give many ties, and some points twice.
fn scattered(seed: u64, count: u32) -> Points {
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut points =
        Points::new([Metric::Euclidean, Metric::Rounded, Metric::Earth][seed as usize % 3]);
    for _ in 0..count {
        points.push([rng.i8(-40..40).into(), rng.i16(-180..180).into(), 0.0]).unwrap();
    }
    points
}

/// By the textbook's Prim, with each distance times `sign`.
fn lightest(points: &Points, sign: f64) -> f64 {
    let mut rest = Vec::from_iter((1..points.len() as u32).map(|point| (f64::INFINITY, point)));
    let (mut last, mut total) = (0, 0.0);
    while !rest.is_empty() {
        rest.iter_mut().for_each(|(gap, at)| *gap = gap.min(sign * points.distance(last, *at)));
        let next = (0..rest.len()).min_by(|&a, &b| rest[a].0.total_cmp(&rest[b].0)).unwrap();
        (total, last) = (total + rest[next].0, rest.swap_remove(next).1);
    }
    sign * total
}

#[test]
fn the_index_finds_the_lightest_and_the_heaviest_tree() {
    for seed in 0..3 {
        let points = scattered(seed, 2100);
        let (light, heavy) = (points.minimum_tree(drop), points.maximum_tree(drop));
        for (tree, sign) in [(&light, 1.0), (&heavy, -1.0)] {
            assert!((tree.weight / lightest(&points, sign) - 1.0).abs() < 1e-9, "{seed}");
        }
        check_points(&points, &light).unwrap();
        check_maximum_points(&points, &heavy).unwrap();
        assert!(check_points(&points, &heavy).is_err());
        assert!(check_maximum_points(&points, &light).is_err());
    }
}

#[test]
fn a_site_has_just_the_places_within_its_reach() {
    for seed in 0..30 {
        let (sites, all) = (scattered(seed, 40), scattered(seed, 300));
        // The edge of the reach counts as within it.
        let reach = all.distance(0, seed as u32);
        let problem = Problem::from_points(sites, vec![1.0; 40], all.clone(), reach).unwrap();
        for site in 0..40 {
            let near = Vec::from_iter((0..300).filter(|&at| all.distance(site, at) <= reach));
            assert_eq!(problem.instance().set(site).unwrap().1, near, "{seed}");
        }
    }
}

#[test]
fn a_budget_on_3000_weighted_towns_is_proved() {
    let (mut rng, mut towns) = (fastrand::Rng::with_seed(1), Points::new(Metric::Euclidean));
    (0..3000).for_each(|_| _ = towns.push([rng.f64(), rng.f64(), 0.0]).unwrap());
    let mut problem = Problem::from_points(towns.clone(), vec![1.0; 3000], towns, 0.04).unwrap();
    problem.set_weights((1..=3000).map(|rank| f64::from(9_000_000 / rank)).collect()).unwrap();
    let (answer, _) = problem.answer(Question::Budget(10.0), Some(&steps(20_000))).unwrap();
    assert!(answer.is_optimal);
}
