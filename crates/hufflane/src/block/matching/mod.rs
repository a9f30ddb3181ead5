//! Finding repeats, and turning them into the sections of a body.

mod greedy;
mod lazy;
mod probe;
mod streams;
mod task;

use greedy::Greedy;
use lazy::Lazy;
pub(super) use probe::has_repeats;
pub(super) use streams::Streams;
use task::Task;

use crate::kernel::Kernels;

/// Finds the matches in `data`, which has at least 32 bytes and where a literal costs about `literal_bits`. `tables` has at least
/// [`table_bytes`].
pub(super) fn find(
    kernels: Kernels,
    is_thorough: bool,
    data: &[u8],
    literal_bits: f32,
    tables: &mut [u8],
    streams: &mut Streams,
) {
    // Only as much is cleared as the data can fill, so a short message pays little.
    let tables = &mut tables[..table_bytes(data.len(), is_thorough)];
    tables.fill(0);
    let task = Task { data, literal_bits, tables, streams };
    if is_thorough { kernels.search(Lazy(task)) } else { kernels.search(Greedy(task)) }
}

/// A power of two, and at most 8 times `len` rounded up to one.
pub(super) fn table_bytes(len: usize, is_thorough: bool) -> usize {
    let size = len.next_power_of_two().max(64);
    if is_thorough {
        (8 * size).min(lazy::MOST_TABLE_BYTES)
    } else {
        (2 * size).min(greedy::MOST_TABLE_BYTES)
    }
}
