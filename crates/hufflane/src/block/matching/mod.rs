//! Finding repeats, and turning them into the sections of a body.

mod greedy;
mod lazy;
mod probe;
mod streams;
mod task;

use greedy::Greedy;
pub(crate) use greedy::scan;
use lazy::Lazy;
pub(super) use probe::likely_bytes;
pub(super) use streams::Streams;
pub(super) use task::Task;
pub(crate) use task::{Hasher, Matches, POSITION_MASK, common_len_before, word_at};

use super::effort::Matcher;
use crate::arena::ALIGNMENT;
use crate::kernel::Kernels;

/// Finds the matches of a task whose tables have [`table_bytes`].
pub(super) fn find(kernels: Kernels, matcher: Matcher, task: Task) {
    task.tables.fill(0);
    match matcher {
        Matcher::Greedy => kernels.search(Greedy(task)),
        Matcher::Lazy => kernels.search(Lazy(task)),
    }
}

/// A power of two. It is no larger than `len` bytes can fill, so a short message has little to clear.
pub(super) fn table_bytes(len: usize, matcher: Matcher) -> usize {
    let size = len.next_power_of_two().max(ALIGNMENT);
    match matcher {
        // An entry of four bytes for every second position, and two for each.
        Matcher::Greedy => (2 * size).min(greedy::MOST_TABLE_BYTES),
        Matcher::Lazy => (8 * size).min(lazy::MOST_TABLE_BYTES),
    }
}
