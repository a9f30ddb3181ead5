//! Streams: the state machines that all adapters drive. Nothing here does I/O.

#[cfg(feature = "threads")]
mod ahead;
mod check;
#[cfg(feature = "std")]
pub(crate) mod crc;
mod decoder;
mod driver;
mod encoder;
pub(crate) mod index;
mod linking;
mod message;
mod position;
pub(crate) mod signpost;

#[cfg(feature = "threads")]
pub(crate) use ahead::Prepared;
pub(crate) use check::Decoding;
pub use decoder::{Step, StreamDecoder};
pub use driver::{Block, Halt};
pub use encoder::StreamEncoder;
#[cfg(feature = "threads")]
pub(crate) use linking::{Admitted, Linker};
#[cfg(feature = "std")]
pub(crate) use message::InMessage;
pub(crate) use position::{Next, Position, Upcoming};
