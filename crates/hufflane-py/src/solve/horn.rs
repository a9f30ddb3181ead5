//! Horn formulas.

use hufflane_logic::horn::{self, Answer, Formula, Literal, NotHorn, Step, Variable, check};
use hufflane_logic::input::{Input, ReadError};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::arrays::integers;
use super::worker::{exactly, our_fault};

#[derive(FromPyObject)]
pub enum Source {
    Text(String),
    /// As in DIMACS, a 0 ends each clause.
    Clauses(#[pyo3(from_py_with = integers)] Vec<i32>),
}

#[derive(IntoPyObject, Default)]
pub struct Verdict {
    kind: String,
    /// The numbers of the true variables, if the formula is satisfiable.
    model: Option<Vec<u32>>,
    conflict: Vec<usize>,
    reasons: Option<Vec<usize>>,
    names: Option<Vec<String>>,
    warnings: Vec<String>,
}

impl Source {
    /// With the reader's warnings.
    fn read(self) -> PyResult<(Formula, Vec<String>)> {
        let read_text = |text: &str| {
            let mut input = Input::new(text.as_bytes())?;
            let formula = horn::read(&mut input, None)?;
            Ok((formula, input.warnings().iter().map(ToString::to_string).collect()))
        };
        match self {
            Self::Text(text) => read_text(&text)
                .map_err(|error: ReadError| PyValueError::new_err(error.to_string())),
            Self::Clauses(numbers) if numbers.len() > Formula::MAX_SIZE => {
                Err(PyValueError::new_err("the formula is over the limit of 2^29 literals"))
            }
            Self::Clauses(numbers) => {
                let mut formula = Formula::new();
                for clause in numbers.split_inclusive(|&number| number == 0) {
                    formula.add_clause(clause.iter().copied().filter_map(Literal::from_dimacs));
                }
                Ok((formula, Vec::new()))
            }
        }
    }
}

/// The clauses that `steps` use: their rows, or in a text their lines, counted from 0.
fn rows_of(formula: &Formula, steps: &[Step]) -> Vec<usize> {
    let row = |clause| formula.line(clause).map_or(clause, |line| line as usize - 1);
    steps.iter().filter_map(|step| step.clause()).map(row).collect()
}

fn not_horn(error: NotHorn) -> PyErr {
    let place = error.line.map_or(format!("row {}", error.clause), |line| format!("line {line}"));
    PyValueError::new_err(format!(
        "{place} has two positive literals, no renaming makes the formula Horn, and it is not 2-SAT; \
         it needs a general SAT solver"
    ))
}

#[pyfunction]
pub fn solve_horn(py: Python<'_>, source: Source, why: Option<String>) -> PyResult<Verdict> {
    exactly(py, move || {
        let (formula, warnings) = source.read()?;
        let solution = horn::solve(&formula).map_err(not_horn)?;
        check::answer(&formula, solution.answer()).map_err(our_fault)?;
        let names = formula.names().map(|names| names.iter().map(ToString::to_string).collect());
        let kind = solution.class().to_string();
        let mut verdict = Verdict { kind, names, warnings, ..Verdict::default() };
        match solution.answer() {
            Answer::Satisfiable(model) => {
                verdict.model = Some(model.iter().map(Variable::number).collect());
            }
            Answer::Unsatisfiable(proof) => verdict.conflict = rows_of(&formula, proof.steps()),
        }
        let Some(atom) = why else { return Ok(verdict) };
        let unknown = || PyValueError::new_err(format!("why: the formula has no atom {atom:?}"));
        let variable = formula.variable_named(&atom).ok_or_else(unknown)?;
        if let Some(steps) = solution.why(variable) {
            check::derivation(&formula, &steps, variable).map_err(our_fault)?;
            verdict.reasons = Some(rows_of(&formula, &steps));
        }
        Ok(verdict)
    })?
}
