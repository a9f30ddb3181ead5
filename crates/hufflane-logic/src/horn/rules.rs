//! The rule language. docs/horn.md has its grammar.

use super::formula::{Formula, Literal, Variable};
use crate::input::{Input, Names, ReadError, Scanner};

const ARROW: &[&str] = &["->", "-->", "=>", "→", "⇒", "⟶", "⟹"];
const IF: &[&str] = &[":-"];
const AND: &[&str] = &["&&", "&", ",", "∧"];
const NOT: &[&str] = &["!", "~", "¬"];
const OR: &[&str] = &["|", "∨"];

fn bare_word<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    scanner.take_while(|character, rest| match character {
        '_' | '\'' => true,
        // At the end of a name, these close the sentence or start an arrow.
        '.' | '-' => rest[1..].starts_with(char::is_alphanumeric),
        _ if character.is_ascii() => character.is_ascii_alphanumeric(),
        // Punctuation, arrows and mathematical signs: in a name they would change a rule unnoticed.
        '¬' | '\u{2010}'..='\u{205E}' | '\u{2190}'..='\u{22FF}' => false,
        '\u{27C0}'..='\u{27FF}' | '\u{2900}'..='\u{2AFF}' => false,
        _ => !character.is_whitespace() && !character.is_control(),
    })
}

fn eat_keyword(scanner: &mut Scanner, keyword: &str) -> bool {
    let start = scanner.position();
    let is_there = bare_word(scanner).eq_ignore_ascii_case(keyword);
    if !is_there {
        scanner.rewind(start);
    }
    is_there
}

#[derive(Default)]
struct Reader {
    formula: Formula,
    names: Names,
}

impl Reader {
    fn atom(&mut self, scanner: &mut Scanner) -> Result<Variable, ReadError> {
        let start = scanner.position();
        let name = if let Some(name) = scanner.string()? {
            name
        } else if scanner.eat(NOT) || eat_keyword(scanner, "not") {
            scanner.rewind(start);
            return Err(scanner.error("a Horn rule has no negation inside it; to forbid a combination, write `not (a & b)`"));
        } else {
            let word = bare_word(scanner);
            let is_keyword = ["true", "false", "and", "or"]
                .iter()
                .any(|keyword| word.eq_ignore_ascii_case(keyword));
            if word.is_empty() || word.starts_with(['-', '.']) || is_keyword {
                scanner.rewind(start);
                return Err(scanner.expected("a name"));
            }
            word
        };
        Ok(Variable(self.names.index_of(name)))
    }

    fn conjunction(&mut self, scanner: &mut Scanner) -> Result<Vec<Variable>, ReadError> {
        let is_bracketed = scanner.eat(&["("]);
        let mut atoms = vec![self.atom(scanner)?];
        while scanner.eat(AND) || eat_keyword(scanner, "and") {
            atoms.push(self.atom(scanner)?);
        }
        let start = scanner.position();
        if scanner.eat(OR) || eat_keyword(scanner, "or") {
            scanner.rewind(start);
            return Err(scanner.error(
                "a Horn rule has no \"or\"; for alternative premises, write one rule for each",
            ));
        }
        if is_bracketed && !scanner.eat(&[")"]) {
            return Err(scanner.expected("`&` or `)`"));
        }
        Ok(atoms)
    }

    /// What follows a `not`. Without brackets, `not a & b` could mean two things.
    fn negated(&mut self, scanner: &mut Scanner) -> Result<Vec<Variable>, ReadError> {
        if scanner.rest().starts_with('(') {
            self.conjunction(scanner)
        } else {
            Ok(vec![self.atom(scanner)?])
        }
    }

    fn prolog_body(&mut self, scanner: &mut Scanner) -> Result<Vec<Variable>, ReadError> {
        let premises = self.conjunction(scanner)?;
        if scanner.rest().strip_prefix(';').is_some_and(|rest| !rest.trim().is_empty()) {
            return Err(scanner.error(
                "after `:-` a semicolon means \"or\"; write one rule for each alternative",
            ));
        }
        Ok(premises)
    }

    /// The premises, and the conclusions unless it is a constraint.
    fn sides(
        &mut self,
        scanner: &mut Scanner,
    ) -> Result<(Vec<Variable>, Option<Vec<Variable>>), ReadError> {
        if scanner.eat(NOT) || eat_keyword(scanner, "not") {
            return Ok((self.negated(scanner)?, None));
        }
        if scanner.eat(IF) {
            return Ok((self.prolog_body(scanner)?, None));
        }
        let mut premises = Vec::new();
        if scanner.eat(&["⊤"]) || eat_keyword(scanner, "true") {
            scanner.eat(ARROW).then_some(()).ok_or_else(|| scanner.expected("`->`"))?;
        } else if !scanner.eat(ARROW) {
            premises = self.conjunction(scanner)?;
            if premises.len() == 1 && scanner.eat(IF) {
                return Ok((self.prolog_body(scanner)?, Some(premises)));
            }
            if scanner.is_at_end() || scanner.rest().starts_with('.') {
                return Ok((Vec::new(), Some(premises)));
            }
            scanner
                .eat(ARROW)
                .then_some(())
                .ok_or_else(|| scanner.expected("`&`, `->` or the end of the rule"))?;
        }
        if scanner.eat(NOT) || eat_keyword(scanner, "not") {
            premises.extend(self.negated(scanner)?);
            return Ok((premises, None));
        }
        let is_constraint = scanner.eat(&["⊥"]) || eat_keyword(scanner, "false");
        Ok((premises, if is_constraint { None } else { Some(self.conjunction(scanner)?) }))
    }

    fn statement(&mut self, scanner: &mut Scanner) -> Result<(), ReadError> {
        /// Each repeats all premises, which unchecked would make one line quadratic.
        const MOST_CONCLUSIONS: usize = 64;
        let (premises, conclusions) = self.sides(scanner)?;
        scanner.eat(&["."]);
        let mut clause: Vec<Literal> = premises.iter().map(|premise| premise.is(false)).collect();
        let mut add = |clause: &[Literal]| -> Result<(), String> {
            self.formula.add_read(clause, scanner.line_number())
        };
        let added = match conclusions {
            None => add(&clause),
            Some(conclusions) if conclusions.len() > MOST_CONCLUSIONS && !premises.is_empty() => {
                Err(format!("a rule has at most {MOST_CONCLUSIONS} conclusions"))
            }
            Some(conclusions) => conclusions.into_iter().try_for_each(|conclusion| {
                clause.truncate(premises.len());
                clause.push(conclusion.is(true));
                add(&clause)
            }),
        };
        added.map_err(|message| scanner.error(message))
    }
}

pub(super) fn read(input: &mut Input) -> Result<Formula, ReadError> {
    let mut reader = Reader::default();
    while let Some(line) = input.next_line()? {
        if line.first_byte() != Some(b'%') {
            Scanner::new(line)?.statements(|scanner| reader.statement(scanner))?;
        }
    }
    reader.names.warn_of_look_alikes(input);
    reader.formula.names = Some(reader.names.into_names());
    Ok(reader.formula.end_of_file())
}
