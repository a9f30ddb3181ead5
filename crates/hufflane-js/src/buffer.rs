//! Room in the module's memory for JavaScript to fill.

use alloc::vec::Vec;

use hufflane::{Error, ErrorKind};

/// Adds `len` zeros to `bytes`, and returns their address. The length is a float, since an integer would wrap at 4 GiB.
pub fn extend(bytes: &mut Vec<u8>, len: f64) -> Result<usize, Error> {
    let (start, len) = (bytes.len(), len as usize);
    bytes.try_reserve(len).map_err(|_| ErrorKind::OutOfMemory)?;
    bytes.resize(start + len, 0);
    Ok(bytes[start..].as_mut_ptr().expose_provenance())
}

/// The first `len` bytes of a buffer that only grows.
pub fn at_least(bytes: &mut Vec<u8>, len: usize) -> Result<&mut [u8], Error> {
    if bytes.len() < len {
        *bytes = Vec::new();
        extend(bytes, len as f64)?;
    }
    Ok(&mut bytes[..len])
}
