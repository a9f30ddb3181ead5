//! Whether a table of distances has pairs, a matrix or points, and which of its names are sites.

use super::Role;
use super::graph_shape::{Matrix, Points, named_ends};
use super::headings::{self, is_heading};
use super::sample::{Sample, cell};
use crate::input::{ReadError, is_number};

const NAME_THE_ROLES: &str = "Name the site, the place and their distance, with \
                              <<column set=COLUMN,elements=COLUMN,weight=COLUMN>>, or use <<format matrix>>.";

pub(crate) enum Shape {
    Pairs(Pairs),
    /// Each place is a site too.
    Square(Matrix),
    /// A row for each site, and a column for each place; or the other way round.
    Oblong {
        columns: Vec<(usize, String)>,
        has_sites_above: bool,
        cost: Option<usize>,
        width: usize,
    },
    Points {
        layout: Points,
        cost: Option<usize>,
    },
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

impl Shape {
    /// `is_matrix` says that the user named that format.
    pub fn of(sample: &mut Sample, is_matrix: bool) -> Result<Self, ReadError> {
        let titles = sample.rows.iter().take_while(|row| row.len() == 1).count();
        sample.skip_titles(titles);
        if sample.rows.is_empty() {
            return Err(sample.doubt(
                "no row has a distance",
                "If the cells are cut wrongly, use <<delimiter>>.",
            ));
        }
        let has_pairs = Pairs::are_headed(sample) && !is_matrix;
        if !has_pairs && sample.options.columns.is_empty() {
            let has_names =
                sample.first().iter().any(|cell| !is_number(cell) && !Matrix::is_gap(cell));
            // Names that do not match are those of sites, and of other places.
            match Matrix::of(sample, is_matrix) {
                Ok(Some(matrix)) => return Ok(Self::Square(matrix)),
                Err(error) if !has_names => return Err(error),
                _ => {}
            }
        }
        if !has_pairs && !is_matrix && Points::are_likely(sample)? {
            let mut layout = Points::layout(sample, &[Role::Cost])?;
            let cost = column(sample, &[Role::Cost], "cost costs price");
            layout.others.retain(|&other| {
                Some(other) != cost && !sample.is_headed(other, headings::ELEMENT_WEIGHT)
            });
            sample.warn_of_unused(&layout.others);
            layout.note_roles(sample);
            cost.into_iter().for_each(|column| sample.note_role(Role::Cost, column));
            return Ok(Self::Points { layout, cost });
        }
        let (first, body) = (sample.first(), sample.after_first());
        let are_distances =
            |cells: &[String]| cells.iter().all(|cell| is_number(cell) || Matrix::is_gap(cell));
        let has_headings =
            !is_number(&first[0]) && (first[0].is_empty() || !are_distances(&first[2..]));
        let is_oblong =
            has_headings && !body.is_empty() && body.iter().all(|row| are_distances(&row[1..]));
        let has_ends = sample.is_stated(&[Role::Set, Role::Elements, Role::From, Role::To]);
        let has_row_twice = sample
            .rows
            .iter()
            .skip(1)
            .collect::<Vec<_>>()
            .windows(2)
            .any(|two| two[0][0] == two[1][0]);
        if is_matrix || (is_oblong && !has_pairs && !has_ends && !has_row_twice) {
            return Self::oblong(sample);
        }
        Pairs::of(sample).map(Self::Pairs)
    }

    fn oblong(sample: &mut Sample) -> Result<Self, ReadError> {
        sample.has_header = true;
        sample.check_stated(&[Role::Cost], "a matrix of distances")?;
        let has_sites_above = sample.is_headed(0, headings::PLACE);
        let cost = column(sample, &[Role::Cost], "cost costs price")
            .filter(|&column| column > 0 && !has_sites_above);
        let is_other = |&column: &usize| {
            sample.is_headed(
                column,
                "population pop people demand total totals lat latitude lon longitude",
            )
        };
        let (unused, columns): (Vec<usize>, Vec<usize>) =
            (1..sample.first().len()).filter(|&column| Some(column) != cost).partition(is_other);
        sample.warn_of_unused(&unused);
        sample.note(if has_sites_above {
            "a row for each place, and a column for each site"
        } else {
            "a row for each site, and a column for each place"
        });
        cost.into_iter().for_each(|column| sample.note_role(Role::Cost, column));
        let columns =
            columns.into_iter().map(|column| (column, sample.heading(column).to_owned())).collect();
        Ok(Self::Oblong { columns, has_sites_above, cost, width: sample.first().len() })
    }
}

impl Pairs {
    fn are_headed(sample: &Sample) -> bool {
        let has = |words: &str| sample.first().iter().skip(1).any(|cell| is_heading(cell, words));
        has(headings::DISTANCE) || named_ends(sample.first()).is_some()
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
        let known = [end(site, Role::From, 0), end(place, Role::To, 1)];
        let (mut distance, mut cost) = (
            column(sample, &[Role::Weight], headings::DISTANCE),
            column(sample, &[Role::Cost], "cost costs price"),
        );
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
                    sample.doubt("more than one column could be the distance", NAME_THE_ROLES)
                );
            }
        }
        let ([Some(first), Some(second)], Some(distance)) = (ends, distance) else {
            return Err(sample.doubt(
                "the columns are not those of a site, a place and a distance",
                NAME_THE_ROLES,
            ));
        };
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
