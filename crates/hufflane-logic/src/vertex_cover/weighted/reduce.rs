//! Reductions that keep a heaviest independent set, which is what a lightest cover leaves out.
//!
//! The main one is the *struction* (Gellner, Lamm, Schulz, Strash and Zavalnij, 2021). Some heaviest
//! set has either a vertex v, or an independent set of its neighbours that is heavier than v. So v
//! and its neighbours give way to a clique with one vertex for each such set, weighing the excess.
//! With no such set that just takes v, and with two neighbours it is the usual folding.
//!
//! Also, a neighbour u goes if v outweighs all that can be taken together with u around v.

use super::journal::{Choice, Journal};
use crate::search::Budget;

/// Neighbours are bits of a word.
const MOST_NEIGHBOURS: usize = u64::BITS as usize;
const MOST_TRIED_SETS: usize = 400;
/// Structions add weight, which must not overflow.
const MOST_WEIGHT: u64 = 1 << 61;
const NOWHERE: u8 = u8::MAX;

fn members(mut mask: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize);
        mask &= mask.wrapping_sub(1);
        lowest
    })
}

/// The neighbours of a vertex, and the edges among them.
struct Neighbourhood {
    centre_weight: u64,
    vertices: Vec<u32>,
    weights: Vec<u64>,
    adjacent: Vec<u64>,
}

impl Neighbourhood {
    fn all(&self) -> u64 {
        u64::MAX.unbounded_shr((MOST_NEIGHBOURS - self.vertices.len()) as u32)
    }

    fn weight(&self, mask: u64) -> u64 {
        members(mask).map(|member| self.weights[member]).sum()
    }

    /// The independent sets that outweigh the centre, unless they are more than `most` or hard to list.
    fn heavy_sets(&self, most: usize, work: &mut usize) -> Option<Vec<u64>> {
        let (mut found, mut open) = (Vec::new(), vec![(0, 0, self.all())]);
        for _ in 0..MOST_TRIED_SETS {
            let Some((set, weight, candidates)) = open.pop() else { return Some(found) };
            *work += 10 + candidates.count_ones() as usize;
            if candidates == 0 || weight + self.weight(candidates) <= self.centre_weight {
                continue;
            }
            let next = candidates.trailing_zeros() as usize;
            let (with, heavier, rest) =
                (set | 1 << next, weight + self.weights[next], candidates & (candidates - 1));
            if heavier > self.centre_weight {
                (found.len() < most).then(|| found.push(with))?;
            }
            open.extend([(set, weight, rest), (with, heavier, rest & !self.adjacent[next])]);
        }
        None
    }
}

pub(super) struct Reducer {
    pub graph: Journal,
    waiting: Vec<u32>,
    is_waiting: Vec<bool>,
    /// The place of each vertex in the neighbourhood that is being read.
    place_of: Vec<u8>,
}

impl Reducer {
    pub fn new(graph: Journal) -> Self {
        let vertices = graph.weights.len();
        // Low degrees first: their rules are the cheapest, and thin out the others.
        let mut waiting = Vec::from_iter(0..vertices as u32);
        waiting.sort_by_key(|&vertex| std::cmp::Reverse(graph.neighbours[vertex as usize].len()));
        Self { graph, waiting, is_waiting: vec![true; vertices], place_of: vec![NOWHERE; vertices] }
    }

    /// Applies the rules that shrink the graph, until none applies or the work passes `until`.
    pub fn run(&mut self, until: u64, budget: &mut Budget) {
        while let Some(vertex) = self.waiting.pop() {
            self.is_waiting[vertex as usize] = false;
            if budget.spend(std::mem::take(&mut self.graph.work) + 5) && budget.work() < until {
                self.try_at(vertex, 0);
            }
        }
    }

    /// Tries structions that first leave up to `growth` - 1 more vertices, and keeps those after
    /// which the rules end with fewer. Says whether any did.
    pub fn gamble(&mut self, growth: usize, until: u64, budget: &mut Budget) -> bool {
        let (start, mut vertex) = (self.graph.live, 0);
        while vertex < self.graph.weights.len() && budget.work() < until && budget.spend(1) {
            let (mark, live) = (self.graph.mark(), self.graph.live);
            self.try_at(vertex as u32, growth);
            self.run(until, budget);
            if self.graph.live >= live {
                self.graph.undo_to(mark);
            }
            budget.spend(std::mem::take(&mut self.graph.work));
            vertex += 1;
        }
        self.graph.live < start
    }

    fn wake(&mut self, vertex: u32) {
        if !std::mem::replace(&mut self.is_waiting[vertex as usize], true) {
            self.waiting.push(vertex);
        }
    }

    /// The neighbours of a hub are left asleep, or each of its leaves would wake them all.
    fn wake_around(&mut self, vertex: u32) {
        let degree = self.graph.neighbours[vertex as usize].len();
        if degree <= MOST_NEIGHBOURS || !self.graph.is_live[vertex as usize] {
            (0..degree).for_each(|nth| self.wake(self.graph.neighbours[vertex as usize][nth]));
        }
        self.wake(vertex);
    }

