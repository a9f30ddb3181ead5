//! From straight-line code to values and what each is made of.

use std::collections::HashMap;

use super::{Point, Policy, Role, Value};
use crate::input::{Input, ReadError, Scanner};

/// The parser recurses on brackets, and builds a name up dot by dot.
const MAX_DEPTH: usize = 100;
const OPERATORS: &[&str] = &[
    "==", "!=", "<=", ">=", "&&", "||", "<<", ">>", "**", "+", "-", "*", "/", "%", "&", "|", "^",
    "<", ">", ".",
];
const UPDATES: &[&str] = &["+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", ".="];
const CONTROL_FLOW: &[&str] = &[
    "if", "else", "elif", "while", "for", "do", "switch", "match", "try", "def", "fn", "function",
    "class", "return", "goto",
];

/// The values that an expression is made of.
type Flow = Vec<usize>;

struct Parser {
    policy: Policy,
    values: Vec<Value>,
    /// The value that each variable has now.
    variables: HashMap<String, usize>,
    has_code: bool,
    /// The dotted name that the last operand ended in, if it ended in one.
    last_name: String,
    warnings: Vec<(u64, String)>,
}

fn word<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.take_while(|character, _| {
        character.is_alphanumeric() || matches!(character, '_' | '$' | '\u{300}'..='\u{36F}')
    })
}

fn required_word<'a>(scanner: &mut Scanner<'a>) -> Result<&'a str, ReadError> {
    Some(word(scanner)).filter(|word| !word.is_empty()).ok_or_else(|| scanner.expected("a name"))
}

fn eat_assignment(scanner: &mut Scanner) -> bool {
    !scanner.rest().starts_with("==") && scanner.eat(&["=", ":="])
}

/// With anything but a name right after it, a dot joins strings, as in PHP and Perl.
fn eat_field_dot(scanner: &mut Scanner) -> bool {
    let starts_name = |character: char| character.is_alphanumeric() || character == '_';
    scanner.rest().strip_prefix('.').is_some_and(|rest| rest.starts_with(starts_name))
        && scanner.eat(&["."])
}

