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
pub struct Policy {
    roles: HashMap<String, Role>,
    /// For some sinks, the only arguments that matter.
    arguments: HashMap<String, Vec<Argument>>,
}

/// An argument of a call.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Argument {
    /// By its place, counted from 1.
    Position(usize),
    /// By its keyword.
    Keyword(String),
}

impl Argument {
    /// A position if `text` is a number, and else a keyword. There is no position 0.
    pub fn parse(text: &str) -> Option<Self> {
        match text.parse() {
            Ok(position) => (position > 0).then_some(Self::Position(position)),
            Err(_) => Some(Self::Keyword(text.to_owned())),
        }
    }
}

impl Policy {
    /// With no names at all.
    pub fn empty() -> Self {
        Self { roles: HashMap::new(), arguments: HashMap::new() }
    }

    /// Gives `name` this role in place of any other.
    pub fn declare(&mut self, role: Role, name: &str) {
        self.roles.insert(name.to_owned(), role);
        self.arguments.remove(name);
    }

    /// Makes `name` a sink of which only these arguments matter, such as a query but not its bound
    /// parameters. With none, all do.
    pub fn declare_sink(&mut self, name: &str, arguments: Vec<Argument>) {
        self.declare(Role::Sink, name);
        if !arguments.is_empty() {
            self.arguments.insert(name.to_owned(), arguments);
        }
    }

    /// The longest declared name that `dotted` ends with.
    fn declared<'a>(&self, dotted: &'a str) -> Option<&'a str> {
        let endings = dotted.match_indices('.').map(|(dot, _)| &dotted[dot + 1..]);
        [dotted].into_iter().chain(endings).find(|&name| self.roles.contains_key(name))
    }

    pub(super) fn arguments_of(&self, dotted: &str) -> Option<&[Argument]> {
        self.arguments.get(self.declared(dotted)?).map(Vec::as_slice)
    }

    pub(super) fn role_of(&self, dotted: &str) -> Option<Role> {
        self.roles.get(self.declared(dotted)?).copied()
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
        Self { roles: names.collect(), ..Self::empty() }
    }
}
