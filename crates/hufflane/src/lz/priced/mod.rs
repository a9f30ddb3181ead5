//! The priced parser, which finds the cheapest way through a block in the codes that its sections will have.
//!
//! [`search`] lists the matches once. [`parse`] then chooses among them, as often as the prices change.

mod candidates;
mod grams;
mod path;

use candidates::Candidates;
pub(super) use grams::PREFIX_PER_BYTE;
pub(crate) use path::{BIT, Pricing, parse, path_bytes};

use super::text::Prefixed;
use crate::arena::{ALIGNMENT, Arena};
use crate::error::OutOfMemory;
use crate::kernel::Kernels;

/// The working memory for a block of `len` bytes.
pub(super) fn arena_bytes(len: usize) -> usize {
    Candidates::bytes_for(len) + path_bytes(len).max(grams::table_bytes(len)) + 3 * ALIGNMENT
}

/// Lists the matches of at least `shortest` bytes.
pub(crate) fn search<'a>(
    kernels: Kernels,
    text: Prefixed,
    shortest: usize,
    arena: &mut Arena<'a>,
) -> Result<Candidates<'a>, OutOfMemory> {
    let mut found = Candidates::new(text, arena)?;
    let table = arena.lend().take_items(grams::table_bytes(text.len()) / 4)?;
    grams::search(kernels, text, shortest, table, &mut found);
    // Last, since the search would pass over the nearer matches inside them.
    text.far.placed(text.first).for_each(|far| found.add(far.bytes, far.offset));
    Ok(found)
}
