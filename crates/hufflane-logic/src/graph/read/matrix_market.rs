//! Matrix Market files. Each entry off the diagonal is an edge, whichever triangle it is in.

use std::collections::HashSet;

use super::collector::Collector;
use super::file::GraphFile;
use super::matrix::Entries;
use super::options::ReadOptions;
use crate::input::{Input, Line, ReadError, Separator};
use crate::labels::Labels;

const BANNER: &str =
    "`%%MatrixMarket matrix coordinate|array pattern|integer|real general|symmetric`";

#[derive(Clone, Copy)]
enum Layout {
    Sparse { has_values: bool },
    Dense { is_triangle: bool },
}

fn parse_banner(line: Line) -> Result<Layout, ReadError> {
    let banner = String::from_utf8_lossy(line.bytes).to_lowercase();
    let words: Vec<&str> = banner.trim_start().trim_start_matches('%').split_whitespace().collect();
    match words[..] {
        [
            "matrixmarket",
            "matrix",
            "coordinate",
            field @ ("pattern" | "integer" | "unsigned-integer" | "real" | "double"),
            "general" | "symmetric",
        ] => Ok(Layout::Sparse { has_values: field != "pattern" }),
        [
            "matrixmarket",
            "matrix",
            "array",
            "integer" | "unsigned-integer" | "real" | "double",
            kind @ ("general" | "symmetric"),
        ] => Ok(Layout::Dense { is_triangle: kind == "symmetric" }),
        _ => {
            Err(line.error(format!("expected {BANNER}; complex and skew matrices are not graphs")))
        }
    }
}

pub(super) fn read(input: &mut Input, options: ReadOptions) -> Result<GraphFile, ReadError> {
    let mut layout = None;
    while let Some(line) = input.next_line()? {
        match (line.first_byte(), layout) {
            (None, _) | (Some(b'%'), Some(_)) => {}
            (_, None) => layout = Some(parse_banner(line)?),
            (_, Some(layout)) => {
                let mut words = line.words();
                let (rows, columns) =
                    (line.size(words.next(), "rows")?, line.size(words.next(), "columns")?);
                if rows != columns {
                    return Err(line.error(format!(
                        "the matrix is {rows} by {columns}, and a graph's is square"
                    )));
                }
                return match layout {
                    Layout::Sparse { has_values } => {
                        let entries = line.count(words.next(), "entries")?;
                        line.end(words)?;
                        read_sparse(input, rows, entries, has_values, options)
                    }
                    Layout::Dense { is_triangle } => {
                        line.end(words)?;
                        read_dense(input, rows, is_triangle, options)
                    }
                };
            }
        }
    }
    Err(input.error("the line `ROWS COLUMNS ENTRIES` is missing"))
}

fn read_sparse(
    input: &mut Input,
    size: u32,
    entries: u64,
    has_values: bool,
    options: ReadOptions,
) -> Result<GraphFile, ReadError> {
    // The diagonal is no loop, so the collector drops it.
    let mut collector = Collector::new(options.keep_loops(false));
    while let Some(line) = input.next_line()? {
        if !matches!(line.first_byte(), None | Some(b'%')) {
            let mut words = line.words();
            let row = line.numbered(words.next_integer(), "row", size)?;
            collector.edge(line, row, line.numbered(words.next_integer(), "column", size)?)?;
            if has_values {
                collector.weight(line, words.next())?;
            }
            line.end(words)?;
        }
    }
    input.check_count("entries", entries, collector.edges.len() as u64);
    // A file that has each pair once is a list of edges, whichever triangle they are in.
    let has_both_ways = || {
        let mut seen = HashSet::new();
        collector
            .edges
            .iter()
            .any(|&[a, b]| seen.insert([a, b]) && a != b && seen.contains(&[b, a]))
    };
    let is_matrix = options.is_directed && has_both_ways();
    Ok(GraphFile { is_matrix, ..collector.finish_numbered(input, size)? })
}

/// The entries go down one column after another.
fn read_dense(
    input: &mut Input,
    size: u32,
    is_triangle: bool,
    options: ReadOptions,
) -> Result<GraphFile, ReadError> {
    let (mut entries, mut row, mut column) = (Entries::new(options), 0, 0);
    while let Some(line) = input.next_line()? {
        for word in line.words().take_while(|word| !word.starts_with(b"%")) {
            if column == size {
                return Err(line.expected("the end of the matrix", Some(word)));
            }
            entries.add(line, row, column, &String::from_utf8_lossy(word))?;
            row += 1;
            if row == size {
                column += 1;
                row = if is_triangle { column } else { 0 };
            }
        }
    }
    if column < size {
        return Err(
            input.error(format!("the matrix ends in column {}; it seems cut short", column + 1))
        );
    }
    entries.finish(input, Labels::FromOne, size, Separator::Blanks)
}
