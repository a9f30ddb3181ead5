//! The loops of trees, into which each back end puts its own steps.

/// Expands `$body` for each number. The compiler would not unroll so long a loop, nor see that it stays in bounds.
macro_rules! unrolled {
    ($name:ident in [$($number:literal)+] $body:block) => {{
        $({
            let $name: usize = $number;
            $body
        })+
    }};
}

mod forks;
#[macro_use]
mod leaves;

pub(crate) use forks::{Runs, STRIDE, Split};
pub(super) use forks::{mark_steps, merge_steps, split_steps};
pub(crate) use leaves::{GROUP, LEAF_SLACK, Leaf};
pub(super) use leaves::{Slot, first_bytes};

/// The bytes for one word of a bitmap, and in a full row of a leaf.
pub(crate) const STEP: usize = 64;

/// A permutation of the byte values.
pub(crate) struct Permutation {
    pub images: [u8; 256],
    /// The values from here on stay as they are.
    #[allow(dead_code, reason = "only the vector back ends use it")]
    pub end: usize,
}
