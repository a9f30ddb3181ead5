//! The codec through its public API.

mod appending;
mod chains;
mod damage;
mod damaged_seeking;
mod dictionaries;
mod forms;
mod layouts;
mod levels;
mod memory;
mod numbers;
mod parallel;
mod reading;
mod recovery;
mod repeats;
mod round_trip;
mod seeking;
mod shared_tables;
mod turned_round;
mod writing;

/// The codec's own error inside an I/O error.
fn cause(error: &std::io::Error) -> &hufflane::Error {
    error.get_ref().and_then(|inner| inner.downcast_ref()).unwrap_or_else(|| panic!("{error:?}"))
}
