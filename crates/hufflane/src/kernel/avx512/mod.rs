//! AVX-512 VBMI2: 32 lanes to a pair of registers, and every table in registers.

mod decode;
mod encode;
mod fill;
mod numbers;
mod offsets;
mod planes;
mod scan;
mod sort;
mod sparse;
mod tables;
mod trees;

use core::arch::x86_64::*;

pub(super) use decode::decode_rows;
pub(super) use encode::encode_rows;
pub(super) use fill::{close_gaps, mark_fill, open_gaps};
pub(super) use numbers::{lag_costs, running_sums};
pub(super) use offsets::resolve_offsets;
pub(super) use planes::{join_planes, split_planes};
pub(super) use scan::{mark_present, pack_pairs, unpack_pairs};
pub(super) use sort::{list_keys, sort_keys};
pub(super) use sparse::{pack_sparse, unpack_sparse};
pub(super) use tables::{census, decode_table, encode_table};
pub(super) use trees::{mark_run, merge_runs, pack_leaf, permute, split_run, unpack_leaf};

pub(super) use super::avx2::place_anchors;
use super::memory::{load512, store512};
use super::{Lanes, at, at_mut};

/// Below this many lanes, the latency of a vector step is more than scalar code takes for a row.
const FEWEST_LANES: usize = 8;

/// Picks the low byte of each word of two registers, in order.
const LOW_BYTES: [u8; 64] = {
    let mut indices = [0; 64];
    let mut at = 0;
    while at < 64 {
        indices[at] = 2 * at as u8;
        at += 1;
    }
    indices
};

/// Each byte's own index.
const COUNTING: [u8; 64] = {
    let mut indices = [0; 64];
    let mut at = 0;
    while at < 64 {
        indices[at] = at as u8;
        at += 1;
    }
    indices
};

/// The states of 32 lanes.
#[derive(Clone, Copy)]
struct Avx512Group {
    low: __m512i,
    high: __m512i,
}

impl Avx512Group {
    fn load(lanes: &Lanes, group: usize) -> Self {
        Self {
            low: load512(at(&lanes.low, 64 * group)),
            high: load512(at(&lanes.high, 64 * group)),
        }
    }

    /// For each of the first `LANES` lanes, how many code bits its high half holds under the sentinel.
    #[inline]
    fn high_bits<const LANES: usize>(lanes: &Lanes) -> __m512i {
        let mut bits = [0; 64];
        for (bits, &high) in
            bits.as_chunks_mut::<2>().0.iter_mut().zip(&lanes.high.as_chunks().0[..LANES])
        {
            bits[0] = (u16::from_le_bytes(high) | 1).ilog2() as u8;
        }
        load512(&bits)
    }

    fn store(self, lanes: &mut Lanes, group: usize) {
        store512(at_mut(&mut lanes.low, 64 * group), self.low);
        store512(at_mut(&mut lanes.high, 64 * group), self.high);
    }
}

/// A table of 256 bytes.
#[derive(Clone, Copy)]
struct Avx512Table([__m512i; 4]);

impl Avx512Table {
    #[inline]
    fn load(table: &[u8; 256]) -> Self {
        Self(core::array::from_fn(|quarter| load512(at(table, 64 * quarter))))
    }

    /// Looks up 64 indices, all below `REACH`, which is 64, 128 or 256.
    #[inline]
    #[target_feature(enable = "avx512vbmi")]
    fn look_up<const REACH: usize>(self, indices: __m512i) -> __m512i {
        let [a, b, c, d] = self.0;
        match REACH {
            64 => _mm512_permutexvar_epi8(indices, a),
            128 => _mm512_permutex2var_epi8(a, indices, b),
            _ => _mm512_mask_blend_epi8(
                _mm512_movepi8_mask(indices),
                _mm512_permutex2var_epi8(a, indices, b),
                _mm512_permutex2var_epi8(c, indices, d),
            ),
        }
    }
}
