//! Sets written as `name (cost): a b c`.

use super::collector::Collector;
use super::lister::{Lister, has_bars_in_names};
use super::problem::Problem;
use crate::input::{Input, Line, ReadError, Separator, is_remark};

/// The `::` of a test's id is part of the name. Such a name has no blank before the colon that ends it.
fn at_single_colon(text: &str) -> Option<(&str, &str)> {
    let at = text.replace("::", "__").find(':')?;
    let (head, list) = (&text[..at], &text[at + 1..]);
    let is_sound = !head.contains("::")
        || list.trim().is_empty()
        || head.ends_with(')')
        || !head.contains([' ', '\t', ',', ';']);
    is_sound.then_some((head, list))
}

/// Whether a line has a colon before anything that could separate cells.
pub(super) fn is_likely(line: &Line) -> bool {
    let text = String::from_utf8_lossy(line.bytes);
    let marks = text.replace("::", "");
    marks.chars().find(|mark| ":;,\t".contains(*mark)) == Some(':')
        || marks.contains("):")
        || (marks.len() < text.len() && marks.contains("]: "))
        || parts(&text).is_some_and(|(_, _, is_equation)| is_equation)
}

/// What stands before the elements, the elements, and whether the line is `name = {...}`.
fn parts(text: &str) -> Option<(&str, &str, bool)> {
    let quoted = text.trim_start().strip_prefix('"').and_then(|name| name.split_once('"'));
    let rest = quoted.map_or(text, |(_, rest)| rest);
    let equals = rest
        .split_once('=')
        .filter(|(head, list)| !head.contains(':') && list.trim_start().starts_with('{'));
    // A name such as `08:00` has no blank after its colon.
    let (head, list) =
        equals.or_else(|| rest.split_once(": ")).or_else(|| at_single_colon(rest))?;
    Some((&text[..text.len() - rest.len() + head.len()], list, equals.is_some()))
}

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let lists = input.preview()?.filter(|&line| !is_remark(line));
    let lists = Vec::from_iter(
        lists.filter_map(|line| Some(parts(line.text().ok()?)?.1.trim().replace('\t', " "))),
    );
    let (mut collector, mut lister) =
        (Collector::new(input), Lister::new(input, has_bars_in_names(&lists)));
    while let Some(line) = input.next_line()? {
        if is_remark(line) {
            continue;
        }
        let text = line.text()?.replace('\t', " ");
        let text = text.split_once(" # ").map_or(&*text, |(before_comment, _)| before_comment);
        let (head, list, is_equation) =
            parts(text).ok_or_else(|| line.expected("`name: elements`", Some(line.bytes)))?;
        let with_cost = head.trim().strip_suffix(')').and_then(|head| head.rsplit_once('('));
        let (name, cost) = with_cost.map_or((head, None), |(name, cost)| (name, Some(cost.trim())));
        // Textbooks write the universe so.
        let is_universe = is_equation && head.trim() == "U";
        let name = if is_universe { "universe" } else { name.trim().trim_matches('"') };
        collector.add(line, name, cost, lister.elements(line, list)?)?;
    }
    lister.warn_of_doubts(input);
    let problem = collector.finish(input, Separator::Blanks)?;
    input.describe(format!("{}: a line for each set", problem.counts()));
    Ok(problem)
}
