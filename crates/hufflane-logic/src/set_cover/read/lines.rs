//! Sets written as `name (cost): a b c`.

use super::Problem;
use super::collector::Collector;
use super::lister::Lister;
use crate::input::{Input, ReadError, Separator, is_remark};

/// What stands before the elements, the elements, and whether the line is `name = {...}`.
pub(super) fn parts(text: &str) -> Option<(&str, &str, bool)> {
    let quoted = text.trim_start().strip_prefix('"').and_then(|name| name.split_once('"'));
    let rest = quoted.map_or(text, |(_, rest)| rest);
    let equals = rest
        .split_once('=')
        .filter(|(head, list)| !head.contains(':') && list.trim_start().starts_with('{'));
    // A name such as `08:00` has no blank after its colon.
    let (head, list) = equals.or_else(|| rest.split_once(": ")).or_else(|| rest.split_once(':'))?;
    Some((&text[..text.len() - rest.len() + head.len()], list, equals.is_some()))
}

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let (mut collector, mut lister) = (Collector::new(input), Lister::new(input));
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
    lister.warn_if_mixed(input);
    let problem = collector.finish(input, Separator::Blanks)?;
    input.describe(format!("{}: a line for each set", problem.counts()));
    Ok(problem)
}
