//! Whether a table of distances has pairs, a matrix or points, and which of its names are sites.

use std::collections::HashSet;

use super::graph_shape::{Matrix, Points, is_nothing, named_ends};
use super::headings::{self, is_heading, mentions};
use super::sample::{Sample, cell};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Message, Setting, message};
use crate::input::options::Role;

fn name_the_roles() -> Message {
    message!(
        "Name the site, the place and their distance, with ",
        Setting::columns_for([Role::Set, Role::Elements, Role::Weight]),
        ", or use ",
        Setting::Format("matrix"),
        "."
    )
}

pub(crate) enum Shape {
    Pairs(Pairs),
    /// Each place is a site too.
    Square(Matrix),
    Oblong(Oblong),
    Points {
        layout: Points,
        cost: Option<usize>,
    },
}

/// A row for each site, and a column for each place; or the other way round.
pub(crate) struct Oblong {
    /// The columns of distances, with their names.
    pub columns: Vec<(usize, String)>,
    pub has_sites_above: bool,
    pub has_row_names: bool,
    pub cost: Option<usize>,
    pub width: usize,
}

pub(crate) struct Pairs {
    /// The site's column, and the place's.
    pub ends: [usize; 2],
    pub distance: usize,
    pub cost: Option<usize>,
    pub width: usize,
    /// Whether the user or the headings say that the first of a pair is a site, and the second is not.
    pub is_one_way: bool,
}

/// The column that the user gave one of `roles`, or else the first free one under one of `words`.
fn column(sample: &Sample, roles: &[Role], words: &str) -> Option<usize> {
    let stated = roles.iter().find_map(|&role| sample.stated(role).next());
    stated.or(sample.unstated().into_iter().find(|&column| sample.is_headed(column, words)))
}

fn cost_column(sample: &Sample) -> Option<usize> {
    let is_cost =
        |&column: &usize| column > 0 && mentions(sample.heading(column), headings::SITE_COST);
    sample.stated(Role::Cost).next().or(sample.unstated().into_iter().find(is_cost))
}

fn are_distances(cells: &[String]) -> bool {
    cells.iter().all(|cell| is_number(cell) || Matrix::is_gap(cell))
}

fn skip_titles(sample: &mut Sample) {
    sample.skip_titles(sample.rows.iter().take_while(|row| row.len() == 1).count());
}

impl Shape {
    /// `is_matrix` says that the user named that format.
    pub fn of(sample: &mut Sample, is_matrix: bool) -> Result<Self, ReadError> {
        skip_titles(sample);
        if sample.rows.is_empty() {
            return Err(sample.doubt(
                "no row has a distance",
                message!("If the cells are cut wrongly, use ", Setting::Delimiter(None), "."),
            ));
        }
        if !is_matrix && Pairs::are_headed(sample) {
            return Pairs::of(sample).map(Self::Pairs);
        }
        if let Some(matrix) = Self::square(sample, is_matrix) {
            return Ok(Self::Square(matrix));
        }
        if !is_matrix && Points::are_likely(sample)? {
            return Self::points(sample);
        }
        if is_matrix || Oblong::is_likely(sample) {
            return Oblong::of(sample).map(Self::Oblong);
        }
        Pairs::of(sample).map(Self::Pairs)
    }

    /// A matrix whose rows and columns are the same places. Depots and customers may just be numbered
    /// alike, which the diagonal shows.
    fn square(sample: &mut Sample, is_matrix: bool) -> Option<Matrix> {
        let first = sample.first();
        let has_costs = first.iter().skip(1).any(|cell| mentions(cell, headings::SITE_COST));
        if has_costs || is_heading(&first[0], headings::PLACE) || !sample.options.columns.is_empty()
        {
            return None;
        }
        let mut trial = sample.clone();
        let matrix = Matrix::of(&mut trial, is_matrix).ok()??;
        let own = |(at, row): (usize, &Vec<String>)| {
            let named =
                matrix.names.as_ref().filter(|_| matrix.has_row_names && matrix.others.is_empty());
            let column = named.and_then(|names| names.iter().position(|name| *name == row[0]));
            cell(row, column.unwrap_or(at) + usize::from(matrix.has_row_names)).to_owned()
        };
        let diagonal = Vec::from_iter(trial.body().iter().enumerate().map(own));
        let has_words = matrix.names.iter().flatten().any(|name| !is_number(name));
        let is_filler = has_words && diagonal.iter().all(|cell| *cell == diagonal[0]);
        let is_square =
            is_filler || !matrix.others.is_empty() || diagonal.iter().all(|cell| is_nothing(cell));
        is_square.then(|| *sample = trial).map(|()| matrix)
    }

