//! Named sets as people write them: `name: a b c`, and CSV.

use super::{Instance, Problem, too_large};
use crate::input::{
    Decimals, Input, Line, ReadError, ReadErrorKind, Separator, Table, is_heading, is_number,
    is_remark, quoted,
};
use crate::labels::Names;

const NAME_HEADINGS: &str = "set sets name id subset";
const COST_HEADINGS: &str = "cost costs weight price";
const LIST_HEADINGS: &str = "elements members items covers";
const ELEMENT_HEADINGS: &str = "element member item";

#[derive(Default)]
struct Collector {
    sets: Names,
    elements: Names,
    costs: Vec<f64>,
    members: Vec<Vec<u32>>,
    /// The elements to cover, if the file lists them, and the line that does.
    universe: Option<(Vec<u32>, u64)>,
    decimals: Decimals,
}

impl Collector {
    /// A name that comes again adds to its set, so a row for each member works too.
    fn add<'a>(
        &mut self,
        line: Line,
        name: &str,
        cost: Option<&str>,
        elements: impl Iterator<Item = &'a str>,
    ) -> Result<(), ReadError> {
        let elements = elements
            .map(str::trim)
            .filter(|element| !element.is_empty())
            .map(|element| self.elements.index_of(element));
        if name == "*" || name.eq_ignore_ascii_case("universe") {
            self.universe.get_or_insert((Vec::new(), line.number)).0.extend(elements);
            return Ok(());
        }
        if name.is_empty() {
            return Err(line.error("the set has no name"));
        }
        let value = cost.map_or(Ok(1.0), |cost| {
            self.decimals.parse(line, "a cost", Some(cost.as_bytes())).map(|cost| cost.to_f64())
        })?;
        if value < 0.0 {
            return Err(line.error(format!("the cost {value} is negative")));
        }
        let set = self.sets.index_of(name) as usize;
        if set == self.costs.len() {
            self.costs.push(value.abs());
            self.members.push(Vec::new());
        } else if cost.is_some() && self.costs[set] != value {
            return Err(line.error(format!(
                "set {} had the cost {} before",
                quoted(name.as_bytes()),
                self.costs[set]
            )));
        }
        self.members[set].extend(elements);
        Ok(())
    }

    fn finish(mut self, input: &mut Input, separator: Separator) -> Result<Problem, ReadError> {
        self.decimals.check(separator)?;
        self.sets.warn_of_look_alikes(input);
        self.elements.warn_of_look_alikes(input);
        let mut elements = self.elements.len();
        if elements == 0 {
            return Err(input.error("there is no element to cover"));
        }
        if let Some((universe, line)) = &self.universe {
            let mut number_of = vec![None; elements as usize];
            self.members
                .iter()
                .flatten()
                .for_each(|&element| number_of[element as usize] = Some(u32::MAX));
            let mut wanted = 0;
            for &element in universe {
                let name = quoted(self.elements.name(element).as_bytes());
                let number = number_of[element as usize].as_mut().ok_or_else(|| {
                    ReadError::syntax(*line, format!("no set covers element {name}"))
                })?;
                if *number == u32::MAX {
                    (*number, wanted) = (wanted, wanted + 1);
                }
            }
            if wanted < elements {
                input.warn(
                    Some(*line),
                    format!(
                        "{} elements of the sets are not in the universe, and need no cover",
                        elements - wanted
                    ),
                );
            }
            for members in &mut self.members {
                *members = members
                    .iter()
                    .filter_map(|&element| {
                        number_of[element as usize].filter(|&number| number < wanted)
                    })
                    .collect();
            }
            elements = wanted;
        }

        let (decimals, whole_costs, is_cut) = to_whole_numbers(&self.costs);
        if is_cut {
            input.warn(None, format!("costs are rounded down to {decimals} decimals for the search, so no cover is proved optimal"));
        }
        let mut instance = Instance::new(elements);
        for (cost, members) in whole_costs.into_iter().zip(self.members) {
            instance.add_set(cost, members).map_err(too_large)?;
        }
        Ok(Problem {
            instance,
            labels: self.sets.into_labels(),
            decimals,
            uncut_costs: is_cut.then_some(self.costs),
        })
    }
}

