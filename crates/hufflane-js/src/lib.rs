//! The WebAssembly module under the npm package. The TypeScript in `js` is its only caller.
//!
//! Bytes cross by address: JavaScript asks for room and fills it, and copies each result out of the
//! [`Workspace`](workspace::Workspace) at once. So running out of memory is an error, and not a trap.
#![cfg(target_arch = "wasm32")]
// The standard library's panics would bring their messages, which nobody sees, into every download.
#![no_std]

extern crate alloc;

mod buffer;
mod decoder;
#[cfg(feature = "encode")]
mod encoder;
mod error;
#[cfg(feature = "encode")]
mod training;
mod workspace;

#[global_allocator]
static ALLOCATOR: dlmalloc::GlobalDlmalloc = dlmalloc::GlobalDlmalloc;

#[panic_handler]
fn trap(_: &core::panic::PanicInfo) -> ! {
    core::arch::wasm32::unreachable()
}
