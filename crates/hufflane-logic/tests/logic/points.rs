use hufflane_logic::graph::Graph;
use hufflane_logic::spanning_tree::{self, Metric, Points, check_points};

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
