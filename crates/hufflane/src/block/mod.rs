//! The body of a block: its forms, and choosing between them.
//!
//! Most forms turn bytes into other runs of bytes, the *sections*, and each of those takes a form of
//! its own. Every path ends in a stored body, a run or the entropy stage.
//!
//! Each module uses only those above it in this table.
//!
//! | Module | Job |
//! | --- | --- |
//! | [`effort`], [`entropy`], [`layout`] | The encoder's parameters, the door to the entropy stage, and where elements are |
//! | [`encode`], [`decode`](mod@decode) | Writing and reading the sections of a body |
//! | [`analyze`] | What a sample says about some bytes |
//! | [`forms`] | Each way to write a body |
//! | [`choose`], [`read`], [`memory`] | Going through the forms, to pick one, to decode one, or to sum their needs |
//!
//! A form reaches the chooser and the decoder again, for its sections, through the writer or the reader that it is given.

mod analyze;
mod choose;
mod decode;
mod effort;
mod encode;
pub(crate) mod entropy;
mod forms;
mod layout;
mod memory;
mod read;

pub(crate) use analyze::segments::{FEWEST_CUT_BYTES, Segments};
pub(crate) use choose::Request;
pub use decode::outline::Outline;
pub(crate) use effort::{Effort, MOST_SCANNED_LAGS, MOST_TRIAL_RUN_BYTES};
pub(crate) use encode::contest::Contest;
pub(crate) use forms::Unpacked;
#[cfg(feature = "threads")]
pub(crate) use memory::decode_arena_bytes;
#[cfg(feature = "threads")]
pub(crate) use read::unpack;
pub(crate) use read::{Dialect, decode, decode_windowed, outline};
