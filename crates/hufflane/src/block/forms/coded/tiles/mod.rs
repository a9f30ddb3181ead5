//! The tiles that carry bytes in a tree.

mod buffers;
mod read;
mod write;

pub(super) use buffers::{READING, WRITING};
pub(super) use read::read;
pub(super) use write::write;
