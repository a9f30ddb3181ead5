//! Signals and standard streams, as a well-behaved Unix command has them.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(not(unix), path = "other.rs")]
mod platform;

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, OnceLock};
use std::time::Instant;

pub use platform::{
    ExitingAllocator, Unfinished, die_if_stopped, die_of_closed_pipe, duplicate, has_input_within,
    is_seekable, start, wait_until_ready, without_signals,
};

/// `timeout` signals its child and then the whole group, which is one request. Nobody presses a key
/// twice this quickly.
const ECHO_MILLISECONDS: u64 = 100;

/// The flag, and when it was made.
static STOP: OnceLock<(Arc<AtomicBool>, Instant)> = OnceLock::new();
/// In milliseconds from then.
static FIRST_REQUEST: AtomicU64 = AtomicU64::new(u64::MAX);

/// From now on, the first request to stop only sets this flag. The second ends the process.
pub fn stop_flag() -> Arc<AtomicBool> {
    let flag = Arc::clone(&STOP.get_or_init(|| (Arc::default(), Instant::now())).0);
    start();
    flag
}

/// Whether a request to stop is one that the program wants to hear of first.
fn pass_on_stop() -> bool {
    let Some((flag, made)) = STOP.get() else { return false };
    let now = made.elapsed().as_millis() as u64;
    flag.store(true, Ordering::Relaxed);
    now.saturating_sub(FIRST_REQUEST.fetch_min(now, Ordering::Relaxed)) < ECHO_MILLISECONDS
}
