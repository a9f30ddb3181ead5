//! Building a [`code`](crate::code) from counts, and storing it.

mod bundle;
mod leaves;
mod lengths;
mod ranking;
mod shared;

pub(crate) use bundle::Fit;
pub(crate) use leaves::Fitted;
pub(crate) use ranking::Ranking;
pub use shared::SharedTable;
