//! Outputs. Only a [`Guard`] opens one.

mod guard;
mod holes;
mod target;
mod temporary;

pub use guard::{Destination, Guard};
pub use target::Target;
