//! From the symbols of offsets, and their bytes, to the offsets.

use crate::kernel::{FAR_SYMBOLS, Offsets, RECENT_OFFSETS};

/// Gives each of the symbols its offset, and moves `state` on.
pub fn resolve_offsets(state: &mut Offsets, symbols: &[u8], out: &mut [u32]) {
    /// For each symbol: the offset with bytes of 0, then the mask of the middle byte, how far back in
    /// the list it looks, and whether it takes a low byte and a middle one.
    static MEANINGS: [(u32, u8, u8, u8, u8); 256] = {
        let (mut meanings, mut symbol) = ([(0, 0, 0, 0, 0); 256], 0);
        while symbol < 256 {
            meanings[symbol] = match symbol {
                ..RECENT_OFFSETS => (0, 0, symbol as u8, 0, 0),
                RECENT_OFFSETS..FAR_SYMBOLS => {
                    (1 + ((symbol - RECENT_OFFSETS) << 8) as u32, 0, 0, 1, 0)
                }
                _ => (1 + ((symbol - FAR_SYMBOLS) << 16) as u32, 255, 0, 1, 1),
            };
            symbol += 1;
        }
        meanings
    };
    const RING: usize = 256;

    let mut list = [0; RING];
    list[RING - RECENT_OFFSETS..].copy_from_slice(&state.recent);
    let (lows, middles, mut listed, mut far) = (state.lows, state.middles, 0_usize, 0);
    for (offset, &symbol) in out.iter_mut().zip(symbols) {
        let (base, mask, back, is_new, is_far) = MEANINGS[usize::from(symbol)];
        // Written whether it is new or not, since a branch here would often be mispredicted.
        list[listed % RING] =
            base + u32::from(lows[listed]) + (u32::from(middles[far] & mask) << 8);
        (listed, far) = (listed + usize::from(is_new), far + usize::from(is_far));
        *offset = list[listed.wrapping_sub(1 + usize::from(back)) % RING];
    }
    state.recent =
        core::array::from_fn(|index| list[(listed + RING - RECENT_OFFSETS + index) % RING]);
    (state.lows, state.middles) = (&lows[listed..], &middles[far..]);
}
