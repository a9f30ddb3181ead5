//! What the format fixes. Each field's capacity is held against these where the field is defined.

/// The most that a block may decode to, and the longest body. It bounds what a decoder must hold.
pub(crate) const MAX_BLOCK_BYTES: usize = 1 << 20;
/// Below this a block's header and table cost more than a code can save.
pub(crate) const MIN_BLOCK_SIZE: usize = 64;
/// The widest length field, of a block or of a section.
pub(crate) const LENGTH_BYTES: usize = 3;
pub(crate) const NEWEST_VERSION: u8 = 3;
/// From format 3, sections nest this deep at most, which bounds the stack. Format 2 reaches 5.
pub(crate) const MOST_DEPTH: usize = 8;
/// And a block's sections together decode to at most so many times its length, which bounds its time
/// and memory. Format 2 stays under 13.
pub(crate) const BUDGET: usize = 16;

const _: () = assert!(MAX_BLOCK_BYTES < 1 << (8 * LENGTH_BYTES));
