//! Finding the best point outside a group, as spanning trees need.
//!
//! The points are packed into an R-tree by `rstar`. Its own queries would visit every point of a group that is near, so
//! the nodes are laid out here with the range of the *labels* below each, by which whole subtrees are passed over.

use std::ops::{Range, RangeInclusive};

use rstar::primitives::GeomWithData;
use rstar::{ParentNode, RTree, RTreeNode};

use super::space::squared_distance;

/// Which edges are better. The lower an edge's *rank*, the better it is.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Ranking {
    Shortest,
    Longest,
}

impl Ranking {
    #[inline]
    pub fn rank(self, a: [f64; 3], b: [f64; 3]) -> f64 {
        if self == Self::Shortest { squared_distance(a, b) } else { -squared_distance(a, b) }
    }

    /// No point in the box ranks lower. Rounding keeps that so, since the same steps give both figures.
    #[inline]
    fn least(self, place: [f64; 3], [low, high]: [[f64; 3]; 2]) -> f64 {
        let corner = std::array::from_fn(|axis| {
            let (own, low, high) = (place[axis], low[axis], high[axis]);
            match self {
                Self::Shortest if own < low => low,
                Self::Shortest if own < high => own,
                Self::Longest if own - low > high - own => low,
                _ => high,
            }
        });
        self.rank(place, corner)
    }
}

#[derive(Clone, Default)]
struct Node {
    corners: [[f64; 3]; 2],
    /// The lowest and the highest label of its points.
    labels: [u32; 2],
    /// Positions of points, for a node with no children.
    points: Range<u32>,
    children: Range<u32>,
}

/// Points go by their *position* here, in which neighbours in space are close.
pub(crate) struct Index {
    /// Each comes before its children.
    nodes: Vec<Node>,
    pub places: Vec<[f64; 3]>,
    /// The number that each point came with.
    pub numbers: Vec<u32>,
    labels: Vec<u32>,
    ranking: Ranking,
}

type Entry = GeomWithData<[f64; 3], u32>;
/// A node of fewer points is quicker to scan than to descend.
const LEAF_POINTS: usize = 12;

fn corners_of(places: impl Iterator<Item = [f64; 3]>) -> [[f64; 3]; 2] {
    places.fold([[f64::INFINITY; 3], [f64::NEG_INFINITY; 3]], |[low, high], place| {
        [
            std::array::from_fn(|axis| low[axis].min(place[axis])),
            std::array::from_fn(|axis| high[axis].max(place[axis])),
        ]
    })
}

impl Index {
    pub fn new(places: &[[f64; 3]], ranking: Ranking) -> Self {
        // The packing splits every axis in turn, so one along which nothing differs stands in for a wider one.
        let [low, high] = corners_of(places.iter().copied());
        let mut axes = [0, 1, 2];
        axes.sort_by(|&a, &b| (high[b] - low[b]).total_cmp(&(high[a] - low[a])));
        let axes = axes.map(|axis| if low[axis] == high[axis] { axes[0] } else { axis });
        let entries = places
            .iter()
            .zip(0..)
            .map(|(place, number)| Entry::new(axes.map(|axis| place[axis]), number));
        let mut index = Self {
            nodes: vec![Node::default()],
            places: Vec::new(),
            numbers: Vec::new(),
            labels: Vec::new(),
            ranking,
        };
        index.lay_out(0, RTree::bulk_load(entries.collect()).root(), places);
        index
    }

    fn lay_out(&mut self, at: usize, node: &ParentNode<Entry>, places: &[[f64; 3]]) {
        let (start, first_child) = (self.places.len(), self.nodes.len());
        let mut parents = Vec::new();
        for child in node.children() {
            match child {
                RTreeNode::Parent(parent) => parents.push(parent),
                RTreeNode::Leaf(entry) => {
                    self.numbers.push(entry.data);
                    self.places.push(places[entry.data as usize]);
                }
            }
        }
        let mut points = start as u32..self.places.len() as u32;
        let mut children = first_child as u32..(first_child + parents.len()) as u32;
        self.nodes.resize(children.end as usize, Node::default());
        (first_child..)
            .zip(parents)
            .for_each(|(child, parent)| self.lay_out(child, parent, places));
        if self.places.len() - start <= LEAF_POINTS {
            self.nodes.truncate(first_child);
            (points.end, children) = (self.places.len() as u32, 0..0);
        }
        self.nodes[at] = Node {
            corners: corners_of(self.places[start..].iter().copied()),
            labels: [0; 2],
            points,
            children,
        };
    }

    /// Gives the point at each position its label.
    pub fn label(&mut self, labels: impl Iterator<Item = u32>) {
        self.labels.clear();
        self.labels.extend(labels);
        for at in (0..self.nodes.len()).rev() {
            let Node { points, children, .. } = self.nodes[at].clone();
            let own = points.map(|point| self.labels[point as usize]);
            let all = own.chain(children.flat_map(|child| self.nodes[child as usize].labels));
            self.nodes[at].labels =
                all.fold([u32::MAX, 0], |[low, high], label| [low.min(label), high.max(label)]);
        }
    }

    /// The rank and the position of the best point whose label is not in `group`, if it ranks below `limit`.
    pub fn best_outside(
        &self,
        place: [f64; 3],
        group: &RangeInclusive<u32>,
        limit: f64,
    ) -> Option<(f64, u32)> {
        let mut best = (limit, u32::MAX);
        self.descend(&self.nodes[0], place, [*group.start(), *group.end()], &mut best);
        (best.0 < limit).then_some(best)
    }

    fn descend(&self, node: &Node, place: [f64; 3], group: [u32; 2], best: &mut (f64, u32)) {
        let is_inside = |[low, high]: [u32; 2]| group[0] <= low && high <= group[1];
        for point in node.points.clone() {
            let rank = self.ranking.rank(place, self.places[point as usize]);
            if rank < best.0 && !is_inside([self.labels[point as usize]; 2]) {
                *best = (rank, point);
            }
        }
        let children = &self.nodes[node.children.start as usize..node.children.end as usize];
        let least = |child: &Node| {
            if is_inside(child.labels) {
                f64::INFINITY
            } else {
                self.ranking.least(place, child.corners)
            }
        };
        // The likeliest child goes first, since what it finds rules most others out.
        for some in children.chunks(8) {
            let mut leasts = [f64::INFINITY; 8];
            leasts.iter_mut().zip(some).for_each(|(slot, child)| *slot = least(child));
            loop {
                let next = (1..some.len())
                    .fold(0, |next, at| if leasts[at] < leasts[next] { at } else { next });
                if std::mem::replace(&mut leasts[next], f64::INFINITY) >= best.0 {
                    break;
                }
                self.descend(&some[next], place, group, best);
            }
        }
    }
}
