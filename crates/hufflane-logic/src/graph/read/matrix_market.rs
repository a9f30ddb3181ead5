//! Sparse Matrix Market files. Each entry is an edge, whichever triangle it is in.

use super::GraphFile;
use super::collector::Collector;
use crate::input::{Input, Line, ReadError};

const BANNER: &str = "`%%MatrixMarket matrix coordinate pattern|integer|real general|symmetric`";

/// Whether the entries have values.
fn parse_banner(line: Line) -> Result<bool, ReadError> {
    let banner = String::from_utf8_lossy(line.bytes).to_lowercase();
    match banner.trim_start().trim_start_matches('%').split_whitespace().collect::<Vec<_>>()[..] {
        [
            "matrixmarket",
            "matrix",
            "coordinate",
            field @ ("pattern" | "integer" | "real" | "double"),
            "general" | "symmetric",
        ] => Ok(field != "pattern"),
        _ => Err(line
            .error(format!("expected {BANNER}; dense, complex and skew matrices are not graphs"))),
    }
}

pub(super) fn read(input: &mut Input) -> Result<GraphFile, ReadError> {
    let (mut collector, mut has_values, mut declared) = (Collector::default(), None, None);
    while let Some(line) = input.next_line()? {
        let mut words = line.words();
        match (line.first_byte(), has_values, declared) {
            (None, ..) | (Some(b'%'), Some(_), _) => {}
            (_, None, _) => has_values = Some(parse_banner(line)?),
            (_, _, None) => {
                let (rows, columns) =
                    (line.size(words.next(), "rows")?, line.size(words.next(), "columns")?);
                if rows != columns {
                    return Err(line.error(format!(
                        "the matrix is {rows} by {columns}, and a graph's is square"
                    )));
                }
                declared = Some((rows, line.count(words.next(), "entries")?));
                line.end(words)?;
            }
            (_, Some(has_values), Some((vertices, _))) => {
                let row = line.numbered(words.next_integer(), "row", vertices)?;
                collector.edge(
                    line,
                    row,
                    line.numbered(words.next_integer(), "column", vertices)?,
                )?;
                if has_values {
                    collector.weight(line, words.next())?;
                }
                line.end(words)?;
            }
        }
    }
    let (vertices, entries) =
        declared.ok_or_else(|| input.error("the line `ROWS COLUMNS ENTRIES` is missing"))?;
    input.check_count("entries", entries, collector.edges.len() as u64);
    collector.finish_numbered(input, vertices)
}
