//! The search: reduce, bound, and improve what is left as a set cover of its edges.

use std::rc::Rc;

use super::greedy::{cover_of, greedy};
use super::reduce::Reducer;
use super::{anneal, bound, weighting};
use crate::graph::Graph;
use crate::heap::Heap;
use crate::lists::Lists;
use crate::search::local::{LocalSearch, Order};
use crate::search::{Aim, Budget, Cover, Matrix, Options};

/// For the partition into cliques, and for all exact solving together.
const BOUND_WORK: u64 = 20_000_000;
/// Above this, a heap finds the vertex to remove faster than a scan.
const MOST_SCANNED_VERTICES: usize = 5000;
/// The highest mean degree at which annealing is worth its turns.
const SPARSE_DEGREE: usize = 20;
const FIRST_SWEEPS: u32 = 20;
const WORK_BETWEEN_REPORTS: u64 = 1_000_000;

/// Applies reductions, bounds what is left by the linear relaxation and by cliques, and runs an
/// edge-weighting local search on it, with annealing if it is sparse. It stops early if the bound proves its cover optimal.
/// The cover is never larger than [`greedy`]'s.
pub fn search<W>(graph: &Graph<W>, options: &Options) -> Cover {
    let mut budget = Budget::new(options);
    let (first, _) = greedy(graph);
    budget.report(first.cost, first.lower_bound);
    if first.is_optimal() || !budget.spend(0) {
        return first;
    }
    let mut reducer = Reducer::new(graph);
    reducer.run(&mut budget);
    budget.settled_cost = reducer.settled;

    let (vertices, neighbours) = reducer.kernel();
    let mut best = first_cover(&neighbours);
    let lower_bound = if budget.spend(neighbours.items().len()) {
        lower_bound(&neighbours, reducer.is_half_integral, &mut budget)
    } else {
        0
    };
    budget.report(best.len() as u64, lower_bound);
    if budget.spend(neighbours.items().len()) {
        improve(&neighbours, &mut best, lower_bound, &mut budget);
    }

    let lower_bound = first.lower_bound.max(reducer.settled + lower_bound);
    let cover =
        cover_of(&reducer.unfold(best.iter().map(|&index| vertices[index as usize])), lower_bound);
    if cover.cost <= first.cost { cover } else { Cover { lower_bound, ..first } }
}

/// Weights edges. On a sparse kernel that takes turns with annealing, each turn longer than the last.
fn improve(neighbours: &Lists, best: &mut Vec<u32>, lower_bound: u64, budget: &mut Budget) {
    let arcs = neighbours.items().len();
    let (mut matrix, mut sweeps) = (None, FIRST_SWEEPS);
    while best.len() as u64 > lower_bound && budget.spend(arcs) {
        let (mut patience, start) = (u64::MAX, budget.work());
        if arcs <= SPARSE_DEGREE * neighbours.len() {
            anneal::cool(neighbours, best, sweeps, lower_bound, budget);
            (patience, sweeps) = ((budget.work() - start) / 4, sweeps.saturating_mul(2));
        }
        if best.len() as u64 <= lower_bound || !budget.spend(arcs) {
            return;
        }
        if neighbours.len() <= MOST_SCANNED_VERTICES {
            weighting::improve(neighbours, best, lower_bound, patience, budget);
        } else {
            let matrix = matrix.get_or_insert_with(|| {
                Rc::new(Matrix::of_edges(neighbours, vec![1; neighbours.len()]))
            });
            let mut local =
                LocalSearch::new(matrix.clone(), Aim::WHOLE_COVER, best, Order::AddFirst);
            while local.run_for(WORK_BETWEEN_REPORTS, lower_bound, patience, budget) {
                budget.report(local.best_score(), lower_bound);
            }
            *best = local.best();
        }
    }
}

/// Leaves a vertex of least degree out, and so takes its neighbours, again and again.
fn first_cover(neighbours: &Lists) -> Vec<u32> {
    let mut degree: Vec<u64> = neighbours.iter().map(|list| list.len() as u64).collect();
    let (mut heap, mut is_decided, mut cover) =
        (Heap::new(degree.len()), vec![false; degree.len()], Vec::new());
    (0..).zip(&degree).for_each(|(vertex, &degree)| _ = heap.offer(vertex, degree));
    while let Some(vertex) = heap.pop() {
        if std::mem::replace(&mut is_decided[vertex as usize], true) {
            continue;
        }
        let start = cover.len();
        cover.extend(
            neighbours[vertex]
                .iter()
                .filter(|&&other| !std::mem::replace(&mut is_decided[other as usize], true)),
        );
        for &other in cover[start..]
            .iter()
            .flat_map(|&taken| &neighbours[taken])
            .filter(|&&other| !is_decided[other as usize])
        {
            degree[other as usize] -= 1;
            heap.offer(other, degree[other as usize]);
        }
    }
    cover
}

fn lower_bound(neighbours: &Lists, is_half_integral: bool, budget: &mut Budget) -> u64 {
    let clique_of = bound::by_cliques(neighbours, BOUND_WORK, budget);
    let (mut is_counted, until) = (vec![false; neighbours.len()], budget.work() + BOUND_WORK);
    let of_component = |members: &[u32]| -> u64 {
        let repeats = members.iter().filter(|&&vertex| {
            std::mem::replace(&mut is_counted[clique_of[vertex as usize] as usize], true)
        });
        let quick =
            repeats.count().max(if is_half_integral { members.len().div_ceil(2) } else { 0 })
                as u64;
        (budget.work() < until)
            .then(|| bound::exact(neighbours, members, budget))
            .flatten()
            .unwrap_or(quick)
    };
    bound::components(neighbours).iter().map(of_component).sum()
}
