//! Reading from a source that may be interrupted, or may miscount.

use std::io::{self, Read};

/// One `read`, with the count that it returns checked.
pub(crate) fn read_once(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let count = source.read(buffer)?;
    if count > buffer.len() {
        return Err(io::Error::other("the inner reader claims more bytes than it had room for"));
    }
    Ok(count)
}

/// Repeats `operation` for as long as a signal interrupts it.
pub(crate) fn uninterrupted<T>(mut operation: impl FnMut() -> io::Result<T>) -> io::Result<T> {
    loop {
        match operation() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            result => return result,
        }
    }
}

/// Reads until `buffer` is full or the source ends, and returns the count.
pub(crate) fn read_most(source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
    let mut filled = 0;
    while filled < buffer.len() {
        match uninterrupted(|| read_once(source, &mut buffer[filled..]))? {
            0 => break,
            count => filled += count,
        }
    }
    Ok(filled)
}
