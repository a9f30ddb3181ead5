//! Choosing the places at which the search for far matches looks.

use crate::kernel::{ANCHOR_WEIGHTS, CELL_BYTES, at};

/// Moves each position from the start of a cell to the place in it that has the highest rank. A rank has a hash of
/// the next four bytes above the place itself, so zeros, which are everywhere, come last.
pub fn place_anchors(data: &[u8], positions: &mut [u32]) {
    for position in positions {
        let bytes = at::<{ CELL_BYTES + 3 }>(data, *position as usize);
        let mut highest = [0; CELL_BYTES / 2];
        // The even places and then the odd ones, so that the compiler sees whole vectors of words.
        for phase in 0..2 {
            let [first, second] =
                [0, 2].map(|skip| at::<CELL_BYTES>(bytes, phase + skip).as_chunks().0);
            for (lane, highest) in highest.iter_mut().enumerate() {
                let hash = (u16::from_le_bytes(first[lane]).wrapping_mul(ANCHOR_WEIGHTS[0]))
                    .wrapping_add(u16::from_le_bytes(second[lane]).wrapping_mul(ANCHOR_WEIGHTS[1]));
                *highest =
                    (hash & !(CELL_BYTES as u16 - 1) | (2 * lane + phase) as u16).max(*highest);
            }
        }
        *position += u32::from(highest.into_iter().fold(0, u16::max)) % CELL_BYTES as u32;
    }
}
