//! AVX2: 16-bit halves, tables by `vpshufb`, and shifts by multiplication.
//!
//! A gather costs more than a cycle a symbol on AMD, and on Intel with its Downfall fix. Chains of
//! 16-entry look-ups cost less, even for 256 entries.
//!
//! Packing and unpacking work within each half of a register. With a group's 32 lanes held like
//! this, they turn words into bytes in lane order and back:
//!
//! ```text
//!   register 0:  lanes  0..8  | lanes 16..24
//!   register 1:  lanes  8..16 | lanes 24..32
//! ```

mod anchors;
mod decode;
mod encode;
mod fill;
mod narrow;
mod numbers;
mod planes;
mod scan;
mod sort;
mod sparse;
mod tables;

use core::arch::x86_64::*;

pub(super) use anchors::place_anchors;
pub(super) use decode::decode_rows;
pub(super) use encode::encode_rows;
pub(super) use fill::{close_gaps, mark_fill, open_gaps};
pub(super) use numbers::lag_costs;
pub(super) use planes::{join_planes, split_planes};
pub(super) use scan::{mark_present, pack_pairs, search, unpack_pairs};
pub(super) use sort::sort_keys;
pub(super) use sparse::{pack_sparse, unpack_sparse};
pub(super) use tables::{census, list_keys};

use super::memory::{load128, load256, store256};
pub(super) use super::portable::{decode_table, encode_table};
pub(super) use super::sixteen::{
    mark_run, merge_runs, pack_leaf, permute, resolve_offsets, running_sums, split_run, unpack_leaf,
};
use super::{Lanes, MAX_LANES, at, at_mut};
use crate::code::SLOT_BITS;

const GROUP_LANES: usize = 32;

/// The states of 32 lanes.
#[derive(Clone, Copy)]
struct Avx2Group {
    low: [__m256i; 2],
    high: [__m256i; 2],
}

type Groups = [Avx2Group; MAX_LANES / GROUP_LANES];

/// Between lane order and the order in the drawing, either way.
#[inline]
#[target_feature(enable = "avx2")]
fn swap_middle([a, b]: [__m256i; 2]) -> [__m256i; 2] {
    [_mm256_permute2x128_si256::<0x20>(a, b), _mm256_permute2x128_si256::<0x31>(a, b)]
}

#[inline]
#[target_feature(enable = "avx2")]
fn load_groups(lanes: &Lanes) -> Groups {
    let load = |halves: &[u8], start: usize| -> [__m256i; 2] {
        swap_middle([load256(at(halves, start)), load256(at(halves, start + 32))])
    };
    core::array::from_fn(|i| Avx2Group {
        low: load(&lanes.low, 64 * i),
        high: load(&lanes.high, 64 * i),
    })
}

#[inline]
#[target_feature(enable = "avx2")]
fn store_groups(groups: &Groups, lanes: &mut Lanes) {
    for (index, group) in groups.iter().enumerate() {
        for (halves, registers) in [(&mut lanes.low, group.low), (&mut lanes.high, group.high)] {
            let [first, second] = swap_middle(registers);
            store256(at_mut(halves, 64 * index), first);
            store256(at_mut(halves, 64 * index + 32), second);
        }
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn both_halves(row: &[u8; 16]) -> __m256i {
    _mm256_broadcastsi128_si256(load128(row))
}

#[inline]
#[target_feature(enable = "avx2")]
fn two_halves(low: &[u8; 16], high: &[u8; 16]) -> __m256i {
    _mm256_set_m128i(load128(high), load128(low))
}

/// Joins 32 low bytes and 32 high bytes into a group's words.
#[inline]
#[target_feature(enable = "avx2")]
fn unpack(low: __m256i, high: __m256i) -> [__m256i; 2] {
    [_mm256_unpacklo_epi8(low, high), _mm256_unpackhi_epi8(low, high)]
}

/// Told that it compares a product with 0, the compiler does so in 32 bits at three times the cost.
#[inline]
#[target_feature(enable = "avx2")]
fn opaque_zero() -> __m256i {
    core::hint::black_box(_mm256_setzero_si256())
}

/// One bit for each lane of a group, from words that are all ones or all zeros.
#[inline]
#[target_feature(enable = "avx2")]
fn lane_mask([first, second]: [__m256i; 2]) -> u32 {
    _mm256_movemask_epi8(_mm256_packs_epi16(first, second)) as u32
}

/// For each code length, the mask of the bits that follow the slot.
#[inline]
#[target_feature(enable = "avx2")]
fn mask_of_length() -> __m256i {
    both_halves(&core::array::from_fn(|len| ((1_u32 << len.saturating_sub(SLOT_BITS)) - 1) as u8))
}

/// A table of 16 words, indexed by code length.
#[derive(Clone, Copy)]
struct WordTable([__m256i; 2]);

impl WordTable {
    #[inline]
    #[target_feature(enable = "avx2")]
    fn new(word: impl Fn(usize) -> u32) -> Self {
        Self([0, 8].map(|shift| both_halves(&core::array::from_fn(|i| (word(i) >> shift) as u8))))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    fn look_up(self, indices: __m256i) -> [__m256i; 2] {
        unpack(_mm256_shuffle_epi8(self.0[0], indices), _mm256_shuffle_epi8(self.0[1], indices))
    }
}

/// A table of `16 * ROWS` bytes.
///
/// `vpshufb` gives 0 for a negative index. Row r is looked up by `index - 16 r`, so the rows up to
/// the index's own answer, and as each holds its XOR with the row before, they cancel down to that.
/// A second chain serves indices from 128; without one, they give 0.
pub(super) struct Avx2Table<const ROWS: usize>([__m256i; ROWS]);

impl<const ROWS: usize> Avx2Table<ROWS> {
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn new(table: &[u8]) -> Self {
        let row = |row: usize| -> __m256i { both_halves(at(table, 16 * row)) };
        Self(core::array::from_fn(|r| {
            if r % 8 == 0 { row(r) } else { _mm256_xor_si256(row(r), row(r - 1)) }
        }))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn look_up(&self, indices: __m256i) -> __m256i {
        if ROWS <= 8 {
            return self.look_up_within(ROWS, indices);
        }
        let low_seven = _mm256_and_si256(indices, _mm256_set1_epi8(127));
        _mm256_blendv_epi8(chain(&self.0[..8], low_seven), chain(&self.0[8..], low_seven), indices)
    }

    /// For indices in the first `rows`, which are at most 8.
    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn look_up_within(&self, rows: usize, indices: __m256i) -> __m256i {
        chain(&self.0[..rows], indices)
    }
}

#[inline]
#[target_feature(enable = "avx2")]
fn chain(rows: &[__m256i], mut indices: __m256i) -> __m256i {
    let mut found = _mm256_setzero_si256();
    for &row in rows {
        found = _mm256_xor_si256(found, _mm256_shuffle_epi8(row, indices));
        indices = _mm256_subs_epi8(indices, _mm256_set1_epi8(16));
    }
    found
}
