//! Set cover problems from files.

mod collector;
mod coordinates;
mod coverage;
mod distances;
mod format;
mod hitting_set;
mod json;
mod lines;
mod lister;
mod nearness;
mod numbers;
mod problem;
mod raw_json;
mod rows;
mod table;

pub use coordinates::Places;
pub use distances::{read_sites, read_within};
pub use format::Format;
pub use problem::Problem;

use crate::input::{Input, Line, ReadError, ReadErrorKind, integer, is_remark};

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
        _ if coverage::is_lcov(&lines) => Format::Lcov,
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
        Format::HittingSet => input.refuse_transposing().and_then(|()| hitting_set::read(input)),
        Format::Sets => lines::read(input),
        Format::Csv => table::read(input),
        Format::Rows => rows::read(input),
        Format::Lcov => coverage::read_lcov(input),
        Format::CoveragePy => {
            let text = input.whole_text()?;
            coverage::read_report(input, &text)
        }
        _ => numbers::read(input, Some(format)),
    }
}
