//! Telling the coordinates of points from the ends of edges.

use super::edges::named_ends;
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::line::quoted;
use crate::input::message::{Message, Setting, message};
use crate::input::options::Role;
use crate::input::table::headings::{self, is_heading, mentions};
use crate::input::table::sample::Sample;
use crate::labels::plain_number;

const ROLES: [Role; 6] = [Role::Name, Role::X, Role::Y, Role::Z, Role::Latitude, Role::Longitude];

fn name_the_axes() -> Message {
    message!(
        "Say what they are, with ",
        Setting::columns_for([Role::X, Role::Y]),
        " (and z=), or ",
        Setting::columns_for([Role::Latitude, Role::Longitude])
    )
}

fn way_out() -> Message {
    message!(name_the_axes(), ", or ", Setting::columns_for([Role::From, Role::To]), ".")
}

pub(crate) struct Points {
    pub name: Option<usize>,
    /// x, y and perhaps z; or latitude and longitude.
    pub axes: Vec<usize>,
    pub is_on_earth: bool,
    pub width: usize,
    /// The columns of numbers that have no role.
    pub others: Vec<usize>,
}

impl Points {
    /// Whether the user or the headings say that the rows are points.
    pub fn are_likely(sample: &Sample) -> Result<bool, ReadError> {
        let first = sample.first();
        if sample.is_stated(&ROLES[1..]) {
            return Ok(true);
        }
        let has_other_roles =
            sample.is_stated(&[Role::From, Role::To, Role::Weight, Role::Set, Role::Elements]);
        if !sample.is_stated(&ROLES)
            && (has_other_roles
                || sample.stated_header() == Some(false)
                || named_ends(first).is_some())
        {
            return Ok(false);
        }
        let pairs = |has: fn(&str, &str) -> bool| {
            let count = |words: &str| first.iter().filter(|cell| has(cell, words)).count();
            count(headings::X)
                .min(count(headings::Y))
                .max(count(headings::LATITUDE).min(count(headings::LONGITUDE)))
        };
        let has_numbers =
            sample.after_first().iter().flatten().filter(|cell| is_number(cell)).count() >= 4;
        if pairs(mentions) > 1 && has_numbers {
            return Err(
                sample.doubt("the columns give more than one pair of coordinates", way_out())
            );
        }
        Ok(pairs(is_heading) > 0 || sample.is_stated(&ROLES))
    }

    /// `more_roles` are those that the user may state besides.
    pub fn layout(sample: &mut Sample, more_roles: &[Role]) -> Result<Self, ReadError> {
        sample.has_header =
            sample.stated_header().unwrap_or(!sample.first().iter().any(|cell| is_number(cell)));
        sample.check_stated(&[&ROLES, more_roles].concat(), "points")?;
        let (free, has_axes) = (sample.unstated(), sample.is_stated(&ROLES[1..]));
        let column = |role: Role, words: &str| -> Option<usize> {
            let headed = free.iter().copied().find(|&column| sample.is_headed(column, words));
            sample.stated(role).next().or(headed.filter(|_| !has_axes || role == Role::Name))
        };
        let plane = [(Role::X, headings::X), (Role::Y, headings::Y), (Role::Z, "z")];
        let earth = [(Role::Latitude, headings::LATITUDE), (Role::Longitude, headings::LONGITUDE)];
        let (axes, is_on_earth): (Vec<usize>, bool) = match (
            plane.map(|axis| column(axis.0, axis.1)),
            earth.map(|axis| column(axis.0, axis.1)),
        ) {
            ([Some(x), Some(y), z], [None, None]) => ([x, y].into_iter().chain(z).collect(), false),
            ([None, None, None], [Some(lat), Some(lon)]) => (vec![lat, lon], true),
            _ => {
                return Err(sample.doubt(
                    "the columns give no one set of coordinates",
                    name_the_axes().and("."),
                ));
            }
        };
        let others = || free.iter().copied().filter(|column| !axes.contains(column));
        let name = column(Role::Name, headings::POINT).or_else(|| {
            others().find(|&column| !sample.has_numbers(column) && !sample.has_repeats(column))
        });
        let has_no_role = |&column: &usize| -> bool {
            Some(column) != name
                && !sample.heading(column).is_empty()
                && !sample.is_headed(column, headings::POINT)
                && sample.has_numbers(column)
        };
        let others = others().filter(has_no_role).collect();
        Ok(Self { name, axes, is_on_earth, width: sample.first().len(), others })
    }

    pub fn note_roles(&self, sample: &mut Sample) {
        self.name.into_iter().for_each(|column| sample.note_role(Role::Name, column));
        let roles = &ROLES[if self.is_on_earth { 4 } else { 1 }..];
        roles.iter().zip(&self.axes).for_each(|(&role, &column)| sample.note_role(role, column));
    }

    /// Whether the first two columns could as well number the ends of edges.
    fn could_be_edges(&self, sample: &Sample) -> bool {
        let is_vertex = |cell: &str| plain_number(cell).is_some();
        self.axes.starts_with(&[0, 1])
            && !self.is_on_earth
            && [0, 1].iter().all(|&column| sample.cells(column).all(is_vertex))
            && sample.share(0, 1)
            && sample.cells(0).zip(sample.cells(1)).all(|(a, b)| a != b)
    }

    pub(super) fn of(sample: &mut Sample, needs_weights: bool) -> Result<Option<Self>, ReadError> {
        let (first, is_stated) = (sample.first(), sample.is_stated(&ROLES));
        // `x,y` and `x,y,weight` head lists of edges too.
        let starts_with_x = first.len() > 1 && is_heading(&first[0], "x");
        let is_ruled_out = (starts_with_x && !needs_weights) || !sample.options.columns.is_empty();
        if (!is_stated && is_ruled_out) || !Self::are_likely(sample)? {
            return Ok(None);
        }
        let points = Self::layout(sample, &[])?;
        // A lone `x,y` may be an edge.
        let is_lone_header = sample.body().is_empty()
            && (points.is_on_earth || points.width > 2)
            && sample.has_header;
        if !is_stated
            && !is_lone_header
            && !points.axes.iter().all(|&axis| sample.has_numbers(axis))
        {
            return Ok(None);
        }
        let is_weight = |&column: &usize| sample.is_headed(column, headings::WEIGHT);
        let could_be_edges = !is_stated && points.could_be_edges(sample);
        let is_weighted =
            points.others.iter().any(is_weight) || (could_be_edges && points.width == 3);
        if !is_stated
            && points.axes == [0, 1]
            && !points.is_on_earth
            && !points.others.is_empty()
            && is_weighted
        {
            sample.warn(message!(
                "x and y are taken for the ends of edges; ",
                Setting::columns_at([(Role::X, 1), (Role::Y, 2)]),
                " says that they are coordinates"
            ));
            return Ok(None);
        }
        if could_be_edges {
            sample.warn(message!(
                "the rows are taken for points; ",
                Setting::columns_at([(Role::From, 1), (Role::To, 2)]),
                " says that they are edges"
            ));
        }
        match points.others[..] {
            _ if sample.is_stated(&ROLES[1..]) => {}
            [column, ..] if !points.is_on_earth => {
                let title = quoted(sample.title(column).as_bytes());
                return Err(
                    sample.doubt(&format!("the column {title} has numbers and no role"), way_out())
                );
            }
            _ => {
                let heights = points
                    .others
                    .iter()
                    .copied()
                    .filter(|&column| sample.is_headed(column, headings::HEIGHT));
                sample.warn_of_unused(&Vec::from_iter(heights));
            }
        }
        points.note_roles(sample);
        Ok(Some(points))
    }
}
