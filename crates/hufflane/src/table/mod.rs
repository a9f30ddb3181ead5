//! Building a [`code`](crate::code) from counts, and storing it.

mod bundle;
mod lengths;
mod ranking;
mod shared;

pub(crate) use bundle::Fit;
pub(crate) use ranking::Ranking;
pub use shared::SharedTable;
