//! The weights of vertices, gathered by name from any format.

use super::{GraphFile, ReadOptions};
use crate::input::{
    Decimals, Input, Line, ReadError, ReadErrorKind, Separator, Unit, counted, quoted,
};
use crate::labels::Names;

/// A weight for each vertex of a [`GraphFile`].
#[derive(Clone, Debug)]
pub struct VertexWeights {
    weights: Vec<u64>,
    unit: Unit,
}

impl VertexWeights {
    /// What to solve with: whole numbers, in a smaller unit if the file has fractions.
    pub fn weights(&self) -> &[u64] {
        &self.weights
    }

    /// How they stand to the file's.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }
}

#[derive(Default)]
pub(super) struct Gathered {
    is_wanted: bool,
    /// Whether the file has any, and then perhaps the line of the first.
    first: Option<Option<u64>>,
    names: Names,
    /// For each name, its weight and its line.
    values: Vec<(f64, u64)>,
    decimals: Decimals,
}

impl Gathered {
    pub fn new(options: ReadOptions) -> Self {
        Self { is_wanted: options.wants_vertex_weights, ..Self::default() }
    }

    /// Notes that the file has weights, and says whether they are to be read.
    pub fn notice(&mut self, line: Option<u64>) -> bool {
        self.first.get_or_insert(line);
        self.is_wanted
    }

    pub fn add(&mut self, line: Line, name: &str, word: Option<&[u8]>) -> Result<(), ReadError> {
        let weight = self.decimals.parse(line, "a vertex's weight", word)?.to_f64();
        if weight < 0.0 {
            return Err(line.error(format!("the weight {weight} is negative")));
        }
        match self.values.get(self.names.index_of(name) as usize) {
            None => self.values.push((weight.abs(), line.number)),
            Some(&(earlier, number)) if earlier != weight => {
                let name = quoted(name.as_bytes());
                return Err(
                    line.error(format!("vertex {name} had the weight {earlier} on line {number}"))
                );
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// Gives a graph the weights of its own file, or warns that they are not used.
    pub fn attach(
        self,
        mut file: GraphFile,
        default: Option<f64>,
        input: &mut Input,
    ) -> Result<GraphFile, ReadError> {
        match self.first {
            Some(_) if self.is_wanted => {
                file.vertex_weights =
                    Some(self.finish(&file, default, Separator::Blanks, input)?);
            }
            Some(line) => input.warn(
                line,
                "the weights of vertices are not used; vertex-cover --weighted uses them"
                    .to_owned(),
            ),
            None => {}
        }
        Ok(file)
    }

    /// A vertex with no weight gets `default`, with a warning.
    pub fn finish(
        self,
        file: &GraphFile,
        default: Option<f64>,
        separator: Separator,
        input: &mut Input,
    ) -> Result<VertexWeights, ReadError> {
        self.decimals.check(separator)?;
        let (mut weights, mut is_used, mut missing) =
            (Vec::new(), vec![false; self.values.len()], Vec::new());
        for vertex in 0..file.outline().0 {
            let index = self.names.find(&file.label(vertex).to_string());
            match index {
                Some(index) => is_used[index as usize] = true,
                None => missing.push(vertex),
            }
            weights.extend(index.map(|index| self.values[index as usize].0).or(default));
        }
        let stray = is_used.iter().position(|&is_used| !is_used).filter(|_| file.omitted == 0);
        let stray =
            stray.map(|at| (quoted(self.names.name(at as u32).as_bytes()), self.values[at].1));
        if let Some(&first) = missing.first() {
            let name = quoted(file.label(first).to_string().as_bytes());
            let others = counted(missing.len() - 1, "other", "others");
            let message = format!("no weight is given for vertex {name} and {others}");
            let message = message.trim_end_matches(" and 0 others");
            let default = default.ok_or_else(|| {
                let hint = stray.as_ref().map_or(String::new(), |(name, line)| {
                    format!("; line {line} has {name}, which is no vertex of the graph")
                });
                ReadError::new(ReadErrorKind::Syntax, None, format!("{message}{hint}"))
            })?;
            input.warn(None, format!("{message}; such a vertex weighs {default}"));
        }
        if let Some((name, line)) = stray {
            let count = is_used.iter().filter(|&&is_used| !is_used).count();
            input.warn(
                Some(line),
                format!(
                    "{name} is no vertex of the graph; such weights are not used: {count} in all"
                ),
            );
        }
        let (unit, weights) = Unit::of(weights, "weights", input);
        Ok(VertexWeights { weights, unit })
    }
}
