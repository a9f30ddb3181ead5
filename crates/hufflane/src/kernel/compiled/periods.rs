//! How alike bytes are at many distances, and at each place in a record.

use super::numbers::byte_cost;
use crate::kernel::at;

/// The distances that are judged together, with a counter of one byte for each.
pub(crate) const LAG_TILE: usize = 128;
/// The bytes in a row that are compared from each place.
pub(crate) const ECHO_RUN: usize = 8;

/// For each lag from 1 on, how many bytes of the runs at `places` have one within `tolerance` that far
/// after them. There are at most 31 places. The vectors run along the lags, so that no sum crosses one.
#[inline(always)]
pub fn count_echoes(data: &[u8], places: &[usize], tolerance: u8, echoes: &mut [[u8; LAG_TILE]]) {
    // As a constant, the 1 would turn the minimum into a slower comparison.
    let (limit, one) = (2 * tolerance, core::hint::black_box(1));
    for (tile, echoes) in echoes.iter_mut().enumerate() {
        let mut counts = [(places.len() * ECHO_RUN) as u8; LAG_TILE];
        for &place in places {
            let later = at::<{ LAG_TILE + ECHO_RUN }>(data, place + tile * LAG_TILE);
            for (index, &byte) in at::<ECHO_RUN>(data, place).iter().enumerate() {
                // The like bytes move to the bottom of the range, and all others then count 1.
                let bias = tolerance.wrapping_sub(byte);
                for (count, &other) in counts.iter_mut().zip(&later[index + 1..]) {
                    *count -= other.wrapping_add(bias).saturating_sub(limit).min(one);
                }
            }
        }
        *echoes = counts;
    }
}

/// Adds to each sum the [`byte_cost`] between the bytes of `one` and `other` at its place.
#[inline(always)]
pub fn add_byte_costs(one: &[u8], other: &[u8], sums: &mut [u8]) {
    for (sum, (&a, &b)) in sums.iter_mut().zip(one.iter().zip(other)) {
        *sum += byte_cost(a, b);
    }
}
