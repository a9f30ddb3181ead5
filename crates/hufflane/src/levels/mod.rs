//! From a chunk of input to blocks. [`presets`] says what each level does, with the [`passes`] that
//! [`candidates`] compares and [`chunk`] writes.

mod candidates;
mod chunk;
mod entry;
mod passes;
mod presets;

pub(crate) use chunk::Placement;
#[cfg(feature = "threads")]
pub(crate) use entry::stored_bytes;
pub(crate) use entry::{
    FEWEST_UNLINKED_BYTES, chunk_arena_bytes, encode_chunk, may_start_chain, write_chunk,
    write_opening,
};
#[cfg(test)]
pub(crate) use passes::{FOR_SIZE, FOR_SPEED};
