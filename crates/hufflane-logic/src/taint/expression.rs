//! What flows out of an expression, and into the sinks and receivers inside it.

use super::arguments::{self, Item, Passing};
use super::parser::{Flow, Parser, eat_assignment, required_word, word};
use super::policy::Role;
use crate::input::{ReadError, Scanner};

/// The parser recurses on brackets, and builds a name up dot by dot.
const MAX_DEPTH: usize = 100;
pub(super) const OPERATORS: &[&str] = &[
    "==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "**", "//", "+", "-", "*", "/", "%", "&", "|",
    "^", "<", ">", ".",
];

/// With anything but a name right after it, a dot joins strings, as in PHP and Perl.
fn eat_field_dot(scanner: &mut Scanner) -> bool {
    let starts_name = |character: char| character.is_alphanumeric() || character == '_';
    scanner.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(starts_name))
        && scanner.eat(&["."])
}

impl Parser {
    pub fn expression(&mut self, scanner: &mut Scanner, depth: usize) -> Result<Flow, ReadError> {
        let mut flow = self.operand(scanner, depth)?;
        while scanner.eat(OPERATORS) {
            flow.extend(self.operand(scanner, depth)?);
        }
        Ok(flow)
    }

    fn list(
        &mut self,
        scanner: &mut Scanner,
        close: &str,
        depth: usize,
    ) -> Result<Flow, ReadError> {
        Ok(arguments::all(&self.items(scanner, close, depth)?))
    }

    /// Expressions with commas between them, up to `close`. A name before `=` labels an argument.
    fn items(
        &mut self,
        scanner: &mut Scanner,
        close: &str,
        depth: usize,
    ) -> Result<Vec<Item>, ReadError> {
        if depth == MAX_DEPTH {
            return Err(scanner.error(format!("brackets are nested over the limit of {MAX_DEPTH}")));
        }
        let mut items = Vec::new();
        while !scanner.eat(&[close]) {
            let start = scanner.position();
            let keyword = word(scanner);
            // `{ a = b }` is a block, and must not pass for a set.
            let passing = if !keyword.is_empty()
                && close != "}"
                && !scanner.rest().starts_with(":=")
                && eat_assignment(scanner)
            {
                Passing::Keyword(keyword.to_owned())
            } else {
                scanner.rewind(start);
                if scanner.eat(&["**", "*"]) { Passing::Starred } else { Passing::Position }
            };
            items.push(Item { passing, flow: self.expression(scanner, depth + 1)? });
            let separators: &[&str] = if close == "}" { &[",", ":"] } else { &[","] };
            if !scanner.eat(separators) && !scanner.rest().starts_with(close) {
                return Err(scanner.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// A string, if one comes next, with what Python's `f"{a}"` or PHP's `"$a"` puts into it.
    fn string(&mut self, scanner: &mut Scanner, depth: usize) -> Result<Option<Flow>, ReadError> {
        let start = scanner.position();
        let prefix = word(scanner).to_lowercase();
        let opening = scanner.position();
        let is_prefix = ["", "r", "b", "u", "f", "rb", "br", "rf", "fr"].contains(&prefix.as_str());
        let is_expanded = scanner.rest().starts_with('"');
        let Some(text) = (if is_prefix { scanner.string()? } else { None }) else {
            scanner.rewind(start);
            return Ok(None);
        };
        let mut flow = Flow::new();
        for (at, _) in text.match_indices('$').filter(|_| is_expanded) {
            let is_end = |character: char| !character.is_alphanumeric() && character != '_';
            let len = text[at + 1..].find(is_end).unwrap_or(text.len() - at - 1);
            flow.extend(self.variables.get(&text[at..=at + len]));
        }
        let (offset, mut at) = (opening + 1, 0);
        while let Some(brace) = text[at..].find('{').filter(|_| prefix.contains('f')) {
            at += brace + 1;
            if text[at..].starts_with('{') {
                at += 1;
                continue;
            }
            let mut field = scanner.within(offset + at, offset + text.len());
            field.divides = true;
            flow.extend(self.expression(&mut field, depth)?);
            if !field.rest().starts_with(['}', '!', ':', '=']) {
                return Err(field.expected("`}`"));
            }
            at = field.position() - offset;
        }
        Ok(Some(flow))
    }

    /// Lets `flow` into the variable `receiver`, as a method such as `append` may.
    fn pour(&mut self, scanner: &Scanner, receiver: &str, mut flow: Flow) {
        if !flow.is_empty() {
            flow.extend(self.variables.get(receiver));
            let value = self.add(scanner, receiver, None, flow);
            self.variables.insert(receiver.to_owned(), value);
        }
    }

    /// A literal, name or bracket, with any fields, indices and calls after it.
    pub fn operand(&mut self, scanner: &mut Scanner, depth: usize) -> Result<Flow, ReadError> {
        while scanner.eat(&["-", "!", "~"]) {}
        let mut dotted = String::new();
        // The variable that this is a part of, until a call makes something new.
        let mut root = None;
        let mut flow = if let Some(flow) = self.string(scanner, depth)? {
            flow
        } else if scanner.eat(&["("]) {
            self.list(scanner, ")", depth)?
        } else if scanner.eat(&["["]) {
            self.list(scanner, "]", depth)?
        } else if scanner.eat(&["{"]) {
            self.list(scanner, "}", depth)?
        } else {
            dotted += Some(word(scanner))
                .filter(|word| !word.is_empty())
                .ok_or_else(|| scanner.expected("a value"))?;
            let variable = self.variables.get(&dotted).copied();
            match self.imports.get(&dotted).filter(|_| variable.is_none()) {
                // What the user declared under the short name still holds.
                Some(full) if self.policy.role_of(&dotted).is_none() => dotted.clone_from(full),
                Some(_) => {}
                None => root = Some(dotted.clone()),
            }
            variable.into_iter().collect()
        };
        for _ in 0..MAX_DEPTH {
            let is_call = scanner.eat(&["("]);
            // A variable that was assigned hides a source of the same name.
            let role = self
                .policy
                .role_of(&dotted)
                .filter(|_| is_call || !self.variables.contains_key(&dotted));
            let items = if is_call { self.items(scanner, ")", depth)? } else { Vec::new() };
            let arguments = arguments::all(&items);
            match role {
                Some(Role::Source) => flow = vec![self.add(scanner, &dotted, role, Flow::new())],
                Some(Role::Sanitiser) if is_call => flow.clear(),
                Some(Role::Sink) if is_call => {
                    flow.extend(arguments);
                    match self.policy.arguments_of(&dotted) {
                        Some(named) => {
                            _ = self.add(scanner, &dotted, role, arguments::among(&items, named))
                        }
                        None => flow = vec![self.add(scanner, &dotted, role, flow)],
                    }
                }
                _ => {
                    if let Some(receiver) = root.as_ref().filter(|&root| *root != dotted) {
                        self.pour(scanner, receiver, arguments.clone());
                    }
                    flow.extend(arguments);
                }
            }
            if is_call {
                // `d.get(k).append(a)` may change `d`, and `f(k).append(a)` does not change `f`.
                root = root.filter(|root| *root != dotted && role.is_none());
                dotted.clear();
            } else if eat_field_dot(scanner) {
                dotted.extend([if dotted.is_empty() { "" } else { "." }, required_word(scanner)?]);
            } else if scanner.eat(&["["]) {
                flow.extend(self.list(scanner, "]", depth)?);
                dotted.clear();
            } else {
                self.last_name = dotted;
                return Ok(flow);
            }
        }
        Err(scanner.error(format!("a chain of fields and calls is over the limit of {MAX_DEPTH}")))
    }
}
