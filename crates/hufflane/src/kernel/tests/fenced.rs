//! Buffers that stand against an unmapped page.
#![allow(unsafe_code, reason = "guard pages come from mmap")]

/// A multiple of every page size in use.
const PAGE: usize = 64 << 10;

/// Memory with a page before and after it that faults when touched.
#[cfg(unix)]
pub struct Fenced(*mut u8);

#[cfg(unix)]
impl Fenced {
    pub fn new() -> Self {
        // SAFETY: a new private mapping aliases nothing, and only its own middle is opened.
        unsafe {
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            let base = libc::mmap(core::ptr::null_mut(), 3 * PAGE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(base, libc::MAP_FAILED);
            assert_eq!(libc::mprotect(base.add(PAGE), PAGE, libc::PROT_READ | libc::PROT_WRITE), 0);
            Self(base.cast())
        }
    }

    fn page(&mut self) -> &mut [u8] {
        // SAFETY: the middle page is mapped for as long as `self` lives, and borrowed with it.
        unsafe { core::slice::from_raw_parts_mut(self.0.add(PAGE), PAGE) }
    }
}

#[cfg(unix)]
impl Drop for Fenced {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made, and nothing borrows it any more.
        unsafe { libc::munmap(self.0.cast(), 3 * PAGE) };
    }
}

/// WebAssembly cannot unmap a page, so there only the kernels' own bounds checks stand guard.
#[cfg(not(unix))]
pub struct Fenced(alloc::vec::Vec<u8>);

#[cfg(not(unix))]
impl Fenced {
    pub fn new() -> Self {
        Self(alloc::vec![0; PAGE])
    }

    fn page(&mut self) -> &mut [u8] {
        &mut self.0
    }
}

impl Fenced {
    pub fn holding(&mut self, bytes: &[u8], at_end: bool) -> &mut [u8] {
        let buffer = self.empty(bytes.len(), at_end);
        buffer.copy_from_slice(bytes);
        buffer
    }

    pub fn empty(&mut self, len: usize, at_end: bool) -> &mut [u8] {
        let buffer = if at_end { &mut self.page()[PAGE - len..] } else { &mut self.page()[..len] };
        buffer.fill(0);
        buffer
    }
}
