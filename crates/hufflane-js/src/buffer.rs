//! Room in the module's memory for JavaScript to fill.

use alloc::vec::Vec;

use hufflane::{Error, ErrorKind};

/// More than wasm-bindgen takes to hold an object, and the core to hold its options.
pub const OBJECT_BYTES: usize = 64 << 10;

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

/// Checks that `len` bytes are free, before work that would trap without them.
pub fn check_room(len: usize) -> Result<(), Error> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(len).map_err(|_| ErrorKind::OutOfMemory)?;
    core::hint::black_box(&probe);
    Ok(())
}
