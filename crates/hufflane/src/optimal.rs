//! Optimal code lengths for weights in falling order.
//!
//! Both the block coder and the public prefix codes get their lengths here. Where a leaf and an
//! inner node weigh the same the leaf goes first, which gives the shallowest of the optimal trees.

use core::hint::select_unpredictable;
use core::ops::Add;

/// A weight whose sums do not overflow and are never NaN. Its default is 0.
pub(crate) trait Weight: Copy + Default + PartialOrd + Add<Output = Self> {}

impl Weight for u32 {}
impl Weight for u64 {}
impl Weight for u128 {}
impl Weight for f64 {}

/// Huffman's algorithm in linear time, for two weights or more. Returns each leaf's depth.
///
/// Inner nodes are made in order of weight, so they and the leaves form two sorted queues, and
/// the two lightest trees are always at their fronts (van Leeuwen, 1976).
#[cfg(feature = "std")]
pub(crate) fn huffman_depths<W: Weight>(weights: &[W]) -> alloc::vec::Vec<u32> {
    use alloc::vec;

    let leaves = weights.len();
    let mut inner = vec![W::default(); leaves - 1];
    // The leaves and then the inner nodes, each with the inner node above it.
    let mut above = vec![0_u32; 2 * leaves - 1];
    let (mut leaves_left, mut next_inner) = (leaves, 0);
    for parent in 0..leaves - 1 {
        let mut take_lightest = || -> W {
            let is_leaf = next_inner == parent
                || (leaves_left > 0 && weights[leaves_left - 1] <= inner[next_inner]);
            let (node, weight) = if is_leaf {
                leaves_left -= 1;
                (leaves_left, weights[leaves_left])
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
/// With every code `limit` bits long, 2^limit - n units of code space are spare. Shortening a code
/// for the (j + 1)th time costs 2^j units and gains its weight. Level j lists those offers, merged
/// with *packages*: the offers of the level below, in pairs. Each level whose bit is set in the
/// spare space buys its best item. This is the textbook method seen from the heavy end, which stops
/// each list where the space runs out. Time is O(n * limit), and O(2^limit) when that is less.
///
/// Needs 2 <= n <= 2^limit, 3n weights in `lists` and 2n * limit flags in `is_leaf`.
#[inline]
pub(crate) fn limited_lengths<W: Weight>(
    weights: &[W],
    limit: usize,
    lists: &mut [W],
    is_leaf: &mut [bool],
    lengths: &mut [u8],
) {
    let leaves = weights.len();
    let spare = (1_u128 << limit) - leaves as u128;
    let bought = |level: usize| -> usize { (spare >> level) as usize % 2 };
    let (packages, list) = lists.split_at_mut(leaves);
    let is_leaf = &mut is_leaf[..2 * leaves * limit];
    let mut package_count = 0;
    for (level, flags) in is_leaf.chunks_exact_mut(2 * leaves).enumerate() {
        let list = &mut list[..(spare >> level).min((leaves + package_count) as u128) as usize];
        let (mut next_leaf, mut next_package) = (0, 0);
        for (item, flag) in list.iter_mut().zip(flags) {
            let (leaf, package) =
                (weights.get(next_leaf).copied().unwrap_or_default(), packages[next_package]);
            *flag = (next_package == package_count) | (leaf > package);
            *item = select_unpredictable(*flag, leaf, package);
            next_leaf += usize::from(*flag);
            next_package += usize::from(!*flag);
        }
        let pairs = list[bought(level)..].as_chunks().0;
        packages.iter_mut().zip(pairs).for_each(|(package, &[a, b])| *package = a + b);
        package_count = pairs.len();
    }

    lengths.fill(limit as u8);
    let mut packages_taken = 0;
    for (level, flags) in is_leaf.chunks_exact(2 * leaves).enumerate().rev() {
        let taken = bought(level) + 2 * packages_taken;
        let shortened = flags[..taken].iter().filter(|&&leaf| leaf).count();
        lengths[..shortened].iter_mut().for_each(|length| *length -= 1);
        packages_taken = taken - shortened;
    }
}
