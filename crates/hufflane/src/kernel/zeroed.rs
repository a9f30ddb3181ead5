//! Zeroed memory, from an allocation that may fail.
#![allow(unsafe_code)]

use alloc::alloc::{Layout, alloc_zeroed};
use alloc::vec::Vec;

/// `vec![0; len]`, but `None` in place of an abort. Reserving and then filling would touch every
/// page, and most of a working memory is never used.
pub(crate) fn zeroed(len: usize) -> Option<Vec<u8>> {
    if len == 0 {
        return Some(Vec::new());
    }
    let layout = Layout::array::<u8>(len).ok()?;
    // SAFETY: the layout is not empty. Memory that is not null is `len` zeros from the global
    // allocator, with the layout that a vector of that capacity has.
    unsafe {
        let memory = alloc_zeroed(layout);
        (!memory.is_null()).then(|| Vec::from_raw_parts(memory, len, len))
    }
}
