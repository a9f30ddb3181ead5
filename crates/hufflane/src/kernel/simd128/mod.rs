//! WebAssembly's simd128: vectors of 16 bytes, tables by `swizzle`, and shifts by multiplication.
//!
//! The engine compiles these for x86-64 or aarch64, so they keep to instructions that are cheap on both.

mod crc;
mod lanes;
mod numbers;
mod planes;
mod scan;
mod sparse;

use core::arch::wasm32::*;

pub(crate) use crc::Crc;
pub(super) use lanes::{decode_rows, encode_rows};
pub(super) use numbers::lag_costs;
pub(super) use planes::{join_planes, split_planes};
pub(super) use scan::{search, unpack_pairs};
pub(super) use sparse::{pack_sparse, unpack_sparse};

pub(super) use super::compiled::{close_gaps, mark_fill, open_gaps};
use super::memory::load128;
pub(super) use super::portable::{
    census, decode_table, encode_table, list_keys, mark_present, pack_pairs, place_anchors,
    sort_keys,
};
pub(super) use super::sixteen::{
    mark_run, merge_runs, pack_leaf, permute, resolve_offsets, running_sums, split_run, unpack_leaf,
};

/// The bytes of `table`, which has whole rows of 16, at `indices`. An index past its end gives 0.
#[inline(always)]
pub(super) fn look_up(table: &[u8], mut indices: v128) -> v128 {
    let mut found = u8x16_splat(0);
    for row in table.as_chunks().0 {
        found = v128_or(found, u8x16_swizzle(load128(row), indices));
        indices = u8x16_sub(indices, u8x16_splat(16));
    }
    found
}
