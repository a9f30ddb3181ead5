//! The solvers against their checkers, and the bounds against brute force.
#![no_main]

use arbitrary::Arbitrary;
use hufflane_fuzz::short_search;
use hufflane_logic::graph::Graph;
use hufflane_logic::horn::{self, Formula, Literal};
use hufflane_logic::set_cover::partial::{self, Goal};
use hufflane_logic::vertex_cover::weighted;
use hufflane_logic::{set_cover, spanning_tree, vertex_cover};

#[derive(Arbitrary, Debug)]
enum Case {
    Horn(Vec<Vec<i8>>),
    SetCover { shift: u8, goal: u8, sets: Vec<(u8, u8)> },
    Multicover { times: [u8; 8], budget: u8, sets: Vec<(u8, u8)> },
    VertexCover(Vec<(u8, u8)>),
    WeightedCover { shift: u8, weights: [u8; 12], edges: Vec<(u8, u8)> },
    SpanningTree(Vec<(u8, u8, f32)>),
}

fn formula(clauses: &[Vec<i8>]) {
    let mut formula = Formula::new();
    for clause in clauses {
        formula.add_clause(clause.iter().filter_map(|&number| Literal::from_dimacs(number.into())));
    }
    let Ok(solution) = horn::solve(&formula) else { return };
    horn::check::answer(&formula, solution.answer()).unwrap();
    for variable in formula.clauses().flatten().take(9).map(|literal| literal.variable()) {
        solution
            .why(variable)
            .inspect(|steps| horn::check::derivation(&formula, steps, variable).unwrap());
    }
}

fn sets(shift: u8, goal: u8, sets: &[(u8, u8)]) {
    let (mut instance, mut cheapest) = (set_cover::Instance::new(8), [u64::MAX / 2; 256]);
    cheapest[0] = 0;
    for &(cost, members) in sets.iter().take(100) {
        let cost = u64::from(cost) << (shift % 38);
        instance.add_set(cost, (0..8).filter(|bit| members >> bit & 1 == 1)).unwrap();
        for covered in 0..256 {
            cheapest[covered | usize::from(members)] =
                cheapest[covered | usize::from(members)].min(cheapest[covered] + cost);
        }
    }
    for result in [set_cover::greedy(&instance), set_cover::search(&instance, &short_search())] {
        assert_eq!(result.is_ok(), cheapest[255] < u64::MAX / 2);
        let Ok(cover) = result else { continue };
        set_cover::check(&instance, &cover).unwrap();
        assert!(cover.lower_bound <= cheapest[255]);
    }
    some_elements(&instance, &cheapest, u32::from(goal % 9), u64::from(goal) << (shift % 38));
}

/// `cheapest` has the cost of covering exactly each subset of the elements.
fn some_elements(instance: &set_cover::Instance, cheapest: &[u64; 256], wanted: u32, limit: u64) {
    let subsets = (0..=u8::MAX).map(u8::count_ones).zip(cheapest.iter().copied());
    let least = subsets.clone().filter(|&(size, _)| size >= wanted).map(|(_, cost)| cost).min();
    let most = subsets.filter(|&(_, cost)| cost <= limit).map(|(size, _)| size).max();
    let (least, most) = (least.unwrap(), most.unwrap());
    for goal in [Goal::AtLeast(wanted), Goal::Budget(limit)] {
        let greedy = partial::greedy(instance, goal).map(|(selection, _)| selection);
        for result in [greedy, partial::search(instance, goal, &short_search())] {
            let has_budget = goal == Goal::Budget(limit);
            assert_eq!(result.is_ok(), has_budget || least < u64::MAX / 2);
            let Ok(selection) = result else { continue };
            partial::check(instance, &selection).unwrap();
            if has_budget {
                assert!(selection.upper_bound >= most);
            } else {
                assert!(selection.lower_bound <= least);
            }
        }
    }
}

