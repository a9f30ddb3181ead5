//! Which columns of a list of edges hold the ends, and which the weight.

use std::collections::HashSet;

use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Message, Setting, message};
use crate::input::options::Role;
use crate::input::table::headings::{self, is_heading};
use crate::input::table::sample::{Sample, cell};

/// How many further columns are searched for vertices, each at the cost of a pass over the sample.
const MOST_RIVALS: usize = 100;

fn name_the_ends() -> Message {
    message!("Name the ends of the edges, with ", Setting::columns_for([Role::From, Role::To]), ".")
}

pub(crate) struct Edges {
    pub ends: [usize; 2],
    pub weight: Option<usize>,
    pub width: usize,
    /// Whether the columns were told apart by name, so that a row may leave out its last ones.
    pub is_named: bool,
}

impl Edges {
    pub fn of(sample: &mut Sample, needs_weights: bool) -> Result<Self, ReadError> {
        sample.check_second_row(|row| {
            let column = |words: &str| {
                row.iter()
                    .position(|cell| is_heading(cell, words) && !cell.contains(char::is_numeric))
            };
            // Vertices are often called `start` and `end`, but then they stand in other rows too.
            let is_vertex = |cell: &String| {
                sample.rows.iter().flatten().filter(|other| *other == cell).count() > 1
            };
            let ends = [(Role::From, headings::SOURCE), (Role::To, headings::TARGET)].into_iter();
            ends.filter_map(|(role, words)| {
                Some((role, column(words).filter(|&at| !is_vertex(&row[at]))?))
            })
            .filter(|_| sample.rows.len() > 2)
            .collect()
        })?;
        sample.has_header = sample.stated_header().unwrap_or_else(|| has_header(sample));
        sample.check_stated(&[Role::From, Role::To, Role::Weight], "edges")?;
        let named = named_ends(sample.first()).filter(|_| sample.has_header);
        let stated = [Role::From, Role::To].map(|role| sample.stated(role).next());
        let known = match [0, 1].map(|end| stated[end].or(named.map(|named| named[end]))) {
            [Some(from), Some(to)] if from != to => Some([from, to]),
            [None, None] => None,
            _ => return Err(sample.doubt("only one end of the edges is known", name_the_ends())),
        };
        let ends = known.map_or_else(|| unnamed_ends(sample, needs_weights), Ok)?;
        let weight = if needs_weights { weight(sample, ends, known.is_some())? } else { None };
        sample.note_role(Role::From, ends[0]);
        sample.note_role(Role::To, ends[1]);
        weight.into_iter().for_each(|column| sample.note_role(Role::Weight, column));
        let is_named = known.is_some() || (sample.has_header && sample.heading(0).is_empty());
        Ok(Self { ends, weight, width: sample.first().len(), is_named })
    }
}

/// The columns that headings mark as an edge's two ends.
pub(crate) fn named_ends(row: &[String]) -> Option<[usize; 2]> {
    let columns =
        |words: &'static str| (0..row.len()).filter(move |&column| is_heading(&row[column], words));
    let directed = || -> Option<[usize; 2]> {
        Some([columns(headings::SOURCE).next()?, columns(headings::TARGET).next()?])
    };
    directed().or_else(|| columns(headings::END).collect::<Vec<_>>().try_into().ok())
}

/// Warns where the other reading is plausible too.
fn has_header(sample: &mut Sample) -> bool {
    let (first, body) = (sample.first(), sample.after_first());
    // A data frame whose columns have no names numbers them from 0.
    let numbered = first.strip_prefix(&[String::new()]).unwrap_or(first);
    let is_numbering = numbered.iter().enumerate().all(|(at, name)| *name == at.to_string());
    if numbered.len() > 1 && is_numbering && !body.is_empty() {
        if numbered.len() < first.len() || !body.iter().any(|row| is_number(cell(row, 0))) {
            return true;
        }
        let has_zero = body.iter().any(|row| row.iter().take(2).any(|end| end == "0"));
        if first.len() > 2 || !has_zero {
            let doubt = "the first row is taken for an edge, though it could number the columns";
            sample.warn(message!(
                "{doubt}; ",
                Setting::Header(true),
                " or ",
                Setting::Header(false),
                " settles it"
            ));
        }
        return false;
    }
    if first.len() < 2 || first.iter().any(|cell| is_number(cell)) {
        return false;
    }
    let recurs = first[..2].iter().any(|cell| {
        !cell.is_empty() && body.iter().any(|row| row.iter().take(2).any(|other| other == cell))
    });
    let heads_numbers = |column: usize| -> bool {
        !body.is_empty() && body.iter().all(|row| is_number(cell(row, column)))
    };
    // Vertices are often called `u`, `v` or `node1` themselves.
    let is_like_body = body.iter().flatten().any(|cell| is_heading(cell, headings::END));
    let is_named = named_ends(first)
        .is_some_and(|[a, _]| !(is_like_body && is_heading(&first[a], headings::END)));
    let is_header =
        is_named || (2..first.len()).any(heads_numbers) || (heads_numbers(0) && heads_numbers(1));
    let start = format!("the first row, from {}, is taken for", quoted(first[0].as_bytes()));
    if is_header && recurs {
        sample.warn(message!(
            "{start} a header, though a vertex has such a name; ",
            Setting::Header(false),
            " says otherwise"
        ));
    } else if !is_header && !recurs {
        sample.warn(message!("{start} an edge; ", Setting::Header(true), " says otherwise"));
    }
    is_header
}

