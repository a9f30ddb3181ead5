//! Streams: the state machines that all adapters drive. Nothing here does I/O.

mod check;
mod chunk;
#[cfg(feature = "std")]
pub(crate) mod crc;
mod decoder;
mod driver;
mod encoder;
mod header;
pub(crate) mod index;
mod linking;
mod position;
pub(crate) mod signature;

pub(crate) use check::Decoding;
#[cfg(feature = "threads")]
pub(crate) use chunk::stored_bytes;
pub(crate) use chunk::{Place, chunk_arena_bytes, encode_chunk};
pub use decoder::{Step, StreamDecoder};
pub use driver::{Block, Halt};
pub use encoder::StreamEncoder;
pub(crate) use header::{Digest, Header, Role};
pub(crate) use position::{Next, Position, Upcoming};
pub(crate) use signature::SIGNATURE_BYTES;

use crate::EncodeOptions;

impl EncodeOptions {
    /// The most that `input_len` bytes can take as one stream, with no flush on the way.
    pub fn compress_bound(&self, input_len: usize) -> usize {
        stream_bound(input_len, self.piece_bytes())
    }
}

/// The most bytes that `len` bytes take as a whole stream.
fn stream_bound(len: usize, block_size: usize) -> usize {
    // Each full block, the rest, and the empty block that may follow it.
    let headers = (len / block_size + 2) * Header::stored(block_size, false).len();
    len.saturating_add(SIGNATURE_BYTES + headers + index::bound(len as u64))
}
