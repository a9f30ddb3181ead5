//! The classic greedy algorithms, made practical. Each comes with readers for the files that people
//! have, and with a checker that shares no logic with the solver.
//!
//! | Module | Problem | Answer |
//! | --- | --- | --- |
//! | [`horn`] | Horn formulas, also renamed, and 2-SAT | exact, in linear time, with reasons |
//! | [`taint`] | data flow in straight-line code | every path from a source to a sink |
//! | [`set_cover`] | the cheapest sets that hold every element or so many, once or several times, or the most for a budget | greedy, or searched and often proved, with a bound |
//! | [`vertex_cover`] | the fewest or lightest vertices that touch every edge | greedy, or searched and often proved, with a bound |
//! | [`spanning_tree`] | the lightest or heaviest edges that connect a graph | exact |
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

mod cache;
mod check_error;
pub mod graph;
mod heap;
pub mod horn;
pub mod input;
mod labels;
mod lists;
mod points;
pub mod search;
pub mod set_cover;
pub mod spanning_tree;
pub mod taint;
pub mod vertex_cover;

pub use check_error::CheckError;
pub use labels::Label;
