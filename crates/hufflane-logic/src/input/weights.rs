//! Weights that are given by name, to vertices or to elements.

use super::table::headings::is_heading;
use super::{
    Decimals, Input, Line, ReadError, ReadErrorKind, Separator, Table, counted, is_number, quoted,
};
use crate::labels::{Labels, Names, Namesakes};

const MOST_TITLES: usize = 5;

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
        let weight = self.decimals.parse(line, kind.weight, word)?.to_f64();
        if weight < 0.0 {
            return Err(line.error(format!("the weight {weight} is negative")));
        }
        match self.values.get(self.names.index_of(name) as usize) {
            None => self.values.push((weight.abs(), line.number)),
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

struct Layout {
    name: usize,
    weight: usize,
    width: usize,
    has_header: bool,
}

impl Layout {
    /// Two columns are a name and a weight, unless their headings say otherwise. More need headings.
    fn of(rows: &[Vec<String>], kind: &Kind, is_known: impl Fn(&str) -> bool) -> Option<Self> {
        let first = rows.first()?;
        // Numbers under an empty heading may be those of the rows, as pandas writes them.
        let may_number_rows =
            first[0].is_empty() && rows.get(1).is_some_and(|row| is_number(&row[0]));
        let headed = |words: &str| -> Vec<usize> {
            (0..first.len()).filter(|&column| is_heading(&first[column], words)).collect()
        };
        let width = first.iter().rposition(|cell| !cell.is_empty())?.max(1) + 1;
        let has_number = first.iter().skip(1).any(|cell| is_number(cell));
        let names_a_thing = is_known(&first[0]) && headed(kind.weights).is_empty();
        let has_header = !has_number && !names_a_thing;
        let mut names = headed(kind.names);
        if names.len() > 1 {
            names.retain(|&column| {
                rows.get(1).and_then(|row| row.get(column)).is_some_and(|name| is_known(name))
            });
            names.extend(names.is_empty().then(|| headed(kind.names)[0]));
        }
        let (name, weight) = match (width, &names[..], &headed(kind.weights)[..]) {
            (2, _, &[0]) if has_header => (1, 0),
            (2, ..) => (0, 1),
            (_, &[name], &[weight]) if has_header => (name, weight),
            (_, [], &[weight]) if has_header && weight > 0 && !may_number_rows => (0, weight),
            _ => return None,
        };
        Some(Self { name, weight, width, has_header })
    }
}

/// Reads a table with a row for each thing: its name or number, and its weight.
pub(crate) fn read_table(input: &mut Input, weighed: Weighed) -> Result<Vec<f64>, ReadError> {
    let mut table = Table::new(Separator::of(input)?);
    let ((rows, _), kind) = (table.preview(input)?, weighed.kind);
    let is_known = |name: &str| weighed.labels.find(name, weighed.count).is_some();
    let is_title = |row: &&Vec<String>| row[1..].iter().all(String::is_empty) && !is_known(&row[0]);
    let titles = rows.iter().take(MOST_TITLES).take_while(is_title).count();
    let Layout { name, weight, width, has_header } = Layout::of(&rows[titles..], kind, is_known).ok_or_else(|| {
        let [names, weights] = [kind.names, kind.weights].map(|words| words.replace(' ', ", "));
        let message = format!("expected two columns, a name and its weight, or a header with just one column for the {} ({names}) and one for its weight ({weights})", kind.thing);
        ReadError::new(ReadErrorKind::Ambiguous, None, message)
    })?;

    let decimals = Decimals::like(rows.iter().filter_map(|row| Some(row.get(weight)?.as_str())));
    let (mut weights, mut namesakes) =
        (NamedWeights { decimals, ..NamedWeights::default() }, Namesakes::default());
    table.for_each_row(input, titles + usize::from(has_header), |table, line| {
        table.check_width(line, width)?;
        if table.field(name).is_empty() {
            return Err(line.error(format!("column {} names no {}", name + 1, kind.thing)));
        }
        let (own, distinct) = (table.field(name), namesakes.distinct(table.field(name)));
        let name = if distinct != own && is_known(&distinct) { &distinct } else { own };
        weights.add(kind, line, name, Some(table.field(weight).as_bytes()))
    })?;
    let weights = weights.finish(weighed, None, table.separator, input)?;
    input.describe(format!(
        "{}, from column {}",
        counted(weights.len(), "weight", "weights"),
        weight + 1
    ));
    Ok(weights)
}
