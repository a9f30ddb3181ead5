//! The kinds of body, and where each may stand.

use core::fmt;

use crate::Corruption;

/// The form that a block's body takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Kind {
    /// The bytes as they are.
    Stored = 0,
    /// One byte, repeated.
    Run = 1,
    /// A Huffman code with a table of its own.
    Coded = 2,
    /// A Huffman code with a shared table.
    Shared = 3,
    /// A code for two bytes at a time.
    Pairs = 4,
    /// A code for each byte of an element.
    Planes = 5,
    /// No data: an index, or padding.
    Skippable = 7,
    /// One common byte, a bitmap, and the other bytes.
    Sparse = 8,
    /// The differences between elements.
    Numbers = 9,
    /// Floats as whole numbers of tenths, hundredths and so on.
    Decimals = 10,
    /// Literals, and copies of earlier bytes.
    Repeats = 11,
}

impl Kind {
    pub(crate) fn from_number(number: usize, version: u8) -> Result<Self, Corruption> {
        Ok(match (number, version) {
            (0, _) => Self::Stored,
            (1, _) => Self::Run,
            (2, _) => Self::Coded,
            (3, _) => Self::Shared,
            (4, _) => Self::Pairs,
            (5, _) => Self::Planes,
            (7, _) => Self::Skippable,
            (8, 2..) => Self::Sparse,
            (9, 2..) => Self::Numbers,
            (10, 2..) => Self::Decimals,
            (11, 2..) => Self::Repeats,
            _ => return Err(Corruption::Reserved),
        })
    }

    /// Whether it is one of the models in front of the lanes, which format 1 lacks.
    pub(crate) fn is_model(self) -> bool {
        self as u8 >= Self::Sparse as u8
    }

    /// Its name in lower case, as the format's document has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Stored => "stored",
            Self::Run => "run",
            Self::Coded => "coded",
            Self::Shared => "shared",
            Self::Pairs => "pairs",
            Self::Planes => "planes",
            Self::Skippable => "skippable",
            Self::Sparse => "sparse",
            Self::Numbers => "numbers",
            Self::Decimals => "decimals",
            Self::Repeats => "repeats",
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// Where a body stands. Each form's sections stand lower in this list, so the depth is fixed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Nesting {
    Block,
    /// The integers or the corrections of decimals.
    Integers,
    Plane,
    /// A section of repeats.
    Stream,
    /// The bitmap of a sparse body that is not itself a bitmap.
    Bitmap,
    Leaf,
}

impl Nesting {
    pub fn allows(self, kind: Kind) -> bool {
        use Kind::*;
        match self {
            _ if matches!(kind, Stored | Run) => true,
            Self::Block => true,
            Self::Integers => kind == Numbers,
            Self::Plane => matches!(kind, Coded | Pairs | Sparse | Repeats),
            Self::Stream => matches!(kind, Coded | Pairs | Sparse),
            Self::Bitmap => matches!(kind, Coded | Sparse),
            Self::Leaf => kind == Coded,
        }
    }
}

/// The longest length field, which holds any length of a block.
pub(super) const LENGTH_BYTES: usize = 3;
/// A kind and the longest length.
pub(super) const SECTION_HEADER_BYTES: usize = 1 + LENGTH_BYTES;
/// From format 2, a section's first byte says here how much shorter its length field is.
pub(super) const SHORTENING_SHIFT: usize = 4;
