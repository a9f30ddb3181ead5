//! NEON: 16 lanes a step, tables by `TBL`, and a shift count for each lane.

mod anchors;
mod decode;
mod encode;
mod numbers;
mod scan;
mod sparse;

use core::arch::aarch64::*;
use core::array::from_fn;

pub(super) use anchors::place_anchors;
pub(super) use decode::decode_rows;
pub(super) use encode::encode_rows;
pub(super) use numbers::lag_costs;
pub(super) use scan::{mark_present, pack_pairs, unpack_pairs};
pub(super) use sparse::{pack_sparse, unpack_sparse};

pub(super) use super::compiled::{close_gaps, mark_fill, open_gaps};
use super::memory::{load128, store128};
use super::patterns::NibbleSet;
pub(super) use super::portable::{
    census, decode_table, encode_table, join_planes, list_keys, sort_keys, split_planes,
};
pub(super) use super::sixteen::{
    mark_run, merge_runs, pack_leaf, permute, resolve_offsets, running_sums, split_run, unpack_leaf,
};
use super::{Lanes, MAX_LANES, at, at_mut};

/// Two octets make one register of symbols.
const STEP_LANES: usize = 16;

/// The states of 8 lanes.
#[derive(Clone, Copy)]
struct Octet {
    low: uint16x8_t,
    high: uint16x8_t,
}

type Octets = [Octet; MAX_LANES / 8];

#[target_feature(enable = "neon")]
fn load_octets(lanes: &Lanes) -> Octets {
    let load = |halves: &[u8], i: usize| -> uint16x8_t {
        vreinterpretq_u16_u8(load128(at(halves, 16 * i)))
    };
    from_fn(|i| Octet { low: load(&lanes.low, i), high: load(&lanes.high, i) })
}

#[target_feature(enable = "neon")]
fn store_octets(octets: &Octets, lanes: &mut Lanes) {
    for (i, octet) in octets.iter().enumerate() {
        store128(at_mut(&mut lanes.low, 16 * i), vreinterpretq_u8_u16(octet.low));
        store128(at_mut(&mut lanes.high, 16 * i), vreinterpretq_u8_u16(octet.high));
    }
}

#[inline]
pub(super) fn load512(table: &[u8; 64]) -> uint8x16x4_t {
    let [a, b, c, d] = from_fn(|i| load128(at(table, 16 * i)));
    uint8x16x4_t(a, b, c, d)
}

/// A table of 256 bytes, of which only the quarters below `reach` are looked at. A higher index gives 0.
pub(super) struct NeonTable {
    quarters: [uint8x16x4_t; 4],
    reach: usize,
}

impl NeonTable {
    #[inline]
    pub fn new(table: &[u8; 256], reach: usize) -> Self {
        Self { quarters: from_fn(|quarter| load512(at(table, 64 * quarter))), reach }
    }

    /// `TBX` leaves a byte alone when its index is out of range.
    #[inline]
    #[target_feature(enable = "neon")]
    pub fn look_up(&self, indices: uint8x16_t) -> uint8x16_t {
        let mut found = vqtbl4q_u8(self.quarters[0], indices);
        for quarter in (1..4).take_while(|quarter| 64 * quarter < self.reach) {
            let within = vsubq_u8(indices, vdupq_n_u8(64 * quarter as u8));
            found = vqtbx4q_u8(found, self.quarters[quarter], within);
        }
        found
    }
}

/// One bit for each lane, from words that are all ones or all zeros.
#[inline]
#[target_feature(enable = "neon")]
fn lane_mask(lanes: uint16x8_t) -> u8 {
    let bits = vmovl_u8(vget_low_u8(load128(&NibbleSet::BITS)));
    vaddvq_u16(vandq_u16(lanes, bits)) as u8
}

/// The top word of the 32 bits `above:below` once shifted left by `counts`, which are 0 to 16.
#[inline]
#[target_feature(enable = "neon")]
fn funnel(above: uint16x8_t, below: uint16x8_t, counts: int16x8_t) -> uint16x8_t {
    vorrq_u16(vshlq_u16(above, counts), vshlq_u16(below, vsubq_s16(counts, vdupq_n_s16(16))))
}
