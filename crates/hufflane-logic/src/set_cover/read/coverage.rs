//! What each test runs, as lcov and coverage.py write it. A cover is then a few tests that run all that any test does.

use serde_json::value::RawValue;

use super::collector::Collector;
use super::problem::Problem;
use super::raw_json::fields;
use crate::input::{Input, Line, ReadError, Separator, quoted};

/// JSON has no lines to blame.
const NO_LINE: Line = Line { bytes: b"", number: 1 };

fn finish(collector: Collector, input: &mut Input, elements: &str) -> Result<Problem, ReadError> {
    input.refuse_transposing()?;
    let problem = collector.into_problem(input, Separator::Blanks)?;
    input.describe(format!(
        "{}: a set for each test, of the {elements} that it runs",
        problem.counts()
    ));
    Ok(problem)
}

/// Whether a tracefile starts so. Sets that are called `SF` and `DA` would have blanks after their colons.
pub(super) fn is_lcov(lines: &[Line]) -> bool {
    let has = |key: &[u8], is_start: fn(&u8) -> bool| {
        lines.iter().any(|line| {
            line.bytes.trim_ascii().strip_prefix(key).and_then(<[u8]>::first).is_some_and(is_start)
        })
    };
    let is_any = |byte: &u8| *byte != b' ';
    has(b"SF:", is_any)
        && (has(b"end_of_recor", is_any)
            || [&b"DA:"[..], b"FN:", b"FNL:", b"BRDA:"]
                .iter()
                .any(|key| has(key, u8::is_ascii_digit)))
}

/// The place that a record names, and whether it ran. `DA` has a line and a count, and `BRDA` a line, a block, a branch and a count.
fn counted_place<'a>(line: Line, key: &str, value: &'a str) -> Result<(&'a str, bool), ReadError> {
    let (place, count) = match key {
        // A checksum may follow.
        "DA" => value
            .split_once(',')
            .map(|(place, rest)| (place, rest.split(',').next().unwrap_or(rest))),
        // The branch may be an expression with commas in it.
        _ => value.rsplit_once(','),
    }
    .ok_or_else(|| line.expected("a line's number and its count", Some(value.as_bytes())))?;
    // A branch whose block never ran has a dash.
    let times = if count == "-" { Ok(0.0) } else { count.trim().parse::<f64>() };
    Ok((place, times.map_err(|_| line.expected("a count", Some(count.as_bytes())))? > 0.0))
}

pub(super) fn read_lcov(input: &mut Input) -> Result<Problem, ReadError> {
    let (mut collector, mut test, mut source) = (Collector::default(), String::new(), None);
    let (mut has_tests, mut has_branches, mut first_unnamed) = (false, false, None);
    while let Some(line) = input.next_line()? {
        let text = line.text()?.trim().trim_end_matches('\x1A');
        match text.split_once(':').unwrap_or((text, "")) {
            ("TN", name) => test = name.trim().to_owned(),
            ("SF", path) => source = Some(path.to_owned()),
            ("end_of_record", _) => source = None,
            (key @ ("DA" | "BRDA"), value) => {
                let source = source
                    .as_ref()
                    .ok_or_else(|| line.error("no line `SF:` says which file this count is of"))?;
                let (place, has_run) = counted_place(line, key, value)?;
                if test.is_empty() {
                    first_unnamed = first_unnamed.or(has_run.then_some(line.number));
                    continue;
                }
                (has_tests, has_branches) = (true, has_branches || (has_run && key == "BRDA"));
                let element = has_run.then(|| format!("{source}:{place}"));
                collector.add_set(line, &test, None, element.as_deref().into_iter())?;
            }
            // Functions and totals follow from the lines.
            (key, _)
                if key.starts_with('#') || key.bytes().all(|byte| byte.is_ascii_uppercase()) => {}
            _ => {
                return Err(line.expected("a record of lcov's, such as `DA:1,1`", Some(line.bytes)));
            }
        }
    }
    if source.is_some() {
        return Err(input.error("the last record has no `end_of_record`; the file seems cut short"));
    }
    if !has_tests {
        return Err(ReadError::of_file(
            "the tracefile names no tests; capture each test apart with lcov's --test-name, and join the files",
        ));
    }
    if first_unnamed.is_some() {
        input.warn(
            first_unnamed,
            "this count belongs to no named test, and such counts are not used",
        );
    }
    finish(collector, input, if has_branches { "lines and branches" } else { "lines" })
}

fn field<'a>(object: &'a RawValue, name: &str) -> Option<&'a RawValue> {
    fields(object)?.into_iter().find(|field| field.0 == name).map(|field| field.1)
}

/// Sets that are called `meta` and `files` would be lists, or records with a list of elements.
pub(super) fn is_report(value: &RawValue) -> bool {
    let is_file = |file: &(String, &RawValue)| file.1.get().starts_with('{');
    field(value, "meta").is_some_and(|meta| meta.get().starts_with('{'))
        && field(value, "files").and_then(fields).is_some_and(|files| files.iter().all(is_file))
}

pub(super) fn read_report(input: &mut Input, text: &str) -> Result<Problem, ReadError> {
    let report: &RawValue = serde_json::from_str(text)
        .map_err(|error| ReadError::of_file(format!("as JSON: {error}")))?;
    let files = field(report, "files")
        .and_then(fields)
        .ok_or_else(|| ReadError::of_file("expected the key `files` of a report by coverage.py"))?;
    let (mut collector, mut has_tests) = (Collector::default(), false);
    for (path, file) in files {
        for (number, contexts) in field(file, "contexts").and_then(fields).unwrap_or_default() {
            let element = format!("{path}:{number}");
            let contexts: Vec<String> = serde_json::from_str(contexts.get()).map_err(|_| {
                ReadError::of_file(format!(
                    "at {}: expected a list of contexts",
                    quoted(element.as_bytes())
                ))
            })?;
            // The empty context is what runs outside any test, such as imports.
            for context in contexts.iter().filter(|context| !context.is_empty()) {
                // pytest-cov records the phases of a test apart.
                let test = ["|run", "|setup", "|teardown"]
                    .iter()
                    .find_map(|phase| context.strip_suffix(phase));
                collector.add_set(
                    NO_LINE,
                    test.unwrap_or(context),
                    None,
                    [element.as_str()].into_iter(),
                )?;
                has_tests = true;
            }
        }
    }
    if !has_tests {
        return Err(ReadError::of_file(
            "the report names no tests; record them, as pytest does with --cov-context=test, and write it with `coverage json --show-contexts`",
        ));
    }
    finish(collector, input, "lines")
}
