//! Edges whose weight is one of several named attributes.

use indexmap::IndexSet;

use super::options::ReadOptions;
use crate::input::message::{Setting, message};
use crate::input::table::Sample;
use crate::input::table::graph_shape::Edges;
use crate::input::{Input, ReadError};

pub(super) type Attributes = Vec<(String, String)>;

/// The name of the weight, chosen as among the columns of a table, and that table.
pub(super) fn choose_weight<'a>(
    input: &Input,
    edges: impl Iterator<Item = (&'a [String; 2], &'a Attributes)> + Clone,
    options: ReadOptions,
) -> Result<(Option<String>, Sample), ReadError> {
    const MOST_NAMES: usize = 1000;
    let all = edges.clone().flat_map(|(_, attributes)| attributes).map(|(name, _)| name.as_str());
    let names: Vec<&str> = IndexSet::<&str>::from_iter(all).into_iter().take(MOST_NAMES).collect();
    let header: Vec<String> =
        ["source", "target"].iter().chain(&names).map(|&name| name.to_owned()).collect();
    let row = |(ends, attributes): (&[String; 2], &Attributes)| -> Vec<String> {
        let values =
            names.iter().map(|name| value_of(attributes, name).unwrap_or_default().to_owned());
        ends.iter().cloned().chain(values).collect()
    };
    let rows = [header.clone()].into_iter().chain(edges.take(1000).map(row)).collect();
    let mut sample = Sample::new((rows, false), input).with_header();
    let layout = Edges::of(&mut sample, options.needs_weights)?;
    if layout.ends != [0, 1] {
        return Err(input.error(message!(
            "this format fixes the ends of its edges; ",
            Setting::columns_for([]),
            " can name only the weight"
        )));
    }
    Ok((layout.weight.map(|column| header[column].clone()), sample))
}

pub(super) fn value_of<'a>(attributes: &'a Attributes, name: &str) -> Option<&'a str> {
    attributes.iter().find(|(other, _)| other == name).map(|(_, value)| value.as_str())
}
