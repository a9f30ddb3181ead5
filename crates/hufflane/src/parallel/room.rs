//! Whether the system has room for another thread.

use alloc::vec::Vec;

/// Far more than any machine has cores.
pub(super) const MOST_THREADS: usize = 1024;
/// A helper starts only if this much is free beside its batches: its stack, and room for the small
/// allocations that cannot fail gracefully. A new thread needs fresh mappings. glibc can serve up to
/// 32 MiB from a heap that it keeps, so only a larger probe shows that the system has any left.
const HEADROOM_BYTES: usize = 33 << 20;
/// And this much for each earlier helper, which may not have mapped its signal stack and heap yet.
const STARTING_BYTES: usize = 256 << 10;

pub(super) fn has_headroom(running: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let is_free = probe.try_reserve_exact(HEADROOM_BYTES + running * STARTING_BYTES).is_ok();
    core::hint::black_box(&probe);
    is_free
}
