use alloc::vec::Vec;

use super::*;
use crate::code::{Counts, Node};

const LEN: usize = 128 << 10;

/// Zipf's law or a bell, with some noise, over a random number of symbols.
fn made_up_counts(rng: &mut fastrand::Rng, most_symbols: usize) -> Counts {
    let (distinct, skew, is_bell) =
        (rng.usize(2..=most_symbols), 0.2 + 2.0 * rng.f64(), rng.bool());
    let weights = Vec::from_iter((0..distinct).map(|rank| {
        let (rank, noise) = (rank as f64, 0.5 + rng.f64());
        noise
            * if is_bell {
                (-(2.0 * skew * rank / distinct as f64).powi(2)).exp()
            } else {
                (rank + 1.0).powf(-skew)
            }
    }));
    let (total, mut counts) = (weights.iter().sum::<f64>(), [0; 256]);
    counts
        .iter_mut()
        .zip(weights)
        .for_each(|(count, weight)| *count = 1 + (weight / total * LEN as f64) as u32);
    rng.shuffle(&mut counts);
    counts
}

fn fitted(counts: &Counts, is_sample: bool, fit: Fit, fork_bits: f32) -> Fitted {
    let kernels = Kernels::best();
    Fitted::new(kernels, &Ranking::of(kernels, counts), (LEN, is_sample), fit, fork_bits).unwrap()
}

/// The depth and the bits of the first leaf that can hold `byte`.
fn code_of(tree: &Tree, byte: u8, node: usize) -> Option<(usize, usize)> {
    match tree.node(node) {
        Node::Raw => Some((0, RAW)),
        Node::Leaf { first, len } => {
            tree.table(first)[..len.into()].contains(&byte).then(|| (0, rank_bits(len.into())))
        }
        Node::Fork { right, .. } => {
            let (depth, bits) =
                code_of(tree, byte, node + 1).or_else(|| code_of(tree, byte, right.into()))?;
            Some((depth + 1, bits))
        }
    }
}

/// The bits of the codes and the worth of their forks, for each byte.
fn cost(tree: &Tree, counts: &Counts, fork_bits: f64) -> f64 {
    let costs = (0..=255).zip(counts).filter(|(_, count)| **count > 0).map(|(byte, &count)| {
        let (depth, bits) = code_of(tree, byte, 0).expect("each byte has a code");
        f64::from(count) * (depth as f64 * (1.0 + fork_bits) + bits as f64)
    });
    costs.sum::<f64>() / f64::from(counts.iter().sum::<u32>())
}

/// The least cost over every way to cut the counts into leaves, each with Huffman's tree above it.
fn least_cost(rest: &[u32], leaves: &mut Vec<u64>, fork_bits: f64) -> f64 {
    if rest.is_empty() {
        let (mut trees, mut forks) = (leaves.clone(), 0);
        while trees.len() > 1 {
            trees.sort_unstable_by(|a, b| b.cmp(a));
            let joined = trees.pop().unwrap() + trees.pop().unwrap();
            forks += joined;
            trees.push(joined);
        }
        return forks as f64 * (1.0 + fork_bits);
    }
    let costs = (1..=rest.len()).map(|len| {
        let weight = rest[..len].iter().map(|&count| u64::from(count)).sum();
        leaves.push(weight);
        let cost =
            (weight * rank_bits(len) as u64) as f64 + least_cost(&rest[len..], leaves, fork_bits);
        leaves.pop();
        cost
    });
    costs.fold(f64::MAX, f64::min)
}

#[test]
fn the_slow_search_comes_close_to_trying_every_tree() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let counts = made_up_counts(&mut rng, 11);
        let mut falling = Vec::from_iter(counts.into_iter().filter(|&count| count > 0));
        falling.sort_unstable_by(|a, b| b.cmp(a));
        let least =
            least_cost(&falling, &mut Vec::new(), 0.0) / f64::from(falling.iter().sum::<u32>());
        let found = cost(&fitted(&counts, false, Fit::Close, 0.0).tree, &counts, 0.0);
        // The search also pays for each leaf's fields, which `least` does not.
        assert!(least - 1e-9 <= found && found < least + 0.005, "{least} {found} {falling:?}");
    }
}

#[test]
fn the_quick_search_comes_close_to_the_slow_one() {
    let mut rng = fastrand::Rng::with_seed(2);
    let ratios = Vec::from_iter((0..500).map(|_| {
        let counts = made_up_counts(&mut rng, 256);
        let [quick, slow] = [Fit::Quick, Fit::Close]
            .map(|fit| cost(&fitted(&counts, false, fit, 0.1).tree, &counts, 0.1));
        quick / slow
    }));
    let mean = ratios.iter().sum::<f64>() / ratios.len() as f64;
    let worst = ratios.iter().copied().fold(0.0, f64::max);

    assert!(mean < 1.002 && worst < 1.015, "mean {mean}, worst {worst}");
}

#[test]
fn a_tree_from_a_sample_has_a_place_for_every_byte() {
    let mut rng = fastrand::Rng::with_seed(3);
    for distinct in 1..=256 {
        let counts =
            from_fn(|byte| if byte < distinct { rng.u32(1..30).pow(rng.u32(..3)) } else { 0 });
        for fit in [Fit::Quick, Fit::Close] {
            let Fitted { tree, .. } = fitted(&counts, true, fit, 0.1);
            assert!((0..=255).all(|byte| code_of(&tree, byte, 0).is_some()), "{distinct}");
        }
    }
}

#[test]
fn the_steepest_counts_stay_within_the_depth() {
    let counts = from_fn(|byte| if byte < 20 { 1 << byte } else { 0 });
    let kernels = Kernels::best();
    let fitted =
        Fitted::new(kernels, &Ranking::of(kernels, &counts), (1 << 20, false), Fit::Close, 0.0)
            .unwrap();

    assert!((0..20).all(|byte| code_of(&fitted.tree, byte, 0).unwrap().0 <= MAX_TREE_DEPTH));
    assert!(cost(&fitted.tree, &counts, 0.0) < 2.005);
}
