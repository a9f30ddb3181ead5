//! Sets in JSON: an object of names, an array of records or of lists, or one of those on each line.

use serde_json::value::RawValue;

use super::collector::Collector;
use super::coverage;
use super::problem::Problem;
use super::raw_json::{Fields, fields, items};
use crate::input::message::message;
use crate::input::table::headings::{self, is_heading};
use crate::input::{Input, Line, ReadError, Separator, quoted};

fn number(value: &RawValue) -> Option<f64> {
    value.get().parse().ok()
}

/// `1.5` and `1.50` are one name, and whole numbers keep all their digits.
fn name_of(value: &RawValue) -> Option<String> {
    match number(value) {
        Some(_) if !value.get().contains(['.', 'e', 'E']) => Some(value.get().to_owned()),
        Some(number) => serde_json::Number::from_f64(number).map(|number| number.to_string()),
        None => {
            serde_json::from_str(value.get()).ok().filter(|text: &String| !text.trim().is_empty())
        }
    }
}

fn names(list: &RawValue) -> Result<Vec<String>, String> {
    let names = items(list).and_then(|items| items.into_iter().map(name_of).collect());
    names.ok_or(format!(
        "expected a list of names or numbers, found {}",
        quoted(list.get().as_bytes())
    ))
}

#[derive(Default)]
struct Set {
    name: Option<String>,
    costs: Vec<String>,
    elements: Vec<String>,
    /// A key whose text says nothing about the problem.
    unused: Option<String>,
}

impl Set {
    /// A list of elements, a record, or without a `name` so far also `[name, list]`.
    fn of(name: Option<String>, value: &RawValue) -> Result<Self, String> {
        if let Some(fields) = fields(value) {
            return Self::of_record(name, &fields);
        }
        match items(value).as_deref() {
            Some(&[first, list]) if name.is_none() && list.get().starts_with('[') => {
                Ok(Self { name: name_of(first), elements: names(list)?, ..Self::default() })
            }
            _ => Ok(Self { name, elements: names(value)?, ..Self::default() }),
        }
    }

    fn of_record(name: Option<String>, fields: &Fields) -> Result<Self, String> {
        let headed = |words: &str| {
            fields.iter().map(|field| field.0.as_str()).find(|key| is_heading(key, words))
        };
        let only = |start: char| {
            let keys = fields.iter().filter(|(key, value)| {
                value.get().starts_with(start) && !is_heading(key, headings::COST)
            });
            let mut keys = keys.map(|field| field.0.as_str());
            keys.next().filter(|&first| keys.all(|key| key == first))
        };
        let list = headed(headings::LIST)
            .or(headed(headings::ELEMENT))
            .or(only('['))
            .or(headed(headings::NEED));
        let list = list.ok_or("expected a list of elements, under a key such as `elements`")?;
        let own = headed(headings::SET)
            .or(headed("id"))
            .or(headed(headings::HOLDER))
            .or(only('"'))
            .filter(|&key| name.is_none() && key != list);
        let (cost, mut set) = (headed(headings::COST), Self { name, ..Self::default() });
        for (key, value) in fields {
            let wrong = |what: &str| {
                format!(
                    "expected {what} under {}, found {}",
                    quoted(key.as_bytes()),
                    quoted(value.get().as_bytes())
                )
            };
            if key == list {
                let single = name_of(value).filter(|_| {
                    is_heading(key, headings::ELEMENT) || is_heading(key, "skill requirement")
                });
                set.elements.extend(single.map_or_else(|| names(value), |name| Ok(vec![name]))?);
            } else if Some(key.as_str()) == cost {
                let text = number(value).map(|cost| format!("{cost:e}")).or(name_of(value));
                set.costs.push(text.ok_or_else(|| wrong("a cost"))?);
            } else if Some(key.as_str()) == own {
                let name = name_of(value)
                    .filter(|name| set.name.as_ref().is_none_or(|first| first == name));
                set.name = Some(name.ok_or_else(|| wrong("one name"))?);
            } else if value.get().starts_with('"') || is_heading(key, "id") {
                set.unused = Some(key.clone());
            } else {
                let key = quoted(key.as_bytes());
                return Err(format!(
                    "the key {key} has no role; call it `cost` or `elements`, or remove it"
                ));
            }
        }
        Ok(set)
    }
}

