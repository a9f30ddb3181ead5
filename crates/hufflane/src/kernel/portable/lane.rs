//! One lane at a time, as docs/format.md puts it.
//!
//! `MOST` is the number of lanes where that is small, so that they stay in registers, and
//! otherwise the limit.

use core::hint::select_unpredictable;

use crate::code::{DecodeTable, EncodeTable};
use crate::kernel::{Lanes, MAX_LANES, Progress, rows_backwards, rows_forwards};

/// Runs `work` on the states as whole numbers.
#[inline(always)]
fn with_states<const MOST: usize, T>(lanes: &mut Lanes, work: impl FnOnce(&mut [u32]) -> T) -> T {
    let mut states = [0; MOST];
    let states = &mut states[..if MOST == MAX_LANES { lanes.count } else { MOST }];
    states.iter_mut().enumerate().for_each(|(lane, state)| *state = lanes.state(lane));
    let result = work(states);
    states.iter().enumerate().for_each(|(lane, &state)| lanes.set_state(lane, state));
    result
}

pub fn decode_rows<const MOST: usize>(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    with_states::<MOST, _>(lanes, |states| {
        rows_forwards(states.len(), words, out, |window, row| {
            let window = window.as_chunks().0;
            let mut taken = 0;
            for (state, out) in states.iter_mut().zip(row) {
                let (symbol, length) = table.look_up(*state);
                *out = symbol;
                let rest = *state >> length;
                let refilled =
                    rest << 16 | u32::from(u16::from_le_bytes(window[taken % MAX_LANES]));
                let is_short = rest < 1 << 16;
                *state = select_unpredictable(is_short, refilled, rest);
                taken += usize::from(is_short);
            }
            2 * taken
        })
    })
}

pub fn encode_rows<const MOST: usize>(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    with_states::<MOST, _>(lanes, |states| {
        rows_backwards(states.len(), symbols, words, |row, window| {
            let window = window.as_chunks_mut().0;
            let mut free = MAX_LANES;
            for (state, &symbol) in states.iter_mut().zip(row).rev() {
                let (code, length) = table.look_up(symbol);
                let is_full = *state > u32::MAX >> length;
                // Written either way; a word that is not kept is overwritten by the next.
                window[(free - 1) % MAX_LANES] = (*state as u16).to_le_bytes();
                free -= usize::from(is_full);
                *state = select_unpredictable(is_full, *state >> 16, *state) << length | code;
            }
            2 * free
        })
    })
}
