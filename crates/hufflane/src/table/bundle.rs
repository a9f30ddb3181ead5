//! Code lengths that fit the slots, from counts.
//!
//! This is Huffman's algorithm with one step in front. Going from common symbols to rare ones,
//! 2^k neighbours are *bundled*, with k as small as will give the bundle most of a slot's share of
//! the block. The bundles get an optimal code of at most 6 bits, and each symbol adds k bits to its
//! bundle's. Only the bundling is approximate; the test below measures it against the exact optimum.

use core::array::from_fn;

use super::Ranking;
use crate::code::{Census, CodeLengths, Counts, Keys, MAX_CODE_BITS, SLOT_BITS, SLOTS};
use crate::kernel::Kernels;
use crate::optimal::limited_lengths;

const MAX_SUFFIX_BITS: usize = MAX_CODE_BITS - SLOT_BITS;

/// How closely a code is fitted to its counts.
#[derive(Clone, Copy)]
pub(crate) enum Fit {
    Quick,
    Close,
}

/// For fewer bytes, a second fill takes longer than the 0.1% that it saves is worth.
const FEW_BYTES: u32 = 16 << 10;

/// How full a bundle must be, in sixteenths of a slot's share. About 1/sqrt(2) rounds each share
/// to the nearest power of two.
fn fills_to_try(fit: Fit, total: u32, commonest: u32) -> &'static [u64] {
    match fit {
        Fit::Close => &[12, 8, 10, 14],
        // Finer bundles make use of the slots that a very common symbol leaves over.
        Fit::Quick if total >= FEW_BYTES && commonest > total / 3 => &[12, 8],
        Fit::Quick => &[12],
    }
}

impl CodeLengths {
    /// A code for the symbols whose count is not 0. There must be two, no count above 2^24 - 1, and
    /// under 2^29 in all.
    pub fn for_counts(kernels: Kernels, counts: &Counts, fit: Fit) -> Self {
        let ranking = Ranking::of(kernels, counts);
        let (cheapest, _) = ranking.best_census(kernels, fit);

        // Dealing the lengths out again, shortest first, can only lower the cost.
        let (mut steps, mut rank) = ([0; 256 + 1], 0);
        for codes in &cheapest[..MAX_CODE_BITS] {
            rank += codes;
            steps[rank] += 1;
        }
        let (mut lengths, mut length) = ([0; 256], 0);
        for ((place, _), step) in ranking.iter().zip(&steps) {
            length += step;
            lengths[place] = length;
        }
        Self::new(kernels, ranking.symbols, lengths).expect("bundles of a 6-bit code fit the slots")
    }
}

impl Ranking {
    /// How many codes of each length to use, and the bits that the counts then take.
    pub fn best_census(&self, kernels: Kernels, fit: Fit) -> (Census, u64) {
        let (mut sums, mut total) = ([0; 257], 0);
        for (sum, (_, count)) in sums[1..].iter_mut().zip(self.iter()) {
            total += count;
            *sum = total;
        }
        let sums = &sums[..=self.len];
        let codes =
            fills_to_try(fit, total, sums[1]).iter().map(|&fill| census(kernels, sums, fill));
        let priced = codes.map(|census| (census, cost_bits(&census, sums)));
        priced.min_by_key(|&(_, bits)| bits).expect("there is a fill to try")
    }
}

/// The same for one fill. `sums[r]` is the total count of the `r` commonest symbols.
fn census(kernels: Kernels, sums: &[u32], fill: u64) -> Census {
    let mut bundles = [u32::MAX; _];
    let count = (fill..).find_map(|fill| bundle(sums, fill, &mut bundles));
    let count = count.expect("full enough bundles are few");
    kernels.sort_keys(&mut bundles, count);

    let (mut prefixes, weights) =
        ([0; SLOTS], from_fn::<_, SLOTS, _>(|at| Bundle(bundles[at]).weight()));
    limited_lengths(
        &weights[..count],
        SLOT_BITS,
        &mut [0; 3 * SLOTS],
        &mut [false; 2 * SLOTS * SLOT_BITS],
        &mut prefixes[..count],
    );
    let mut census = Census::default();
    for (bundle, prefix) in bundles[..count].iter().map(|&key| Bundle(key)).zip(prefixes) {
        census[usize::from(prefix) + bundle.suffix_bits()] += bundle.size();
    }
    census
}

fn cost_bits(census: &Census, sums: &[u32]) -> u64 {
    let mut rank = 0;
    let costs = census.iter().zip(0..).map(|(codes, length)| {
        rank += codes;
        u64::from(sums[rank] - sums[rank - codes]) * length
    });
    costs.sum()
}

/// A weight above a number of symbols, inverted so that the heaviest bundle sorts first.
#[derive(Clone, Copy)]
struct Bundle(u32);

impl Bundle {
    fn weight(self) -> u32 {
        !self.0 >> 8
    }

    fn size(self) -> usize {
        !self.0 as usize % 256
    }

    fn suffix_bits(self) -> usize {
        (2 * self.size() - 1).ilog2() as usize
    }
}

/// Returns the number of bundles, or `None` if there are more than slots.
fn bundle(sums: &[u32], fill: u64, bundles: &mut Keys) -> Option<usize> {
    let distinct = sums.len() - 1;
    let (total, commonest) = (sums[distinct], sums[1]);
    // However common a symbol is, it leaves half of the slots to the others.
    let spread = total.min(2 * (total - commonest));
    let enough = (u64::from(spread) * fill).div_ceil(16 * SLOTS as u64) as u32;

    let (mut start, mut size, mut count) = (0, 1, 0);
    while start < distinct {
        let end = distinct.min(start + size);
        let weight = sums[end] - sums[start];
        if weight < enough && end < distinct && size < 1 << MAX_SUFFIX_BITS {
            size *= 2;
            continue;
        }
        if count == SLOTS {
            bundles[..SLOTS].fill(u32::MAX);
            return None;
        }
        bundles[count] = !(weight << 8 | (end - start) as u32);
        (start, count) = (end, count + 1);
    }
    Some(count)
}

#[cfg(test)]
mod tests {
    use alloc::vec;
    use alloc::vec::Vec;

    use super::*;
    use crate::code::slots_filled;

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
            let best =
                CodeLengths::for_counts(Kernels::best(), &counts, Fit::Close).cost_bits(&counts);
            let fast =
                CodeLengths::for_counts(Kernels::best(), &counts, Fit::Quick).cost_bits(&counts);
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
            let code = CodeLengths::for_counts(Kernels::best(), &counts, Fit::Quick);
            assert_eq!(code.lengths().len(), distinct);
            assert!(
                code.lengths()
                    .iter()
                    .all(|&len| len as u32 <= distinct.next_power_of_two().ilog2() + 1)
            );
        }
    }
}
