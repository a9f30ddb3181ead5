//! The search: reduce, and then anneal and bound each connected part of what is left.

use std::rc::Rc;

use super::anneal::Annealer;
use super::cliques;
use super::greedy::{InvalidWeights, cover_of, greedy};
use super::journal::Journal;
use super::reduce::Reducer;
use crate::graph::Graph;
use crate::lists::Lists;
use crate::search::{Aim, Budget, Cover, Matrix, Options, Turns, take_turns};
use crate::set_cover::Prover;

/// The rules get this much work, and this much for each edge; so do the gambles, all together.
const BASE_WORK: u64 = 50_000_000;
const WORK_PER_EDGE: u64 = 500;
const GAMBLED_GROWTHS: [usize; 4] = [1, 3, 8, 24];

/// Applies reductions, and splits what is left into connected parts. In each, annealing takes turns
/// with branch and bound. It stops early once the bound proves its cover optimal. The cover never
/// weighs more than [`greedy`]'s.
///
/// # Errors
/// [`InvalidWeights`].
pub fn search<W>(
    graph: &Graph<W>,
    weights: &[u64],
    options: &Options,
) -> Result<Cover, InvalidWeights> {
    let mut budget = Budget::new(options);
    let first = greedy(graph, weights)?;
    budget.report(first.cost, first.lower_bound);
    if first.is_optimal() || !budget.spend(0) {
        return Ok(first);
    }
    let kernel = reduce(graph, weights, &mut budget);
    let mut parts: Vec<Part> =
        kernel.parts().into_iter().map(|part| Part::new(part, &kernel.weights)).collect();
    // Structions add weight, so a cover of the kernel can weigh more than the one that it stands for.
    let total: u64 = weights.iter().sum();
    let offset = total as i64 - (kernel.gained + kernel.live_weight) as i64;
    let lower_bound = take_turns(&mut parts, offset, &mut budget).max(first.lower_bound);

    let independent = parts.iter().flat_map(|part| part.vertices.iter().zip(&part.annealer.best));
    let is_out = kernel.unfold(independent.filter(|(_, is_in)| **is_in).map(|(&vertex, _)| vertex));
    let is_chosen = Vec::from_iter(is_out[..weights.len()].iter().map(|is_out| !is_out));
    let cover = cover_of(&is_chosen, weights, lower_bound);
    Ok(if cover.cost <= first.cost { cover } else { Cover { lower_bound, ..first } })
}

fn reduce<W>(graph: &Graph<W>, weights: &[u64], budget: &mut Budget) -> Journal {
    let work = BASE_WORK + WORK_PER_EDGE * graph.edges().len() as u64;
    let mut reducer = Reducer::new(Journal::new(graph.edges(), weights));
    reducer.run(budget.work() + work, budget);
    let until = budget.work() + work;
    for growth in GAMBLED_GROWTHS {
        while reducer.gamble(growth, until, budget) {}
    }
    reducer.graph
}

struct Part {
    vertices: Vec<u32>,
    annealer: Annealer,
    weight: u64,
    prover: Prover,
}

impl Part {
    fn new((vertices, neighbours): (Vec<u32>, Lists), weights: &[u64]) -> Self {
        let weights = Vec::from_iter(vertices.iter().map(|&vertex| weights[vertex as usize]));
        let (matrix, weight) =
            (Matrix::of_edges(&neighbours, weights.clone()), weights.iter().sum());
        let annealer = Annealer::new(neighbours, weights);
        let prover =
            Prover::new(Rc::new(matrix), Aim::WHOLE_COVER, weight - annealer.best_weight + 1);
        Self { vertices, annealer, weight, prover }
    }
}

impl Turns for Part {
    fn size(&self) -> usize {
        self.annealer.neighbours.items().len()
    }

    fn standing(&self) -> (u64, u64) {
        (self.weight - self.annealer.best_weight, self.prover.lower_bound)
    }

    fn bound(&mut self, work: u64, budget: &mut Budget) {
        let Annealer { neighbours, weights, .. } = &self.annealer;
        self.prover.lower_bound = cliques::lower_bound(neighbours, weights, work, budget);
    }

    fn prove(&mut self, work: u64, budget: &mut Budget) {
        let score = self.standing().0;
        if let Some(cover) = self.prover.run(score, work, budget) {
            self.annealer.offer_all_but(&cover);
        }
    }

    fn improve(&mut self, work: u64, budget: &mut Budget) -> u64 {
        self.annealer.run_for(work, budget);
        self.prover.share_of(work, self.standing().0)
    }
}
