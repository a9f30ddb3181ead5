//! Anchors: a cell's even places in one register, and its odd ones in another.

use core::arch::x86_64::*;
use core::array::from_fn;

use crate::kernel::memory::load256;
use crate::kernel::{ANCHOR_WEIGHTS, CELL_BYTES, at};

#[target_feature(enable = "avx2")]
pub fn place_anchors(data: &[u8], positions: &mut [u32]) {
    let all = |word: u16| _mm256_set1_epi16(word as i16);
    let even = load256(&from_fn(|byte| if byte % 2 == 0 { byte as u8 } else { 0 }));
    for position in positions {
        let bytes = at::<{ CELL_BYTES + 3 }>(data, *position as usize);
        let term =
            |start: usize, weight: u16| _mm256_mullo_epi16(load256(at(bytes, start)), all(weight));
        let ranks = |phase: usize| {
            let hash = _mm256_add_epi16(
                term(phase, ANCHOR_WEIGHTS[0]),
                term(phase + 2, ANCHOR_WEIGHTS[1]),
            );
            let places = _mm256_or_si256(even, all(phase as u16));
            _mm256_or_si256(_mm256_andnot_si256(all(CELL_BYTES as u16 - 1), hash), places)
        };
        let both = _mm256_max_epu16(ranks(0), ranks(1));
        let half = _mm_max_epu16(_mm256_castsi256_si128(both), _mm256_extracti128_si256::<1>(both));
        // Only the least of a register has an instruction.
        let highest = !_mm_cvtsi128_si32(_mm_minpos_epu16(_mm_xor_si128(half, _mm_set1_epi8(-1))));
        *position += highest as u32 % CELL_BYTES as u32;
    }
}
