//! Vertex covers and spanning trees.

use fastrand::Rng;
use hufflane_logic::graph::Graph;
use hufflane_logic::{spanning_tree, vertex_cover};

use crate::set_cover::steps;

fn random_graph<W>(
    rng: &mut Rng,
    vertices: u32,
    edges: usize,
    mut weight: impl FnMut(&mut Rng) -> W,
) -> Graph<W> {
    let mut graph = Graph::new(vertices);
    (0..edges)
        .for_each(|_| _ = graph.add_edge(rng.u32(..vertices), rng.u32(..vertices), weight(rng)));
    graph
}

/// One end of the first uncovered edge, or else all that end's neighbours.
fn smallest_cover(edges: &[[u32; 2]], taken: u64) -> u32 {
    let Some(&[a, _]) = edges.iter().find(|[a, b]| taken & (1 << a | 1 << b) == 0) else {
        return taken.count_ones();
    };
    let neighbours =
        edges.iter().filter(|edge| edge.contains(&a)).fold(0, |all, [x, y]| all | 1 << (x ^ y ^ a));
    smallest_cover(edges, taken | 1 << a).min(smallest_cover(edges, taken | neighbours))
}

#[test]
fn greedy_takes_twice_the_optimum_of_a_complete_bipartite_graph() {
    let graph = Graph::from_iter((0..7).flat_map(|a| (7..14).map(move |b| (a, b))));
    let (first, best) = (vertex_cover::greedy(&graph).0, vertex_cover::search(&graph, &steps(100)));
    assert_eq!((first.cost, first.lower_bound, best.cost, best.lower_bound), (14, 7, 7, 7));
}

#[test]
fn covers_and_bounds_hold_against_brute_force() {
    let mut rng = Rng::with_seed(1);
    for case in 0..1500 {
        let vertices = rng.u32(1..=20);
        let edges = rng.usize(..=vertices as usize * [1, 2, 3, 6][case % 4]);
        let graph = random_graph(&mut rng, vertices, edges, |_| ());
        let optimum = smallest_cover(graph.edges(), 0) as u64;
        let ((first, matching), best) =
            (vertex_cover::greedy(&graph), vertex_cover::search(&graph, &steps(3000)));
        vertex_cover::check(&graph, &first).and(vertex_cover::check(&graph, &best)).unwrap();
        vertex_cover::check_matching(&graph, &matching).unwrap();
        assert!(
            first.lower_bound == matching.len() as u64
                && first.lower_bound <= optimum
                && first.cost <= 2 * first.lower_bound
        );
        assert_eq!((best.cost, best.lower_bound), (optimum, optimum), "{graph:?}");
    }
}

#[test]
fn a_loop_forces_its_vertex() {
    assert_eq!(
        vertex_cover::search(
            &Graph::from_iter([(0, 1), (0, 2), (1, 1), (2, 2), (3, 3)]),
            &steps(9)
        )
        .chosen,
        [1, 2, 3]
    );
}

/// Cliques that each hide one vertex of an independent set, so the optimum is known.
fn planted(rng: &mut Rng, cliques: u32, size: u32, extra_edges: u32) -> Graph {
    let inside = (0..cliques * size).flat_map(|a| (a - a % size..a).map(move |b| (a, b)));
    let between = (0..extra_edges).map(|_| (rng.u32(..cliques * size), rng.u32(..cliques * size)));
    inside
        .chain(between.filter(|(a, b)| a != b && (a % size != size / 2 || b % size != size / 2)))
        .collect()
}

#[test]
fn each_engine_finds_a_planted_optimum_and_repeats_exactly() {
    // Dense, small and sparse, and large and sparse.
    for (cliques, size, extra_edges) in [(20, 11, 4000), (150, 4, 1500), (1500, 5, 18_000)] {
        let graph = planted(&mut Rng::with_seed(2), cliques, size, extra_edges);
        let best = vertex_cover::search(&graph, &steps(3_000_000));
        vertex_cover::check(&graph, &best).unwrap();
        assert_eq!(best.cost, u64::from(cliques * (size - 1)));
        assert_eq!(
            vertex_cover::search(&graph, &steps(500).seed(5)),
            vertex_cover::search(&graph, &steps(500).seed(5))
        );
    }
}

