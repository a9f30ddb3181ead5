//! Signals and standard streams, as a well-behaved Unix command has them.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod platform;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

pub use platform::{
    ExitingAllocator, Unfinished, die_of_closed_pipe, duplicate, is_seekable, start,
    wait_until_ready, without_signals,
};

static STOP: OnceLock<Arc<AtomicBool>> = OnceLock::new();

/// From now on, the first request to stop only sets this flag. The second ends the process.
pub fn stop_flag() -> Arc<AtomicBool> {
    let flag = Arc::clone(STOP.get_or_init(Arc::default));
    start();
    flag
}

/// Whether a request to stop is one that the program wants to hear of first.
fn pass_on_stop() -> bool {
    STOP.get().is_some_and(|flag| !flag.swap(true, Ordering::Relaxed))
}
