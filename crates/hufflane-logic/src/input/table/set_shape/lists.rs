//! Which cells of a row name elements, and whether one cell lists several.

use std::collections::HashSet;

use super::members::{Members, are_numbers, name_the_roles};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Setting, message};
use crate::input::options::Role;
use crate::input::table::headings::{self, is_heading};
use crate::input::table::marks;
use crate::input::table::sample::{Row, Sample, cell};

const COSTS_OR_ELEMENTS: &str = "the second column could be costs or elements";

/// `free` are the columns with no role so far. With no header, one of them may become the cost.
pub(super) fn of(
    sample: &mut Sample,
    name: usize,
    cost: &mut Option<usize>,
    mut free: Vec<usize>,
) -> Result<Members, ReadError> {
    let width = sample.first().len();
    let is_ragged = sample.body().iter().any(|row| row.len() > width);
    let stated: Vec<usize> = sample.stated(Role::Elements).collect();
    let is_for_elements = |&column: &usize| -> bool {
        sample.is_headed(column, headings::LIST) || sample.is_headed(column, headings::ELEMENT)
    };
    let mut columns = if stated.is_empty() {
        free.iter().copied().filter(is_for_elements).collect()
    } else {
        stated.clone()
    };
    if let Some(&first) = columns.first() {
        // An empty heading after the elements' is more of them.
        let is_last = stated.is_empty() || (sample.has_header && first + 1 == width);
        let is_more =
            |&column: &usize| is_last && column > first && sample.heading(column).is_empty();
        free.retain(|column| !columns.contains(column));
        columns.extend(free.iter().copied().filter(is_more));
        let has_rest =
            is_last || (!sample.has_header && sample.rows.iter().any(|row| row.len() != width));
        if stated.is_empty() {
            sample.warn_of_unused(&free);
        } else if has_rest && !sample.has_header {
            columns.extend(free.iter().filter(|&&column| column > first && stated.len() == 1));
        }
        let is_listed = |&column: &usize| is_listed(sample, name, column, !stated.is_empty());
        return Ok(match columns[..] {
            [_] if !is_ragged && columns.iter().all(is_listed) => Members::Listed(columns),
            _ if sample.options.list_separator.is_some() && !is_ragged => Members::Listed(columns),
            _ => Members::Cells { columns, rest: if has_rest { width } else { usize::MAX } },
        });
    }

    if cost.is_none() && !sample.has_header && name == 0 && are_numbers(sample.body(), 1) {
        let rows = sample.body();
        if rows.iter().all(|row| row.len() < 3)
            || rows.iter().any(|row| row.iter().skip(2).any(|cell| is_number(cell)))
        {
            return Err(sample.doubt(
                COSTS_OR_ELEMENTS,
                message!(
                    "Say which, with ",
                    Setting::columns_at([(Role::Cost, 2)]),
                    " or ",
                    Setting::columns_at([(Role::Elements, 2)]),
                    "."
                ),
            ));
        }
        let doubt =
            "there is no header; the second column is all numbers, and is taken for the costs";
        sample.warn(message!(
            "{doubt}; ",
            Setting::columns_at([(Role::Cost, 2)]),
            " or ",
            Setting::columns_at([(Role::Elements, 2)]),
            " settles it"
        ));
        *cost = Some(1);
        free.retain(|&column| column != 1);
    }
    let (levels, others): (Vec<usize>, _) =
        free.iter().partition(|&&column| sample.is_headed(column, headings::LEVEL));
    if !levels.is_empty() && !others.is_empty() {
        sample.warn_of_unused(&levels);
        free = others;
    }
    if let [only] = free[..]
        && !is_ragged
        && has_long_names(sample, name, only)
    {
        let title = quoted(sample.title(only).as_bytes());
        sample.warn(message!(
            "each cell of the column {title} is taken for one name; ",
            Setting::ListSeparator(Some(b' ')),
            " cuts it at its blanks"
        ));
    } else if let [only] = free[..]
        && !is_ragged
        && is_listed(sample, name, only, false)
    {
        if sample.options.list_separator.is_none() && !has_list_marks(sample, only) {
            let doubt = format!(
                "the column {} is cut at its blanks",
                quoted(sample.title(only).as_bytes())
            );
            sample.warn(message!("{doubt}; ", Setting::ListSeparator(None), " settles it"));
        } else if sample.options.list_separator.is_none() && !sample.has_header {
            sample.warn(message!(
                "the second cell of a row is taken for a list; ",
                Setting::ListSeparator(None),
                " settles it"
            ));
        }
        return Ok(Members::Listed(free));
    }
    if sample.has_header && free.len() > 1 {
        check_all_are_elements(sample, cost.is_some(), &free)?;
    }
    if sample.options.list_separator.is_some() && !is_ragged {
        return Ok(Members::Listed(free));
    }
    Ok(Members::Cells { columns: free, rest: width })
}

fn has_list_marks(sample: &Sample, column: usize) -> bool {
    sample.cells(column).any(|cell| cell.contains([',', ';', '|', '\n']))
}

