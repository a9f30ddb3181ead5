//! Trees by shuffles of 16 bytes. A `Wide` vector has one or more *halves* of that size.

use super::instructions as narrow;
use super::wide::*;
use crate::kernel::memory::{load128, store128};
use crate::kernel::patterns::{MERGE, SPLIT_HIGH, SPLIT_LOW};
use crate::kernel::trees::*;
use crate::kernel::{Prefetch, at, at_mut, portable};

leaf_kernels!();

with_instructions! {
    pub fn merge_runs(
        bitmap: &[u8],
        runs: Runs,
        out: &mut [u8],
        ahead: &mut Prefetch,
    ) -> Option<usize> {
        match runs.is_left_single {
            true => merge::<true>(bitmap, runs, out, ahead),
            false => merge::<false>(bitmap, runs, out, ahead),
        }
    }

    fn merge<const IS_LEFT_SINGLE: bool>(
        bitmap: &[u8],
        runs: Runs,
        out: &mut [u8],
        ahead: &mut Prefetch,
    ) -> Option<usize> {
        let single = splat(*runs.left.first()?);
        merge_steps::<IS_LEFT_SINGLE>(
            bitmap,
            runs,
            out,
            ahead,
            #[inline(always)]
            |word, left, right, out| {
                let bits = u64::from_le_bytes(*word);
                let ones_before =
                    |place: usize| (bits & !(u64::MAX << place)).count_ones() as usize;
                let pattern = |which: usize, place: usize| {
                    &MERGE[which].0[usize::from(word[place / 8 + which])]
                };
                for start in (0..STEP).step_by(WIDTH) {
                    let indices = add(
                        of_halves(start, |place| pattern(0, place)),
                        of_halves(start, |place| pattern(1, place)),
                    );
                    let right = of_halves(start, |place| at(right, ones_before(place)));
                    let merged = if IS_LEFT_SINGLE {
                        shuffle_over(single, right, indices)
                    } else {
                        let left = of_halves(start, |place| at(left, place - ones_before(place)));
                        or(shuffle(right, indices), shuffle(left, xor(indices, splat(255))))
                    };
                    store(at_mut(out, start), merged);
                }
                bits.count_ones() as usize
            },
        )
    }

    pub fn mark_run(pivot: u8, ranks: &[u8], bitmap: &mut [u8]) -> usize {
        mark_steps(ranks, bitmap, |ranks| bits_at_least(ranks, pivot))
    }

    pub fn split_run(split: Split, ahead: &mut Prefetch) {
        match split.is_left_single {
            true => split_with::<true>(split, ahead),
            false => split_with::<false>(split, ahead),
        }
    }

    fn split_with<const IS_LEFT_SINGLE: bool>(split: Split, ahead: &mut Prefetch) {
        // Hidden from the compiler, which would make two instructions of this shuffle.
        let backwards =
            core::hint::black_box(load128(&core::array::from_fn(|place| 15 - place as u8)));
        split_steps(
            split,
            ahead,
            #[inline(always)]
            |ranks, word, left, right| {
                let mut ones = 0;
                unrolled!(start in [0 16 32 48] {
                    let low = usize::from(word[start / 8]);
                    let high = usize::from(word[start / 8 + 1]);
                    let second = 16 * high + low.count_ones() as usize;
                    let second = at(SPLIT_HIGH.as_flattened(), second);
                    let pattern = narrow::add::<1>(load128(&SPLIT_LOW.0[low]), load128(second));
                    let both = narrow::shuffle(load128(at(ranks, start)), pattern);
                    if !IS_LEFT_SINGLE {
                        store128(at_mut(left, start - ones), both);
                    }
                    store128(at_mut(right, ones), narrow::shuffle(both, backwards));
                    ones += (low.count_ones() + high.count_ones()) as usize;
                });
                ones
            },
        )
    }

    pub fn permute(permutation: &Permutation, bytes: &[u8], out: &mut [u8]) {
        // With fewer than 8 rows, the last must change nothing, since it answers for all higher values.
        match permutation.end {
            ..=48 => permute_rows::<4>(permutation, bytes, out),
            49..=128 => permute_rows::<8>(permutation, bytes, out),
            _ => permute_rows::<16>(permutation, bytes, out),
        }
    }

    fn permute_rows<const ROWS: usize>(permutation: &Permutation, bytes: &[u8], out: &mut [u8]) {
        // The table has what changes, so that a value which it does not reach stays as it is.
        let table = ByteTable::<ROWS>::new(&core::array::from_fn::<_, 256, _>(|byte| {
            permutation.images[byte] ^ byte as u8
        }));
        let ((whole, rest), (steps, last)) = (bytes.as_chunks(), out.as_chunks_mut());
        for (bytes, out) in whole.iter().zip(steps) {
            store(out, xor(load(bytes), table.look_up(load(bytes))));
        }
        portable::permute(permutation, rest, last);
    }
}
