//! Each direction has two buffers, which swap roles from one depth to the next: the runs of a fork's children
//! lie side by side in the one that does not hold the fork's own. So the memory does not depend on the tree.

use crate::arena::Memory;
use crate::code::MAX_TREE_DEPTH;
use crate::kernel::{GROUP, Leaf, STEP, STRIDE};

/// What a buffer needs beyond its run. At every other depth, a run starts up to a step late so that it is aligned.
pub(super) const READING_SLACK: usize = STEP * MAX_TREE_DEPTH.div_ceil(2) + STRIDE;
/// In writing it also starts a stride late, since the split writes past the end of the run before it.
pub(super) const WRITING_SLACK: usize = (STEP + STRIDE) * MAX_TREE_DEPTH.div_ceil(2) + STRIDE;

/// Two tiles, of which one and a half are counted as the lanes count theirs, so that either fits in the same memory.
/// The other half is 11 sixteenths, since the section for a field of 3 bytes is a third longer than its block.
pub const WRITING: Memory =
    Memory::buffers(1, 24).plus(Memory::of_a_tile(1, 11)).plus(Memory::fixed(2 * WRITING_SLACK));
/// The output is the other buffer, unless nearly all of a tile goes one way at the root.
pub const READING: Memory = Memory::of_a_tile(2, 16).plus(Memory::fixed(2 * READING_SLACK));

/// A leaf's whole groups, and the rest. Only the rest needs any slack, so at the end of a buffer only that goes through a padded copy.
pub(super) fn groups_and_rest(leaf: Leaf) -> [Leaf; 2] {
    [leaf.len / GROUP * GROUP, leaf.len % GROUP].map(|len| Leaf { len, ..leaf })
}
