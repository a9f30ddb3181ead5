//! Optimal code lengths for weights in ascending order.
//!
//! Both the block coder and the public prefix codes get their lengths here. Where a leaf and an
//! inner node weigh the same the leaf goes first, which gives the shallowest of the optimal trees.

use core::hint::select_unpredictable;
use core::ops::Add;

/// A weight whose sums do not overflow and are never NaN.
pub(crate) trait Weight: Copy + PartialOrd + Add<Output = Self> {
    /// Heavier than any sum.
    const ENDLESS: Self;
}

impl Weight for u64 {
    const ENDLESS: Self = u64::MAX;
}

impl Weight for u128 {
    const ENDLESS: Self = u128::MAX;
}

impl Weight for f64 {
    const ENDLESS: Self = f64::INFINITY;
}

/// Huffman's algorithm in linear time, for two weights or more. Returns each leaf's depth.
///
/// Inner nodes are made in order of weight, so they and the leaves form two sorted queues, and
/// the two lightest trees are always at their fronts (van Leeuwen, 1976).
#[cfg(feature = "std")]
pub(crate) fn huffman_depths<W: Weight>(weights: &[W]) -> alloc::vec::Vec<u32> {
    use alloc::vec;

    let leaves = weights.len();
    let mut inner = vec![W::ENDLESS; leaves - 1];
    // The leaves and then the inner nodes, each with the inner node above it.
    let mut above = vec![0_u32; 2 * leaves - 1];
    let (mut next_leaf, mut next_inner) = (0, 0);
    for parent in 0..leaves - 1 {
        let mut take_lightest = || -> W {
            let leaf = weights.get(next_leaf).copied().unwrap_or(W::ENDLESS);
            let (node, weight) = if leaf <= inner[next_inner] {
                next_leaf += 1;
                (next_leaf - 1, leaf)
            } else {
                next_inner += 1;
                (leaves + next_inner - 1, inner[next_inner - 1])
            };
            above[node] = parent as u32;
            weight
        };
        inner[parent] = take_lightest() + take_lightest();
    }
    // From the root down, each parent's number gives way to the node's depth.
    for node in (0..2 * leaves - 2).rev() {
        above[node] = above[leaves + above[node] as usize] + 1;
    }
    above.truncate(leaves);
    above
}

/// Package-merge (Larmore and Hirschberg, 1990): the cheapest code with no length above `limit`.
///
/// Each level's list is the leaves merged with the *packages* of the list below: its items summed
/// in pairs. The code is the 2n - 2 lightest items of the top list, and a leaf's length is the
/// number of levels at which it is taken. Time is O(n * limit).
///
/// Needs 2 <= n <= 2^limit, 2n weights in `packages` and 2n * limit flags in `is_leaf`.
pub(crate) fn limited_lengths<W: Weight>(
    weights: &[W],
    limit: usize,
    packages: &mut [W],
    is_leaf: &mut [bool],
    lengths: &mut [u8],
) {
    let leaves = weights.len();
    let (mut below, mut made) = packages[..2 * leaves].split_at_mut(leaves);
    let mut package_count = 0;
    let is_leaf = &mut is_leaf[..2 * leaves * limit];
    for flags in is_leaf.chunks_exact_mut(2 * leaves) {
        below[package_count] = W::ENDLESS;
        package_count = (leaves + package_count) / 2;
        let (mut next_leaf, mut next_package) = (0, 0);
        let mut take_lightest = |flag: &mut bool| -> W {
            let leaf = weights.get(next_leaf).copied().unwrap_or(W::ENDLESS);
            let package = below[next_package];
            *flag = leaf <= package;
            next_leaf += usize::from(*flag);
            next_package += usize::from(!*flag);
            select_unpredictable(*flag, leaf, package)
        };
        for (package, [first, second]) in
            made[..package_count].iter_mut().zip(flags.as_chunks_mut().0)
        {
            *package = take_lightest(first) + take_lightest(second);
        }
        (below, made) = (made, below);
    }

    lengths.fill(0);
    let mut taken = 2 * leaves - 2;
    for flags in is_leaf.chunks_exact(2 * leaves).rev() {
        let leaves_taken = flags[..taken].iter().filter(|&&leaf| leaf).count();
        lengths[..leaves_taken].iter_mut().for_each(|length| *length += 1);
        taken = 2 * (taken - leaves_taken);
    }
}
