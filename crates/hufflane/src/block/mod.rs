//! The body of a block: its forms, and choosing between them.
//!
//! Most forms turn bytes into other runs of bytes, the *sections*, and each of those takes a form of
//! its own. Every path ends in a stored, run or coded body.
//!
//! The modules depend on each other one way only: [`choose`], [`decode`](mod@decode) and [`memory`] on
//! the list in [`forms`], and each form on [`form`], [`job`] and [`source`]. A form reaches the chooser
//! and the decoder again, for its sections, through the job or the source that it is given.

mod choose;
mod columns;
mod contest;
mod counting;
mod decode;
mod distinct;
mod effort;
mod elements;
mod floats;
mod form;
mod forms;
mod gaps;
mod job;
mod lags;
mod lanes;
pub(crate) mod matching;
mod memory;
mod outline;
mod outlook;
mod pairing;
mod part;
mod prediction;
mod prelude;
mod ranking;
mod source;
mod split;
mod structure;
mod survey;
mod whitelist;

pub(crate) use choose::{encode, estimate};
pub(crate) use contest::Contest;
pub(crate) use decode::{Dialect, decode, outline};
pub(crate) use effort::{Effort, Matcher, Rivals, Screens};
pub(crate) use form::Estimate;
#[cfg(feature = "threads")]
pub(crate) use memory::decode_arena_bytes;
pub use outline::Outline;
pub(crate) use split::Segments;
