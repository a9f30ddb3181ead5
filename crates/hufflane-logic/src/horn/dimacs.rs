//! DIMACS CNF, as people really have it.

use super::formula::{Formula, Literal, Variable};
use crate::input::{Input, Line, ReadError, ReadErrorKind, integer, leading_digits, quoted};

struct Header {
    line: u64,
    variables: u32,
    clauses: u64,
    /// What stands in place of `cnf`, if anything else does.
    odd_word: Option<String>,
}

fn over_limit(line: Line) -> ReadError {
    line.over_limit(format!("a variable's number is over the limit of {}", Variable::MAX))
}

fn parse_header(line: Line) -> Result<Header, ReadError> {
    let words: Vec<&[u8]> = line.words().take(5).collect();
    let word = words.get(1).map_or(Vec::new(), |word| word.to_ascii_lowercase());
    if [&b"wcnf"[..], b"dnf", b"knf", b"edge", b"col", b"td", b"sp"].contains(&&word[..]) {
        return Err(line.error(format!(
            "the header says {}, which is not a formula in plain CNF",
            quoted(&word)
        )));
    }
    let counts = words
        .get(2..)
        .unwrap_or_default()
        .iter()
        .map(|word| integer(word).and_then(|count| u64::try_from(count).ok()));
    let Some(&[variables, clauses]) = counts.collect::<Option<Vec<u64>>>().as_deref() else {
        return Err(line.expected("the header `p cnf VARIABLES CLAUSES`", Some(line.bytes)));
    };
    let variables = u32::try_from(variables)
        .ok()
        .filter(|&count| count <= Variable::MAX)
        .ok_or_else(|| over_limit(line))?;
    Ok(Header {
        line: line.number,
        variables,
        clauses,
        odd_word: (word != b"cnf").then(|| quoted(&word)),
    })
}

/// Reads a line as generators write it: one clause, single spaces, numbers of up to eight digits.
/// Returns its length with its line end. After `None`, `literals` may hold part of it.
#[inline]
fn plain_clause(text: &[u8], literals: &mut Vec<Literal>) -> Option<usize> {
    let mut at = 0;
    loop {
        let word: &[u8; 10] = text.get(at..)?.first_chunk()?;
        match word {
            [b'0', b'\n', ..] => return Some(at + 2),
            [b'0', b'\r', b'\n', ..] => return Some(at + 3),
            _ => {}
        }
        let sign_len = usize::from(word[0] == b'-');
        let (len, number) = leading_digits(*word[sign_len..].first_chunk()?);
        if word[sign_len + len] != b' ' {
            return None;
        }
        literals.push(Variable::new(number as u32)?.is(sign_len == 0));
        at += sign_len + len + 1;
    }
}

#[derive(Default)]
struct Reader {
    formula: Formula,
    header: Option<Header>,
    /// The clause that has not yet met its 0, and the line that it starts on.
    open: Vec<Literal>,
    open_line: u64,
    /// The line of a lone 0 after all declared clauses. It is a clause only if more follow.
    stray_zero: Option<u64>,
}

impl Reader {
    #[inline]
    fn clause_line(&mut self, line: Line) -> Result<(), ReadError> {
        let mut words = line.words();
        while let Some(number) = words.next_integer() {
            let number = match number {
                Ok(number) => number,
                Err(b"c") => break,
                Err(word) => return Err(line.expected("a literal or 0", Some(word))),
            };
            if self.open.is_empty() {
                self.open_line = line.number;
            }
            if number != 0 {
                self.open.push(
                    i32::try_from(number)
                        .ok()
                        .and_then(Literal::from_dimacs)
                        .ok_or_else(|| over_limit(line))?,
                );
            } else {
                self.close().map_err(|message| line.over_limit(message))?;
            }
        }
        Ok(())
    }

    /// Takes the plain lines that come next, with no search for their ends.
    fn plain_lines(&mut self, input: &mut Input) -> Result<(), ReadError> {
        if !self.open.is_empty() {
            return Ok(());
        }
        input.take_lines(|text, number| {
            let Some(len) = plain_clause(text, &mut self.open) else {
                self.open.clear();
                return Ok(None);
            };
            self.open_line = number;
            self.close().map_err(|message| Line { bytes: text, number }.over_limit(message))?;
            Ok(Some(len))
        })
    }

    #[inline]
    fn close(&mut self) -> Result<(), String> {
        if let Some(line) = self.stray_zero.take() {
            self.formula.add_read(&[], line)?;
        }
        let declared = self.header.as_ref().map(|header| header.clauses);
        if self.open.is_empty() && declared == Some(self.formula.len() as u64) {
            self.stray_zero = Some(self.open_line);
            return Ok(());
        }
        self.formula.add_read(&self.open, self.open_line)?;
        self.open.clear();
        Ok(())
    }

    fn finish(mut self, input: &mut Input) -> Result<Formula, ReadError> {
        if !self.open.is_empty() {
            let fail = |kind: ReadErrorKind, message: String| -> ReadError {
                ReadError::new(kind, Some(self.open_line), message)
            };
            // Part of a clause says more than the whole, so unless it is the last it cannot be used.
            if self
                .header
                .as_ref()
                .is_none_or(|header| self.formula.len() as u64 + 1 != header.clauses)
            {
                let message = format!(
                    "clause {} has no closing 0; the file seems cut short",
                    self.formula.len() + 1
                );
                return Err(fail(ReadErrorKind::Syntax, message));
            }
            self.formula
                .add_read(&self.open, self.open_line)
                .map_err(|message| fail(ReadErrorKind::Limit, message))?;
            input.warn(
                Some(self.open_line),
                "the last clause has no closing 0; the file may be cut short".to_owned(),
            );
        }
        if self.stray_zero.is_some() {
            input.warn(
                self.stray_zero,
                "a lone 0 after all declared clauses is not taken for an empty clause".to_owned(),
            );
        }
        let Some(header) = self.header else {
            if self.formula.is_empty() {
                return Err(
                    input.error("there is no header and no clause; the file seems cut short")
                );
            }
            input.warn(None, "there is no `p cnf` header".to_owned());
            return Ok(self.formula.end_of_file());
        };

        input.check_count("clauses", header.clauses, self.formula.len() as u64);
        let mut warn = |message: String| input.warn(Some(header.line), message);
        if let Some(word) = &header.odd_word {
            warn(format!("the header says {word}, which is read as \"cnf\""));
        }
        let highest = self.formula.highest_variable;
        if highest > header.variables {
            warn(format!(
                "the header declares {} variables, and the file uses number {highest}",
                header.variables
            ));
        }
        self.formula.highest_variable = highest.max(header.variables);
        Ok(self.formula.end_of_file())
    }
}

pub(super) fn read(input: &mut Input) -> Result<Formula, ReadError> {
    let mut reader = Reader::default();
    let mut has_ended = false;
    while let Some(line) = input.next_line()? {
        match line.first_byte() {
            None | Some(b'c' | b'#') => {}
            Some(b'%') if reader.formula.is_empty() && reader.open.is_empty() => {}
            // SATLIB ends its files with a line `%` and a line `0`.
            Some(b'%') => has_ended = true,
            Some(_) if has_ended => {
                if !line.words().eq([b"0"]) {
                    return Err(line.error("there is more after the `%` that ends the formula"));
                }
            }
            Some(b'p') if reader.header.is_some() => {
                return Err(line.error("there is a second header"));
            }
            Some(b'p') => reader.header = Some(parse_header(line)?),
            Some(_) => {
                reader.clause_line(line)?;
                reader.plain_lines(input)?;
            }
        }
    }
    reader.finish(input)
}
