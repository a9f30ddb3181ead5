//! The solvers. `hufflane.solve` turns names into numbers, and hands those over in arrays.

mod arrays;
mod graphs;
mod horn;
mod sets;
mod worker;

pub use graphs::{point_tree, spanning_forest, vertex_cover};
pub use horn::solve_horn;
pub use sets::{InfeasibleError, set_cover};
