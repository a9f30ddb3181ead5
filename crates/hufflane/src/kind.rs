//! The kinds of body: their numbers, their names, and the format that brought each.

use core::fmt;

use crate::Corruption;
use crate::fields::Fields;

macro_rules! kinds {
    ($($(#[$doc:meta])+ $kind:ident = $number:literal, $name:literal, since $version:literal;)+) => {
        /// The form that a block's body takes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        #[non_exhaustive]
        pub enum Kind {
            $($(#[$doc])+ $kind = $number,)+
        }

        impl Kind {
            pub(crate) fn from_number(number: usize, version: u8) -> Result<Self, Corruption> {
                match (number, version) {
                    $(($number, $version..) => Ok(Self::$kind),)+
                    _ => Err(Corruption::Reserved),
                }
            }

            /// Its name in lower case, as the format's document has it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)+
                }
            }
        }

        impl Kinds {
            pub const fn in_version(version: u8) -> Self {
                Self(0 $(| ((version >= $version) as u32) << $number)+)
            }
        }
    };
}

kinds! {
    /// The bytes as they are.
    Stored = 0, "stored", since 1;
    /// One byte, repeated.
    Run = 1, "run", since 1;
    /// A Huffman code with a table or a tree of its own.
    Coded = 2, "coded", since 1;
    /// A Huffman code with a shared table.
    Shared = 3, "shared", since 1;
    /// A code for two bytes at a time.
    Pairs = 4, "pairs", since 1;
    /// A code for each byte of an element.
    Planes = 5, "planes", since 1;
    /// The body starts with the number of its real kind. No block that decodes is reported as this.
    Escape = 6, "escape", since 3;
    /// No data: an index, or padding.
    Skippable = 7, "skippable", since 1;
    /// One common byte, a bitmap, and the other bytes.
    Sparse = 8, "sparse", since 2;
    /// The differences between elements.
    Numbers = 9, "numbers", since 2;
    /// Floats as whole numbers of tenths, hundredths and so on, or of a power of two.
    Decimals = 10, "decimals", since 2;
    /// Literals, and copies of earlier bytes.
    Repeats = 11, "repeats", since 2;
    /// Literals, and copies from the earlier blocks of its chain or from a dictionary.
    Linked = 12, "linked", since 3;
    /// A body of another kind, whose bytes the later blocks of its chain may copy. No block that
    /// decodes is reported as this.
    Kept = 13, "kept", since 3;
    /// No data: the end of a message, or a count of empty ones.
    Mark = 14, "mark", since 3;
    /// Literals, and copies from anywhere in the window of its chain, or from a reference or a dictionary.
    Windowed = 15, "windowed", since 4;
    /// A section for each field of a record. A big-endian array has records of one field.
    Records = 16, "records", since 3;
    /// One element that stands for "missing", a bitmap of where it is, and the other elements.
    Fill = 17, "fill", since 3;
    /// The distinct elements in order, and each element's rank among them.
    Palette = 18, "palette", since 3;
    /// Lines of text, cut into columns of words and of numbers.
    Columns = 19, "columns", since 3;
    /// Stretches of the bytes, each in a form of its own.
    Parts = 20, "parts", since 4;
    /// No data: it starts a chain, declares its window, and names any reference or dictionary.
    // Its tag is that of a windowed block which starts a chain, so the format does not use this number.
    Opening = 31, "opening", since 4;
}

impl Kind {
    /// Whether its number is too high for a tag, so that it must stand behind an escape.
    pub(crate) const fn needs_escape(self) -> bool {
        self as u8 > 15
    }

    /// The kind that a tag or a section's header gives for it.
    pub(crate) fn tagged(self) -> Self {
        if self.needs_escape() { Self::Escape } else { self }
    }

    /// Whether it can only be a whole block.
    pub(crate) fn is_for_blocks(self) -> bool {
        self == Self::Skippable || self.is_of_chains()
    }

    /// Whether it has the header that the blocks of chains have.
    pub(crate) fn is_of_chains(self) -> bool {
        matches!(self, Self::Linked | Self::Kept | Self::Mark | Self::Windowed | Self::Opening)
    }

    /// The kind that an escape or a kept block names with the first byte of its body.
    pub(crate) fn escaped(body: &mut Fields, version: u8) -> Result<Self, Corruption> {
        match Self::from_number(body.number(1)?, version)? {
            kind if kind == Self::Escape || kind.is_for_blocks() => Err(Corruption::Reserved),
            kind => Ok(kind),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A set of kinds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Kinds(u32);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const ALL: Self = Self(u32::MAX);
    /// Those that are no models, and go by the frequencies of bytes alone. Format 1 has just these.
    pub const PLAIN: Self = Self::in_version(1);

    /// Those that take the bytes for elements.
    pub const OF_ELEMENTS: Self = {
        use Kind::{Decimals, Fill, Numbers, Palette, Planes, Records};
        Self::of(&[Planes, Numbers, Decimals, Records, Fill, Palette])
    };

    pub const fn of(kinds: &[Kind]) -> Self {
        match kinds {
            [] => Self(0),
            [first, rest @ ..] => Self(1 << *first as u32 | Self::of(rest).0),
        }
    }

    pub const fn has(self, kind: Kind) -> bool {
        self.0 >> kind as u32 & 1 == 1
    }

    pub const fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub const fn with(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    pub const fn within(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub const fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }
}
