//! Weights that are given by name, to vertices or to elements.

use std::collections::HashSet;

use super::decimals::Decimals;
use super::error::ReadError;
use super::line::{Line, Separator, counted, quoted};
use super::names::{Names, Namesakes};
use super::table::weight_shape::Shape;
use super::table::{Sample, Table};
use super::text::{Fingerprint, Input};
use crate::labels::{Labels, normalised};

/// What is weighed, and the headings that its table may have.
pub(crate) struct Kind {
    pub thing: &'static str,
    /// As in "expected a vertex's weight".
    pub weight: &'static str,
    /// As in "no vertex of the graph".
    pub whole: &'static str,
    pub names: &'static str,
    pub weights: &'static str,
}

/// The things that need a weight.
#[derive(Clone, Copy)]
pub(crate) struct Weighed<'a> {
    pub kind: &'a Kind,
    pub labels: &'a Labels,
    pub count: u32,
    /// Whether any other name is a stray one.
    pub are_all: bool,
    pub source: Option<Source>,
}

/// The file that named the things.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Source {
    pub fingerprint: Fingerprint,
    /// Whether it has a row for each of them in turn, and no names.
    pub has_bare_rows: bool,
}

#[derive(Default)]
pub(crate) struct NamedWeights {
    names: Names,
    /// For each name, its weight and its line.
    values: Vec<(f64, u64)>,
    decimals: Decimals,
}

impl NamedWeights {
    pub fn add(
        &mut self,
        kind: &Kind,
        line: Line,
        name: &str,
        word: Option<&[u8]>,
    ) -> Result<(), ReadError> {
        let weight = self.parse(kind, line, word)?;
        self.insert(kind, line, name, weight)
    }

    fn parse(&mut self, kind: &Kind, line: Line, word: Option<&[u8]>) -> Result<f64, ReadError> {
        let weight = self.decimals.parse(line, kind.weight, word)?.to_f64();
        if weight < 0.0 {
            Err(line.error(format!("the weight {weight} is negative")))
        } else {
            Ok(weight.abs())
        }
    }

    fn insert(
        &mut self,
        kind: &Kind,
        line: Line,
        name: &str,
        weight: f64,
    ) -> Result<(), ReadError> {
        match self.values.get(self.names.index_of(name) as usize) {
            None => self.values.push((weight, line.number)),
            Some(&(earlier, number)) if earlier != weight => {
                let (thing, name) = (kind.thing, quoted(name.as_bytes()));
                return Err(
                    line.error(format!("{thing} {name} had the weight {earlier} on line {number}"))
                );
            }
            Some(_) => {}
        }
        Ok(())
    }

    /// The weight of each thing in turn. One that has none gets `default`, with a warning.
    pub fn finish(
        self,
        weighed: Weighed,
        default: Option<f64>,
        separator: Separator,
        input: &mut Input,
    ) -> Result<Vec<f64>, ReadError> {
        self.decimals.check(separator)?;
        let Kind { thing, whole, .. } = weighed.kind;
        let (mut weights, mut is_used, mut missing) =
            (Vec::new(), vec![false; self.values.len()], (None, 0));
        for at in 0..weighed.count {
            let index = self.names.find(&weighed.labels.get(at).to_string());
            match index {
                Some(index) => is_used[index as usize] = true,
                None => missing = (missing.0.or(Some(at)), missing.1 + 1),
            }
            weights.extend(index.map(|index| self.values[index as usize].0).or(default));
        }
        let stray = is_used.iter().position(|&is_used| !is_used).filter(|_| weighed.are_all);
        let stray =
            stray.map(|at| (quoted(self.names.name(at as u32).as_bytes()), self.values[at].1));
        if let (Some(first), count) = missing {
            let name = quoted(weighed.labels.get(first).to_string().as_bytes());
            let message = format!(
                "no weight is given for {thing} {name} and {}",
                counted(count - 1, "other", "others")
            );
            let message = message.trim_end_matches(" and 0 others");
            let default = default.ok_or_else(|| {
                let hint = stray.as_ref().map_or(String::new(), |(name, line)| {
                    format!("; line {line} has {name}, which is no {thing} of {whole}")
                });
                ReadError::of_file(format!("{message}{hint}"))
            })?;
            input.warn(None, format!("{message}; such a {thing} weighs {default}"));
        }
        if let Some((name, line)) = stray {
            let count = is_used.iter().filter(|&&is_used| !is_used).count();
            input.warn(
                Some(line),
                format!(
                    "{name} is no {thing} of {whole}; such weights are not used: {count} in all"
                ),
            );
        }
        Ok(weights)
    }
}

