//! PACE's hitting set files: each line is a row, and lists its columns.

use super::{Instance, Problem, from_rows, too_large};
use crate::input::{Input, ReadError};
use crate::lists::Lists;
use crate::set_cover::Error;

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    const HEADER: &str = "the header `p hs VERTICES HYPEREDGES`";
    let (mut declared, mut rows, mut row, mut first_blank) =
        (None, Lists::default(), Vec::new(), None);
    while let Some(line) = input.next_line()? {
        match (line.first_byte(), declared) {
            (Some(b'c'), _) | (None, None) => {}
            (None, Some(_)) => _ = first_blank.get_or_insert((line.number, rows.len() + 1)),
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
    if let Some((line, row)) =
        first_blank.filter(|&(_, row)| (rows.len() as u64) < declared_rows && row <= rows.len())
    {
        return Err(ReadError::syntax(
            line,
            format!("no set covers element {row}: its line is empty"),
        ));
    }
    input.check_count("hyperedges", declared_rows, rows.len() as u64);
    from_rows(rows)
}