fn unnamed_ends(sample: &mut Sample, needs_weights: bool) -> Result<[usize; 2], ReadError> {
    let mut free = sample.unstated();
    // Data frames are saved with their row numbers first, under an empty heading.
    let is_index =
        |&column: &usize| column == 0 && sample.has_header && sample.heading(0).is_empty();
    let is_weight = |&column: &usize| -> bool { sample.is_headed(column, headings::WEIGHT) };
    let is_numbering = |&column: &usize| -> bool {
        sample.is_headed(column, headings::NUMBERING) && !sample.has_repeats(column)
    };
    let is_weighted = free.iter().any(is_weight);
    for is_other in [&is_index as &dyn Fn(&usize) -> bool, &is_weight] {
        if free.iter().filter(|column| !is_other(column)).count() >= 2 {
            free.retain(|column| !is_other(column));
        }
    }
    if let [first, a, b, ..] = free[..]
        && is_numbering(&first)
    {
        let stem = |column: usize| sample.heading(column).trim_end_matches(char::is_numeric);
        let are_a_pair = stem(a) == stem(b)
            || [a, b].iter().all(|&end| stem(end).len() == 1 && !is_weight(&end));
        if is_weighted || are_a_pair || (sample.share(a, b) && !sample.has_numbers(b)) {
            free.remove(0);
        } else if sample.share(a, b) && !sample.share(first, a) {
            return Err(sample
                .doubt("the first column could be an end, or number the rows", name_the_ends()));
        } else if sample.share(a, b) {
            sample.warn(message!(
                "the first column is taken for an end, though it could number the rows; ",
                Setting::columns_for([]),
                " settles it"
            ));
        }
    }
    let [a, b, ref others @ ..] = free[..] else { return Ok([0, 1]) };
    let is_like_ends = |other: &&usize| sample.share(a, **other) || sample.share(b, **other);
    let rivals: Vec<&usize> = others.iter().take(MOST_RIVALS).filter(is_like_ends).collect();
    if rivals.iter().any(|&&other| !sample.has_numbers(other)) {
        let way_out =
            message!(name_the_ends(), " An adjacency list must be rewritten as one edge a row.");
        return Err(sample.doubt("more than two columns could hold vertices", way_out));
    }
    if others.len() > 1 && !sample.share(a, b) && !sample.has_header {
        return Err(sample.doubt("nothing shows which columns hold the vertices", name_the_ends()));
    }
    check_names(sample, [a, b], needs_weights)?;
    if others.len() > 1 && (!sample.share(a, b) || !rivals.is_empty()) {
        let [a, b] = [a, b].map(|end| quoted(sample.title(end).as_bytes()));
        sample.warn(message!(
            "the columns {a} and {b} are taken for the ends; ",
            Setting::columns_for([]),
            " settles it"
        ));
    }
    Ok([a, b])
}

