//! A graph that keeps a journal of its changes, to undo them or to carry an answer back.

use crate::lists::Lists;

enum Change {
    Removed(u32),
    Created,
    Joined(u32, u32),
    Reweighed(u32, u64),
    /// This vertex is in the independent set unless one of those that replace it is.
    Replaced {
        centre: u32,
        by: Vec<Choice>,
    },
}

/// A vertex that stands for taking some vertices into the independent set.
pub(super) struct Choice {
    pub vertex: u32,
    pub members: Vec<u32>,
}

#[derive(Default)]
pub(super) struct Journal {
    /// Only live vertices are listed. A removed vertex keeps the list that it last had.
    pub neighbours: Vec<Vec<u32>>,
    pub weights: Vec<u64>,
    pub is_live: Vec<bool>,
    pub live: usize,
    pub live_weight: u64,
    /// What the original's heaviest independent set weighs more than this graph's.
    pub gained: u64,
    /// Entries visited, for the budget.
    pub work: usize,
    changes: Vec<Change>,
}

impl Journal {
    /// Repeated edges count once, and a vertex with a loop is removed.
    pub fn new(edges: &[[u32; 2]], weights: &[u64]) -> Self {
        let mut is_live = vec![true; weights.len()];
        edges.iter().filter(|[a, b]| a == b).for_each(|&[a, _]| is_live[a as usize] = false);
        let kept = edges.iter().filter(|edge| edge.iter().all(|&end| is_live[end as usize]));
        let arcs = Lists::group(weights.len(), kept.flat_map(|&[a, b]| [(a, b), (b, a)]));
        let distinct = |list: &[u32]| -> Vec<u32> {
            let mut list = list.to_vec();
            list.sort_unstable();
            list.dedup();
            list
        };
        let live = weights.iter().zip(&is_live).filter(|(_, is_live)| **is_live);
        Self {
            neighbours: arcs.iter().map(distinct).collect(),
            weights: weights.to_vec(),
            live: live.clone().count(),
            live_weight: live.map(|(weight, _)| weight).sum(),
            is_live,
            ..Self::default()
        }
    }

    fn cut(&mut self, from: u32, to: u32) {
        let list = &mut self.neighbours[from as usize];
        let place = list.iter().rposition(|&other| other == to).expect("edges go both ways");
        self.work += 4 + (list.len() - place) / 2;
        list.swap_remove(place);
    }

    fn set_live(&mut self, vertex: u32, is_live: bool) {
        let own = std::mem::take(&mut self.neighbours[vertex as usize]);
        let weight = self.weights[vertex as usize];
        if is_live {
            own.iter().for_each(|&other| self.neighbours[other as usize].push(vertex));
            (self.live, self.live_weight) = (self.live + 1, self.live_weight + weight);
        } else {
            own.iter().for_each(|&other| self.cut(other, vertex));
            (self.live, self.live_weight) = (self.live - 1, self.live_weight - weight);
        }
        self.work += 20 + 4 * own.len();
        (self.neighbours[vertex as usize], self.is_live[vertex as usize]) = (own, is_live);
    }

    fn set_weight(&mut self, vertex: u32, weight: u64) -> u64 {
        let old = std::mem::replace(&mut self.weights[vertex as usize], weight);
        self.live_weight = self.live_weight - old + weight;
        old
    }

    pub fn remove(&mut self, vertex: u32) {
        self.set_live(vertex, false);
        self.changes.push(Change::Removed(vertex));
    }

    pub fn create(&mut self, weight: u64, neighbours: Vec<u32>) -> u32 {
        let vertex = self.weights.len() as u32;
        self.weights.push(weight);
        self.neighbours.push(neighbours);
        self.is_live.push(false);
        self.set_live(vertex, true);
        self.changes.push(Change::Created);
        vertex
    }

    /// They are not joined yet.
    pub fn join(&mut self, a: u32, b: u32) {
        self.neighbours[a as usize].push(b);
        self.neighbours[b as usize].push(a);
        self.changes.push(Change::Joined(a, b));
    }

    pub fn reweigh(&mut self, vertex: u32, weight: u64) {
        let old = self.set_weight(vertex, weight);
        self.changes.push(Change::Reweighed(vertex, old));
    }

    pub fn note_replaced(&mut self, centre: u32, by: Vec<Choice>) {
        self.gained += self.weights[centre as usize];
        self.changes.push(Change::Replaced { centre, by });
    }

    pub fn mark(&self) -> usize {
        self.changes.len()
    }

    pub fn undo_to(&mut self, mark: usize) {
        for change in self.changes.split_off(mark).into_iter().rev() {
            match change {
                Change::Removed(vertex) => self.set_live(vertex, true),
                Change::Created => {
                    self.set_live(self.weights.len() as u32 - 1, false);
                    _ = (self.weights.pop(), self.neighbours.pop(), self.is_live.pop());
                }
                Change::Joined(a, b) => _ = (self.cut(a, b), self.cut(b, a)),
                Change::Reweighed(vertex, old) => _ = self.set_weight(vertex, old),
                Change::Replaced { centre, .. } => self.gained -= self.weights[centre as usize],
            }
        }
    }

    /// The connected parts, each as its vertices and their neighbours by their places among those.
    pub fn parts(&self) -> Vec<(Vec<u32>, Lists)> {
        let mut all = Lists::default();
        for (list, &is_live) in self.neighbours.iter().zip(&self.is_live) {
            all.push(list.iter().copied().filter(|_| is_live));
        }
        let mut place_of = vec![0; all.len()];
        let part = |members: &[u32]| -> (Vec<u32>, Lists) {
            (0..).zip(members).for_each(|(place, &vertex)| place_of[vertex as usize] = place);
            let mut lists = Lists::default();
            for &vertex in members {
                lists.push(all[vertex].iter().map(|&other| place_of[other as usize]));
            }
            (members.to_vec(), lists)
        };
        let components = crate::vertex_cover::bound::components(&all);
        components.iter().filter(|members| self.is_live[members[0] as usize]).map(part).collect()
    }

    /// Turns an independent set of this graph into one of the original, which weighs `gained` more.
    pub fn unfold(&self, independent: impl Iterator<Item = u32>) -> Vec<bool> {
        let mut is_in = vec![false; self.weights.len()];
        independent.for_each(|vertex| is_in[vertex as usize] = true);
        for change in self.changes.iter().rev() {
            let Change::Replaced { centre, by } = change else { continue };
            let choice = by.iter().find(|choice| is_in[choice.vertex as usize]);
            let members = choice.map_or(std::slice::from_ref(centre), |choice| &choice.members);
            members.iter().for_each(|&member| is_in[member as usize] = true);
        }
        is_in
    }
}
