//! The kernels in plain Rust: what every back end must compute.
//!
//! [`lane`] states the format one lane at a time, and serves short bodies. [`batch`] does the same
//! for long ones in loops that the compiler can vectorise with the baseline instructions.

mod anchors;
mod batch;
mod forks;
pub(super) mod lane;
mod leaves;
mod numbers;
mod offsets;
mod scan;
mod sparse;
mod tables;

pub(super) use super::compiled::{close_gaps, mark_fill, open_gaps};
pub(super) use anchors::place_anchors;
pub(super) use forks::{mark_run, merge_runs, split_run};
pub(super) use leaves::{pack_leaf, permute, unpack_leaf};
pub(super) use numbers::{lag_costs, running_sums};
pub(super) use offsets::resolve_offsets;
pub(super) use scan::{mark_present, pack_pairs, search, unpack_pairs};
pub(super) use sparse::{pack_sparse, unpack_sparse};
pub(super) use tables::{census, decode_table, encode_table, list_keys, sort_keys};

use super::{Lanes, Progress, Twist, compiled};
use crate::code::{DecodeTable, EncodeTable};

/// So many lanes or bytes go through an unrolled loop, or have their flags in one 64-bit mask.
const BATCH: usize = 64;

/// Decodes rows into `out` until it is full or less than a window of `words` is left.
pub(super) fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    match lanes.count {
        1 => lane::decode_rows::<1>(table, lanes, words, out),
        2 => lane::decode_rows::<2>(table, lanes, words, out),
        4 => lane::decode_rows::<4>(table, lanes, words, out),
        BATCH.. if out.len() >= batch::DECODE_FROM => batch::decode_rows(table, lanes, words, out),
        _ => lane::decode_rows::<{ super::MAX_LANES }>(table, lanes, words, out),
    }
}

/// Encodes whole rows of `symbols`, last first, into the end of `words`, and returns where the
/// words start. `words` must have room for them and a window more.
pub(super) fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    match lanes.count {
        1 => lane::encode_rows::<1>(table, lanes, symbols, words),
        2 => lane::encode_rows::<2>(table, lanes, symbols, words),
        4 => lane::encode_rows::<4>(table, lanes, symbols, words),
        BATCH.. => batch::encode_rows(table, lanes, symbols, words),
        _ => lane::encode_rows::<{ super::MAX_LANES }>(table, lanes, symbols, words),
    }
}

/// See [`compiled::split_planes`].
pub(super) fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) {
    compiled::split_planes(data, rotation, planes, 0);
}

/// See [`compiled::join_planes`].
pub(super) fn join_planes(planes: &[&[u8]], twist: Twist, out: &mut [u8]) {
    compiled::join_planes(planes, twist, out, 0);
}
