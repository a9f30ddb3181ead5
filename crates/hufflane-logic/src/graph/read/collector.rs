//! Gathering the edges of a file, in any format.

use super::{GraphFile, ReadOptions, Weighted};
use crate::graph::{Graph, MAX_COMPLEMENT_VERTICES, MAX_SIZE};
use crate::input::{Decimals, Input, Line, Number, ReadError, Separator};
use crate::labels::Labels;

#[derive(Default)]
pub(super) struct Collector {
    /// Loops too, since one can be the only mention of its vertex.
    pub edges: Vec<[u32; 2]>,
    /// At most one of these has anything in it.
    integers: Vec<i64>,
    floats: Vec<f64>,
    decimals: Decimals,
    first_loop: Option<u64>,
    keeps_loops: bool,
}

impl Collector {
    pub fn new(options: ReadOptions) -> Self {
        Self { keeps_loops: options.keeps_loops, ..Self::default() }
    }

    #[inline]
    pub fn edge(&mut self, line: Line, a: u32, b: u32) -> Result<(), ReadError> {
        if self.edges.len() >= MAX_SIZE as usize / 2 {
            return Err(
                line.over_limit(format!("the graph is over the limit of {} edges", MAX_SIZE / 2))
            );
        }
        if a == b && !self.keeps_loops {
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
        let drops_loops = self.first_loop.is_some();
        if drops_loops {
            let loops = self.edges.iter().filter(|[a, b]| a == b).count();
            input.warn(
                self.first_loop,
                format!("self-loops are dropped: {loops} in all, the first on this line"),
            );
        }
        let graph = if !self.floats.is_empty() {
            Weighted::Floats(graph(vertices, self.edges, self.floats, drops_loops))
        } else if !self.integers.is_empty() {
            Weighted::Integers(graph(vertices, self.edges, self.integers, drops_loops))
        } else {
            let weights = vec![(); self.edges.len()];
            Weighted::No(graph(vertices, self.edges, weights, drops_loops))
        };
        Ok(GraphFile { graph, labels, omitted: 0, vertex_weights: None })
    }
}

fn graph<W>(
    vertices: u32,
    mut edges: Vec<[u32; 2]>,
    mut weights: Vec<W>,
    drops_loops: bool,
) -> Graph<W> {
    if drops_loops {
        let mut ends = edges.iter();
        weights.retain(|_| ends.next().is_some_and(|[a, b]| a != b));
        edges.retain(|[a, b]| a != b);
    }
    Graph { vertices, edges, weights }
}

/// A random number for an ordered pair, for sums that show whether two lists of pairs are the same.
pub(super) fn fingerprint(a: u32, b: u32) -> u64 {
    fastrand::Rng::with_seed(u64::from(a) << 32 | u64::from(b)).u64(..)
}
