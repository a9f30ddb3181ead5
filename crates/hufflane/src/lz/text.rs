//! What a parser is given.

use super::far::FarMatches;

/// A block after the bytes that it may copy from.
#[derive(Clone, Copy)]
pub(crate) struct Prefixed<'a> {
    pub bytes: &'a [u8],
    /// Where the block starts.
    pub first: usize,
    /// The parser takes these, but for what its own matches cover.
    pub far: FarMatches<'a>,
}

impl Prefixed<'_> {
    /// The length of the block.
    pub fn len(&self) -> usize {
        self.bytes.len() - self.first
    }
}