/// Whether the text starts as an object, or as an array of records or lists, does.
pub(super) fn is_likely(lines: &[Line]) -> bool {
    let mut bytes =
        lines.iter().flat_map(|line| line.bytes).filter(|byte| !byte.is_ascii_whitespace());
    let is_list = |line: &Line| {
        str::from_utf8(line.bytes)
            .is_ok_and(|text| serde_json::from_str::<Vec<&RawValue>>(text).is_ok())
    };
    match bytes.next() {
        Some(b'{') => bytes.any(|&byte| byte == b'"'),
        Some(b'[') => matches!(bytes.next(), Some(b'{' | b'[')) || lines.iter().all(is_list),
        _ => false,
    }
}

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let text = input.whole_text()?;
    let values: Result<Vec<&RawValue>, _> =
        serde_json::Deserializer::from_str(&text).into_iter().collect();
    let values = values.map_err(|error| ReadError::of_file(format!("as JSON: {error}")))?;
    if matches!(values[..], [only] if coverage::is_report(only)) {
        return coverage::read_report(input, &text);
    }
    let unnamed = |values: Vec<_>| values.into_iter().map(|value| (None, value)).collect();
    let (entries, layout): (Vec<(Option<String>, &RawValue)>, _) = match values[..] {
        [only] if only.get().starts_with('{') => (
            fields(only).into_iter().flatten().map(|(name, value)| (Some(name), value)).collect(),
            "JSON of names to elements",
        ),
        [only] => (unnamed(items(only).unwrap_or(values)), "JSON with an item for each set"),
        _ => (unnamed(values), "JSON with a value for each set"),
    };
    let (mut collector, mut unused, mut first_is_named) = (Collector::new(input), None, None);
    for (place, (name, value)) in (1_u64..).zip(entries) {
        let called = name.as_ref().map_or(format!("item {place}"), |name| quoted(name.as_bytes()));
        let refusal = |problem: &str| ReadError::of_file(format!("at {called}: {problem}"));
        // `{"set": [...], "cost": [...]}` is a table by columns.
        if name.as_ref().is_some_and(|name| is_heading(name, headings::COST))
            && fields(value).is_none()
        {
            return Err(refusal(
                "expected a set's name with its elements, and not a column of a table",
            ));
        }
        let set = Set::of(name, value).map_err(|problem| refusal(&problem))?;
        if *first_is_named.get_or_insert(set.name.is_some()) != set.name.is_some() {
            return Err(refusal("some sets have a name, and some have none"));
        }
        if set.elements.len() > 2
            && set.elements.iter().all(|element| element == "0" || element == "1")
        {
            return Err(refusal(
                "this looks like a row of a matrix; list the set's elements, or save the matrix as CSV",
            ));
        }
        let name = set.name.unwrap_or(place.to_string());
        let costs = set
            .costs
            .iter()
            .map(|cost| Some(cost.as_str()))
            .chain(set.costs.is_empty().then_some(None));
        for cost in costs {
            let added = collector.add(
                Line { bytes: b"", number: 1 },
                &name,
                cost,
                set.elements.iter().map(String::as_str),
            );
            added.map_err(|error| {
                ReadError::of_file(message!("at {called}: ", error.into_message()))
            })?;
        }
        unused = unused.or(set.unused);
    }
    if let Some(key) = unused {
        input.warn(None, format!("the key {} is not used", quoted(key.as_bytes())));
    }
    let problem = collector.finish(input, Separator::Blanks)?;
    input.describe(format!("{}: {layout}", problem.counts()));
    Ok(problem)
}
