//! Making cache misses overlap.

/// Brings into the cache whatever `loads` reads.
///
/// A loop that branches on what it loads, or picks a store's address by it, waits for one miss
/// after another. This one does neither, so it waits for many at once.
#[inline]
pub(crate) fn preload(loads: impl Iterator<Item = u32>) {
    std::hint::black_box(loads.fold(0, |all, one| all ^ one));
}
