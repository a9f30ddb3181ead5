//! Sets in a table: a name, perhaps a cost, and elements in each row.

use super::collector::Collector;
use super::lister::{Lister, has_bars_in_names};
use super::problem::Problem;
use crate::input::table::headings::is_total;
use crate::input::table::set_shape::{Members, Shape};
use crate::input::{Decimals, Input, Line, ReadError, Sample, quoted};

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let (mut table, mut sample) = Sample::open(input)?;
    let Shape { name, cost, members, is_transposed } = Shape::of(&mut sample)?;
    let listed = if let Members::Listed(columns) = &members { &columns[..] } else { &[] };
    let lists =
        Vec::from_iter(listed.iter().flat_map(|&column| sample.cells(column)).map(str::to_owned));
    // Where names come again, a row stands for one member.
    let mut lister = Lister::new(
        input,
        has_bars_in_names(&lists) || (sample.has_repeats(name) && cost.is_none()),
    );
    let mut collector = Collector::new(input);
    collector.is_transposed = is_transposed;
    collector.may_lack_names =
        sample.skipped_rows() == 0 && cost.is_none() && !input.table_options().is_for_table();
    collector.decimals = Decimals::like(cost.iter().flat_map(|&column| sample.cells(column)));
    let (mut is_first, mut total) = (true, None);
    table.for_each_row(input, sample.skipped_rows(), |table, line| {
        if let (Members::Marked { elements, .. }, true) = (&members, std::mem::take(&mut is_first))
        {
            let header = Line { number: table.header_line.unwrap_or(line.number), ..line };
            collector.add_columns(header, elements.iter().map(|(_, element)| element.as_str()));
        }
        let (name, cost) = (table.field(name), cost.map(|column| table.field(column)));
        match &members {
            Members::Cells { columns, rest } => {
                let columns = columns.iter().copied().chain(*rest..table.len());
                collector.add(line, name, cost, columns.map(|column| table.field(column)))?;
            }
            Members::Listed(columns) => {
                for &column in columns {
                    collector.add(line, name, cost, lister.elements(line, table.field(column))?)?;
                }
            }
            Members::Marked { .. } if is_total(name) => total = Some(line.number),
            Members::Marked { elements, .. } if sample.is_aside(name) => {
                elements.iter().try_for_each(|(column, set)| {
                    collector.set_cost(line, set, table.field(*column))
                })?;
            }
            Members::Marked { width, .. } if table.len() > *width => {
                return Err(line.error(format!(
                    "this row has {} fields, and the matrix has {width}",
                    table.len()
                )));
            }
            Members::Marked { elements, marks, .. } => {
                let mut members = Vec::new();
                for (column, element) in elements {
                    let cell = table.field(*column);
                    let what =
                        || format!("a mark for yes or no under {}", quoted(element.as_bytes()));
                    if marks
                        .is_yes(cell)
                        .ok_or_else(|| line.expected(&what(), Some(cell.as_bytes())))?
                    {
                        members.push(element.as_str());
                    }
                }
                collector.add(line, name, cost, members.into_iter())?;
            }
        }
        Ok(())
    })?;
    if total.is_some() {
        input.warn(total, "this row is taken for totals, and not for a set".to_owned());
    }
    lister.warn_of_doubts(input);
    let problem = collector.finish(input, table.separator)?;
    sample.report(input, problem.counts());
    Ok(problem)
}
