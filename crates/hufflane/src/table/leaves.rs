//! A tree for some counts. A [`Knapsack`] chooses its leaves, and package-merge their depths.

use core::array::from_fn;

use super::{Fit, Ranking};
use crate::code::{MAX_LEAVES, MAX_TREE_DEPTH, SymbolSet, Tree, rank_bits};
use crate::fields::width_of;
use crate::kernel::{Cuts, Kernels, Knapsack, Prices, RAW, SHARE_BITS};
use crate::limits::TILE_BYTES;
use crate::optimal::limited_lengths;
use crate::sort;

/// The byte values from the commonest to the rarest.
struct Order {
    symbols: [u8; 256],
    /// The weight of the symbols before each place.
    sums: [u32; 256 + 1],
    len: usize,
    /// How many of them were counted.
    seen: usize,
}

impl Order {
    /// If the counts are of a sample, the values that it missed come last.
    fn of(ranking: &Ranking, is_sample: bool) -> Self {
        /// A weight is a count with so many bits below the point, since a missed value has less than 1.
        const FRACTION_BITS: u32 = 8;
        let (mut symbols, mut sums, mut total, mut singles) = ([0; 256], [0; 256 + 1], 0, 0);
        let listed = ranking.symbols.list();
        for (((place, count), symbol), sum) in ranking.iter().zip(&mut symbols).zip(&mut sums[1..])
        {
            total += count << FRACTION_BITS;
            singles += u32::from(count == 1);
            (*symbol, *sum) = (listed[place], total);
        }
        if !is_sample || ranking.len == 256 {
            return Self { symbols, sums, len: ranking.len, seen: ranking.len };
        }
        let missed = SymbolSet(ranking.symbols.0.map(|bits| !bits)).list();
        symbols[ranking.len..].copy_from_slice(&missed[..256 - ranking.len]);
        // Together they are about as common as the values that were seen once (Good and Turing).
        let each =
            (((singles + 1) << FRACTION_BITS) / (256 - ranking.len) as u32).min(1 << FRACTION_BITS);
        sums[ranking.len + 1..]
            .iter_mut()
            .zip(1..)
            .for_each(|(sum, count)| *sum = total + count * each);
        Self { symbols, sums, len: 256, seen: ranking.len }
    }

    fn total(&self) -> u32 {
        self.sums[self.len]
    }

    fn search(&self, kernels: Kernels, fit: Fit, prices: Prices) -> Cuts {
        let scale = (1 << (32 + SHARE_BITS)) / u64::from(self.total());
        let sums = self.sums.map(|sum| ((u64::from(sum) * scale) >> 32) as u32);
        let knapsack = Knapsack { sums: &sums[..=self.len], seen: self.seen, prices };
        match fit {
            Fit::Quick => kernels.search_quickly(knapsack),
            Fit::Close => kernels.search_slowly(knapsack),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct ChosenLeaf {
    /// Its first place in the order.
    start: u8,
    /// 0 for the raw leaf.
    listed: u8,
    depth: u8,
    weight: u32,
}

impl ChosenLeaf {
    fn bits(&self) -> usize {
        if self.listed == 0 { RAW } else { rank_bits(self.listed.into()) }
    }
}

pub(crate) struct Fitted {
    pub tree: Tree,
    /// About the length of the tree and its tiles.
    pub bytes: f32,
}

impl Fitted {
    /// `ranking` has the counts of `len` bytes, or of a sample of them. The tree then has a place for any byte. The time
    /// that a byte takes to pass a fork is worth `fork_bits`. `None` means that the tree would have too many leaves.
    pub fn new(
        kernels: Kernels,
        ranking: &Ranking,
        (len, is_sample): (usize, bool),
        fit: Fit,
        fork_bits: f32,
    ) -> Option<Self> {
        let order = Order::of(ranking, is_sample);
        let cuts = order.search(kernels, fit, Prices::new(len, fork_bits));
        let (mut leaves, mut end) = ([ChosenLeaf::default(); MAX_LEAVES], order.len);
        let leaves = leaves.get_mut(..cuts.len)?;
        for (leaf, &start) in leaves.iter_mut().zip(&cuts.starts[..cuts.len]).rev() {
            let listed =
                if cuts.is_last_raw && end == order.len { 0 } else { end - usize::from(start) };
            let weight = order.sums[end] - order.sums[usize::from(start)];
            (*leaf, end) =
                (ChosenLeaf { start, listed: listed as u8, depth: 0, weight }, start.into());
        }
        give_depths(leaves);
        // With the shallow ones first, any one leaf can be left for last. A single symbol is quickest on the left of its fork.
        sort::by_key(leaves, |leaf| (leaf.listed == 0, leaf.depth, leaf.listed, leaf.start));
        let symbols = |leaf: &ChosenLeaf| &order.symbols[leaf.start.into()..][..leaf.listed.into()];
        let tree = Tree::of_leaves(leaves.iter().map(|leaf| (leaf.depth.into(), symbols(leaf))));
        Some(Self { tree, bytes: estimate_bytes(leaves, order.total(), len) })
    }
}

fn estimate_bytes(leaves: &[ChosenLeaf], total_weight: u32, len: usize) -> f32 {
    let sum = |term: fn(&ChosenLeaf) -> u64| -> f32 { leaves.iter().map(term).sum::<u64>() as f32 };
    let bits = sum(|leaf| u64::from(leaf.weight) * (u64::from(leaf.depth) + leaf.bits() as u64));
    // A bitmap and each row of a leaf end in half a byte of padding.
    let forks = (leaves.len() - 1) as f32 * (width_of(len.min(TILE_BYTES - 1)) as f32 + 0.5);
    let in_tile = forks + 0.5 * sum(|leaf| (leaf.bits() % RAW) as u64);
    sum(|leaf| 2 + u64::from(leaf.listed))
        + in_tile * len.div_ceil(TILE_BYTES) as f32
        + bits / 8.0 * (len as f32 / total_weight as f32)
}

fn give_depths(leaves: &mut [ChosenLeaf]) {
    let count = leaves.len();
    if count == 1 {
        return;
    }
    sort::by_key(leaves, |leaf| (!leaf.weight, leaf.start));
    let weights: [u64; MAX_LEAVES] =
        from_fn(|at| leaves.get(at).map_or(0, |leaf| leaf.weight.into()));
    let mut depths = [0; MAX_LEAVES];
    limited_lengths(
        &weights[..count],
        MAX_TREE_DEPTH.min(count - 1),
        &mut [0; 3 * MAX_LEAVES],
        &mut [false; 2 * MAX_LEAVES * MAX_TREE_DEPTH],
        &mut depths[..count],
    );
    leaves.iter_mut().zip(depths).for_each(|(leaf, depth)| leaf.depth = depth);
}

#[cfg(test)]
mod tests;
