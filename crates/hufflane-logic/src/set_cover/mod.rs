//! Set cover: the cheapest sets that together hold every element.
//!
//! [`greedy`] answers at once, within a factor ln n + 1 of the best. [`search`] gets close to the
//! best within seconds. Both give a lower bound, and [`check`] verifies either.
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

mod bound;
mod greedy;
mod instance;
mod offers;
mod read;
mod reduce;
mod solve;

pub use greedy::greedy;
pub use instance::{Error, Instance};
pub use read::{Format, Problem, read};
pub use solve::search;

use crate::CheckError;
use crate::search::Cover;

/// Checks that the sets cover every element and cost what is claimed, and that the bound is no more.
///
/// # Errors
/// With the first thing that is wrong.
pub fn check(instance: &Instance, cover: &Cover) -> Result<(), CheckError> {
    let fail = |message: String| -> Result<(), CheckError> { Err(CheckError::new(message)) };
    if !cover.chosen.is_sorted_by(|a, b| a < b) {
        return fail("the sets are not distinct and in order".to_owned());
    }
    let (mut is_covered, mut total) = (vec![false; instance.elements() as usize], 0);
    for &index in &cover.chosen {
        let Some((cost, elements)) = instance.set(index) else {
            return fail(format!("there is no set {index}"));
        };
        total += cost;
        elements.iter().for_each(|&element| is_covered[element as usize] = true);
    }
    match is_covered.iter().position(|&is_covered| !is_covered) {
        Some(element) => fail(format!("element {element} is not covered")),
        None if total != cover.cost => fail(format!("the sets cost {total}, not {}", cover.cost)),
        None if total < cover.lower_bound => {
            fail(format!("the cover is cheaper than its bound {}", cover.lower_bound))
        }
        None => Ok(()),
    }
}
