//! Lists of elements inside one cell or line.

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
}

impl Lister {
    pub fn new(input: &Input) -> Self {
        let stated = input.table_options().list_separator;
        let separators = stated.map_or(b";,| ".to_vec(), |stated| vec![stated]);
        let tables = separators.into_iter().map(Separator::from_byte).map(Table::new).collect();
        Self {
            tables,
            is_stated: stated.is_some(),
            first_cut_at_blanks: None,
            has_long_names: false,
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

    pub fn warn_if_mixed(&self, input: &mut Input) {
        if self.first_cut_at_blanks.is_some() && self.has_long_names && !self.is_stated {
            let message = "this list is cut at its blanks, though other elements have blanks in them; put such a name in quotes, or use --list-separator";
            input.warn(self.first_cut_at_blanks, message.to_owned());
        }
    }
}
