//! Sets with no names: each line lists the elements of one, which is called by its place from 1.

use std::collections::HashSet;

use super::collector::Collector;
use super::lister::Lister;
use super::problem::Problem;
use crate::input::{Input, Line, ReadError, Separator, is_remark};

/// Whether a word that starts a line stands later in another, which a set's name would not.
pub(super) fn is_likely(lines: &[Line]) -> bool {
    let later: HashSet<&[u8]> = lines.iter().flat_map(|line| line.words().skip(1)).collect();
    lines.iter().filter_map(|line| line.words().next()).any(|first| later.contains(first))
}

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let (mut collector, mut lister, mut count) =
        (Collector::new(input), Lister::new(input, false), 0_u64);
    while let Some(line) = input.next_line()? {
        if !is_remark(line) {
            count += 1;
            let list = line.text()?.replace('\t', " ");
            collector.add(line, &count.to_string(), None, lister.elements(line, &list)?)?;
        }
    }
    lister.warn_of_doubts(input);
    finish(collector, input)
}

pub(super) fn finish(collector: Collector, input: &mut Input) -> Result<Problem, ReadError> {
    let problem = collector.finish(input, Separator::Blanks)?;
    input.describe(format!(
        "{}: a line of elements for each set, which has no name",
        problem.counts()
    ));
    Ok(problem)
}
