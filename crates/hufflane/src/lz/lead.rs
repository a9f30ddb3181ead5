//! What a search of a chain's past has found for a block, before the block is parsed.
//!
//! A parser needs nothing else of the past, so threads can parse blocks while later ones join the window.

use super::far::{self, FarMatches, Sources};
use super::parser::Parser;
use crate::kernel::Kernels;
use crate::past::Past;

#[derive(Clone, Copy)]
pub(crate) struct Lead<'a> {
    /// The bytes just before the block, in which the parser looks for short matches too.
    prefix: &'a [u8],
    pub far: FarMatches<'a>,
    /// How far before the block the seed ends.
    pub reach: usize,
}

impl<'a> Lead<'a> {
    fn wanted_bytes(self, parser: Parser, len: usize) -> usize {
        parser.prefix_bytes(len, len - self.far.covered_bytes(), self.reach)
    }

    /// As much of the prefix as `parser` wants for a block of `len` bytes.
    pub fn prefix_for(self, parser: Parser, len: usize) -> &'a [u8] {
        &self.prefix[self.prefix.len().saturating_sub(self.wanted_bytes(parser, len))..]
    }
}

/// A lead apart from the memory that it was written to.
#[derive(Clone, Copy)]
pub(crate) struct StoredLead {
    prefix_len: usize,
    far_count: usize,
    reach: usize,
}

impl StoredLead {
    /// The memory for that of `len` bytes, for this parser and any simpler one.
    pub fn bytes_for(parser: Parser, len: usize) -> usize {
        FarMatches::bytes_for(len) + parser.most_prefix_bytes(len)
    }

    /// Searches for the far matches of `data`, and writes them to `room`.
    pub fn find(kernels: Kernels, data: &[u8], sources: Sources, room: &mut [u8]) -> Self {
        Self {
            prefix_len: 0,
            reach: sources.past.reach(),
            far_count: far::find(kernels, data, sources, room),
        }
    }

    /// Copies a prefix for `len` bytes there too, from the same past.
    #[must_use]
    pub fn with_prefix(self, past: Past, (parser, len): (Parser, usize), room: &mut [u8]) -> Self {
        let prefix_len = self.in_room(room).wanted_bytes(parser, len).min(past.len());
        let start = room.len() - prefix_len;
        past.copy_end(&mut room[start..]);
        Self { prefix_len, ..self }
    }

    pub fn in_room(self, room: &[u8]) -> Lead<'_> {
        let (prefix, far) =
            (&room[room.len() - self.prefix_len..], FarMatches::new(room, self.far_count));
        Lead { prefix, far, reach: self.reach }
    }
}
