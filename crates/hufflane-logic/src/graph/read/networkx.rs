//! NetworkX's edge lists: `a b {'weight': 4, 'color': 'red'}`.

use super::attributes::{Attributes, choose_weight, value_of};
use super::collector::Collector;
use super::file::GraphFile;
use super::options::ReadOptions;
use crate::input::message::{Setting, message};
use crate::input::table::headings::{self, is_heading};
use crate::input::{Input, Line, Names, ReadError, Separator, Table, is_remark, quoted};

pub(super) fn has_attributes(input: &mut Input) -> Result<bool, ReadError> {
    let first = input.preview()?.find(|&line| !is_remark(line));
    Ok(first.is_some_and(|line| {
        let text = line.bytes.trim_ascii_end();
        text.ends_with(b"}") && text.windows(2).skip(1).any(|two| two == b"{}" || two == b"{'")
    }))
}

/// Cuts at each `mark` that is outside all quotes and brackets.
fn split_outside(text: &str, mark: char) -> impl Iterator<Item = &str> {
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    text.split(move |character: char| {
        match (quote, character) {
            _ if std::mem::take(&mut is_escaped) => {}
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = quote.filter(|_| character != open),
            (None, '\'' | '"') => quote = Some(character),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.saturating_sub(1),
            _ => return depth == 0 && character == mark,
        }
        false
    })
}

/// Without its quotes, or the `np.float64(...)` that NumPy 2 prints.
fn plain(value: &str) -> String {
    let value = value.trim();
    let wrapped =
        value.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    wrapped.unwrap_or(value).trim_matches(['\'', '"']).to_owned()
}

fn parse(line: Line, table: &mut Table) -> Result<([String; 2], Attributes), ReadError> {
    let text = line.text()?.trim_end_matches(|c: char| c.is_whitespace() || c == '\x1A');
    let parts = text.strip_suffix('}').and_then(|text| text.split_once('{'));
    let (head, entries) =
        parts.ok_or_else(|| line.expected("two vertices and `{...}`", Some(line.bytes)))?;
    table.split_text(line, head)?;
    if table.len() != 2 || table.field(0).is_empty() {
        let way_out = message!(
            "if names have blanks or commas, write the file with another delimiter, and name it with ",
            Setting::Delimiter(None)
        );
        let found = quoted(head.as_bytes());
        return Err(line.error(message!("expected two vertices, found {found}; ", way_out)));
    }
    let attribute = |entry: &str| -> Result<(String, String), ReadError> {
        let name = split_outside(entry, ':').next().unwrap_or_default();
        let value = entry.get(name.len() + 1..);
        Ok((
            plain(name),
            plain(value.ok_or_else(|| line.expected("`'name': value`", Some(entry.as_bytes())))?),
        ))
    };
    let attributes =
        split_outside(entries, ',').filter(|entry| !entry.trim().is_empty()).map(attribute);
    Ok(([0, 1].map(|end| table.field(end).to_owned()), attributes.collect::<Result<_, _>>()?))
}

pub(super) fn read(input: &mut Input, options: ReadOptions) -> Result<GraphFile, ReadError> {
    let stated = input.table_options().delimiter;
    let lines = input.preview()?.filter(|&line| !is_remark(line));
    // The delimiter stands before the attributes too.
    let before =
        lines.clone().find_map(|line| line.bytes.split(|&byte| byte == b'{').next()?.last());
    let delimiter = stated.or(before.copied().filter(|byte| b",;\t|".contains(byte)));
    let mut table = Table::new(Separator::from_byte(delimiter.unwrap_or(b' ')));
    let first: Vec<_> = lines.filter_map(|line| parse(line, &mut table).ok()).collect();
    let (weight, sample) =
        choose_weight(input, first.iter().map(|edge| (&edge.0, &edge.1)), options)?;

    let (mut collector, mut names) = (Collector::new(options), Names::default());
    while let Some(line) = input.next_line()? {
        if is_remark(line) && !(line.bytes.ends_with(b"}") && line.bytes.get(1) != Some(&b' ')) {
            continue;
        }
        let (ends, attributes) = parse(line, &mut table)?;
        collector.edge(line, names.index_of(&ends[0]), names.index_of(&ends[1]))?;
        let is_weight = |(name, _): &(String, String)| is_heading(name, headings::WEIGHT);
        if let Some(name) = &weight {
            collector.weight(line, value_of(&attributes, name).map(str::as_bytes))?;
        } else if options.needs_weights && attributes.iter().any(is_weight) {
            return Err(line.error("this edge has a weight, and the first ones have none"));
        }
    }
    names.warn_of_look_alikes(input);
    let count = names.len();
    let file = collector.finish(input, names.into_labels(), count, Separator::Blanks)?;
    sample.report(input, format!("{}, as NetworkX writes them", file.counts()));
    Ok(file)
}
