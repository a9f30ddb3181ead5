//! Taint analysis of straight-line code, as a front end to the Horn solver.
//!
//! Each assignment makes a new value, and so a new atom. A source is a fact, `b = a + c` the rules
//! `a -> b` and `c -> b`, and a sink the constraint that what it is given is not tainted.
//!
//! It does not model branches, loops, function bodies, aliases, calls that change their arguments,
//! or flows through files. No finding is therefore no proof that a real program is safe.
//!
//! ```
//! use hufflane_logic::input::Input;
//! use hufflane_logic::taint::{self, Policy};
//!
//! let code = "a = http.read_response(); b = a + c; d = sql_command(b);";
//! let analysis = taint::analyse(&mut Input::new(code.as_bytes())?, Policy::default())?;
//! let path = analysis.findings().next().unwrap().paths().next().unwrap();
//! assert!(path.iter().map(|point| &point.name).eq(["http.read_response", "a", "b", "sql_command"]));
//! # Ok::<(), hufflane_logic::input::ReadError>(())
//! ```

mod arguments;
mod expression;
mod parser;
mod policy;
mod statements;
mod value;

pub use policy::{Argument, Policy, Role};

use crate::horn::Solver;
use crate::input::{Input, ReadError};
pub use value::Point;
use value::Value;

/// What flows where in a program.
#[derive(Clone, Debug)]
pub struct Analysis {
    /// Only tainted values are left among their inputs.
    values: Vec<Value>,
}

/// A use of a sink that tainted data reaches.
#[derive(Clone, Copy, Debug)]
pub struct Finding<'a> {
    values: &'a [Value],
    sink: usize,
}

/// Reads and analyses a program, in linear time. Its own declarations add to `policy`.
///
/// If the input is [named](Input::named) `*.py`, `//` divides wherever it can; otherwise it starts a comment.
///
/// # Errors
/// If it is not straight-line code of the form in docs/horn.md.
pub fn analyse(input: &mut Input, policy: Policy) -> Result<Analysis, ReadError> {
    let mut values = statements::read(input, policy)?;
    let mut solver = Solver::new();
    for (atom, value) in values.iter().enumerate() {
        value.inputs.iter().for_each(|&input| _ = solver.add_rule([input], atom));
        match value.role {
            Some(Role::Source) => _ = solver.add_fact(atom),
            Some(Role::Sink) => _ = solver.add_constraint([atom]),
            _ => {}
        }
    }
    values.iter_mut().for_each(|value| value.inputs.retain(|input| solver.is_true(input)));
    debug_assert_eq!(solver.is_satisfiable(), values.iter().all(|value| !value.is_finding()));
    Ok(Analysis { values })
}

impl Analysis {
    /// The sinks that are reached, in the order in which they run.
    pub fn findings(&self) -> impl Iterator<Item = Finding<'_>> {
        (0..self.values.len())
            .filter(|&sink| self.values[sink].is_finding())
            .map(|sink| Finding { values: &self.values, sink })
    }
}

impl<'a> Finding<'a> {
    /// The call or assignment.
    pub fn sink(self) -> &'a Point {
        &self.values[self.sink].point
    }

    /// Every path from a source to it. There can be exponentially many, so each is made on demand,
    /// in time proportional to its length.
    pub fn paths(self) -> impl Iterator<Item = Vec<&'a Point>> {
        // The values from the sink back, each with the next of its inputs to try.
        let mut stack = vec![(self.sink, 0)];
        std::iter::from_fn(move || {
            loop {
                let (value, next) = stack.pop()?;
                let Some(&input) = self.values[value].inputs.get(next) else { continue };
                stack.extend([(value, next + 1), (input, 0)]);
                if self.values[input].role == Some(Role::Source) {
                    return Some(
                        stack.iter().rev().map(|&(value, _)| &self.values[value].point).collect(),
                    );
                }
            }
        })
    }
}