#[test]
fn the_cover_checkers_refuse_wrong_answers() {
    let graph = Graph::from_iter([(0, 1), (1, 2), (2, 3)]);
    let mut cover = vertex_cover::search(&graph, &steps(9));
    cover.chosen = vec![0, 3];
    assert_eq!(
        vertex_cover::check(&graph, &cover).unwrap_err().to_string(),
        "the edge from 1 to 2 is not covered"
    );
    for chosen in [vec![1, 1], vec![1, 4], vec![0, 1, 2]] {
        cover.chosen = chosen;
        assert!(vertex_cover::check(&graph, &cover).is_err());
    }
    assert!(
        [&[0, 1][..], &[2, 2], &[3]]
            .iter()
            .all(|edges| vertex_cover::check_matching(&graph, edges).is_err())
    );
}

#[test]
fn the_complement_has_the_other_edges() {
    let mut graph = Graph::new(4);
    [(1, 0), (2, 2), (1, 2)].into_iter().for_each(|(a, b)| _ = graph.add_edge(a, b, ()));
    assert_eq!(graph.complement().unwrap().edges(), [[0, 2], [0, 3], [1, 3], [2, 3]]);
    assert_eq!(Graph::<()>::new(10_001).complement(), None);
}

/// Kruskal's algorithm, plainly. Returns the weight and the number of components.
fn kruskal(graph: &Graph<i64>) -> (i128, u32) {
    let (mut tree_of, mut total) = (Vec::from_iter(0..graph.vertices()), (0, graph.vertices()));
    let mut edges = Vec::from_iter(graph.weights().iter().zip(graph.edges()));
    edges.sort();
    for (&weight, ends) in edges {
        let [a, b] = ends.map(|end| tree_of[end as usize]);
        if a != b {
            tree_of.iter_mut().filter(|tree| **tree == a).for_each(|tree| *tree = b);
            total = (total.0 + weight as i128, total.1 - 1);
        }
    }
    total
}

#[test]
fn forests_weigh_what_kruskal_s_do() {
    let mut rng = Rng::with_seed(3);
    for case in 0..900 {
        let (vertices, weights) =
            (rng.u32(1..80), [-2..=2, -1000..=1000, i64::MIN..=i64::MAX][case % 3].clone());
        let edges = rng.usize(..400) >> rng.u32(..4);
        let graph = random_graph(&mut rng, vertices, edges, |rng| rng.i64(weights.clone()));
        let forest = spanning_tree::minimum(&graph).unwrap();
        spanning_tree::check(&graph, &forest).unwrap();
        assert_eq!((forest.weight, forest.components), kruskal(&graph));
        if case % 3 < 2 {
            let quarters: Graph<f64> = graph
                .edges()
                .iter()
                .zip(graph.weights())
                .map(|(&[a, b], &w)| (a, b, w as f64 / 4.0))
                .collect();
            assert_eq!(
                spanning_tree::minimum(&quarters).unwrap().weight,
                forest.weight as f64 / 4.0
            );
        }
    }
}

#[test]
fn extreme_weights() {
    let huge = Graph::from_iter([(0, 1, u64::MAX), (1, 2, u64::MAX), (0, 2, u64::MAX - 1)]);
    assert_eq!(spanning_tree::minimum(&huge).unwrap().weight, 2 * u64::MAX as i128 - 1);
    assert_eq!(
        spanning_tree::minimum(&Graph::from_iter([(0, 1, 1e100), (1, 2, 1.0), (2, 3, -1e100)]))
            .unwrap()
            .weight,
        1.0
    );
    for weight in [f64::NAN, f64::INFINITY] {
        assert_eq!(
            spanning_tree::minimum(&Graph::from_iter([(0, 1, 1.0), (1, 2, weight)]))
                .unwrap_err()
                .edge,
            1
        );
    }
    assert_eq!(spanning_tree::minimum(&Graph::<i32>::new(0)).unwrap().components, 0);
}

#[test]
fn the_forest_checker_refuses_wrong_answers() {
    let graph: Graph<i32> = Graph::from_iter([(0, 1, 1), (1, 2, 2), (0, 2, 3)]);
    let mut forest = spanning_tree::minimum(&graph).unwrap();
    for (edges, message) in [
        (&[0, 2][..], "edge 1 would make"),
        (&[0], "edge 1 joins"),
        (&[0, 1, 2], "edge 2 closes"),
        (&[3], "an edge"),
    ] {
        forest.edges = edges.to_vec();
        assert!(
            spanning_tree::check(&graph, &forest).unwrap_err().to_string().starts_with(message)
        );
    }
    (forest.edges, forest.weight) = (vec![0, 1], 4);
    assert!(spanning_tree::check(&graph, &forest).is_err());
}
