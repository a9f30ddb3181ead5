//! Code lengths that fit the slots, from counts.
//!
//! This is Huffman's algorithm with one step in front. Going from common symbols to rare ones,
//! 2^k neighbours are *bundled*, with k as small as will give the bundle most of a slot's share of
//! the block. The bundles get an optimal code of at most 6 bits, and each symbol adds k bits to its
//! bundle's. Only the bundling is approximate; the test below measures it against the exact optimum.

use super::lengths::Census;
use super::{CodeLengths, Counts, MAX_CODE_BITS, SLOT_BITS, SLOTS};
use crate::Level;
use crate::optimal::limited_lengths;

const MAX_SUFFIX_BITS: usize = MAX_CODE_BITS - SLOT_BITS;

/// How full a bundle must be, in sixteenths of a slot's share. About 1/sqrt(2) rounds each share
/// to the nearest power of two.
fn fills_to_try(level: Level, total: u64) -> &'static [u64] {
    match level {
        Level::Best => &[12, 8, 10, 14],
        _ if total < 16 << 10 => &[12],
        // Finer bundles make use of the slots that a few very common symbols leave over.
        _ => &[12, 8],
    }
}

/// The bytes that occur, each as `!count << 8 | byte`: sorting puts the commonest first.
pub(crate) fn occurring<'a>(counts: &Counts, keys: &'a mut [u32; 256]) -> &'a mut [u32] {
    let mut distinct = 0;
    for (row, counts) in counts.as_chunks::<16>().0.iter().enumerate() {
        if counts.iter().fold(0, |any, count| any | count) == 0 {
            continue;
        }
        for (column, &count) in counts.iter().enumerate() {
            keys[distinct % 256] = !count << 8 | (16 * row + column) as u32;
            distinct += usize::from(count != 0);
        }
    }
    &mut keys[..distinct]
}

impl CodeLengths {
    /// A code for the symbols whose count is not 0. There must be two, and no count above 2^24 - 1.
    pub fn for_counts(counts: &Counts, level: Level) -> Self {
        let mut keys = [0; 256];
        let ranking = occurring(counts, &mut keys);
        let mut symbols = [0; 256];
        symbols.iter_mut().zip(&*ranking).for_each(|(symbol, &key)| *symbol = key as u8);
        ranking.sort_unstable();
        let mut sums = [0_u64; 257];
        for (rank, &key) in ranking.iter().enumerate() {
            sums[rank + 1] = sums[rank] + u64::from(!key >> 8);
        }
        let sums = &sums[..=ranking.len()];
        let codes = fills_to_try(level, sums[ranking.len()]).iter().map(|&fill| census(sums, fill));
        let cheapest =
            codes.min_by_key(|census| cost_bits(census, sums)).expect("every level tries a fill");

        // Dealing the lengths out again, shortest first, can only lower the cost.
        let mut length_of = [0; 256];
        let mut ranked = ranking.iter();
        for (length, &codes) in cheapest.iter().enumerate() {
            ranked
                .by_ref()
                .take(codes)
                .for_each(|&key| length_of[key as usize % 256] = length as u8);
        }
        let lengths =
            symbols[..ranking.len()].iter().map(|&symbol| (symbol, length_of[usize::from(symbol)]));
        Self::new(lengths).expect("bundles of a 6-bit code fit the slots")
    }
}

/// How many codes of each length to use. `sums[r]` is the total count of the `r` commonest symbols.
fn census(sums: &[u64], fill: u64) -> Census {
    let mut bundles = [Bundle(0); SLOTS];
    let count = (fill..).find_map(|fill| bundle(sums, fill, &mut bundles));
    let bundles = &mut bundles[..count.expect("full enough bundles are few")];
    bundles.sort_unstable_by(|a, b| b.cmp(a));

    let (mut weights, mut prefixes) = ([0; SLOTS], [0; SLOTS]);
    weights.iter_mut().zip(&*bundles).for_each(|(weight, bundle)| *weight = bundle.weight());
    limited_lengths(
        &weights[..bundles.len()],
        SLOT_BITS,
        &mut [0; 3 * SLOTS],
        &mut [false; 2 * SLOTS * SLOT_BITS],
        &mut prefixes[..bundles.len()],
    );
    let mut census = Census::default();
    for (bundle, prefix) in bundles.iter().zip(prefixes) {
        census[usize::from(prefix) + bundle.suffix_bits()] += bundle.size();
    }
    census
}

