//! Set cover problems from files.

mod collector;
mod distances;
mod hitting_set;
mod json;
mod lines;
mod lister;
mod numbers;
mod problem;
mod rows;
mod table;

pub use distances::read_within;
pub use problem::Problem;

use super::Instance;
use crate::input::{Input, Line, ReadError, ReadErrorKind, integer, is_remark};
use crate::labels::Labels;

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
    /// An object of names and lists, or an array of records or lists.
    Json,
    /// A line of elements for each set, which has no name.
    Rows,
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
        ("rows", Self::Rows),
    ];
}

/// Reads a problem. With no `format`, the content and the name must leave only one.
///
/// # Errors
/// If the input cannot be read or breaks the rules of its format, the format cannot be told, or
/// no set covers some element.
pub fn read(input: &mut Input, format: Option<Format>) -> Result<Problem, ReadError> {
    let problem = read_partial(input, format)?;
    problem.check_coverable().map(|()| problem)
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
    let header = lines
        .iter()
        .find(|line| line.first_byte() != Some(b'c'))
        .filter(|line| !line.bytes.contains(&b':'));
    let format = match (format, extension.as_str()) {
        (Some(format), _) => format,
        _ if is_table => Format::Csv,
        (None, "json") => Format::Json,
        _ if json::is_likely(&lines) => Format::Json,
        (None, "hgr") => Format::HittingSet,
        (None, "csv" | "tsv" | "gmt") => Format::Csv,
        _ if header.is_some_and(|line| {
            line.words().take(2).map(<[u8]>::to_ascii_lowercase).eq([&b"p"[..], b"hs"])
        }) =>
        {
            Format::HittingSet
        }
        _ if lines.first().is_some_and(is_numbers) => return numbers::read(input, None),
        _ if 2 * lines.iter().filter(|line| lines::is_likely(line)).count() >= lines.len() => {
            Format::Sets
        }
        _ if lines.iter().any(|line| line.bytes.iter().any(|byte| b";,\t|".contains(byte))) => {
            Format::Csv
        }
        _ if rows::is_likely(&lines) => Format::Rows,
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
        Format::Rows => rows::read(input),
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