/// The rows of a table of weights, as they stand.
#[derive(Default)]
struct Rows {
    names: Names,
    /// For each its name, its weight unless that is blank, and its line.
    rows: Vec<(u32, Option<f64>, u64)>,
}

impl Rows {
    /// Only in the file that named the things does a second row of one name stand for the second thing of that name.
    fn add_to(
        self,
        weights: &mut NamedWeights,
        kind: &Kind,
        column: usize,
        known: &HashSet<Box<str>>,
        is_source: bool,
    ) -> Result<(), ReadError> {
        let mut namesakes = Namesakes::default();
        for (name, weight, number) in self.rows {
            let (own, line) = (self.names.name(name), Line { bytes: b"", number });
            if own.is_empty() {
                return Err(line.error(format!("column {} names no {}", column + 1, kind.thing)));
            }
            let distinct = Some(namesakes.distinct(own))
                .filter(|distinct| distinct != own && known.contains(&**distinct));
            let earlier = weights.names.find(own).map(|index| weights.values[index as usize]);
            let weight = match (weight, earlier, &distinct) {
                // A table of pairs need give a weight only once.
                (None, Some(_), None) => continue,
                (None, ..) => return Err(line.expected(kind.weight, Some(b""))),
                (Some(weight), Some((first, number)), Some(twin))
                    if weight != first && !is_source =>
                {
                    let (thing, [own, twin]) =
                        (kind.thing, [own, twin].map(|name| quoted(name.as_bytes())));
                    return Err(line.error(format!(
                        "more than one {thing} is named {own}, and nothing shows which has this weight and which that of line {number}; \
                         give them names that differ in both files, call the second {twin} here, or keep the weights in the file that names them"
                    )));
                }
                (Some(weight), ..) => weight,
            };
            weights.insert(kind, line, distinct.as_deref().unwrap_or(own), weight)?;
        }
        Ok(())
    }
}

/// Reads a table with a row for each thing: its name or number, and its weight.
pub(crate) fn read_table(input: &mut Input, weighed: Weighed) -> Result<Vec<f64>, ReadError> {
    let (mut table, kind) = (Table::new(Separator::of(input)?), weighed.kind);
    let mut sample = Sample::of_weights(table.preview(input)?, input);
    let known = HashSet::<Box<str>>::from_iter(
        (0..weighed.count).map(|at| weighed.labels.get(at).to_string().into()),
    );
    let shape = Shape::of(&mut sample, [kind.names, kind.weights], |name| {
        known.contains(&normalised(name))
    })?;
    let decimals = Decimals::like(sample.cells(shape.weight));
    let (mut weights, mut rows) =
        (NamedWeights { decimals, ..NamedWeights::default() }, Rows::default());
    let read = || {
        table.for_each_row(input, sample.skipped_rows(), |table, line| {
            table.check_width(line, shape.width)?;
            let cell = Some(table.field(shape.weight)).filter(|cell| !cell.is_empty());
            let weight =
                cell.map(|cell| weights.parse(kind, line, Some(cell.as_bytes()))).transpose()?;
            rows.rows.push((rows.names.index_of(table.field(shape.name)), weight, line.number));
            Ok(())
        })?;
        let source = weighed.source.filter(|source| source.fingerprint == input.fingerprint());
        if source.is_some_and(|source| source.has_bare_rows) {
            rows.names = Names::default();
            (1..).zip(&mut rows.rows).for_each(|(number, row): (u32, _)| {
                row.0 = rows.names.index_of(&number.to_string())
            });
        }
        rows.add_to(&mut weights, kind, shape.name, &known, source.is_some())?;
        weights.finish(weighed, None, table.separator, input)
    };
    let weights = read().map_err(|error: ReadError| error.with_note(shape.note(&sample)))?;
    input.describe(format!(
        "{}, from column {}",
        counted(weights.len(), "weight", "weights"),
        shape.weight + 1
    ));
    Ok(weights)
}
