//! What is known of a program so far, and the words that statements and expressions both have.

use std::collections::HashMap;

use super::policy::{Policy, Role};
use super::value::{Point, Value};
use crate::input::message::Message;
use crate::input::{ReadError, Scanner};

/// The values that an expression is made of.
pub(super) type Flow = Vec<usize>;

pub(super) struct Parser {
    pub policy: Policy,
    pub values: Vec<Value>,
    /// The value that each variable has now.
    pub variables: HashMap<String, usize>,
    /// The full name of each thing that was imported.
    pub imports: HashMap<String, String>,
    pub has_code: bool,
    /// The dotted name that the last operand ended in, if it ended in one.
    pub last_name: String,
    pub warnings: Vec<(u64, Message)>,
}

pub(super) fn word<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.take_while(|character, _| {
        character.is_alphanumeric() || matches!(character, '_' | '$' | '\u{300}'..='\u{36F}')
    })
}

pub(super) fn required_word<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, ReadError> {
    Some(word(scanner)).filter(|word| !word.is_empty()).ok_or_else(|| scanner.expected("a name"))
}

pub(super) fn eat_assignment(scanner: &mut Scanner) -> bool {
    !scanner.rest().starts_with("==") && scanner.eat(&["=", ":="])
}

impl Parser {
    pub fn new(policy: Policy) -> Self {
        Self {
            policy,
            values: Vec::new(),
            variables: HashMap::new(),
            imports: HashMap::new(),
            has_code: false,
            last_name: String::new(),
            warnings: Vec::new(),
        }
    }

    pub fn add(
        &mut self,
        scanner: &Scanner,
        name: &str,
        role: Option<Role>,
        mut inputs: Flow,
    ) -> usize {
        inputs.sort_unstable();
        inputs.dedup();
        self.values.push(Value {
            point: Point { name: name.to_owned(), line: scanner.line_number() },
            role,
            inputs,
        });
        self.values.len() - 1
    }
}
