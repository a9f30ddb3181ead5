//! What a search of a chain's past has found for a block, before the block is parsed.
//!
//! A parser needs nothing else of the past, so threads can parse blocks while later ones join the window.

use super::far::{self, FarMatches, Sources};
use crate::kernel::Kernels;
use crate::limits::MAX_DICTIONARY_BYTES;
use crate::past::Past;

/// Any dictionary fits, and the parser's table forgets at about this distance.
const MOST_PREFIX_BYTES: usize = MAX_DICTIONARY_BYTES;
/// A longer block gains under 1% from a prefix of history, and would then always be lost with the block before it.
const MOST_PREFIXED_BYTES: usize = 256 << 10;

#[derive(Clone, Copy)]
pub(crate) struct Lead<'a> {
    /// The bytes just before the block, in which the parser looks for short matches too.
    pub prefix: &'a [u8],
    pub far: FarMatches<'a>,
    /// How far before the block the seed ends.
    pub reach: usize,
}

/// A lead apart from the memory that it was written to.
#[derive(Clone, Copy)]
pub(crate) struct StoredLead {
    prefix_len: usize,
    far_count: usize,
    reach: usize,
}

impl StoredLead {
    /// Entering a prefix as long as the block takes a tenth of the time of parsing that.
    pub const fn most_prefix_bytes(len: usize) -> usize {
        if len < MOST_PREFIX_BYTES { len } else { MOST_PREFIX_BYTES }
    }

    /// The memory for that of `len` bytes.
    pub const fn bytes_for(len: usize) -> usize {
        FarMatches::bytes_for(len) + Self::most_prefix_bytes(len)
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
    pub fn with_prefix(self, past: Past, len: usize, room: &mut [u8]) -> Self {
        let is_dictionary = past.reach() == 0 && past.adjacent().len() <= MAX_DICTIONARY_BYTES;
        let adjacent =
            if is_dictionary || len <= MOST_PREFIXED_BYTES { past.adjacent() } else { &[] };
        let wanted = Self::most_prefix_bytes(len - self.in_room(room).far.covered_bytes());
        let prefix = &adjacent[adjacent.len().saturating_sub(wanted)..];
        let start = room.len() - prefix.len();
        room[start..].copy_from_slice(prefix);
        Self { prefix_len: prefix.len(), ..self }
    }

    pub fn in_room(self, room: &[u8]) -> Lead<'_> {
        let (prefix, far) =
            (&room[room.len() - self.prefix_len..], FarMatches::new(room, self.far_count));
        Lead { prefix, far, reach: self.reach }
    }
}
