//! From the statements of straight-line code to values and what each is made of.

use super::expression::OPERATORS;
use super::parser::{Flow, Parser, eat_assignment, required_word, word};
use super::policy::{Argument, Policy, Role};
use super::value::Value;
use crate::input::message::{Setting, message};
use crate::input::{Input, Line, ReadError, Scanner};

const UPDATES: &[&str] = &["//=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", ".="];
const CONTROL_FLOW: &[&str] = &[
    "if", "else", "elif", "while", "for", "do", "switch", "match", "try", "def", "fn", "function",
    "class", "return", "goto",
];

fn dotted_name(scanner: &mut Scanner) -> Result<String, ReadError> {
    let mut name = required_word(scanner)?.to_owned();
    while scanner.eat(&["."]) {
        name.extend([".", required_word(scanner)?]);
    }
    Ok(name)
}

impl Parser {
    /// Whether a line makes sense, by itself, with `//` as a division or else as a comment.
    fn can_parse(line: Line, divides: bool) -> Result<bool, ReadError> {
        let (mut parser, mut scanner) = (Self::new(Policy::empty()), Scanner::new(line)?);
        scanner.divides = divides;
        Ok(scanner.statements(|scanner| parser.statement(scanner)).is_ok())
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
        if target == "from" && scanner.rest().starts_with('.') {
            return self.import(scanner, true);
        }
        if scanner.rest().starts_with(|character: char| {
            character.is_alphabetic() || matches!(character, '_' | '$')
        }) {
            match target.to_lowercase().as_str() {
                "source" => return self.declaration(scanner, Role::Source),
                "sink" => return self.declaration(scanner, Role::Sink),
                "sanitiser" | "sanitizer" => return self.declaration(scanner, Role::Sanitiser),
                "import" | "from" => return self.import(scanner, target == "from"),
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
                self.warnings.push((scanner.line_number(), message.into()));
            }
            _ => {}
        }
        flow.extend(assigned);
        let value = self.add(scanner, target, None, flow);
        self.variables.insert(target.to_owned(), value);
        Ok(())
    }

    /// `import a.b as c`, or with `is_from`, `from a import b as c, d`.
    fn import(&mut self, scanner: &mut Scanner, is_from: bool) -> Result<(), ReadError> {
        let mut module = String::new();
        if is_from {
            while scanner.eat(&["."]) {}
            if !scanner.rest().starts_with("import ") {
                module = dotted_name(scanner)? + ".";
            }
            scanner.eat(&["import"]).then_some(()).ok_or_else(|| scanner.expected("`import`"))?;
            if scanner.eat(&["*"]) {
                return Ok(());
            }
        }
        let is_bracketed = scanner.eat(&["("]);
        loop {
            let name = dotted_name(scanner)?;
            let root = name.split('.').next().unwrap_or_default();
            let (alias, full) = if scanner.eat(&["as "]) {
                (required_word(scanner)?, name.as_str())
            } else {
                (root, root)
            };
            self.variables.remove(alias);
            self.imports.insert(alias.to_owned(), module.clone() + full);
            if !scanner.eat(&[","]) || scanner.rest().starts_with(')') {
                break;
            }
        }
        if is_bracketed && !scanner.eat(&[")"]) { Err(scanner.expected("`)`")) } else { Ok(()) }
    }

    /// Warns if a `//` comment right after code could be a divisor that brings data in.
    fn check_comment(&mut self, scanner: &mut Scanner) {
        let Some(comment) = scanner.slashed_comment() else { return };
        let is_letter = |character: char| character.is_alphanumeric() || character == '_';
        let words: Vec<&str> = comment.split_whitespace().collect();
        let is_prose = words
            .windows(2)
            .any(|two| two[0].ends_with(is_letter) && two[1].starts_with(is_letter));
        let mut names = comment.split(|character| !is_letter(character) && character != '.');
        let is_known = |name: &str| {
            self.variables.contains_key(name.split('.').next().unwrap_or_default())
                || self.policy.role_of(name).is_some()
        };
        if !is_prose && names.any(is_known) {
            let message = message!(
                "`//` is taken for a comment; with ",
                Setting::Format("python"),
                " it divides"
            );
            self.warnings.push((scanner.line_number(), message));
        }
    }

    fn declaration(&mut self, scanner: &mut Scanner, role: Role) -> Result<(), ReadError> {
        if self.has_code {
            return Err(scanner.error("declarations must come before the code that they are about"));
        }
        loop {
            let (name, mut arguments) = (dotted_name(scanner)?, Vec::new());
            while role == Role::Sink && scanner.eat(&[":"]) {
                let argument = Argument::parse(required_word(scanner)?);
                arguments.push(argument.ok_or_else(|| scanner.error("arguments count from 1"))?);
            }
            match role {
                Role::Sink => self.policy.declare_sink(&name, arguments),
                _ => self.policy.declare(role, &name),
            }
            if !scanner.eat(&[","]) {
                return Ok(());
            }
        }
    }
}

pub(super) fn read(input: &mut Input, policy: Policy) -> Result<Vec<Value>, ReadError> {
    input.preview().map(drop)?;
    let mut parser = Parser::new(policy);
    let (is_python, mut has_comments) = (input.extension() == "py", false);
    while let Some(line) = input.next_line()? {
        let mut scanner = Scanner::new(line)?;
        let has_comment = is_python
            && line.text()?.contains("//")
            && !Parser::can_parse(line, true)?
            && Parser::can_parse(line, false)?;
        if has_comment && !std::mem::replace(&mut has_comments, true) {
            let message = message!(
                "`//` cannot divide here, and is taken for a comment; with ",
                Setting::Format("code"),
                " it always is one"
            );
            parser.warnings.push((line.number, message));
        }
        scanner.divides = is_python && !has_comment;
        scanner.statements(|scanner| {
            parser.statement(scanner).map(|()| parser.check_comment(scanner))
        })?;
    }
    parser.warnings.into_iter().for_each(|(line, message)| input.warn(Some(line), message));
    for (role, name, setting) in
        [(Role::Source, "source", Setting::Source), (Role::Sink, "sink", Setting::Sink)]
    {
        if !parser.values.iter().any(|value| value.role == Some(role)) {
            input.warn(
                None,
                message!(
                    "the program uses no known {name}, so nothing can be found; name one with ",
                    setting
                ),
            );
        }
    }
    Ok(parser.values)
}
