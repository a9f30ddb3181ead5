//! What the format fixes. Each field's capacity is held against these where the field is defined.

/// The most that a block may decode to, and the longest body. It bounds what a decoder must hold.
pub(crate) const MAX_BLOCK_BYTES: usize = 1 << 20;
/// Below this a block's header and table cost more than a code can save.
pub(crate) const MIN_BLOCK_SIZE: usize = 64;
/// The widest length field, of a block or of a section.
pub(crate) const LENGTH_BYTES: usize = 3;
pub(crate) const NEWEST_VERSION: u8 = 4;
/// From format 3, sections nest this deep at most, which bounds the stack. Format 2 reaches 5.
pub(crate) const MOST_DEPTH: usize = 8;
/// And a block's sections together decode to at most so many times its length, which bounds its time
/// and memory. Format 2 stays under 13.
pub(crate) const BUDGET: usize = 16;
/// Without a window, a chain's blocks all end within so many decoded bytes of its start, which bounds what a seek must
/// decode and what damage can cost. Starting afresh so often costs about 1% in size.
pub(crate) const CHAIN_BYTES: usize = 1 << 20;
/// The most that a linked block decodes to, and how far back any chain can copy from. Without a window they
/// are what a receiver holds, which must leave room for its tables in 256 KiB.
pub(crate) const MAX_LINKED_BYTES: usize = 64 << 10;
pub(crate) const NEAR_BYTES: usize = 176 << 10;
/// A chain whose window is at least this long may have linked blocks as long. No number in one can be higher.
pub(crate) const MAX_LONG_LINKED_BYTES: usize = 256 << 10;
/// The longest linked block without a window can then still reach the start of a dictionary from most of its length.
pub(crate) const MAX_DICTIONARY_BYTES: usize = 128 << 10;

/// A window is declared in whole units of so many bytes.
pub(crate) const WINDOW_UNIT: usize = 1 << 10;
/// An offset that crosses both of these and a block still fits in 32 bits.
pub(crate) const MAX_WINDOW_BYTES: usize = 1 << 30;
pub(crate) const MAX_REFERENCE_BYTES: usize = 1 << 30;

const _: () = assert!(MAX_BLOCK_BYTES <= CHAIN_BYTES && MAX_DICTIONARY_BYTES < NEAR_BYTES);
const _: () = assert!(MAX_BLOCK_BYTES < 1 << (8 * LENGTH_BYTES));

/// A linked body may be so much longer than its bytes, since a short one may bring tables for later ones.
pub(crate) const MAX_PREFACE_BYTES: usize = 1 << 10;

/// So many bytes after a block of a chain can be read and written, so that a copy need not stop on the spot.
pub(crate) const WINDOW_SLACK: usize = 32;

/// The default length of a block without repeats. With its words and its output, it fits in a core's L2 cache.
pub(crate) const PIECE_BYTES: usize = 128 << 10;

/// A tree codes so many bytes at a time. Each tile restarts the loops of all nodes, which for half as many
/// bytes takes a twentieth more time. The buffers for twice as many would outgrow a small second cache.
pub(crate) const TILE_BYTES: usize = 64 << 10;
/// The format of messages that need no later one. Hufflane 0.2 reads it, so peers can be upgraded one at a time.
pub(crate) const PLAIN_MESSAGE_VERSION: u8 = 2;