    fn remove(&mut self, vertex: u32) {
        self.graph.remove(vertex);
        self.wake_around(vertex);
    }

    fn around(&mut self, centre: u32) -> Neighbourhood {
        let Journal { neighbours, weights, work, .. } = &mut self.graph;
        let mut vertices = neighbours[centre as usize].clone();
        vertices.sort_by_key(|&vertex| neighbours[vertex as usize].len());
        (0..).zip(&vertices).for_each(|(place, &vertex)| self.place_of[vertex as usize] = place);
        let mut adjacent = vec![0; vertices.len()];
        // The longest list is not read, since its edges show in the others.
        for (own, &vertex) in vertices.iter().enumerate().rev().skip(1) {
            *work += neighbours[vertex as usize].len();
            let places =
                neighbours[vertex as usize].iter().map(|&other| self.place_of[other as usize]);
            for other in places.filter(|&place| place != NOWHERE) {
                adjacent[own] |= 1 << other;
                adjacent[usize::from(other)] |= 1 << own;
            }
        }
        *work += 50 + vertices.len().pow(2);
        vertices.iter().for_each(|&vertex| self.place_of[vertex as usize] = NOWHERE);
        Neighbourhood {
            centre_weight: weights[centre as usize],
            weights: vertices.iter().map(|&vertex| weights[vertex as usize]).collect(),
            vertices,
            adjacent,
        }
    }

    fn try_at(&mut self, centre: u32, growth: usize) {
        if !self.graph.is_live[centre as usize] {
            return;
        }
        let (own, weights) = (&self.graph.neighbours[centre as usize], &self.graph.weights);
        if weights[centre as usize] == 0 {
            return self.remove(centre);
        }
        if own.len() > MOST_NEIGHBOURS {
            let mut rest = Some(weights[centre as usize]);
            let outweighed = own.iter().take_while(|&&other| {
                rest = rest.and_then(|rest| rest.checked_sub(weights[other as usize]));
                rest.is_some()
            });
            self.graph.work += outweighed.count();
            if rest.is_some() {
                own.clone().into_iter().for_each(|other| self.remove(other));
            }
            return;
        }
        let around = self.around(centre);
        let is_needless = |&member: &usize| {
            around.weight(around.all() & !around.adjacent[member]) <= around.centre_weight
        };
        let needless: Vec<usize> = (0..around.vertices.len()).filter(is_needless).collect();
        if !needless.is_empty() {
            return needless.into_iter().for_each(|member| self.remove(around.vertices[member]));
        }
        if let Some(sets) = around.heavy_sets(around.vertices.len() + growth, &mut self.graph.work)
            && self.graph.live_weight < MOST_WEIGHT
        {
            self.replace(centre, &around, &sets);
        }
    }

    /// The struction. A set of one keeps its vertex, so that a hub's edges are not copied.
    fn replace(&mut self, centre: u32, around: &Neighbourhood, sets: &[u64]) {
        let kept: u64 = sets.iter().filter(|set| set.is_power_of_two()).sum();
        let vertices_of = |set: u64| members(set).map(|member| around.vertices[member]);
        self.graph.remove(centre);
        let outside = |&set: &u64| -> Vec<u32> {
            let all = vertices_of(set).flat_map(|vertex| &self.graph.neighbours[vertex as usize]);
            let mut outside = Vec::from_iter(all.copied());
            outside.sort_unstable();
            outside.dedup();
            outside.retain(|other| !around.vertices.contains(other));
            outside
        };
        let larger = sets.iter().filter(|set| !set.is_power_of_two());
        let lists: Vec<Vec<u32>> = larger.clone().map(outside).collect();
        vertices_of(around.all() & !kept).for_each(|vertex| self.remove(vertex));

        let mut choices: Vec<Choice> = Vec::new();
        for member in members(kept) {
            let vertex = around.vertices[member];
            self.graph.reweigh(vertex, around.weights[member] - around.centre_weight);
            let earlier = kept & ((1 << member) - 1) & !around.adjacent[member];
            vertices_of(earlier).for_each(|other| self.graph.join(vertex, other));
            choices.push(Choice { vertex, members: vec![vertex] });
        }
        for (&set, mut list) in larger.zip(lists) {
            list.extend(choices.iter().map(|choice| choice.vertex));
            self.graph.work += 20 * list.len();
            let vertex = self.graph.create(around.weight(set) - around.centre_weight, list);
            choices.push(Choice { vertex, members: vertices_of(set).collect() });
        }
        let vertices = self.graph.weights.len().max(self.place_of.len());
        self.is_waiting.resize(vertices, false);
        self.place_of.resize(vertices, NOWHERE);
        choices.iter().for_each(|choice| self.wake_around(choice.vertex));
        self.graph.note_replaced(centre, choices);
    }
}
