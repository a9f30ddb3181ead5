//! Set cover: the cheapest sets that together hold every element.
//!
//! [`greedy`] answers at once, within a factor ln n + 1 of the best. [`search`] gets close to the
//! best within seconds, and often proves it. Both give a lower bound, and [`check`] verifies either.
//! [`partial`] has the covers that may leave elements out. For a file, [`Problem::answer`] does all that in
//! the file's own units.
//!
//! ```
//! use hufflane_logic::search::Options;
//! use hufflane_logic::set_cover::{self, Instance};
//!
//! let mut instance = Instance::new(4);
//! instance.add_set(3, [0, 1, 2])?;
//! instance.add_set(2, [0, 1])?;
//! instance.add_set(2, [2, 3])?;
//! let cover = set_cover::search(&instance, &Options::new())?;
//! assert_eq!((&cover.chosen[..], cover.cost, cover.is_optimal()), (&[1, 2][..], 4, true));
//! # Ok::<(), set_cover::Error>(())
//! ```

mod ascent;
mod bound;
mod check;
mod exhaustive;
mod greedy;
mod instance;
mod node;
mod offers;
mod pace;
mod part;
pub mod partial;
mod prover;
mod question;
mod read;
mod reduce;
mod refinement;
mod relaxation;
mod selection;
mod solve;
mod subgradient;

pub use check::check;
pub use greedy::greedy;
pub use instance::{Error, Instance};
pub(crate) use prover::Prover;
pub use question::{Coverage, Question};
pub use read::{Format, Places, Problem, read, read_partial, read_sites, read_within};
pub use solve::search;
