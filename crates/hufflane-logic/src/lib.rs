//! The classic greedy algorithms, made practical. Each comes with readers for the files that people
//! have, and with a checker that shares no logic with the solver.
//!
//! | Module | Problem | Answer |
//! | --- | --- | --- |
//! | [`horn`] | Horn formulas, also renamed, and 2-SAT | exact, in linear time, with reasons |
//! | [`taint`] | data flow in straight-line code | every path from a source to a sink |
//!
//! ```
//! let mut solver = hufflane_logic::horn::Solver::new();
//! solver.add_rule(["rain", "outside"], "wet");
//! solver.add_fact("rain");
//! assert!(!solver.is_true("wet"));
//! solver.add_fact("outside");
//! assert_eq!(solver.why("wet").unwrap().len(), 3);
//! ```
#![forbid(unsafe_code)]

mod check_error;
pub mod horn;
pub mod input;
mod lists;
pub mod taint;

pub use check_error::CheckError;
