//! Set cover problems from files.

mod collector;
mod hitting_set;
mod json;
mod lines;
mod lister;
mod numbers;
mod table;

use super::Instance;
use crate::input::{Input, Line, ReadError, ReadErrorKind, Unit, counted, integer, is_remark};
use crate::labels::{Label, Labels};
use crate::search::Cover;

/// A way to write sets down. docs/covers.md describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// OR-Library, row by row.
    OrLibrary,
    /// OR-Library's railway instances, column by column.
    Rail,
    /// Steiner triples.
    Steiner,
    /// PACE's hitting sets.
    HittingSet,
    /// Lines such as `name: a b c`.
    Sets,
    /// A row for each set: its name, perhaps its cost, and its elements or a mark for each.
    Csv,
    /// An object of names and lists.
    Json,
}

impl Format {
    /// Each format under its name.
    pub const ALL: &'static [(&'static str, Self)] = &[
        ("orlib", Self::OrLibrary),
        ("rail", Self::Rail),
        ("steiner", Self::Steiner),
        ("hgr", Self::HittingSet),
        ("sets", Self::Sets),
        ("csv", Self::Csv),
        ("json", Self::Json),
    ];
}

/// An instance, with what its file says beside that.
#[derive(Clone, Debug)]
pub struct Problem {
    instance: Instance,
    labels: Labels,
    unit: Unit,
    /// The line and the name of the first element that no set covers.
    uncovered: Option<(Option<u64>, String)>,
}

impl Problem {
    fn new(instance: Instance, labels: Labels) -> Self {
        Self { instance, labels, unit: Unit::default(), uncovered: None }
    }

    fn counts(&self) -> String {
        let sets = counted(self.instance.sets() as usize, "set", "sets");
        format!("{sets}, {}", counted(self.instance.elements() as usize, "element", "elements"))
    }

    /// What to solve. Its costs are whole numbers, in a smaller unit if the file has fractions.
    pub fn instance(&self) -> &Instance {
        &self.instance
    }

    /// What the file calls a set.
    ///
    /// # Panics
    /// If the instance has no such set.
    pub fn label(&self, set: u32) -> Label<'_> {
        self.labels.get(set)
    }

    /// A cost or bound of the instance in the file's unit.
    pub fn in_file_units(&self, cost: u64) -> f64 {
        self.unit.in_file_units(cost)
    }

    /// How the instance's costs stand to the file's.
    pub fn unit(&self) -> &Unit {
        &self.unit
    }

    /// What `cover` costs by the file.
    pub fn cost(&self, cover: &Cover) -> f64 {
        self.unit.total(&cover.chosen, cover.cost)
    }

    /// Whether `cover` is proved optimal by the file's costs. It cannot be if they had too many
    /// digits to be kept whole; they were then rounded down, so the bound still holds.
    pub fn is_optimal(&self, cover: &Cover) -> bool {
        cover.is_optimal() && self.unit.is_exact()
    }
}

/// Reads a problem. With no `format`, the content and the name must leave only one.
///
/// # Errors
/// If the input cannot be read or breaks the rules of its format, the format cannot be told, or
/// no set covers some element.
pub fn read(input: &mut Input, format: Option<Format>) -> Result<Problem, ReadError> {
    let problem = read_partial(input, format)?;
    let Some((line, name)) = problem.uncovered else { return Ok(problem) };
    Err(ReadError::new(ReadErrorKind::Syntax, line, format!("no set covers element {name}")))
}

/// Reads a problem for a [partial cover](super::partial), where an element may be in no set.
///
/// # Errors
/// If the input cannot be read or breaks the rules of its format, or the format cannot be told.
pub fn read_partial(input: &mut Input, format: Option<Format>) -> Result<Problem, ReadError> {
    let extension = input.extension().to_owned();
    let is_table = input.table_options().is_for_table();
    let lines: Vec<Line> = input.preview()?.filter(|&line| !is_remark(line)).take(50).collect();
    let is_numbers = |line: &Line| -> bool { line.words().all(|word| integer(word).is_some()) };
    let has_colon_first = |line: &Line| -> bool {
        line.bytes.iter().find(|byte| b":;,\t".contains(byte)) == Some(&b':')
            || line.bytes.windows(2).any(|two| two == b"):")
            || line
                .text()
                .ok()
                .and_then(lines::parts)
                .is_some_and(|(_, _, is_equation)| is_equation)
    };
    let header = lines
        .iter()
        .find(|line| line.first_byte() != Some(b'c'))
        .filter(|line| !line.bytes.contains(&b':'));
    let format = match (format, extension.as_str()) {
        (Some(format), _) => format,
        _ if is_table => Format::Csv,
        (None, "json") => Format::Json,
        _ if lines.first().is_some_and(|line| matches!(line.first_byte(), Some(b'{')))
            && lines.iter().any(|line| line.bytes.contains(&b'"')) =>
        {
            Format::Json
        }
        (None, "hgr") => Format::HittingSet,
        (None, "csv" | "tsv") => Format::Csv,
        _ if header.is_some_and(|line| {
            line.words().take(2).map(<[u8]>::to_ascii_lowercase).eq([&b"p"[..], b"hs"])
        }) =>
        {
            Format::HittingSet
        }
        _ if lines.first().is_some_and(is_numbers) => return numbers::read(input, None),
        _ if 2 * lines.iter().filter(|line| has_colon_first(line)).count() >= lines.len() => {
            Format::Sets
        }
        _ if lines.iter().any(|line| line.bytes.iter().any(|byte| b";,\t|".contains(byte))) => {
            Format::Csv
        }
        _ => {
            let message = format!(
                "the format cannot be told from a first line of {}",
                crate::input::quoted(lines[0].bytes)
            );
            return Err(ReadError::new(ReadErrorKind::UnknownFormat, None, message));
        }
    };
    if format != Format::Csv {
        input.refuse_table_options()?;
    }
    match format {
        Format::Json => json::read(input),
        Format::HittingSet => hitting_set::read(input),
        Format::Sets => lines::read(input),
        Format::Csv => table::read(input),
        _ => numbers::read(input, Some(format)),
    }
}

fn too_large(error: super::Error) -> ReadError {
    ReadError::new(ReadErrorKind::Limit, None, error.to_string())
}

/// A problem from each row's columns, by their numbers, when all cost 1. Columns that no row names
/// are left out, so a header's count of them costs no memory.
fn from_rows(mut columns_of: crate::lists::Lists) -> Result<Problem, ReadError> {
    let (labels, columns) = Labels::compact(columns_of.items_mut());
    let mut instance = Instance::new(columns_of.len() as u32);
    for rows in columns_of.transposed(columns as usize).iter() {
        instance.add_set(1, rows.iter().copied()).map_err(too_large)?;
    }
    Ok(Problem::new(instance, labels))
}