/// The costs in the largest unit, a power of ten, that keeps them whole and their sum within the
/// limit: its decimals, the costs, and whether any digit was lost.
fn to_whole_numbers(costs: &[f64]) -> (i32, Vec<u64>, bool) {
    // The shortest digits that give each number back are the ones that were written.
    let written = costs.iter().map(|cost| {
        let text = format!("{cost:e}");
        let (mantissa, exponent) = text.split_once('e').expect("the form has an exponent");
        let digits = mantissa.replace('.', "");
        (
            digits.parse().expect("at most 17 digits"),
            exponent.parse::<i32>().expect("a small number") + 1 - digits.len() as i32,
        )
    });
    let written: Vec<(u64, i32)> = written.collect();
    let needed = written.iter().map(|&(_, exponent)| -exponent).fold(0, i32::max);
    let scaled = |decimals: i32| -> Vec<u64> {
        let one = |&(digits, exponent): &(u64, i32)| -> u64 {
            let factor = 10_u64.saturating_pow((exponent + decimals).unsigned_abs());
            if exponent + decimals >= 0 { digits.saturating_mul(factor) } else { digits / factor }
        };
        written.iter().map(one).collect()
    };
    let highest = costs.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    let mut decimals = needed.min(17 - highest.log10() as i32);
    while scaled(decimals).into_iter().fold(0, u64::saturating_add) > Instance::MAX_TOTAL_COST {
        decimals -= 1;
    }
    (
        decimals,
        scaled(decimals),
        written.iter().any(|&(digits, exponent)| digits > 0 && exponent + decimals < 0),
    )
}

/// Commas or semicolons separate the elements if there are any, so that names can have blanks.
fn listed<'a>(
    table: &'a mut [Table; 3],
    line: Line,
    list: &str,
) -> Result<impl Iterator<Item = &'a str>, ReadError> {
    let unquoted: String = list.split('"').step_by(2).collect();
    let table = &mut table[if unquoted.contains(';') {
        0
    } else if unquoted.contains(',') {
        1
    } else {
        2
    }];
    let list = list.trim();
    let bare = list.strip_prefix('{').and_then(|list| list.strip_suffix('}')).unwrap_or(list);
    table.split_text(line, bare)?;
    Ok(table.fields())
}

fn list_tables() -> [Table; 3] {
    [Separator::Byte(b';'), Separator::Byte(b','), Separator::Blanks].map(Table::new)
}

pub(super) fn read_lines(input: &mut Input) -> Result<Problem, ReadError> {
    let (mut collector, mut tables) = (Collector::default(), list_tables());
    while let Some(line) = input.next_line()? {
        if is_remark(line) {
            continue;
        }
        let text = line.text()?;
        let text = text.split_once(" # ").map_or(text, |(before_comment, _)| before_comment);
        let (head, list) = text
            .split_once(':')
            .ok_or_else(|| line.expected("`name: elements`", Some(line.bytes)))?;
        let with_cost = head.trim().strip_suffix(')').and_then(|head| head.rsplit_once('('));
        let (name, cost) = with_cost.map_or((head, None), |(name, cost)| (name, Some(cost.trim())));
        collector.add(
            line,
            name.trim().trim_matches('"'),
            cost,
            listed(&mut tables, line, list)?,
        )?;
    }
    collector.finish(input, Separator::Blanks)
}

/// What the columns of a CSV file hold.
struct Layout {
    /// Rows of title and heading.
    skipped_rows: usize,
    /// Data frames are saved with their row numbers first, under an empty heading.
    skipped_columns: usize,
    name: usize,
    cost: Option<usize>,
    /// Whether one cell lists all of a set's elements.
    is_listed: bool,
}

