//! Compressing and restoring on several threads. Needs the feature `threads`.
//!
//! The bytes are those of one thread. Each thread reads a batch of blocks and works on it. Batches
//! are written in order, and memory is a few MiB a thread. Threads start as the input proves long
//! enough for them, up to 1,024. If the system is short of threads or memory, fewer do the work.
//!
//! With a window, the threads take turns at the steps that need it: the search for far matches, and
//! the copying. Those are about a third of compressing and over half of restoring, so more than three threads gain little.
//!
//! An error is returned only once any `read` that is under way has returned. So use one thread on a
//! source that may wait for your reply.
//!
//! ```
//! use std::num::NonZeroUsize;
//! use hufflane::{EncodeOptions, parallel};
//!
//! let (data, mut packed) = (b"GATTACA".repeat(200_000), Vec::new());
//! let threads = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
//! parallel::compress(&data[..], &mut packed, EncodeOptions::new(), threads)?;
//! assert_eq!(packed, hufflane::compress(&data));
//! # Ok::<(), std::io::Error>(())
//! ```

mod chunks;
mod compressing;
mod crew;
mod handover;
mod pages;
mod relay;
mod restoring;
mod room;
mod share;

pub use compressing::compress;
pub(crate) use crew::Crew;
pub use relay::Totals;
pub use restoring::decompress;
