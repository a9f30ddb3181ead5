//! Vertex cover: the fewest vertices that touch every edge. A loop forces its vertex in.
//!
//! [`greedy`] answers at once, within a factor 2 of the best. [`search`] solves many real graphs
//! exactly, and gets close on the rest. Both give a lower bound, and [`check`] verifies either.
//! [`weighted`] has the same for vertices with weights.
//!
//! ```
//! use hufflane_logic::graph::Graph;
//! use hufflane_logic::{search::Options, vertex_cover};
//!
//! let star = Graph::from_iter([(0, 1), (0, 2), (0, 3)]);
//! assert_eq!(vertex_cover::greedy(&star).0.chosen, [0, 1]);
//! let best = vertex_cover::search(&star, &Options::new());
//! assert!(best.chosen == [0] && best.is_optimal());
//! ```

mod anneal;
mod bound;
mod check;
mod greedy;
mod reduce;
mod relaxation;
mod solve;
pub mod weighted;
mod weighting;

pub use solve::search;

pub use check::{check, check_matching};
pub use greedy::greedy;
