//! Anchors: the even and the odd places of each half of a cell.

use core::arch::aarch64::*;
use core::array::from_fn;

use crate::kernel::memory::load128;
use crate::kernel::{ANCHOR_WEIGHTS, CELL_BYTES, at};

#[target_feature(enable = "neon")]
pub fn place_anchors(data: &[u8], positions: &mut [u32]) {
    let even =
        vreinterpretq_u16_u8(load128(&from_fn(|byte| if byte % 2 == 0 { byte as u8 } else { 0 })));
    for position in positions {
        let bytes = at::<{ CELL_BYTES + 3 }>(data, *position as usize);
        let words = |start: usize| vreinterpretq_u16_u8(load128(at(bytes, start)));
        let ranks = |start: usize| {
            let hash = vmlaq_n_u16(
                vmulq_n_u16(words(start), ANCHOR_WEIGHTS[0]),
                words(start + 2),
                ANCHOR_WEIGHTS[1],
            );
            vbslq_u16(
                vdupq_n_u16(CELL_BYTES as u16 - 1),
                vorrq_u16(even, vdupq_n_u16(start as u16)),
                hash,
            )
        };
        let all = vmaxq_u16(vmaxq_u16(ranks(0), ranks(1)), vmaxq_u16(ranks(16), ranks(17)));
        *position += u32::from(vmaxvq_u16(all)) % CELL_BYTES as u32;
    }
}