/// Looks for signs that the cells taken for names are something else.
fn check_names(
    sample: &mut Sample,
    [a, b]: [usize; 2],
    needs_weights: bool,
) -> Result<(), ReadError> {
    let is_torn = |name: &str| name.starts_with(['(', '[', '{']) && !name.contains([')', ']', '}']);
    if sample.cells(a).any(is_torn) {
        let way_out = "Remove the brackets around edges. If they are part of names, put those in \
            quotes, or write the file with a delimiter that no name has.";
        return Err(
            sample.doubt("the rows look like tuples, cut apart inside their brackets", way_out)
        );
    }
    let is_arrow = |name: &str| !name.contains(char::is_alphanumeric);
    if sample.cells(b).all(is_arrow) && sample.cells(b + 1).next().is_some() {
        return Err(sample.doubt("the second column holds signs, and no names", name_the_ends()));
    }
    let starts: HashSet<&str> = sample.cells(a).collect();
    let is_list = |cell: &str| {
        cell.contains([',', ';'])
            && !is_number(cell)
            && !starts.contains(cell)
            && cell.split([',', ';']).any(|part| starts.contains(part.trim()))
    };
    if sample.cells(b).any(is_list) && !sample.has_repeats(a) {
        let way_out = message!("Write one edge a row. If they are single names: ", name_the_ends());
        return Err(sample.doubt("the cells look like lists of neighbours", way_out));
    }
    if a == 1
        && sample.heading(0).is_empty()
        && sample.has_header
        && !sample.has_numbers(0)
        && sample.cells(0).next().is_some()
        && sample.cells(a).all(is_number)
    {
        let way_out =
            message!("A matrix needs the same names above and beside it. ", name_the_ends());
        return Err(sample.doubt("this looks like a matrix, but not a whole graph's", way_out));
    }
    let is_fraction = |name: &str| -> bool {
        name.replace(',', ".")
            .parse()
            .is_ok_and(|value: f64| value.is_finite() && value.fract() != 0.0)
    };
    let are_numbers = sample.cells(b).all(is_number);
    let has_fractions = are_numbers && sample.cells(b).any(is_fraction);
    let for_points = message!(Setting::columns_for([Role::X, Role::Y]));
    if has_fractions && !sample.share(a, b) && !sample.has_repeats(a) && sample.body().len() > 1 {
        let way_out = message!("For points, use ", for_points.clone(), ". ", name_the_ends());
        return Err(sample.doubt("these look more like coordinates than vertices", way_out));
    }
    let strays = sample
        .cells(b)
        .filter(|end| end.parse().is_ok_and(|end: usize| end > sample.body().len() + 1))
        .count();
    let is_mostly_apart = !sample.share(a, b) || 2 * strays >= sample.body().len();
    if needs_weights
        && are_numbers
        && sample.body().len() > 2
        && !sample.has_repeats(a)
        && is_mostly_apart
    {
        let doubt = "the rows are taken for edges, though they could be points";
        sample.warn(message!(
            "{doubt}; ",
            for_points.clone(),
            " or ",
            Setting::columns_at([(Role::From, 1), (Role::To, 2)]),
            " settles it"
        ));
    }
    Ok(())
}

fn weight(
    sample: &mut Sample,
    ends: [usize; 2],
    are_ends_known: bool,
) -> Result<Option<usize>, ReadError> {
    if let Some(stated) = sample.stated(Role::Weight).next() {
        return Ok(Some(stated));
    }
    let others = || sample.unstated().into_iter().filter(|column| !ends.contains(column));
    let headed: Vec<usize> =
        others().filter(|&column| sample.is_headed(column, headings::WEIGHT)).collect();
    let could_weigh = |&column: &usize| -> bool {
        if !sample.has_header {
            // `4 km` must be refused, and not passed over.
            return sample.cells(column).any(|cell| cell.contains(|c: char| c.is_ascii_digit()));
        }
        let is_index = column == 0 && sample.heading(0).is_empty();
        !is_index && !sample.is_headed(column, headings::NUMBERING) && sample.has_numbers(column)
    };
    let is_headed = !headed.is_empty();
    let candidates = if is_headed { headed } else { others().filter(could_weigh).collect() };
    let is_sure = match candidates[..] {
        [] => return Ok(None),
        [_] => is_headed || !are_ends_known || !sample.has_header,
        _ if is_headed => false,
        _ if sample.is_lenient && sample.has_header => return Ok(None),
        _ => {
            let choice = |column: usize| {
                Setting::Columns(vec![(Role::Weight, Some(sample.pointer(column)))])
            };
            let first = message!("Choose one, with ", choice(candidates[0]));
            let others = candidates[1..].iter().take(4);
            let way_out =
                others.fold(first, |all, &column| all.and(" or ").and(choice(column))).and(".");
            return Err(sample.doubt("more than one column could be the weight", way_out));
        }
    };
    if !is_sure {
        let title = quoted(sample.title(candidates[0]).as_bytes());
        let other = candidates.get(1).map(|&column| sample.pointer(column));
        sample.warn(message!(
            "the column {title} is taken for the weights; ",
            Setting::Columns(vec![(Role::Weight, other)]),
            " settles it"
        ));
    }
    Ok(Some(candidates[0]))
}
