//! Telling the coordinates of points from the ends of edges.

use super::edges::named_ends;
use crate::input::table::headings::{self, is_heading};
use crate::input::table::{Role, Sample};
use crate::input::{ReadError, is_number, quoted};

const ROLES: [Role; 6] = [Role::Name, Role::X, Role::Y, Role::Z, Role::Latitude, Role::Longitude];
const WAY_OUT: &str = "Say what they are, with --columns x=COLUMN,y=COLUMN (and z=), \
    --columns lat=COLUMN,lon=COLUMN, or --columns from=COLUMN,to=COLUMN.";

pub(crate) struct Points {
    pub name: Option<usize>,
    /// x, y and perhaps z; or latitude and longitude.
    pub axes: Vec<usize>,
    pub is_on_earth: bool,
    pub width: usize,
}

impl Points {
    pub(super) fn of(sample: &mut Sample, needs_weights: bool) -> Result<Option<Self>, ReadError> {
        let (first, is_stated) = (sample.first(), sample.is_stated(&ROLES));
        let has = |words: &str| -> bool { first.iter().any(|cell| is_heading(cell, words)) };
        let is_headed =
            (has("x") && has("y")) || (has(headings::LATITUDE) && has(headings::LONGITUDE));
        // `x,y` and `x,y,weight` head lists of edges too.
        let could_be_edges = first.len() > 1 && is_heading(&first[0], "x") && !needs_weights;
        let is_ruled_out = !sample.options.columns.is_empty()
            || sample.stated_header() == Some(false)
            || named_ends(first).is_some()
            || could_be_edges;
        if !is_stated && (!is_headed || is_ruled_out) {
            return Ok(None);
        }
        sample.has_header =
            sample.stated_header().unwrap_or(!first.iter().any(|cell| is_number(cell)));
        sample.check_stated(&ROLES, "points")?;
        let (free, has_axes) = (sample.unstated(), sample.is_stated(&ROLES[1..]));
        let column = |role: Role, words: &str| -> Option<usize> {
            let headed = free.iter().copied().find(|&column| sample.is_headed(column, words));
            sample.stated(role).next().or(headed.filter(|_| !has_axes || role == Role::Name))
        };
        let plane = [(Role::X, "x"), (Role::Y, "y"), (Role::Z, "z")];
        let earth = [(Role::Latitude, headings::LATITUDE), (Role::Longitude, headings::LONGITUDE)];
        let (axes, roles): (Vec<usize>, &[Role]) = match (
            plane.map(|axis| column(axis.0, axis.1)),
            earth.map(|axis| column(axis.0, axis.1)),
        ) {
            ([Some(x), Some(y), z], [None, None]) => {
                ([x, y].into_iter().chain(z).collect(), &ROLES[1..])
            }
            ([None, None, None], [Some(lat), Some(lon)]) => (vec![lat, lon], &ROLES[4..]),
            _ => return Err(sample.doubt("the columns give no one set of coordinates", WAY_OUT)),
        };
        let is_on_earth = roles[0] == Role::Latitude;
        let others = || free.iter().copied().filter(|column| !axes.contains(column));
        let is_weight = |column: usize| -> bool { sample.is_headed(column, "weight w") };
        let is_first_and_weighted = axes == [0, 1] && !is_on_earth && others().any(is_weight);
        if !is_stated
            && (!axes.iter().all(|&axis| sample.has_numbers(axis)) || is_first_and_weighted)
        {
            return Ok(None);
        }
        let name = column(Role::Name, headings::POINT).or_else(|| {
            others().find(|&column| !sample.has_numbers(column) && !sample.has_repeats(column))
        });
        let could_be_an_axis = |&column: &usize| -> bool {
            Some(column) != name
                && !sample.heading(column).is_empty()
                && !sample.is_headed(column, headings::POINT)
                && sample.has_numbers(column)
        };
        if let Some(column) = others().find(could_be_an_axis).filter(|_| !has_axes && !is_on_earth)
        {
            let title = quoted(sample.title(column).as_bytes());
            return Err(
                sample.doubt(&format!("the column {title} has numbers and no role"), WAY_OUT)
            );
        }
        name.into_iter().for_each(|column| sample.note_role(Role::Name, column));
        roles.iter().zip(&axes).for_each(|(&role, &column)| sample.note_role(role, column));
        Ok(Some(Self { name, axes, is_on_earth, width: sample.first().len() }))
    }
}
