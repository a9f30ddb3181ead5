//! PACE's hitting set files: each line is a row, and lists its columns.

use super::problem::{Problem, from_rows, too_large};
use crate::input::{Input, ReadError};
use crate::lists::Lists;
use crate::set_cover::instance::{Error, Instance};

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    const HEADER: &str = "the header `p hs VERTICES HYPEREDGES`";
    let (mut declared, mut rows, mut row, mut first_blank, mut blanks) =
        (None, Lists::default(), Vec::new(), None, 0);
    while let Some(line) = input.next_line()? {
        match (line.first_byte(), declared) {
            (Some(b'c'), _) | (None, None) => {}
            (None, Some(_)) => {
                first_blank.get_or_insert((line.number, rows.len() + 1));
                blanks += 1;
            }
            (Some(_), None) => declared = Some(line.problem_header(&["hs"], HEADER)?),
            (Some(_), Some((columns, _))) => {
                row.clear();
                let mut words = line.words();
                while let Some(number) = words.next_integer() {
                    row.push(line.numbered(Some(number), "vertex", columns)?);
                }
                if rows.items().len() + row.len() > Instance::MAX_SIZE {
                    return Err(too_large(Error::TooLarge));
                }
                rows.push(row.iter().copied());
            }
        }
    }
    let (_, declared_rows) = declared.ok_or_else(|| input.error(format!("expected {HEADER}")))?;
    // Blank lines are rows only as far as the header misses some.
    let missing = declared_rows.saturating_sub(rows.len() as u64);
    let first_blank = first_blank.filter(|&(_, row)| missing > 0 && row <= rows.len());
    let empty_rows = first_blank.map_or(0, |_| missing.min(blanks));
    (0..empty_rows).for_each(|_| rows.push([]));
    input.check_count("hyperedges", declared_rows, rows.len() as u64);
    let uncovered =
        first_blank.map(|(line, row)| (Some(line), format!("{row}: its line is empty")));
    Ok(Problem { uncovered, ..from_rows(rows)? })
}
