//! The same as `unix.rs`, for systems that have Ctrl-C and no other signal.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

static UNFINISHED: Mutex<Option<PathBuf>> = Mutex::new(None);
static NO_SIGNALS: Mutex<()> = Mutex::new(());

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Catches Ctrl-C, if a thread can be had for that.
pub fn start() {
    let _ = ctrlc::set_handler(|| {
        if !super::pass_on_stop() {
            let _until_the_end = lock(&NO_SIGNALS);
            lock(&UNFINISHED).take().map(std::fs::remove_file);
            std::process::exit(1);
        }
    });
}

/// Ends the process quietly, and not with success.
pub fn die_of_closed_pipe() {
    std::process::exit(1);
}

/// Ends the process without success, if Ctrl-C has set the stop flag.
pub fn die_if_stopped() {
    if super::STOP.get().is_some_and(|(flag, _)| flag.load(std::sync::atomic::Ordering::Relaxed)) {
        std::process::exit(1);
    }
}

/// Only a read can tell that here.
pub fn has_input_within(_: &File, _: std::time::Duration) -> io::Result<Option<bool>> {
    Ok(None)
}

/// Holds Ctrl-C back until `work` is done.
pub fn without_signals<T>(work: impl FnOnce() -> T) -> T {
    let _meanwhile = lock(&NO_SIGNALS);
    work()
}

/// While it lives, Ctrl-C removes its file. There is one at a time.
pub struct Unfinished(());

impl Unfinished {
    /// Marks the file at `path`.
    pub fn new(path: &Path) -> io::Result<Self> {
        *lock(&UNFINISHED) = Some(path.to_owned());
        Ok(Self(()))
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        *lock(&UNFINISHED) = None;
    }
}

/// No path leads to a descriptor here.
pub fn duplicate(_number: i32) -> io::Result<File> {
    Err(io::ErrorKind::Unsupported.into())
}

/// Gives a non-blocking file some time.
pub fn wait_until_ready(_: &File, _is_for_writing: bool) -> io::Result<()> {
    std::thread::sleep(std::time::Duration::from_millis(1));
    Ok(())
}

/// Whether `file` is a regular one. On Windows `is_file` is true of pipes too, and a seek on one
/// seems to succeed.
pub fn is_seekable(file: &File) -> bool {
    #[cfg(windows)]
    if !winapi_util::file::typ(file).is_ok_and(|kind| kind.is_disk()) {
        return false;
    }
    file.metadata().is_ok_and(|metadata| metadata.is_file())
}

/// Here a failed allocation aborts, with Rust's own message.
pub use std::alloc::System as ExitingAllocator;