fn several_times(times: [u8; 8], budget: u64, sets: &[(u8, u8)]) {
    let (mut instance, times) = (set_cover::Instance::new(8), times.map(|times| times % 4));
    instance.set_times_of_each(times.map(u32::from)).unwrap();
    // The cost of every choice, and what each element still lacks.
    let mut choices = vec![(0, times)];
    for &(cost, members) in sets.iter().take(10) {
        instance.add_set(cost.into(), (0..8).filter(|bit| members >> bit & 1 == 1)).unwrap();
        for (sum, lacks) in choices.clone() {
            let lacks = std::array::from_fn(|bit| lacks[bit].saturating_sub(members >> bit & 1));
            choices.push((sum + u64::from(cost), lacks));
        }
    }
    let least = choices.iter().filter(|choice| choice.1 == [0; 8]).map(|choice| choice.0).min();
    let cover = set_cover::search(&instance, &short_search()).ok();
    assert_eq!(cover.is_some(), least.is_some());
    assert!(cover.as_ref().map(|cover| cover.lower_bound) <= least);
    cover.inspect(|cover| set_cover::check(&instance, cover).unwrap());
    let selection = partial::search(&instance, Goal::Budget(budget), &short_search()).unwrap();
    partial::check(&instance, &selection).unwrap();
    for (_, lacks) in choices.iter().filter(|choice| choice.0 <= budget) {
        assert!(lacks.iter().filter(|&&lack| lack == 0).count() <= selection.upper_bound as usize);
    }
}

fn weighted_vertices(shift: u8, weights: [u8; 12], edges: &[(u8, u8)]) {
    let edges = edges.iter().take(60).map(|&(a, b)| (u32::from(a % 12), u32::from(b % 12)));
    let graph = Graph::from_iter(edges);
    let weights = weights.map(|weight| u64::from(weight) << (shift % 38));
    let weights = &weights[..graph.vertices() as usize];
    let edge_masks = Vec::from_iter(graph.edges().iter().map(|&[a, b]| 1 << a | 1 << b));
    let weigh = |chosen: u32| -> u64 {
        (0..).zip(weights).map(|(vertex, weight)| u64::from(chosen >> vertex & 1) * weight).sum()
    };
    let covers =
        (0..1 << weights.len()).filter(|chosen| edge_masks.iter().all(|ends| ends & chosen != 0));
    let lightest = covers.map(weigh).min().unwrap();
    let greedy = weighted::greedy(&graph, weights).unwrap();
    assert!(greedy.cost <= 2 * lightest);
    for cover in [greedy, weighted::search(&graph, weights, &short_search()).unwrap()] {
        weighted::check(&graph, weights, &cover).unwrap();
        assert!(cover.lower_bound <= lightest);
    }
}

/// The lowest undecided vertex is in the set or not.
fn largest_independent_set(neighbours: &[u32; 24], undecided: u32) -> u32 {
    let Some(around) = neighbours.get(undecided.trailing_zeros() as usize) else { return 0 };
    let rest = undecided & (undecided - 1);
    let with = 1 + largest_independent_set(neighbours, rest & !around);
    if rest & around == 0 { with } else { with.max(largest_independent_set(neighbours, rest)) }
}

fn vertices(edges: &[(u8, u8)]) {
    for size in [24, 256] {
        let graph = Graph::from_iter(
            edges.iter().map(|&(a, b)| (u32::from(a) % size, u32::from(b) % size)),
        );
        let cover = vertex_cover::search(&graph, &short_search());
        vertex_cover::check(&graph, &cover).unwrap();
        if size == 24 {
            let (mut neighbours, mut free) = ([0; 24], (1 << 24) - 1);
            for &[a, b] in graph.edges() {
                neighbours[a.min(b) as usize] |= 1 << a.max(b);
                free &= !(u32::from(a == b) << a);
            }
            assert!(
                cover.lower_bound <= u64::from(24 - largest_independent_set(&neighbours, free))
            );
        }
    }
}

libfuzzer_sys::fuzz_target!(|case: Case| match case {
    Case::Horn(clauses) => formula(&clauses),
    Case::SetCover { shift, goal, sets: list } => sets(shift, goal, &list),
    Case::WeightedCover { shift, weights, edges } => weighted_vertices(shift, weights, &edges),
    Case::Multicover { times, budget, sets } => several_times(times, budget.into(), &sets),
    Case::VertexCover(edges) => vertices(&edges),
    Case::SpanningTree(edges) => {
        let graph =
            Graph::from_iter(edges.iter().map(|&(a, b, weight)| (a.into(), b.into(), weight)));
        match spanning_tree::minimum(&graph) {
            Ok(forest) => spanning_tree::check(&graph, &forest).unwrap(),
            Err(error) => assert!(!edges[error.edge].2.is_finite()),
        }
        if let Ok(forest) = spanning_tree::maximum(&graph) {
            spanning_tree::check_maximum(&graph, &forest).unwrap();
        }
    }
});
