//! Chains: runs of blocks in which each may copy from those before it, in codes that one of them sent.
//!
//! A *linked* body is one stream of bits, with no sections and no lanes, so a line of a log pays for
//! neither. [`Sender`] and [`History`] are what the two ends keep between blocks. A dictionary is a
//! saved start for a chain. A chain that starts with an [`opening`] has a window, and may go on for ever.

mod bits;
mod codes;
mod history;
mod opening;
mod preface;
mod read;
mod saved;
mod sender;
mod sequences;
mod train;

#[cfg(feature = "std")]
pub(crate) use codes::has_tables;
pub(crate) use history::{History, Link};
pub(crate) use opening::{MOST_OPENING_BYTES, write_opening};
pub(crate) use sender::{MOST_PREFACE_BYTES, Sender, arena_bytes, draft_alone};
