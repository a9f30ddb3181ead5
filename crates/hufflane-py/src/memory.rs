//! Allocating without an abort.

use std::io;

/// It takes no memory itself, and is raised as `MemoryError`.
pub fn no_memory() -> io::Error {
    io::ErrorKind::OutOfMemory.into()
}

/// Makes room for `more` items, and fails where a growing vector would abort.
pub fn reserve<T>(items: &mut Vec<T>, more: usize) -> io::Result<()> {
    items.try_reserve(more).map_err(|_| no_memory())
}
