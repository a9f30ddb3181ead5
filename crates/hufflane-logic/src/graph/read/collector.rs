//! Gathering the edges of a file, in any format.

use super::file::{GraphFile, Weighted};
use super::options::ReadOptions;
use crate::graph::edges::{Graph, MAX_COMPLEMENT_VERTICES, MAX_SIZE};
use crate::input::message::{Setting, message};
use crate::input::weights::Source;
use crate::input::{Decimals, Input, Line, Number, ReadError, Separator};
use crate::labels::Labels;

#[derive(Default)]
pub(super) struct Collector {
    /// Loops too, since one can be the only mention of its vertex.
    pub edges: Vec<[u32; 2]>,
    /// At most one of these has anything in it.
    integers: Vec<i64>,
    floats: Vec<f64>,
    pub decimals: Decimals,
    first_loop: Option<u64>,
    keeps_loops: bool,
    needs_weights: bool,
    no_edge: Option<f64>,
}

impl Collector {
    pub fn new(options: ReadOptions) -> Self {
        let ReadOptions { keeps_loops, needs_weights, no_edge, .. } = options;
        // Where the two ways differ, one that is known to be missing must not pass for one that was left out.
        let (no_edge, needs_weights) =
            if options.is_directed { (None, false) } else { (no_edge, needs_weights) };
        Self { keeps_loops, needs_weights, no_edge, ..Self::default() }
    }

    #[inline]
    pub fn edge(&mut self, line: Line, a: u32, b: u32) -> Result<(), ReadError> {
        if self.edges.len() >= MAX_SIZE as usize / 2 {
            return Err(
                line.over_limit(format!("the graph is over the limit of {} edges", MAX_SIZE / 2))
            );
        }
        if a == b {
            self.first_loop.get_or_insert(line.number);
        }
        self.edges.push([a, b]);
        Ok(())
    }

    /// The weight of the last edge. Every edge has one, or none does.
    pub fn weight(&mut self, line: Line, word: Option<&[u8]>) -> Result<(), ReadError> {
        match self.decimals.parse(line, "a weight", word)? {
            Number::Integer(weight) if self.floats.is_empty() => self.integers.push(weight),
            weight => {
                self.floats.extend(self.integers.drain(..).map(|earlier| earlier as f64));
                self.floats.push(weight.to_f64());
            }
        }
        Ok(())
    }

    /// The only negative weight, if it is -1 or all nines, as people write for "unknown".
    fn likely_gap(&self) -> Option<f64> {
        let weights =
            self.integers.iter().map(|&weight| weight as f64).chain(self.floats.iter().copied());
        let gap = weights.clone().find(|&weight| weight < 0.0)?;
        let is_usual = gap == -1.0 || (-gap).to_string().bytes().all(|digit| digit == b'9');
        let is_alone = weights.clone().all(|weight| weight >= 0.0 || weight == gap);
        (is_usual
            && is_alone
            && weights.clone().any(|weight| weight > 1.0 || weight.fract() != 0.0))
        .then_some(gap)
    }

    /// For edges between vertices 1 to `declared`.
    pub fn finish_numbered(
        mut self,
        input: &mut Input,
        declared: u32,
    ) -> Result<GraphFile, ReadError> {
        let ends = self.edges.as_flattened_mut();
        let (labels, vertices) =
            if declared <= MAX_COMPLEMENT_VERTICES || declared as usize <= ends.len() {
                ends.iter_mut().for_each(|end| *end -= 1);
                (Labels::FromOne, declared)
            } else {
                Labels::compact(ends)
            };
        Ok(GraphFile {
            omitted: declared - vertices,
            ..self.finish(input, labels, vertices, Separator::Blanks)?
        })
    }

    pub fn finish(
        self,
        input: &mut Input,
        labels: Labels,
        vertices: u32,
        separator: Separator,
    ) -> Result<GraphFile, ReadError> {
        self.decimals.check(separator)?;
        if self.first_loop.is_some() {
            let loops = self.edges.iter().filter(|[a, b]| a == b).count();
            let (fate, other) = if self.keeps_loops {
                (
                    "force their vertices into a cover",
                    message!("; ", Setting::DropLoops, " drops them"),
                )
            } else {
                ("are dropped", message!())
            };
            input.warn(
                self.first_loop,
                message!("self-loops {fate}: {loops} in all, the first on this line", other),
            );
        }
        if let Some(weight) =
            self.likely_gap().filter(|_| self.needs_weights && self.no_edge.is_none())
        {
            input.warn(
                None,
                message!(
                    "{weight} is taken for a weight; if it stands for an unknown one, use ",
                    Setting::NoEdge(weight)
                ),
            );
        }
        let Self { edges, integers, floats, keeps_loops, no_edge, first_loop, .. } = self;
        let drops_any = no_edge.is_some() || (first_loop.is_some() && !keeps_loops);
        let is_kept =
            |[a, b]: [u32; 2], weight: f64| (a != b || keeps_loops) && no_edge != Some(weight);
        let graph = if !floats.is_empty() {
            Weighted::Floats(graph(vertices, edges, floats, drops_any.then_some(is_kept)))
        } else if !integers.is_empty() {
            let is_kept = |ends, weight: i64| is_kept(ends, weight as f64);
            Weighted::Integers(graph(vertices, edges, integers, drops_any.then_some(is_kept)))
        } else {
            let (weights, is_kept) = (vec![(); edges.len()], |ends, ()| is_kept(ends, f64::NAN));
            Weighted::No(graph(vertices, edges, weights, drops_any.then_some(is_kept)))
        };
        let source = Some(Source { fingerprint: input.fingerprint(), has_bare_rows: false });
        Ok(GraphFile { graph, labels, omitted: 0, vertex_weights: None, source, is_matrix: false })
    }
}

fn graph<W: Copy>(
    vertices: u32,
    mut edges: Vec<[u32; 2]>,
    mut weights: Vec<W>,
    is_kept: Option<impl Fn([u32; 2], W) -> bool>,
) -> Graph<W> {
    if let Some(is_kept) = is_kept {
        (edges, weights) =
            edges.into_iter().zip(weights).filter(|&(ends, weight)| is_kept(ends, weight)).unzip();
    }
    Graph { vertices, edges, weights }
}

/// A random number for an ordered pair, for sums that show whether two lists of pairs are the same.
pub(super) fn fingerprint(a: u32, b: u32) -> u64 {
    fastrand::Rng::with_seed(u64::from(a) << 32 | u64::from(b)).u64(..)
}
