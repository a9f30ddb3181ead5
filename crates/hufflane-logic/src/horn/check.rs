//! Verifying answers. This knows only what a clause means, and nothing of how the solver works.

use std::collections::HashSet;

use super::answer::{Answer, Model, Step};
use super::formula::{Formula, Literal, Variable};
use crate::CheckError;

/// A set of literals: bits where their numbers are dense, and a hash set for the rest.
struct Known {
    bits: Vec<u64>,
    others: HashSet<Literal>,
}

impl Known {
    fn new(formula: &Formula) -> Self {
        let variables = formula.literal_count().min(formula.highest_variable() as usize);
        Self { bits: vec![0; variables.div_ceil(32)], others: HashSet::new() }
    }

    fn set(&mut self, literal: Literal, holds: bool) {
        let (word, bit) = (literal.index() / 64, literal.index() % 64);
        match self.bits.get_mut(word) {
            Some(word) => *word = *word & !(1 << bit) | u64::from(holds) << bit,
            None if holds => _ = self.others.insert(literal),
            None => _ = self.others.remove(&literal),
        }
    }

    #[inline]
    fn has(&self, literal: Literal) -> bool {
        let word = self.bits.get(literal.index() / 64);
        word.map_or_else(
            || self.others.contains(&literal),
            |word| word >> (literal.index() % 64) & 1 == 1,
        )
    }
}

/// Checks that a model satisfies every clause, or that a refutation is sound and complete.
///
/// # Errors
/// With the first clause or step that fails.
pub fn answer(formula: &Formula, answer: &Answer) -> Result<(), CheckError> {
    match answer {
        Answer::Satisfiable(values) => model(formula, values),
        Answer::Unsatisfiable(refutation) => match follow(formula, refutation.steps())? {
            None => Ok(()),
            Some(_) => Err(CheckError::new("the steps end without a contradiction")),
        },
    }
}

/// Checks that `steps` make `variable` true.
///
/// # Errors
/// With the first step that fails.
pub fn derivation(formula: &Formula, steps: &[Step], variable: Variable) -> Result<(), CheckError> {
    match follow(formula, steps)? {
        Some(known) if known.has(variable.is(true)) => Ok(()),
        _ => {
            Err(CheckError::new(format!("the steps do not derive variable {}", variable.number())))
        }
    }
}

fn model(formula: &Formula, model: &Model) -> Result<(), CheckError> {
    let mut known = Known::new(formula);
    model.iter().for_each(|variable| known.set(variable.is(true), true));
    let holds = |literal: &Literal| -> bool {
        known.has(literal.variable().is(true)) == literal.is_positive()
    };
    match formula
        .clauses()
        .position(|clause| !clause.iter().fold(false, |any, literal| any | holds(literal)))
    {
        None => Ok(()),
        Some(index) => Err(CheckError::new(format!("clause {} is false in the model", index + 1))),
    }
}

/// What the steps establish, or `None` if that is a contradiction.
fn follow(formula: &Formula, steps: &[Step]) -> Result<Option<Known>, CheckError> {
    let mut known = Known::new(formula);
    // The assumption that is open, and then all that was new since.
    let mut supposed: Vec<Literal> = Vec::new();
    for (number, &step) in (1..).zip(steps) {
        let fail = |why: &str| -> CheckError { CheckError::new(format!("step {number} {why}")) };
        let all_false_but = |clause: usize, spared: Option<Literal>| -> Result<(), CheckError> {
            let clause =
                formula.clause(clause).ok_or_else(|| fail("names no clause of the formula"))?;
            let is_forced =
                clause.iter().all(|&literal| Some(literal) == spared || known.has(!literal));
            if is_forced {
                Ok(())
            } else {
                Err(fail("uses a clause that could still hold in another way"))
            }
        };
        match step {
            Step::Assume(literal) if supposed.is_empty() && !known.has(literal) => {
                supposed.push(literal);
                known.set(literal, true);
            }
            Step::Assume(_) => {
                return Err(fail("assumes what is known, or while an assumption is open"));
            }
            Step::Force { clause, literal } => {
                all_false_but(clause, Some(literal))?;
                if !supposed.is_empty() && !known.has(literal) {
                    supposed.push(literal);
                }
                known.set(literal, true);
            }
            Step::Conflict { clause } => {
                all_false_but(clause, None)?;
                let Some(&assumed) = supposed.first() else { return Ok(None) };
                supposed.drain(..).for_each(|literal| known.set(literal, false));
                known.set(!assumed, true);
            }
        }
    }
    if supposed.is_empty() {
        Ok(Some(known))
    } else {
        Err(CheckError::new("an assumption is left open"))
    }
}
