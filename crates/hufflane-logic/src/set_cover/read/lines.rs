//! Sets written as `name (cost): a b c`.

use super::Problem;
use super::collector::Collector;
use crate::input::{Input, Line, ReadError, Separator, Table, is_remark};

/// Cuts lists of elements: at semicolons or commas if a list has any, and else at blanks.
pub(super) struct Lister {
    tables: [Table; 3],
    /// The first line that was cut at blanks, and whether any element has a blank in it.
    first_cut_at_blanks: Option<u64>,
    has_long_names: bool,
}

impl Lister {
    pub fn new() -> Self {
        let tables =
            [Separator::Byte(b';'), Separator::Byte(b','), Separator::Blanks].map(Table::new);
        Self { tables, first_cut_at_blanks: None, has_long_names: false }
    }

    pub fn elements(
        &mut self,
        line: Line,
        list: &str,
    ) -> Result<impl Iterator<Item = &str> + use<'_>, ReadError> {
        let list = list.trim().trim_end_matches([',', ';']);
        let inside = |[open, close]: [char; 2]| {
            list.strip_prefix(open)?.strip_suffix(close).filter(|inside| !inside.contains(close))
        };
        let list =
            [['{', '}'], ['[', ']'], ['(', ')']].into_iter().find_map(inside).unwrap_or(list);
        let unquoted: String = list.split('"').step_by(2).collect();
        let table = &mut self.tables
            [[';', ','].iter().position(|&mark| unquoted.contains(mark)).unwrap_or(2)];
        table.split_text(line, list)?;
        if table.separator != Separator::Blanks {
            self.has_long_names |= table.fields().any(|element| element.contains(' '));
        } else if table.len() > 1 {
            self.first_cut_at_blanks.get_or_insert(line.number);
        }
        Ok(table.fields())
    }

    pub fn warn_if_mixed(&self, input: &mut Input) {
        if self.first_cut_at_blanks.is_some() && self.has_long_names {
            let message = "this list is cut at its blanks, though other elements have blanks in them; put such a name in quotes";
            input.warn(self.first_cut_at_blanks, message.to_owned());
        }
    }
}

pub(super) fn read(input: &mut Input) -> Result<Problem, ReadError> {
    let (mut collector, mut lister) = (Collector::default(), Lister::new());
    while let Some(line) = input.next_line()? {
        if is_remark(line) {
            continue;
        }
        let text = line.text()?.replace('\t', " ");
        let text = text.split_once(" # ").map_or(&*text, |(before_comment, _)| before_comment);
        // A name such as `08:00` has no blank after its colon.
        let parts = text.split_once(": ").or_else(|| text.split_once(':'));
        let (head, list) =
            parts.ok_or_else(|| line.expected("`name: elements`", Some(line.bytes)))?;
        let with_cost = head.trim().strip_suffix(')').and_then(|head| head.rsplit_once('('));
        let (name, cost) = with_cost.map_or((head, None), |(name, cost)| (name, Some(cost.trim())));
        collector.add(line, name.trim().trim_matches('"'), cost, lister.elements(line, list)?)?;
    }
    lister.warn_if_mixed(input);
    collector.finish(input, Separator::Blanks)
}
