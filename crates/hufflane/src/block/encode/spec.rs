//! The places where a body can stand, and the forms that the encoder tries in each.
//!
//! The forms of formats 1 and 2 must stay within what `decode/old_formats.rs` allows there.

use crate::block::entropy;
use crate::kind::Kind::{
    self, Decimals, Fill, Numbers, Pairs, Palette, Parts, Planes, Repeats, Run, Sparse,
};
use crate::kind::Kinds;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct SectionSpec {
    pub forms: Kinds,
    /// How many of its bytes are counted, unless the effort counts them all.
    pub sample_bytes: usize,
    /// Whether it takes the lanes of a block twice as long. Most sections are half of their block or
    /// less, and can afford them.
    pub has_more_lanes: bool,
    /// Whether it may hold the data's own strings.
    pub is_text: bool,
    pub size: Size,
    /// Whether the form takes a buffer just for it, beyond what it declares.
    pub has_own_buffer: bool,
}

/// The most that a section holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Size {
    /// So many sixteenths of the body around it, in elements of at least so many bytes.
    Share { sixteenths: usize, narrowest: usize },
    /// So many sixteenths, in the elements of that body.
    Elements { sixteenths: usize },
    /// So many bytes for each element of that body.
    Each { bytes: usize },
}

/// A run, the entropy stage, and these forms.
const fn coded_or(forms: &[Kind]) -> Kinds {
    Kinds::of(&[Run]).with(entropy::KINDS).with(Kinds::of(forms))
}

impl SectionSpec {
    /// A block has several sections, so each gets a quarter of a block's sample.
    const ANY: Self = Self {
        forms: Kinds::ALL,
        sample_bytes: 2048,
        has_more_lanes: true,
        is_text: false,
        size: Size::Share { sixteenths: 16, narrowest: 1 },
        has_own_buffer: false,
    };

    pub const BLOCK: Self = Self { has_more_lanes: false, is_text: true, ..Self::ANY };
    /// One field of every record.
    pub const FIELD: Self = Self {
        forms: Self::PRESENT.forms.with(Kinds::of(&[Fill])),
        has_own_buffer: true,
        ..Self::ANY
    };
    /// The elements that are not the fill value.
    pub const PRESENT: Self = Self {
        forms: Self::RANKS.forms.with(Kinds::of(&[Decimals, Palette])),
        size: Size::Elements { sixteenths: 16 },
        ..Self::ANY
    };
    /// The integers of decimals, and their corrections.
    pub const INTEGERS: Self =
        Self { forms: Kinds::of(&[Run, Palette, Numbers]), ..Self::CORRECTIONS };
    pub const CORRECTIONS: Self = Self { forms: Kinds::of(&[Run, Numbers]), ..Self::PRESENT };
    /// Elements that no step can simplify further.
    pub const RANKS: Self =
        Self { forms: coded_or(&[Numbers, Planes, Sparse, Pairs]), ..Self::ANY };
    /// A byte for each element. Wider ones leave repeats to their planes, which saves memory.
    pub const BYTES: Self =
        Self { forms: Self::PLANE.forms.with(Kinds::of(&[Numbers])), ..Self::PLANE };
    pub const PLANE: Self = Self {
        forms: coded_or(&[Pairs, Sparse, Repeats]),
        size: Size::Each { bytes: 1 },
        ..Self::ANY
    };
    /// A section of repeats. Beside the search, a larger sample costs nothing. There are six of them in
    /// a small body, and copying takes longer than they do, so more lanes would not pay.
    pub const STREAM: Self = Self {
        forms: coded_or(&[Pairs, Sparse, Parts]),
        sample_bytes: 4096,
        has_more_lanes: false,
        ..Self::ANY
    };
    /// The bitmap of a sparse body that is not itself a bitmap.
    pub const BITMAP: Self = Self { forms: coded_or(&[Sparse]), ..Self::ANY }.at_most(2);
    pub const LEAF: Self = Self { forms: coded_or(&[]), ..Self::ANY };

    #[must_use]
    pub const fn at_most(self, sixteenths: usize) -> Self {
        Self { size: Size::Share { sixteenths, narrowest: 1 }, ..self }
    }

    /// Whether only the forms for elements can shrink it, so that it has no plain code to fall back on.
    pub fn needs_a_model(self) -> bool {
        self.forms.within(entropy::KINDS).is_empty()
    }
}
