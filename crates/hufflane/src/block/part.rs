//! The places where a body can stand, and the forms that the encoder tries in each.
//!
//! The forms of formats 1 and 2 must stay within what [`whitelist`](super::whitelist) allows there.

use crate::kind::Kind::{Coded, Numbers, Pairs, Repeats, Run, Sparse};
use crate::kind::Kinds;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Part {
    pub forms: Kinds,
    /// How many of its bytes are counted, unless the effort counts them all.
    pub sample_bytes: usize,
    /// Whether it takes the lanes of a block twice as long. Most sections are half of their block or
    /// less, and can afford them.
    pub has_more_lanes: bool,
    /// The most that it holds, in sixteenths of the body around it.
    pub sixteenths: usize,
    /// Whether it has only one byte for each element of that body.
    pub is_plane: bool,
    /// The fewest bytes in an element of its own.
    pub narrowest: usize,
}

impl Part {
    /// A block has several sections, so each gets a quarter of a block's sample.
    const ANY: Self = Self {
        forms: Kinds::ALL,
        sample_bytes: 2048,
        has_more_lanes: true,
        sixteenths: 16,
        is_plane: false,
        narrowest: 1,
    };

    pub const BLOCK: Self = Self { has_more_lanes: false, ..Self::ANY };
    /// The integers or the corrections of decimals.
    pub const INTEGERS: Self =
        Self { forms: Kinds::of(&[Run, Numbers]), narrowest: 4, ..Self::ANY };
    pub const PLANE: Self = Self {
        forms: Kinds::of(&[Run, Coded, Pairs, Sparse, Repeats]),
        is_plane: true,
        ..Self::ANY
    };
    /// A section of repeats. Beside the search, a larger sample costs nothing. There are six of them in
    /// a small body, and copying takes longer than they do, so more lanes would not pay.
    pub const STREAM: Self = Self {
        forms: Kinds::of(&[Run, Coded, Pairs, Sparse]),
        sample_bytes: 4096,
        has_more_lanes: false,
        ..Self::ANY
    };
    /// The bitmap of a sparse body that is not itself a bitmap.
    pub const BITMAP: Self =
        Self { forms: Kinds::of(&[Run, Coded, Sparse]), sixteenths: 2, ..Self::ANY };
    pub const LEAF: Self = Self { forms: Kinds::of(&[Run, Coded]), ..Self::ANY };

    #[must_use]
    pub const fn at_most(self, sixteenths: usize) -> Self {
        Self { sixteenths, ..self }
    }
}
