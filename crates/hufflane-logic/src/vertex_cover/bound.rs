//! Lower bounds for what the reductions leave, one connected component at a time.

use crate::lists::Lists;
use crate::search::Budget;

/// A component this small is solved exactly, if that takes no more work than this.
const MOST_EXACT_VERTICES: usize = u128::BITS as usize;
const EXACT_WORK: u64 = 10_000_000;

pub(super) fn components(neighbours: &Lists) -> Lists {
    let (mut is_seen, mut components, mut members) =
        (vec![false; neighbours.len()], Lists::default(), Vec::new());
    for root in 0..neighbours.len() as u32 {
        if std::mem::replace(&mut is_seen[root as usize], true) {
            continue;
        }
        members.push(root);
        let mut next = 0;
        while let Some(&vertex) = members.get(next) {
            members.extend(
                neighbours[vertex]
                    .iter()
                    .filter(|&&other| !std::mem::replace(&mut is_seen[other as usize], true)),
            );
            next += 1;
        }
        components.push(members.drain(..));
    }
    components
}

/// A cover has all but one vertex of each clique. So: the vertices, less the cliques that they can
/// be dealt to. Dealing them again clique by clique, in a new order, never takes more (Culberson).
pub(super) fn by_cliques(neighbours: &Lists, work: u64, budget: &mut Budget) -> Vec<u32> {
    let mut order: Vec<u32> = (0..neighbours.len() as u32).collect();
    order.sort_by_key(|&vertex| neighbours[vertex].len());
    let (mut clique_of, until) = (vec![u32::MAX; order.len()], budget.work() + work);
    for _ in 0..100 {
        clique_of.fill(u32::MAX);
        // The size of each clique, and how many of its members are next to the vertex in hand.
        let mut cliques: Vec<(u32, u32)> = Vec::new();
        for &vertex in &order {
            let around =
                || neighbours[vertex].iter().map(|&other| clique_of[other as usize] as usize);
            let mut best: Option<usize> = None;
            for clique in around() {
                let Some((size, met)) = cliques.get_mut(clique) else { continue };
                *met += 1;
                if met == size && best.is_none_or(|best| clique < best) {
                    best = Some(clique);
                }
            }
            around().for_each(|clique| _ = cliques.get_mut(clique).map(|entry| entry.1 = 0));
            let clique = best.unwrap_or_else(|| (cliques.len(), cliques.push((0, 0))).0);
            cliques[clique].0 += 1;
            clique_of[vertex as usize] = clique as u32;
        }
        if !budget.spend(3 * neighbours.items().len() + 30 * order.len()) || budget.work() > until {
            break;
        }
        let ranks: Vec<u32> = cliques.iter().map(|_| budget.rng.u32(..)).collect();
        order.sort_by_key(|&vertex| {
            (ranks[clique_of[vertex as usize] as usize], clique_of[vertex as usize])
        });
    }
    clique_of
}

/// The size of a best cover of a small component, if branch and bound finds it in time.
pub(super) fn exact(neighbours: &Lists, members: &[u32], budget: &mut Budget) -> Option<u64> {
    if members.len() > MOST_EXACT_VERTICES {
        return None;
    }
    let mut members = members.to_vec();
    members.sort_by_key(|&vertex| neighbours[vertex].len());
    let bit = |vertex: &u32| -> u128 {
        members.iter().position(|member| member == vertex).map_or(0, |at| 1 << at)
    };
    let masks: Vec<u128> =
        members.iter().map(|&vertex| neighbours[vertex].iter().map(bit).sum()).collect();
    let mut search = Exact { masks, best: 0, until: budget.work() + EXACT_WORK };
    search.extend(u128::MAX >> (MOST_EXACT_VERTICES - members.len()), 0, budget)?;
    Some((members.len() - search.best) as u64)
}

/// Looks for the largest independent set, which is what a best cover leaves out.
struct Exact {
    masks: Vec<u128>,
    best: usize,
    until: u64,
}

impl Exact {
    fn extend(&mut self, mut candidates: u128, size: usize, budget: &mut Budget) -> Option<()> {
        self.best = self.best.max(size);
        // Each candidate with the number of cliques so far: no more than that can join from them.
        let (mut ranked, mut left, mut cliques) = (Vec::new(), candidates, 0);
        while left != 0 {
            cliques += 1;
            let mut fitting = left;
            while fitting != 0 {
                let vertex = fitting.trailing_zeros() as usize;
                ranked.push((vertex, cliques));
                (left, fitting) = (left & !(1 << vertex), fitting & self.masks[vertex]);
            }
        }
        (budget.spend(4 * ranked.len() + 20) && budget.work() <= self.until).then_some(())?;
        for (vertex, cliques) in ranked.into_iter().rev() {
            if size + cliques <= self.best {
                break;
            }
            candidates &= !(1 << vertex);
            self.extend(candidates & !self.masks[vertex], size + 1, budget)?;
        }
        Some(())
    }
}