/// Whether cells such as `New York` are single names. In lists of words, one that starts a list is
/// likely to end another.
fn has_long_names(sample: &Sample, name: usize, column: usize) -> bool {
    const MOST_WORDS: usize = 3;
    let cells =
        Vec::from_iter(sample.cells(column).map(|cell| Vec::from_iter(cell.split_whitespace())));
    let last_words: HashSet<&&str> = cells.iter().filter_map(|words| words.last()).collect();
    let is_word =
        |word: &&str| word.chars().filter(|character| character.is_alphabetic()).count() > 1;
    let is_name = |words: &Vec<&str>| {
        let is_proper = [words[0], words[words.len() - 1]]
            .iter()
            .all(|word| word.starts_with(char::is_uppercase));
        words.len() <= MOST_WORDS
            && words.iter().all(is_word)
            && !last_words.contains(&words[0])
            && (is_proper || sample.has_header)
    };
    let heading = sample.heading(column).to_lowercase();
    let is_plural =
        (heading.ends_with('s') && !heading.ends_with("ss")) || heading.ends_with("list");
    let mut long = cells.iter().filter(|words| words.len() > 1).peekable();
    sample.options.list_separator.is_none()
        && !is_plural
        && !has_list_marks(sample, column)
        && !sample.has_repeats(name)
        && long.peek().is_some()
        && long.all(is_name)
}

/// Where names come again, a row stands for one member, whose name can hold anything.
fn is_listed(sample: &Sample, name: usize, column: usize, is_stated: bool) -> bool {
    if sample.options.list_separator.is_some() || sample.is_headed(column, headings::LIST) {
        return true;
    }
    let has_marks =
        has_list_marks(sample, column) && (sample.has_header || !sample.has_repeats(name));
    let has_blanks =
        sample.cells(column).any(|cell| cell.contains(' ')) && !sample.has_repeats(name);
    (has_marks || has_blanks) && (is_stated || !sample.is_headed(column, headings::ELEMENT))
}

/// For several columns whose headings say nothing that we know.
fn check_all_are_elements(
    sample: &mut Sample,
    has_cost: bool,
    columns: &[usize],
) -> Result<(), ReadError> {
    if has_levels(sample, columns) {
        let way_out = message!(
            "Write 1 where the level is enough, and 0 where it is not. Or, for lists: ",
            name_the_roles()
        );
        return Err(
            sample.doubt("this looks like a matrix of levels, and not of yes and no", way_out)
        );
    }
    if !has_cost && are_numbers(sample.body(), columns[0]) {
        return Err(sample.doubt(COSTS_OR_ELEMENTS, name_the_roles()));
    }
    // `skill 1` and `skill 2` are of one kind.
    let stem =
        |&column: &usize| sample.heading(column).trim_end_matches(|c: char| !c.is_alphabetic());
    let stems: HashSet<&str> = columns.iter().map(stem).filter(|stem| !stem.is_empty()).collect();
    if stems.len() < 2 {
        return Ok(());
    }
    if HashSet::<&str>::from_iter(columns.iter().flat_map(|&column| sample.cells(column))).len()
        <= 2
    {
        let way_out = message!("Use 1 and 0, or x and blanks. Or, for lists: ", name_the_roles());
        return Err(
            sample.doubt("this looks like a matrix, but which mark means yes is unclear", way_out)
        );
    }
    let is_numeric =
        |&column: &usize| sample.cells(column).all(is_number) && sample.has_numbers(column);
    let is_mixed = columns.iter().any(is_numeric) && !columns.iter().all(is_numeric);
    if is_mixed || columns.iter().any(|&column| has_list_marks(sample, column)) {
        return Err(sample.doubt("more than one column could hold the elements", name_the_roles()));
    }
    let first = quoted(sample.title(columns[0]).as_bytes());
    sample.warn(message!(
        "all columns from {first} on are taken for elements; ",
        Setting::columns_for([Role::Elements]),
        " settles it"
    ));
    Ok(())
}

/// Lists of numbered elements have no gaps, and each number only once.
fn has_levels(sample: &Sample, columns: &[usize]) -> bool {
    const LEVELS: &str = "none low medium high beginner novice basic intermediate advanced proficient \
                          expert fluent native junior senior l m h";
    let is_no_list = |row: &Row| {
        let mut seen = HashSet::new();
        let mut cells =
            columns.iter().filter(|&&column| column < row.len()).map(|&column| cell(row, column));
        cells.any(|cell| cell.is_empty() || cell == "0" || !seen.insert(cell))
    };
    let stem =
        |column: usize| sample.heading(column).trim_end_matches(|c: char| !c.is_alphabetic());
    let are_all =
        |is: &dyn Fn(&str) -> bool| columns.iter().all(|&column| sample.cells(column).all(is));
    columns.iter().all(|&column| !stem(column).is_empty())
        && stem(columns[0]) != stem(columns[1])
        && (are_all(&|cell| is_heading(cell, LEVELS))
            || (are_all(&|cell| is_number(cell) || marks::is_known(cell))
                && sample.body().iter().any(is_no_list)))
}
