//! The forks of trees. In its plain form, a merge is this loop, and a split undoes it:
//!
//! ```text
//!   for each bit of the bitmap: output the next byte of the right run if it is 1, or else of the left
//! ```
//!
//! That takes a store for each byte, so here 8 bytes are moved in a word instead.

use crate::kernel::trees::*;
use crate::kernel::{Prefetch, at, at_mut};

/// A word of the left run, and one of the right.
type Pair = [u64; 2];

/// How the first bytes of a pair get to the places of the zeros and the ones in 8 bits. Each moves up by 4 places or
/// none, then by 2, and then by 1, and no two ever meet (Warren, Hacker's Delight, "expand").
#[derive(Clone, Copy)]
#[repr(C, align(16))]
struct Route {
    /// For each of the moves, a mask of the places that bytes leave, and of those that they arrive at.
    from: [Pair; 3],
    to: [Pair; 3],
    /// A mask of the places of the ones, and their number.
    ones: u64,
    count: u8,
}

const MOVES: [usize; 3] = [4, 2, 1];

static ROUTES: [Route; 256] = {
    let mut routes = [Route { from: [[0; 2]; 3], to: [[0; 2]; 3], ones: 0, count: 0 }; 256];
    let mut at = 0;
    while at < 8 * 256 {
        let (route, bit) = (&mut routes[at / 8], at % 8);
        let (side, ones) = ((at / 8) >> bit & 1, route.count as usize);
        let (mut place, mut step) = (if side == 1 { ones } else { bit - ones }, 0);
        while step < MOVES.len() {
            if bit - place >= MOVES[step] {
                route.from[step][side] |= 255 << (8 * place);
                place += MOVES[step];
                route.to[step][side] |= 255 << (8 * place);
            }
            step += 1;
        }
        route.ones |= (255 * side as u64) << (8 * bit);
        route.count += side as u8;
        at += 1;
    }
    routes
};

/// The bytes of `set` where the mask has ones, and elsewhere of `clear`.
#[inline(always)]
fn select(mask: u64, set: u64, clear: u64) -> u64 {
    clear ^ (clear ^ set) & mask
}

/// Fills `out` with the next byte of the left run for each 0 in the bitmap, and of the right for each 1. Returns the number
/// of ones, or `None` if they lead out of a run. The bits past the end of `out` are ignored.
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
    merge_steps::<IS_LEFT_SINGLE>(
        bitmap,
        runs,
        out,
        ahead,
        #[inline(always)]
        |word, left, right, out| {
            let mut ones = 0;
            unrolled!(eighth in [0 1 2 3 4 5 6 7] {
                // One check in place of four.
                assert!(ones <= 8 * eighth);
                let route = &ROUTES[usize::from(word[eighth])];
                let mut pair = [u64::from_le_bytes(*at(left, 8 * eighth - ones)), u64::from_le_bytes(*at(right, ones))];
                unrolled!(step in [0 1 2] {
                    let moved = |side: usize| pair[side] << (8 * MOVES[step]);
                    let routed = |side: usize| select(route.to[step][side], moved(side), pair[side]);
                    pair = [if IS_LEFT_SINGLE { pair[0] } else { routed(0) }, routed(1)];
                });
                *at_mut(out, 8 * eighth) = select(route.ones, pair[1], pair[0]).to_le_bytes();
                ones += usize::from(route.count);
            });
            ones
        },
    )
}

/// Sets a bit for each rank from `pivot` up, and returns their number. The ranks go on for a whole step where the bitmap ends.
pub fn mark_run(pivot: u8, ranks: &[u8], bitmap: &mut [u8]) -> usize {
    let mark = |ranks: &[u8; STEP]| -> u64 {
        let goes_right = ranks.map(|rank| u8::from(rank >= pivot));
        // The product gathers a bit of each byte in its top byte.
        let flags = |eight: [u8; 8]| {
            (u64::from_le_bytes(eight).wrapping_mul(0x0102_0408_1020_4080) >> 56) as u8
        };
        u64::from_le_bytes(core::array::from_fn(|eighth| flags(*at(&goes_right, 8 * eighth))))
    };
    mark_steps(ranks, bitmap, mark)
}

/// Undoes [`merge_runs`].
pub fn split_run(split: Split, ahead: &mut Prefetch) {
    split_steps(
        split,
        ahead,
        #[inline(always)]
        |ranks, word, left, right| {
            let mut ones = 0;
            unrolled!(eighth in [0 1 2 3 4 5 6 7] {
                assert!(ones <= 8 * eighth);
                let route = &ROUTES[usize::from(word[eighth])];
                let mut pair = [u64::from_le_bytes(*at(ranks, 8 * eighth)); 2];
                unrolled!(step in [2 1 0] {
                    let moved = |side: usize| pair[side] >> (8 * MOVES[step]);
                    let routed = |side: usize| select(route.from[step][side], moved(side), pair[side]);
                    pair = [routed(0), routed(1)];
                });
                (*at_mut(left, 8 * eighth - ones), *at_mut(right, ones)) = (pair[0].to_le_bytes(), pair[1].to_le_bytes());
                ones += usize::from(route.count);
            });
            ones
        },
    )
}
