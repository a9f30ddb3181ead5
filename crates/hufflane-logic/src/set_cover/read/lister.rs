//! Lists of elements inside one cell or line.

use std::collections::HashMap;

use crate::input::message::{Setting, message};
use crate::input::{Input, Line, ReadError, Separator, Table};

/// Cuts lists of elements: at the stated separator, or at semicolons, commas or bars if a list has
/// any, and else at blanks.
pub(super) struct Lister {
    /// The first whose separator a list has is used, or else the last.
    tables: Vec<Table>,
    is_stated: bool,
    /// The first line that was cut at blanks, and whether any element has a blank in it.
    first_cut_at_blanks: Option<u64>,
    has_long_names: bool,
    /// The first line with a bar that could have been read the other way.
    first_bar: Option<u64>,
}

/// The share of the mentions of elements that are not an element's only one, and whether any list has several.
fn recurrence(lists: &[String], separators: &[char]) -> (f64, bool) {
    let (mut mentions, mut has_several) = (HashMap::<&str, f64>::new(), false);
    for list in lists {
        let separator = separators.iter().copied().find(|&separator| list.contains(separator));
        has_several |= separator.is_some();
        list.split(separator.unwrap_or(' '))
            .for_each(|element| *mentions.entry(element.trim()).or_default() += 1.0);
    }
    (
        mentions.values().filter(|&&count| count > 1.0).sum::<f64>()
            / mentions.values().sum::<f64>(),
        has_several,
    )
}

/// In `x|y z` a bar is part of a name, and in `New York|Oslo` it is not. The right reading is the one in
/// which more elements come again.
pub(super) fn has_bars_in_names(lists: &[String]) -> bool {
    let ((whole, has_lists), (cut, _)) =
        (recurrence(lists, &[';', ',', ' ']), recurrence(lists, &[';', ',', '|', ' ']));
    let is_loose = |list: &String| list.contains(" |") || list.contains("| ");
    has_lists && whole > cut && !lists.iter().any(is_loose)
}

impl Lister {
    pub fn new(input: &Input, has_bars_in_names: bool) -> Self {
        let stated = input.table_options().list_separator;
        let separators = stated
            .map_or(if has_bars_in_names { b";, ".to_vec() } else { b";,| ".to_vec() }, |stated| {
                vec![stated]
            });
        let tables = separators.into_iter().map(Separator::from_byte).map(Table::new).collect();
        Self {
            tables,
            is_stated: stated.is_some(),
            first_cut_at_blanks: None,
            has_long_names: false,
            first_bar: None,
        }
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
        if unquoted.contains('|') && !unquoted.contains([';', ',']) {
            self.first_bar.get_or_insert(line.number);
        }
        let is_used = |table: &Table| matches!(table.separator, Separator::Byte(byte) if unquoted.contains(char::from(byte)) || unquoted.contains('\n') && !unquoted.contains([',', '|']));
        let chosen = self.tables.iter().position(is_used).unwrap_or(self.tables.len() - 1);
        let table = &mut self.tables[chosen];
        // A cell can have its elements on lines of their own.
        let between = if let Separator::Byte(byte) = table.separator { byte } else { b' ' };
        table.split_text(line, &list.replace('\n', &char::from(between).to_string()))?;
        if table.separator != Separator::Blanks {
            self.has_long_names |= table.fields().any(|element| element.contains(' '));
        } else if table.len() > 1 {
            self.first_cut_at_blanks.get_or_insert(line.number);
        }
        Ok(table.fields())
    }

    pub fn warn_of_doubts(&self, input: &mut Input) {
        if self.first_bar.is_some() && !self.is_stated {
            let message =
                if self.tables.iter().any(|table| table.separator == Separator::Byte(b'|')) {
                    message!(
                        "this list is cut at its bars; if they are part of names, use ",
                        Setting::ListSeparator(Some(b' '))
                    )
                } else {
                    message!(
                        "a bar is taken for part of a name; ",
                        Setting::ListSeparator(Some(b'|')),
                        " cuts lists there"
                    )
                };
            input.warn(self.first_bar, message.to_owned());
        }
        if self.first_cut_at_blanks.is_some() && self.has_long_names && !self.is_stated {
            let message = message!(
                "this list is cut at its blanks, though other elements have blanks in them; put such a name in quotes, or use ",
                Setting::ListSeparator(None)
            );
            input.warn(self.first_cut_at_blanks, message.to_owned());
        }
    }
}
