//! Which names are sources, sinks and sanitisers.

use std::collections::HashMap;

/// What a name does to taint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Role {
    /// Its value is tainted.
    Source,
    /// It must not be called with or on a tainted value, nor be assigned one.
    Sink,
    /// Its result is clean, whatever it is given.
    Sanitiser,
}

/// Names and their roles. A name also matches after a dot: `execute` covers `db.execute`.
#[derive(Clone, Debug)]
pub struct Policy(HashMap<String, Role>);

impl Policy {
    /// With no names at all.
    pub fn empty() -> Self {
        Self(HashMap::new())
    }

    /// Gives `name` this role in place of any other.
    pub fn declare(&mut self, role: Role, name: &str) {
        self.0.insert(name.to_owned(), role);
    }

    /// The role of the longest declared name that `dotted` ends with.
    pub(super) fn role_of(&self, dotted: &str) -> Option<Role> {
        let endings = dotted.match_indices('.').map(|(dot, _)| &dotted[dot + 1..]);
        [dotted].into_iter().chain(endings).find_map(|name| self.0.get(name).copied())
    }
}

/// A few common names; docs/horn.md lists them.
impl Default for Policy {
    fn default() -> Self {
        let roles = [
            (Role::Source, "http.read_response http.read_request input read_line recv getenv"),
            (Role::Sink, "sql_command execute exec eval system"),
            (Role::Sanitiser, "sanitise sanitize escape_sql"),
        ];
        let names = roles
            .into_iter()
            .flat_map(|(role, names)| names.split(' ').map(move |name| (name.to_owned(), role)));
        Self(names.collect())
    }
}
