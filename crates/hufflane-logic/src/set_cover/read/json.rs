//! Sets in JSON: `{"name": ["a", "b"]}`, or `{"name": {"cost": 2, "elements": ["a", "b"]}}`.

use std::fmt;

use serde::de::{Deserializer as _, MapAccess, Visitor};
use serde_json::Value;

use super::Problem;
use super::collector::Collector;
use crate::input::table::headings::{self, is_heading};
use crate::input::{Input, Line, ReadError, ReadErrorKind, Separator, quoted};

/// Keeps an object's entries in order, and those whose name comes again.
struct Entries;

impl<'de> Visitor<'de> for Entries {
    type Value = Vec<(String, Value)>;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("an object that gives each set's name a list of elements")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
        std::iter::from_fn(|| map.next_entry().transpose()).collect()
    }
}

fn text_of(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.trim().is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

/// The cost and the elements, if the entry has one of the two layouts.
fn parts(name: &str, value: &Value) -> Option<(Option<String>, Vec<String>)> {
    let elements =
        |list: &Value| -> Option<Vec<String>> { list.as_array()?.iter().map(text_of).collect() };
    let Value::Object(fields) = value else {
        // `{"set": [...], "cost": [...]}` is a table by columns.
        return Some((None, elements(value)?)).filter(|_| !is_heading(name, headings::COST));
    };
    let field = |words: &str| fields.iter().find(|field| is_heading(field.0, words));
    let (cost, list) = (field(headings::COST), field(headings::LIST)?);
    let has_no_other = fields.len() == 1 + usize::from(cost.is_some());
    let cost = cost.map_or(Some(None), |cost| text_of(cost.1).map(Some))?;
    has_no_other.then_some((cost, elements(list.1)?))
}

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let text = input.whole_text()?;
    let mut parser = serde_json::Deserializer::from_str(&text);
    let entries =
        parser.deserialize_map(Entries).and_then(|entries| parser.end().map(|()| entries));
    let entries = entries.map_err(|error| {
        ReadError::new(ReadErrorKind::Syntax, None, format!("as JSON: {error}"))
    })?;
    let mut collector = Collector::new(input);
    for (name, value) in &entries {
        let refusal = |problem: &str| -> ReadError {
            ReadError::new(
                ReadErrorKind::Syntax,
                None,
                format!("at {}: {problem}", quoted(name.as_bytes())),
            )
        };
        let (cost, elements) = parts(name, value).ok_or_else(|| {
            refusal("expected a set's name with a list of names or numbers, or with just `cost` and `elements`")
        })?;
        let line = Line { bytes: b"", number: 1 };
        let added = collector.add(line, name, cost.as_deref(), elements.iter().map(String::as_str));
        added.map_err(|error| refusal(error.message()))?;
    }
    let problem = collector.finish(input, Separator::Blanks)?;
    input.describe(format!("{}: JSON of names to elements", problem.counts()));
    Ok(problem)
}