impl Layout {
    fn of(rows: &[Vec<String>], input: &mut Input) -> Result<Self, ReadError> {
        let ambiguous =
            |message: &str| -> ReadError { ReadError::new(ReadErrorKind::Syntax, None, message) };
        let titles = rows
            .iter()
            .take_while(|row| row.iter().filter(|cell| !cell.is_empty()).count() < 2)
            .count();
        let first = rows
            .get(titles)
            .ok_or_else(|| ambiguous("no row has both a set's name and an element"))?;
        let column = |words: &str| -> Option<usize> {
            first.iter().position(|heading| is_heading(heading, words))
        };
        let is_bare = |column: &usize| -> bool {
            !first[*column].ends_with(|character: char| character.is_ascii_digit())
        };
        let cost = column(COST_HEADINGS).filter(is_bare);
        let name = column(NAME_HEADINGS).filter(is_bare);
        if cost == Some(0) && name.is_none() {
            return Err(ambiguous("the first column is the cost, and none is headed `set`"));
        }
        let has_header = cost
            .or(name)
            .or(column(LIST_HEADINGS).or(column(ELEMENT_HEADINGS)).filter(is_bare))
            .is_some();
        let body = &rows[titles + usize::from(has_header)..];
        let is_flags = |row: &Vec<String>| -> bool {
            row.len() > 3
                && row[2..].iter().all(|cell| ["", "0", "1", "x", "X"].contains(&cell.as_str()))
        };
        if body.len() > 1 && body[1..].iter().all(is_flags) {
            return Err(ambiguous(
                "this looks like a matrix of 0s and 1s; list each set's elements by name instead",
            ));
        }

        let skipped_columns = usize::from(has_header && first[0].is_empty() && name.is_some());
        let mut layout = Self {
            skipped_rows: titles + usize::from(has_header),
            skipped_columns,
            name: name.unwrap_or(skipped_columns),
            cost,
            is_listed: false,
        };
        let has_number_second =
            |row: &Vec<String>| -> bool { row.get(1).is_some_and(|cell| is_number(cell)) };
        if has_header {
            layout.is_listed =
                column(LIST_HEADINGS).is_some() && body.iter().all(|row| row.len() <= first.len());
            let is_explained = |heading: &String| -> bool {
                [LIST_HEADINGS, ELEMENT_HEADINGS].iter().any(|words| is_heading(heading, words))
            };
            if cost.is_none()
                && first.len() > 2
                && !is_explained(&first[1])
                && body.iter().all(has_number_second)
            {
                return Err(ambiguous(
                    "the second column could be costs or elements; head it `cost` or `element`",
                ));
            }
        } else if body.iter().all(has_number_second) {
            if body.iter().all(|row| row.len() < 3)
                || body.iter().any(|row| row.iter().skip(2).any(|cell| is_number(cell)))
            {
                return Err(ambiguous(
                    "the second column could be costs or elements; add the header `set,cost,elements` or `set,elements`",
                ));
            }
            input.warn(
                None,
                "there is no header; the second column is all numbers, and is taken for the costs"
                    .to_owned(),
            );
            layout.cost = Some(1);
        } else if body.len() > 2 && body[1..].iter().all(has_number_second) {
            return Err(ambiguous(
                "the first row looks like a header, with unknown names; use `set,cost,elements` or `set,elements`",
            ));
        } else if first[1..].iter().all(|cell| !body[1..].iter().any(|row| row.contains(cell)))
            && body.len() > 1
        {
            input.warn(
                None,
                format!(
                    "the first row is taken for the set {}, and not for a header",
                    quoted(first[0].as_bytes())
                ),
            );
        }
        Ok(layout)
    }
}

pub(super) fn read_csv(input: &mut Input) -> Result<Problem, ReadError> {
    let mut table = Table::new(Separator::of(input)?);
    let Layout { mut skipped_rows, skipped_columns, name, cost, is_listed } =
        Layout::of(&table.preview(input)?, input)?;
    let (mut collector, mut tables) = (Collector::default(), list_tables());
    while let Some(line) = input.next_line()? {
        if !table.split(line)? {
            continue;
        }
        if let Some(fewer) = skipped_rows.checked_sub(1) {
            skipped_rows = fewer;
            continue;
        }
        let cells = table
            .fields()
            .enumerate()
            .skip(skipped_columns)
            .filter(|&(column, _)| column != name && Some(column) != cost)
            .map(|(_, cell)| cell);
        let (name, cost) = (table.field(name), cost.map(|column| table.field(column)));
        if is_listed {
            collector.add(
                line,
                name,
                cost,
                listed(&mut tables, line, &cells.collect::<Vec<_>>().join(";"))?,
            )?;
        } else {
            collector.add(line, name, cost, cells)?;
        }
    }
    collector.finish(input, table.separator)
}