impl Parser {
    fn add(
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

    fn statement(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        let start = scanner.position();
        let mut target = word(scanner);
        if CONTROL_FLOW.contains(&target) {
            scanner.rewind(start);
            return Err(scanner.error(format!(
                "`{target}` is not modelled: only straight-line assignments and calls are"
            )));
        }
        if scanner.rest().starts_with(|character: char| {
            character.is_alphabetic() || matches!(character, '_' | '$')
        }) {
            match target.to_lowercase().as_str() {
                "source" => return self.declaration(scanner, Role::Source),
                "sink" => return self.declaration(scanner, Role::Sink),
                "sanitiser" | "sanitizer" => return self.declaration(scanner, Role::Sanitiser),
                "let" | "var" | "const" => target = word(scanner),
                _ => {}
            }
        }
        self.has_code = true;
        let mut flow = Flow::new();
        let mut written = target.to_owned();
        if target.is_empty() || !eat_assignment(scanner) {
            scanner.rewind(start);
            // Writing to a part of a variable, or updating it, adds to what it holds.
            flow = self.operand(scanner, 0)?;
            written = std::mem::take(&mut self.last_name);
            if target.is_empty() || !(scanner.eat(UPDATES) || eat_assignment(scanner)) {
                return if scanner.eat(OPERATORS) {
                    self.expression(scanner, 0).map(drop)
                } else {
                    Ok(())
                };
            }
        }
        let assigned = self.expression(scanner, 0)?;
        match self.policy.role_of(&written) {
            role @ Some(Role::Sink) => _ = self.add(scanner, &written, role, assigned.clone()),
            Some(Role::Source)
                if written == target && flow.is_empty() && !self.variables.contains_key(target) =>
            {
                let message = format!(
                    "`{target}` is assigned to, so from here on it is a variable and not a source"
                );
                self.warnings.push((scanner.line_number(), message));
            }
            _ => {}
        }
        flow.extend(assigned);
        let value = self.add(scanner, target, None, flow);
        self.variables.insert(target.to_owned(), value);
        Ok(())
    }

    fn declaration(&mut self, scanner: &mut Scanner, role: Role) -> Result<(), ReadError> {
        if self.has_code {
            return Err(scanner.error("declarations must come before the code that they are about"));
        }
        loop {
            let mut name = required_word(scanner)?.to_owned();
            while scanner.eat(&["."]) {
                name.extend([".", required_word(scanner)?]);
            }
            self.policy.declare(role, &name);
            if !scanner.eat(&[","]) {
                return Ok(());
            }
        }
    }

    fn expression(&mut self, scanner: &mut Scanner, depth: usize) -> Result<Flow, ReadError> {
        let mut flow = self.operand(scanner, depth)?;
        while scanner.eat(OPERATORS) {
            flow.extend(self.operand(scanner, depth)?);
        }
        Ok(flow)
    }

    /// Expressions with commas between them, up to `close`. A name before `=` labels an argument.
    fn list(
        &mut self,
        scanner: &mut Scanner,
        close: &str,
        depth: usize,
    ) -> Result<Flow, ReadError> {
        if depth == MAX_DEPTH {
            return Err(scanner.error(format!("brackets are nested over the limit of {MAX_DEPTH}")));
        }
        let mut flow = Flow::new();
        while !scanner.eat(&[close]) {
            let start = scanner.position();
            if word(scanner).is_empty()
                || scanner.rest().starts_with(":=")
                || !eat_assignment(scanner)
            {
                scanner.rewind(start);
            }
            flow.extend(self.expression(scanner, depth + 1)?);
            if !scanner.eat(&[","]) && !scanner.rest().starts_with(close) {
                return Err(scanner.expected(&format!("`,` or `{close}`")));
            }
        }
        Ok(flow)
    }

    /// A literal, name or bracket, with any fields, indices and calls after it.
    fn operand(&mut self, scanner: &mut Scanner, depth: usize) -> Result<Flow, ReadError> {
        while scanner.eat(&["-", "!", "~"]) {}
        let mut dotted = String::new();
        let mut flow = if scanner.string()?.is_some() {
            Flow::new()
        } else if scanner.eat(&["("]) {
            self.list(scanner, ")", depth)?
        } else if scanner.eat(&["["]) {
            self.list(scanner, "]", depth)?
        } else {
            dotted += Some(word(scanner))
                .filter(|word| !word.is_empty())
                .ok_or_else(|| scanner.expected("a value"))?;
            self.variables.get(&dotted).copied().into_iter().collect()
        };
        for _ in 0..MAX_DEPTH {
            let is_call = scanner.eat(&["("]);
            // A variable that was assigned hides a source of the same name.
            let role = self
                .policy
                .role_of(&dotted)
                .filter(|_| is_call || !self.variables.contains_key(&dotted));
            let arguments = if is_call { self.list(scanner, ")", depth)? } else { Flow::new() };
            match role {
                Some(Role::Source) => flow = vec![self.add(scanner, &dotted, role, Flow::new())],
                Some(Role::Sanitiser) if is_call => flow.clear(),
                Some(Role::Sink) if is_call => {
                    flow.extend(arguments);
                    flow = vec![self.add(scanner, &dotted, role, flow)];
                }
                _ => flow.extend(arguments),
            }
            if is_call {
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

pub(super) fn read(input: &mut Input, policy: Policy) -> Result<Vec<Value>, ReadError> {
    input.preview().map(drop)?;
    let mut parser = Parser {
        policy,
        values: Vec::new(),
        variables: HashMap::new(),
        has_code: false,
        last_name: String::new(),
        warnings: Vec::new(),
    };
    while let Some(line) = input.next_line()? {
        Scanner::new(line)?.statements(|scanner| parser.statement(scanner))?;
    }
    parser.warnings.into_iter().for_each(|(line, message)| input.warn(Some(line), message));
    Ok(parser.values)
}
