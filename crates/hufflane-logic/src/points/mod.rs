//! Points, their distances, and finding those that are near each other.

mod index;
mod pairs;
mod space;

pub(crate) use index::{Index, Ranking};
pub(crate) use space::squared_distance;
pub use space::{InvalidPoint, Metric, Points};
