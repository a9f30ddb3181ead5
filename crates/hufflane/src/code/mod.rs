//! What a code is: its lengths and its look-up tables. The kernels work on these, and
//! [`table`](crate::table) builds them with the kernels.

mod lengths;
pub(crate) mod linked;
mod slots;
mod symbols;
mod tree;

pub(crate) use lengths::{Census, CodeLengths, slots_filled};
pub(crate) use slots::{DecodeTable, EncodeTable, SLOT_OF_PLACE};
pub(crate) use symbols::SymbolSet;
pub(crate) use tree::{MAX_LEAVES, MAX_TREE_DEPTH, Node, Tree, rank_bits};

/// How often each byte value occurs.
pub(crate) type Counts = [u32; 256];
/// Up to 256 numbers to sort, and room for a vector more.
pub(crate) type Keys = [u32; 256 + 16];

/// A code and its 4-bit length share one 16-bit word in the encoder.
pub(crate) const MAX_CODE_BITS: usize = 12;
/// One 64-byte register holds a byte for each slot.
pub(crate) const SLOT_BITS: usize = 6;
pub(crate) const SLOTS: usize = 1 << SLOT_BITS;
