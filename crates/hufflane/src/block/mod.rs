//! The body of a block: its forms, and choosing between them.
//!
//! Most forms turn bytes into other runs of bytes, the *sections*, and each of those takes a form of
//! its own. Every path ends in a stored, run or coded body.
//!
//! The modules depend on each other one way only: [`choose`] and [`decode`] on the list in [`forms`],
//! each form on [`form`], [`job`] and [`source`], and those on [`kind`]. A form reaches the chooser
//! and the decoder again, for its sections, through the job or the source that it is given.

mod choose;
mod decode;
mod elements;
mod form;
mod forms;
mod job;
mod kind;
mod lanes;
mod matching;
mod prediction;
mod prelude;
mod source;
mod split;
mod survey;

pub(crate) use choose::{encode, estimate};
pub(crate) use decode::decode;
pub(crate) use job::{Effort, Encoded};
pub use kind::Kind;
pub(crate) use split::Segments;

/// Covers the windows, slack and alignment of the buffers that are live at once.
const ARENA_SLACK: usize = 12 << 10;

/// Working memory to encode `len` bytes, in multiples of that.
///
/// Pairs need 3: a half for the pairs, 1 for escaped bytes, and 12 bits for each of those as words.
/// Numbers add 1 for a plane. Repeats add under 2.5 for their sections, after a search whose table
/// lies where the pairs do later. The thorough search has a larger table, may run inside a plane, and
/// holds a rival body at each level.
pub(crate) fn encode_arena_bytes(len: usize, effort: Effort) -> usize {
    ARENA_SLACK
        + match effort {
            Effort::Quick => 4 * len,
            Effort::Repeats => 5 * len / 2 + matching::table_bytes(len, false).max(3 * len),
            _ => 10 * len + matching::table_bytes(len, true),
        }
}

/// Working memory to decode `len` bytes. The deepest nesting takes `len` for the corrections of
/// decimals, as much for a plane of those and for its literals, and 1.5 times that for their pairs.
pub(crate) fn decode_arena_bytes(len: usize) -> usize {
    ARENA_SLACK + 9 * len / 2
}
