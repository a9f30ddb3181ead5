//! Which columns of a table of weights hold the names, and which the weights.

use super::headings::is_heading;
use super::sample::{MOST_TITLES, Row, Sample, cell};
use crate::input::decimals::is_number;
use crate::input::error::ReadError;
use crate::input::message::{Message, Setting, message};
use crate::input::options::Role;

pub(crate) struct Shape {
    pub name: usize,
    pub weight: usize,
    pub width: usize,
}

impl Shape {
    /// Two columns are a name and a weight, unless their headings say otherwise. More need headings among
    /// `[names, weights]`, or the user's word.
    pub fn of(
        sample: &mut Sample,
        [names, weights]: [&str; 2],
        is_known: impl Fn(&str) -> bool,
    ) -> Result<Self, ReadError> {
        let is_title = |row: &&Row| row[1..].iter().all(String::is_empty) && !is_known(&row[0]);
        if sample.stated_header().is_none() {
            sample.skip_titles(sample.rows.iter().take(MOST_TITLES).take_while(is_title).count());
        }
        let way_out = || {
            message!(
                "Name them, with ",
                Setting::WeightColumns(vec![(Role::Name, None), (Role::Weight, None)]),
                "."
            )
        };
        let first = sample.rows.first().cloned().ok_or_else(|| {
            sample
                .doubt("expected two columns, a name and a weight, and no row has them", way_out())
        })?;
        let headed = |words: &str| {
            Vec::from_iter((0..first.len()).filter(|&column| is_heading(&first[column], words)))
        };
        let (mut names, mut weights) = (headed(names), headed(weights));
        sample.has_header =
            sample.stated_header().unwrap_or_else(|| match sample.stated(Role::Weight).next() {
                Some(weight) => {
                    !is_number(cell(&first, weight)) && !cell(&first, weight).is_empty()
                }
                None => {
                    let names_a_thing = is_known(&first[0]) && weights.is_empty();
                    !names_a_thing && !first.iter().skip(1).any(|cell| is_number(cell))
                }
            });
        sample.check_stated(&[Role::Name, Role::Weight], "weights")?;

        let stated = [Role::Name, Role::Weight].map(|role| sample.stated(role).next());
        let is_free = |column: &usize| sample.has_header && !stated.contains(&Some(*column));
        names.retain(is_free);
        weights.retain(is_free);
        if let [foremost, _, ..] = names[..] {
            names.retain(|&column| {
                sample.rows.get(1).is_some_and(|row| is_known(cell(row, column)))
            });
            names.extend(names.is_empty().then_some(foremost));
        }
        let [names, weights] = [(stated[0], names), (stated[1], weights)]
            .map(|(stated, headed)| stated.map_or(headed, |column| vec![column]));
        // Numbers under an empty heading may be those of the rows, as pandas writes them.
        let may_number_rows =
            first[0].is_empty() && sample.rows.get(1).is_some_and(|row| is_number(&row[0]));
        let widest = sample.rows.iter().map(Vec::len).max().unwrap_or(0);
        let width = if sample.has_header || stated == [None; 2] {
            first.len().max(2)
        } else {
            widest.max(2)
        };
        let (name, weight) = match (width, &names[..], &weights[..]) {
            (2, _, &[0]) => (1, 0),
            (2, ..) if stated[0] == Some(1) => (1, 0),
            (2, ..) => (0, 1),
            (_, &[name], &[weight]) => (name, weight),
            (_, [], &[weight]) if weight > 0 && !may_number_rows => (0, weight),
            (_, _, [_]) => {
                return Err(sample.doubt(
                    "expected two columns, or one whose heading says that it has the names",
                    way_out(),
                ));
            }
            _ => {
                return Err(sample.doubt(
                    "expected two columns, or one whose heading says that it has the weights",
                    way_out(),
                ));
            }
        };
        Ok(Self { name, weight, width })
    }

    /// For an error that may come from a wrong choice of the columns.
    pub fn note(&self, sample: &Sample) -> Message {
        let [name, weight] = [self.name, self.weight].map(|column| sample.title(column));
        let setting = Setting::WeightColumns(vec![(Role::Name, None), (Role::Weight, None)]);
        message!(
            "the names are in column {name} and the weights in column {weight}, unless you use ",
            setting
        )
    }
}