    /// The layout and the column of costs, for a table of only sites or only places.
    pub fn only_points(
        sample: &mut Sample,
        are_sites: bool,
    ) -> Result<(Points, Option<usize>), ReadError> {
        skip_titles(sample);
        let mut layout = Points::layout(sample, if are_sites { &[Role::Cost] } else { &[] })?;
        let cost = cost_column(sample).filter(|_| are_sites);
        layout.others.retain(|&other| {
            Some(other) != cost && !sample.is_headed(other, headings::ELEMENT_WEIGHT)
        });
        sample.warn_of_unused(&layout.others);
        layout.note_roles(sample);
        cost.into_iter().for_each(|column| sample.note_role(Role::Cost, column));
        Ok((layout, cost))
    }

    fn points(sample: &mut Sample) -> Result<Self, ReadError> {
        let (layout, cost) = Self::only_points(sample, true)?;
        let could_say_which = |&column: &usize| {
            let heading = sample.heading(column);
            sample.has_repeats(column)
                && (mentions(heading, "type kind role") || mentions(heading, headings::SITE))
        };
        if let Some(column) = sample
            .unstated()
            .into_iter()
            .filter(|&column| Some(column) != cost)
            .find(could_say_which)
        {
            let title = quoted(sample.title(column).as_bytes());
            sample.warn(message!("the column {title} is not used, and every point is both a site and a place; to tell them apart, give the places a file of their own, with ", Setting::Places));
        }
        Ok(Self::Points { layout, cost })
    }
}

impl Oblong {
    /// Three columns are those of pairs, unless their headings are plainly a matrix's.
    fn is_likely(sample: &Sample) -> bool {
        let (first, body) = (sample.first(), sample.after_first());
        let stated = sample.options.columns.iter().filter(|stated| stated.0 != Role::Cost).count();
        if stated > 1 || body.is_empty() || !body.iter().all(|row| are_distances(&row[1..])) {
            return false;
        }
        let mut seen = HashSet::new();
        let has_repeats = body.iter().any(|row| !seen.insert(&row[0]));
        let is_titled = first[0].is_empty()
            || [headings::SITE, headings::PLACE, headings::SETTLEMENT]
                .iter()
                .any(|words| is_heading(&first[0], words));
        match first.len() {
            ..=3 => !has_repeats && (is_titled || !are_distances(&first[2..])),
            4 => !has_repeats,
            _ => true,
        }
    }

    fn of(sample: &mut Sample) -> Result<Self, ReadError> {
        let has_row_names =
            sample.rows.iter().any(|row| !are_distances(&row[..1])) || sample.first()[0].is_empty();
        let is_titled = has_row_names || !are_distances(sample.first());
        sample.has_header = sample.stated_header().unwrap_or(is_titled);
        sample.check_stated(&[Role::Set, Role::Elements, Role::Cost], "a matrix of distances")?;
        let is_stated = sample.is_stated(&[Role::Set, Role::Elements]);
        let is_transposed = sample.options.is_transposed;
        let has_sites_above = match is_stated {
            true => sample.is_stated(&[Role::Elements]) != is_transposed,
            false => {
                is_transposed
                    || sample.is_headed(0, headings::PLACE)
                    || sample.is_headed(0, headings::SETTLEMENT)
            }
        };
        let (width, cost) = (sample.first().len(), cost_column(sample));
        let is_figure =
            |&column: &usize| Some(column) == cost || sample.is_headed(column, headings::FIGURE);
        let (mut unused, columns): (Vec<usize>, Vec<usize>) =
            (usize::from(has_row_names)..width).partition(is_figure);
        let cost = cost.filter(|_| !has_sites_above);
        unused.retain(|&column| Some(column) != cost);
        sample.warn_of_unused(&unused);
        let is_sure = is_stated
            || is_transposed
            || sample.is_headed(0, headings::PLACE)
            || sample.is_headed(0, headings::SITE);
        if !is_sure && has_sites_above {
            sample.warn(message!(
                "the columns are taken for the sites; ",
                Setting::columns_at([(Role::Set, 1)]),
                " says that the rows are"
            ));
        } else if !is_sure && cost.is_none() {
            sample.warn(message!(
                "the rows are taken for the sites; ",
                Setting::Transpose,
                " or ",
                Setting::columns_at([(Role::Elements, 1)]),
                " says that the columns are"
            ));
        }
        sample.note(if has_sites_above {
            "a row for each place, and a column for each site"
        } else {
            "a row for each site, and a column for each place"
        });
        cost.into_iter().for_each(|column| sample.note_role(Role::Cost, column));
        let name = |column: usize| match sample.heading(column) {
            "" => (column + usize::from(!has_row_names)).to_string(),
            heading => heading.to_owned(),
        };
        let columns = columns.into_iter().map(|column| (column, name(column))).collect();
        Ok(Self { columns, has_sites_above, has_row_names, cost, width })
    }
}

