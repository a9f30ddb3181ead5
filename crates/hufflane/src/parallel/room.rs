//! Whether the system has room for another thread, and for the allocations that cannot fail gracefully.

use alloc::vec::Vec;

use crate::error::OutOfMemory;

/// Far more than any machine has cores.
pub(super) const MOST_THREADS: usize = 1024;
/// A helper starts only if this much is free beside its batches: its stack, and room for the small
/// allocations that cannot fail gracefully. A new thread needs fresh mappings. glibc can serve up to
/// 32 MiB from a heap that it keeps, so only a larger probe shows that the system has any left.
const HEADROOM_BYTES: usize = 33 << 20;
/// And this much for each earlier helper, which may not have mapped its signal stack and heap yet.
const STARTING_BYTES: usize = 256 << 10;

pub(super) fn has_headroom(running: usize) -> bool {
    probe(HEADROOM_BYTES + running * STARTING_BYTES).is_ok()
}

/// Shows that `bytes` are free just now.
pub(super) fn probe(bytes: usize) -> Result<(), OutOfMemory> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes)?;
    core::hint::black_box(&probe);
    Ok(())
}

/// A list that has to grow only once a helper has started, and so has shown that there is headroom.
pub(super) fn list_for_one_thread<T>() -> Result<Vec<T>, OutOfMemory> {
    let mut list = Vec::new();
    list.try_reserve_exact(2)?;
    Ok(list)
}
