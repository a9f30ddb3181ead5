//! Opening inputs, and putting their labels into output.

use std::path::Path;

use anyhow::{Context, Result, anyhow};
use hufflane_cli::messages::{name_of, printable, say};
use hufflane_cli::unpack;
use hufflane_logic::Label;
use hufflane_logic::input::{Input, ReadError, ReadErrorKind, TableOptions};
use serde_json::Value;

fn open(path: &Path) -> Result<Input<'static>, ReadError> {
    Ok(Input::new(unpack::open(path)?)?.named(path))
}

/// The flag for a setting that a reader's message names.
fn as_flag(name: &str, value: &str) -> String {
    let flag = match (name, value) {
        ("header", "false") => return "--no-header".to_owned(),
        ("keep_loops", _) => return "--ignore-loops".to_owned(),
        ("vertex_weights", _) => return "vertex-cover --weighted".to_owned(),
        ("column", _) => "--columns".to_owned(),
        ("weight_column", _) => "--weight-columns".to_owned(),
        _ => format!("--{}", name.replace('_', "-")),
    };
    if matches!(value, "" | "true") { flag } else { format!("{flag} {value}") }
}

/// The same for the table of places, whose columns have a flag of their own.
pub fn as_flag_for_places(name: &str, value: &str) -> String {
    as_flag(if name == "column" { "place_columns" } else { name }, value)
}

type Wording = fn(&str, &str) -> String;

pub fn advise(error: ReadError) -> anyhow::Error {
    advise_in(as_flag, error)
}

fn advise_in(wording: Wording, error: ReadError) -> anyhow::Error {
    let is_in_doubt = error.kind() == ReadErrorKind::UnknownFormat;
    anyhow!(
        "{}{}",
        error.worded(wording),
        if is_in_doubt { "\nName the format with --format." } else { "" }
    )
}

/// Reads a file with `reader`, and prints its warnings.
pub fn read<T>(path: &Path, reader: impl FnOnce(&mut Input) -> Result<T, ReadError>) -> Result<T> {
    read_prepared(path, |input| input, reader).map(|(value, _)| value)
}

/// Likewise for what may be a table. It also prints, and returns, how the file was read.
pub fn read_table<T>(
    path: &Path,
    options: TableOptions,
    reader: impl FnOnce(&mut Input) -> Result<T, ReadError>,
) -> Result<(T, Option<String>)> {
    read_prepared(path, |input| input.with_table_options(options), reader)
}

pub fn read_prepared<T>(
    path: &Path,
    prepare: impl FnOnce(Input<'static>) -> Input<'static>,
    reader: impl FnOnce(&mut Input) -> Result<T, ReadError>,
) -> Result<(T, Option<String>)> {
    read_worded(path, as_flag, prepare, reader)
}

pub fn read_worded<T>(
    path: &Path,
    wording: Wording,
    prepare: impl FnOnce(Input<'static>) -> Input<'static>,
    reader: impl FnOnce(&mut Input) -> Result<T, ReadError>,
) -> Result<(T, Option<String>)> {
    let result = open(path).map(prepare).and_then(|mut input| {
        let value = reader(&mut input)?;
        if let Some(reading) = input.reading() {
            say(format_args!(
                "hufflane-solve: {}: read {}",
                name_of(path),
                printable(reading, false)
            ));
        }
        for warning in input.warnings() {
            say(format_args!(
                "hufflane-solve: {}: warning: {}",
                name_of(path),
                printable(&warning.worded(wording), false)
            ));
        }
        Ok((value, input.reading().map(str::to_owned)))
    });
    result.map_err(|error| advise_in(wording, error)).with_context(|| name_of(path))
}

pub fn label_json(label: Label) -> Value {
    match label {
        Label::Number(number) => number.into(),
        Label::Name(name) => name.into(),
    }
}

/// In quotes if it would not be one plain word otherwise.
pub fn word(name: &str) -> String {
    let is_plain = !name.is_empty()
        && !name.contains(|c: char| c.is_whitespace() || c == '"')
        && printable(name, false) == name;
    if is_plain { name.to_owned() } else { format!("{name:?}") }
}

pub fn label_text(label: Label) -> String {
    word(&label.to_string())
}
