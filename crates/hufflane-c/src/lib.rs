//! Hufflane for C, and its HDF5 filter. `include/hufflane.h` documents every call.
//!
//! [`ffi`] turns C's pointers into references, and is all of the crate's `unsafe`. Nothing allocates
//! in a way that could abort, and so the streams are built on the codec's `raw` module.

mod compressing;
mod decompressing;
pub mod ffi;
mod hdf5;
mod memory;
pub mod status;

pub use compressing::Encoder;
pub use decompressing::Decoder;
