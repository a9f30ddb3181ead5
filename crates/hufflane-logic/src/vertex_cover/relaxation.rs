//! The linear relaxation, by a matching in the graph's double (Nemhauser and Trotter, 1975).
//!
//! Give each vertex a left and a right copy, and join each left copy to its neighbours' right ones.
//! König's theorem turns a largest matching there into an optimal cover by 0, 1/2 and 1. Some best
//! cover has all vertices at 1 and none at 0, and what is left needs half of its vertices at least.

use crate::lists::Lists;
use crate::search::Budget;

const NONE: u32 = u32::MAX;

/// A matching, grown along many disjoint paths in each pass (Pothen and Fan, 1990).
struct Matching<'a> {
    neighbours: &'a Lists,
    /// For each right copy, the left one that it is matched to, and the last pass that saw it.
    left_of: Vec<u32>,
    seen_in: Vec<u32>,
    pass: u32,
    /// The left copies on the path, each with how many of its neighbours have been tried.
    path: Vec<(u32, usize)>,
}

impl Matching<'_> {
    /// Every other pass goes through the neighbours backwards, which avoids long runs of bad luck.
    fn neighbour(&self, left: u32, nth: usize) -> usize {
        let list = &self.neighbours[left];
        list[if self.pass.is_multiple_of(2) { list.len() - 1 - nth } else { nth }] as usize
    }

    /// Says whether it found a path that matches `root`. `None` if `may_go_on` stopped it.
    fn augment(&mut self, root: u32, may_go_on: &mut impl FnMut(usize) -> bool) -> Option<bool> {
        self.path.push((root, 0));
        while let Some((left, tried)) = self.path.pop() {
            let unseen = if tried == 0 { &self.neighbours[left] } else { &[][..] };
            may_go_on(4 + 4 * unseen.len()).then_some(())?;
            if let Some(&right) = unseen.iter().find(|&&right| self.left_of[right as usize] == NONE)
            {
                self.left_of[right as usize] = left;
                while let Some((left, tried)) = self.path.pop() {
                    let right = self.neighbour(left, tried - 1);
                    self.left_of[right] = left;
                }
                return Some(true);
            }
            if tried < self.neighbours[left].len() {
                self.path.push((left, tried + 1));
                let right = self.neighbour(left, tried);
                if std::mem::replace(&mut self.seen_in[right], self.pass) != self.pass {
                    self.path.push((self.left_of[right], 0));
                }
            }
        }
        Some(false)
    }
}

/// The vertices at 1. `None` if the budget ends, or the work passes `until`, first.
pub(super) fn forced_vertices(
    neighbours: &Lists,
    until: u64,
    budget: &mut Budget,
) -> Option<Vec<u32>> {
    let vertices = neighbours.len();
    let mut matching = Matching {
        neighbours,
        left_of: vec![NONE; vertices],
        seen_in: vec![0; vertices],
        pass: 0,
        path: Vec::new(),
    };
    let mut free: Vec<u32> = (0..vertices as u32).collect();
    free.sort_by_key(|&vertex| neighbours[vertex].len());
    let mut may_go_on = |work: usize| -> bool { budget.spend(work) && budget.work() <= until };
    loop {
        matching.pass += 1;
        let tried = std::mem::take(&mut free);
        for &root in &tried {
            if !matching.augment(root, &mut may_go_on)? {
                free.push(root);
            }
        }
        if free.len() == tried.len() {
            break;
        }
    }
    // The last pass failed throughout, so it saw just what alternating paths reach.
    let reached = (0..vertices).filter(|&right| matching.seen_in[right] == matching.pass);
    let mut is_left_reached = vec![false; vertices];
    reached
        .clone()
        .map(|right| matching.left_of[right])
        .chain(free)
        .for_each(|left| is_left_reached[left as usize] = true);
    Some(reached.filter(|&vertex| !is_left_reached[vertex]).map(|vertex| vertex as u32).collect())
}