fn cost_bits(census: &Census, sums: &[u64]) -> u64 {
    let mut rank = 0;
    let costs = census.iter().zip(0..).map(|(codes, length)| {
        rank += codes;
        (sums[rank] - sums[rank - codes]) * length
    });
    costs.sum()
}

/// A weight above a number of symbols, so that bundles sort by weight.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Bundle(u64);

impl Bundle {
    fn weight(self) -> u64 {
        self.0 >> 8
    }

    fn size(self) -> usize {
        self.0 as usize % 256
    }

    fn suffix_bits(self) -> usize {
        self.size().next_power_of_two().ilog2() as usize
    }
}

/// Returns the number of bundles, or `None` if there are more than slots.
fn bundle(sums: &[u64], fill: u64, bundles: &mut [Bundle; SLOTS]) -> Option<usize> {
    let distinct = sums.len() - 1;
    let (total, commonest) = (sums[distinct], sums[1]);
    // However common a symbol is, it leaves half of the slots to the others.
    let spread = total.min(2 * (total - commonest));
    let enough = (spread * fill).div_ceil(16 * SLOTS as u64);

    let (mut start, mut size, mut count) = (0, 1, 0);
    while start < distinct {
        let end = distinct.min(start + size);
        let weight = sums[end] - sums[start];
        if weight < enough && end < distinct && size < 1 << MAX_SUFFIX_BITS {
            size *= 2;
            continue;
        }
        *bundles.get_mut(count)? = Bundle(weight << 8 | (end - start) as u64);
        (start, count) = (end, count + 1);
    }
    Some(count)
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use alloc::vec::Vec;

    use super::super::lengths::slots_filled;
    use super::*;

    /// The least cost of any lengths that fit the slots, over (symbols placed, slots used).
    fn exact_cost(falling: &[u32]) -> u64 {
        let mut cost = vec![[u64::MAX / 2; SLOTS + 1]; falling.len() + 1];
        cost[0][0] = 0;
        for length in 1..=MAX_CODE_BITS {
            let per_slot = 1 << length.saturating_sub(SLOT_BITS);
            let slots = slots_filled(length, 1);
            for placed in 0..falling.len() {
                let end = falling.len().min(placed + per_slot);
                let bits =
                    falling[placed..end].iter().map(|&c| c as u64).sum::<u64>() * length as u64;
                for used in 0..=SLOTS - slots {
                    cost[end][used + slots] =
                        cost[end][used + slots].min(cost[placed][used] + bits);
                }
            }
        }
        *cost[falling.len()].iter().min().unwrap()
    }

    #[test]
    fn bundling_stays_close_to_the_exact_optimum() {
        let mut rng = fastrand::Rng::with_seed(1);
        let mut ratios = Vec::new();
        for _ in 0..300 {
            let (distinct, skew) = (rng.usize(2..=256), rng.f64() * 2.5);
            let mut counts = [0; 256];
            for (rank, count) in counts[..distinct].iter_mut().enumerate() {
                *count = 1 + (5e4 * (0.5 + rng.f64()) / (rank as f64 + 1.0).powf(skew)) as u32;
            }
            let best = CodeLengths::for_counts(&counts, Level::Best).cost_bits(&counts);
            let fast = CodeLengths::for_counts(&counts, Level::Fast).cost_bits(&counts);
            counts.sort_unstable_by(|a, b| b.cmp(a));
            let exact = exact_cost(&counts[..distinct]);
            assert!(exact <= best && best <= fast, "{exact} {best} {fast}");
            ratios.push(fast as f64 / exact as f64);
        }
        let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
        let worst = ratios.iter().copied().fold(0.0, f64::max);

        assert!(mean < 1.003 && worst < 1.015, "mean {mean}, worst {worst}");
    }

    #[test]
    fn equal_counts_of_any_number_of_symbols_get_a_code() {
        for distinct in 2..=256 {
            let counts = core::array::from_fn(|symbol| u32::from(symbol < distinct));
            let code = CodeLengths::for_counts(&counts, Level::Fast);
            assert_eq!(code.iter().count(), distinct);
            assert!(
                code.iter().all(|(_, len)| len as u32 <= distinct.next_power_of_two().ilog2() + 1)
            );
        }
    }
}
