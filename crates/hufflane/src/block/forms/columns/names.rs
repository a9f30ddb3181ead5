//! What an outline calls the columns, which have no names in the format.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::pool::bytes_of;
use super::wire::FIRST_COLUMN;
use super::words::Words;

pub(super) struct Names<'a> {
    /// The commonest first.
    routes: Vec<&'a [u8]>,
    /// That of each column so far, which is empty if it has no prefix.
    keys: Vec<String>,
}

impl<'a> Names<'a> {
    pub fn new(routes: &Words<'a>, uses: &[[u8; 4]]) -> Self {
        let mut order = Vec::from_iter(0..uses.len());
        order.sort_by_key(|&route| !u32::from_le_bytes(uses[route]));
        let routes = order.into_iter().map(|route| &routes.text[bytes_of(routes.spans[route])]);
        Self { routes: routes.collect(), keys: Vec::new() }
    }

    /// Names the next column by its key, or by its place on the commonest route that has it.
    pub fn next(&mut self, prefix: &[u8]) -> String {
        let column = FIRST_COLUMN + self.keys.len() as u8;
        self.keys.push(shown(prefix));
        let found = self
            .routes
            .iter()
            .find_map(|route| Some((route.iter().position(|&one| one == column)?, route)));
        let (index, route) = found.expect("every column is on a route");
        let key = |&column: &u8| {
            self.keys.get(usize::from(column - FIRST_COLUMN)).filter(|key| !key.is_empty())
        };
        let later = if route[index + 1..].contains(&column) { " and later ones" } else { "" };
        match route[..=index]
            .iter()
            .rev()
            .enumerate()
            .find_map(|(back, column)| Some((back, key(column)?)))
        {
            Some((0, key)) => key.clone(),
            Some((back, key)) => format!("{key} item {}{later}", back + 1),
            None if route.len() == 1 && self.routes[0] != [column] => "other lines".into(),
            None => format!("column {}{later}", index + 1),
        }
    }
}

/// A prefix without anything that a terminal would act on.
fn shown(prefix: &[u8]) -> String {
    let mut shown = String::new();
    for one in String::from_utf8_lossy(prefix).trim_matches([' ', '{']).chars() {
        match one {
            '"' | '\'' => shown.push(one),
            _ => shown.extend(one.escape_debug()),
        }
    }
    shown
}
