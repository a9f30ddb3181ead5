//! Minimum and maximum spanning trees, by Prim's algorithm, and for many points by Borůvka's. They are exact.
//!
//! ```
//! use hufflane_logic::{graph::Graph, spanning_tree};
//!
//! let graph: Graph<i32> = Graph::from_iter([(0, 1, 4), (1, 2, -1), (0, 2, 2), (3, 4, 7)]);
//! let forest = spanning_tree::minimum(&graph)?;
//! assert_eq!((forest.weight, forest.components, &forest.edges[..]), (8, 2, &[1, 2, 3][..]));
//! # Ok::<(), spanning_tree::InvalidWeight>(())
//! ```

mod boruvka;
mod check;
mod check_points;
mod forest;
mod points;
mod prim;
mod weight;

pub use check::{check, check_maximum};
pub use check_points::{check_maximum_points, check_points};
pub use points::PointTree;
pub use weight::Weight;

pub use crate::points::{InvalidPoint, Metric, Points};

pub use forest::{Forest, InvalidWeight, maximum, minimum};
