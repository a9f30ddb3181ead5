//! Horn formulas: linear time, the least model, and a reason for every answer.
//!
//! A Horn clause has at most one positive literal: it is a fact, a rule `x & y -> z`, or a
//! constraint "not all of these". [`Solver`] takes them one at a time, over names or numbers.
//! [`solve`] takes a whole [`Formula`], and also answers those that are Horn once some variables
//! are negated, and 2-SAT. [`check`] verifies any answer.
//!
//! ```
//! use hufflane_logic::horn::{self, Answer};
//! use hufflane_logic::input::Input;
//!
//! let mut input = Input::new("p cnf 3 3\n1 0\n-1 2 0\n-2 -3 0\n".as_bytes())?;
//! let formula = horn::read(&mut input, None)?;
//! let solution = horn::solve(&formula)?;
//! horn::check::answer(&formula, solution.answer())?;
//! let Answer::Satisfiable(model) = solution.answer() else { panic!() };
//! assert!(model.iter().map(|variable| variable.number()).eq([1, 2]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod answer;
pub mod check;
mod dimacs;
mod formula;
mod incremental;
mod propagation;
mod renaming;
mod rules;
mod solve;
mod two_sat;

pub use answer::{Answer, Class, Model, NotHorn, Refutation, Step};
pub use formula::{Formula, Literal, Variable};
pub use incremental::{Reason, Solver};
pub use solve::{Solution, solve};

use crate::input::{Input, Line, ReadError, integer};

/// A way to write a formula down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// DIMACS CNF.
    Dimacs,
    /// Rules over names, such as `rain & outside -> wet`.
    Rules,
}

impl Format {
    /// Each format under its name.
    pub const ALL: &'static [(&'static str, Self)] =
        &[("dimacs", Self::Dimacs), ("rules", Self::Rules)];
}

/// Reads a formula. With no `format`, it is DIMACS if it starts as DIMACS does.
///
/// # Errors
/// If the input cannot be read, is empty, or breaks the rules of its format.
pub fn read(input: &mut Input, format: Option<Format>) -> Result<Formula, ReadError> {
    let is_named_dimacs = matches!(input.extension(), "cnf" | "dimacs");
    let is_dimacs = starts_as_dimacs(input)?;
    match format.unwrap_or(if is_dimacs || is_named_dimacs {
        Format::Dimacs
    } else {
        Format::Rules
    }) {
        Format::Dimacs => dimacs::read(input),
        Format::Rules => rules::read(input),
    }
}

fn starts_as_dimacs(input: &mut Input) -> Result<bool, ReadError> {
    let is_content = |line: &Line| !matches!(line.first_byte(), Some(b'c' | b'#' | b'%'));
    let mut lines = input.preview()?.filter(is_content);
    let Some(first) = lines.next() else { return Ok(false) };
    let words: Vec<&[u8]> = first.words().take(4).collect();
    let is_header = matches!(words[..], [b"p" | b"P", word, count, ..] if word.iter().all(u8::is_ascii_alphabetic) && integer(count).is_some());
    // Numbers can be the names in rules, too.
    let is_rule = |line: Line| line.bytes.iter().any(|byte| b"&>".contains(byte));
    Ok(is_header || (words.iter().all(|word| integer(word).is_some()) && !lines.any(is_rule)))
}
