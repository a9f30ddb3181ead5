//! The body of a block: its forms, and choosing between them.
//!
//! Planes and pairs turn bytes into shorter runs of bytes, the *sections*, and each of those takes
//! a form of its own. Every path ends in a stored, run or coded body.

mod choose;
mod coded;
mod decode;
mod pairs;
mod planes;
mod split;
mod survey;

pub(crate) use choose::{Encoded, Job, encode};
pub(crate) use decode::decode;
pub(crate) use split::Segments;

use crate::{Corruption, Level};

/// The form of a block or section.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Stored = 0,
    Run = 1,
    Coded = 2,
    Shared = 3,
    Pairs = 4,
    Planes = 5,
    Skippable = 7,
}

impl Kind {
    pub fn from_number(number: usize) -> Result<Self, Corruption> {
        use Kind::*;
        let kinds = [Stored, Run, Coded, Shared, Pairs, Planes, Skippable];
        kinds.into_iter().find(|&kind| kind as usize == number).ok_or(Corruption::Reserved)
    }
}

/// Where a body stands, which limits the forms that it may take.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Nesting {
    Block,
    Plane,
    /// The pairs, or the escaped bytes, of a pairs body.
    Leaf,
}

impl Nesting {
    fn allows(self, kind: Kind) -> bool {
        match kind {
            Kind::Stored | Kind::Run | Kind::Coded => true,
            Kind::Pairs => self != Self::Leaf,
            Kind::Shared | Kind::Planes | Kind::Skippable => self == Self::Block,
        }
    }
}

/// A section's length field, and a pairs body's count of escaped bytes.
const LENGTH_BYTES: usize = 3;
/// A kind and a length.
const SECTION_HEADER_BYTES: usize = 1 + LENGTH_BYTES;

/// Covers the windows, slack and alignment of the few buffers that are live at once.
const ARENA_SLACK: usize = 4096;

/// Working memory to encode `len` bytes. Pairs need the most: half of `len` for the pairs, `len`
/// for escaped bytes, and 12 bits for each of those as words. `Best` also holds a rival body.
pub(crate) fn encode_arena_bytes(len: usize, level: Level) -> usize {
    ARENA_SLACK + len * if level == Level::Fast { 3 } else { 4 }
}

/// Working memory to decode `len` bytes: the planes, then one plane's pairs and escaped bytes.
pub(crate) fn decode_arena_bytes(len: usize) -> usize {
    ARENA_SLACK + 2 * len
}
