//! What the two cover problems share: the result, the options of a search, and its engine.

mod aim;
mod budget;
mod cover;
mod demands;
mod file_costs;
pub(crate) mod local;
mod matrix;
mod options;
mod turns;
mod weights;

pub(crate) use aim::Aim;
pub(crate) use budget::Budget;
pub(crate) use demands::Demands;
pub use file_costs::Answer;
pub(crate) use file_costs::cheapest;
pub(crate) use matrix::{Matrix, common_divisor};
pub(crate) use turns::{Turns, take_turns};
pub(crate) use weights::Weights;

pub use cover::Cover;
pub use options::{Options, Progress};
