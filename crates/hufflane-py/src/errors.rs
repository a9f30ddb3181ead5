//! Running the codec without the GIL, and raising what goes wrong.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Mutex, MutexGuard, TryLockError};

use hufflane::ErrorKind;
use pyo3::exceptions::{PyMemoryError, PyRuntimeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;

use crate::hooks::hook;

/// A `HufflaneError`.
pub fn fault(py: Python<'_>, message: String, cause: &str, offset: Option<u64>) -> PyErr {
    let made = hook(intern!(py, "error_for"), (message, cause, offset));
    made.map_or_else(|failure| failure, PyErr::from_value)
}

pub fn raised(py: Python<'_>, error: &hufflane::Error) -> PyErr {
    let cause = match error.kind() {
        ErrorKind::OutOfMemory => return PyMemoryError::new_err(error.to_string()),
        ErrorKind::Truncated if error.is_unfinished() => "unfinished",
        ErrorKind::Truncated => "truncated",
        ErrorKind::NotHufflane { .. } | ErrorKind::NotATable | ErrorKind::NotADictionary => {
            "not-hufflane"
        }
        ErrorKind::TrailingData => "trailing-data",
        ErrorKind::UnsupportedVersion { .. } => "version",
        ErrorKind::ChecksumMismatch { .. } => "checksum",
        ErrorKind::TableNeeded { .. } => "table-needed",
        ErrorKind::DictionaryNeeded { .. } => "dictionary-needed",
        ErrorKind::ReferenceNeeded { .. } => "reference-needed",
        ErrorKind::WindowLimit { .. } => "window-limit",
        ErrorKind::OutputLimit { .. } | ErrorKind::OutputTooSmall => "output-limit",
        _ => "corrupt",
    };
    fault(py, error.to_string(), cause, error.offset())
}

/// An exception of a Python file passes through unchanged.
pub fn from_io(py: Python<'_>, error: io::Error) -> PyErr {
    match error.get_ref().and_then(|inner| inner.downcast_ref()) {
        Some(ours) => raised(py, ours),
        None if error.kind() == io::ErrorKind::InvalidInput => {
            PyValueError::new_err(error.to_string())
        }
        None => error.into(),
    }
}

/// For an option that the codec refuses.
pub fn invalid(error: hufflane::Error) -> PyErr {
    match error.kind() {
        ErrorKind::OutOfMemory => PyMemoryError::new_err(error.to_string()),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// Runs `work` with the GIL released.
pub fn released<T: Send>(
    py: Python<'_>,
    work: impl FnOnce() -> io::Result<T> + Send,
) -> PyResult<T> {
    match py.detach(|| catch_unwind(AssertUnwindSafe(work))) {
        Ok(result) => result.map_err(|error| from_io(py, error)),
        Err(_) => {
            Err(PyRuntimeError::new_err("Hufflane failed; was the input changed during the call?"))
        }
    }
}

/// Waits for an object's state. Call it with the GIL released.
pub fn locked<T>(state: &Mutex<T>) -> io::Result<MutexGuard<'_, T>> {
    state.lock().map_err(|_| io::Error::other("an earlier call on this object failed"))
}

/// The same where the holder may be this very thread, further up, so that waiting could never end.
pub fn unshared<T>(state: &Mutex<T>) -> io::Result<MutexGuard<'_, T>> {
    state.try_lock().map_err(|error| match error {
        TryLockError::WouldBlock => io::Error::other("this file is in use by another call"),
        TryLockError::Poisoned(_) => io::Error::other("an earlier call on this object failed"),
    })
}