impl Pairs {
    fn are_headed(sample: &Sample) -> bool {
        let has = |words: &str| sample.first().iter().skip(1).any(|cell| is_heading(cell, words));
        let has_word = sample.first().iter().skip(2).any(|cell| mentions(cell, headings::DISTANCE));
        (has_word && sample.first().len() < 6)
            || has(headings::DISTANCE)
            || named_ends(sample.first()).is_some()
    }

    fn of(sample: &mut Sample) -> Result<Self, ReadError> {
        let first = sample.first();
        sample.has_header =
            sample.stated_header().unwrap_or(!first.iter().any(|cell| is_number(cell)));
        let roles = [Role::Set, Role::Elements, Role::From, Role::To, Role::Weight, Role::Cost];
        sample.check_stated(&roles, "distances")?;
        let (site, place) = (
            column(sample, &[Role::Set], headings::SITE),
            column(sample, &[Role::Elements], headings::PLACE),
        );
        let named = named_ends(sample.first()).filter(|_| sample.has_header);
        let end = |own: Option<usize>, role: Role, end: usize| {
            sample.stated(role).next().or(own).or(named.map(|ends| ends[end]))
        };
        let settlements = Vec::from_iter(
            sample
                .unstated()
                .into_iter()
                .filter(|&column| sample.is_headed(column, headings::SETTLEMENT)),
        );
        let only_settlement = if let [only] = settlements[..] { Some(only) } else { None };
        let known = [end(site, Role::From, 0), end(place, Role::To, 1)];
        let is_stated = sample.is_stated(&[Role::Set, Role::Elements, Role::From, Role::To]);
        let is_sure = is_stated || site.is_some() || place.is_some();
        let known = [known[0], known[1].or(only_settlement)];
        let (mut distance, mut cost) =
            (column(sample, &[Role::Weight], headings::DISTANCE), cost_column(sample));
        let is_index =
            |column: usize| sample.has_header && column == 0 && cell(&sample.rows[0], 0).is_empty();
        let is_free = |column: &usize| {
            !is_index(*column) && ![known[0], known[1], distance, cost].contains(&Some(*column))
        };
        let mut free = sample.unstated().into_iter().filter(is_free);
        let ends = known.map(|known| known.or_else(|| free.next()));
        let rest = Vec::from_iter(free.filter(|&column| sample.has_numbers(column)));
        let rivals = Vec::from_iter(
            rest.iter()
                .copied()
                .filter(|&column| !sample.is_headed(column, "population pop people demand")),
        );
        match (distance, &rivals[..]) {
            (None, []) if !sample.is_stated(&[Role::Cost]) => distance = cost.take(),
            (None, &[only]) => distance = Some(only),
            (Some(_), _) if sample.is_stated(&[Role::Weight]) => {}
            (Some(_), _)
                if !rivals.iter().any(|&column| sample.is_headed(column, headings::DISTANCE)) =>
            {
                sample.warn_of_unused(&rivals)
            }
            _ => {
                return Err(
                    sample.doubt("more than one column could be the distance", name_the_roles())
                );
            }
        }
        let ([Some(first), Some(second)], Some(distance)) = (ends, distance) else {
            return Err(sample.doubt(
                "the columns are not those of a site, a place and a distance",
                name_the_roles(),
            ));
        };
        // Headings that put the sites second have turned the table already.
        let is_turned = sample.options.is_transposed && (is_stated || first < second);
        let [first, second] = if is_turned { [second, first] } else { [first, second] };
        if is_turned && sample.is_stated(&[Role::Set, Role::Elements]) {
            let title = quoted(sample.title(first).as_bytes());
            sample.warn(message!(
                Setting::Transpose,
                " turns the roles that you gave round, so the column {title} has the sites"
            ));
        }
        if !is_sure && !sample.options.is_transposed && !sample.share(first, second) {
            let title = quoted(sample.title(first).as_bytes());
            let turned = Setting::Columns(vec![
                (Role::Set, Some(sample.pointer(second))),
                (Role::Elements, Some(sample.pointer(first))),
            ]);
            let way_out = if first < second {
                message!(Setting::Transpose, " or ", turned)
            } else {
                turned.into()
            };
            sample.warn(message!(
                "the column {title} is taken for the sites; ",
                way_out,
                " says otherwise"
            ));
        }
        let noted = [
            (Role::Set, Some(first)),
            (Role::Elements, Some(second)),
            (Role::Weight, Some(distance)),
            (Role::Cost, cost),
        ];
        noted.into_iter().for_each(|(role, column)| {
            column.into_iter().for_each(|column| sample.note_role(role, column))
        });
        let is_one_way =
            (site.is_some() || place.is_some()) && !sample.is_stated(&[Role::From, Role::To]);
        Ok(Self { ends: [first, second], distance, cost, width: sample.first().len(), is_one_way })
    }
}
