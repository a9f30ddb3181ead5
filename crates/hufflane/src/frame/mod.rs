//! Streams: the state machines that all adapters drive. Nothing here does I/O.

mod decoder;
mod encoder;
mod header;
pub(crate) mod index;
mod signature;

#[cfg(feature = "std")]
pub(crate) use decoder::Position;
pub use decoder::{Step, StreamDecoder};
pub use encoder::StreamEncoder;
#[cfg(feature = "threads")]
pub(crate) use encoder::encode_chunk;
pub(crate) use header::Header;
pub(crate) use signature::SIGNATURE;

/// The most that a block may decode to, and the longest body.
pub(crate) const MAX_BLOCK_BYTES: usize = 1 << 20;

/// The most bytes that `len` bytes take as a whole stream.
pub(crate) fn stream_bound(len: usize, block_size: usize) -> usize {
    // Each full block, the rest, and the empty block that may follow it.
    let headers = (len / block_size + 2) * Header::stored(block_size, false).len();
    len.saturating_add(SIGNATURE.len() + headers + index::bound(len as u64))
}
