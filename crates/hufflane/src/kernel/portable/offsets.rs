//! From the symbols of offsets, and their bytes, to the offsets.

use core::hint::select_unpredictable as select;

use crate::kernel::{FAR_SYMBOLS, Offsets, RECENT_OFFSETS, WIDE_SYMBOL};

/// Gives each of the symbols its offset, and moves `state` on.
pub fn resolve_offsets(state: &mut Offsets, symbols: &[u8], out: &mut [u32]) {
    match state.uppers {
        None => resolve::<false>(state, [&[]; 2], symbols, out),
        Some(uppers) => resolve::<true>(state, uppers, symbols, out),
    }
}

fn resolve<const HAS_WIDE: bool>(
    state: &mut Offsets,
    [thirds, fourths]: [&[u8]; 2],
    symbols: &[u8],
    out: &mut [u32],
) {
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
    let mut wide = 0;
    for (offset, &symbol) in out.iter_mut().zip(symbols) {
        let (mut base, mask, back, is_new, is_far) = MEANINGS[usize::from(symbol)];
        if HAS_WIDE {
            let is_wide = usize::from(symbol) == WIDE_SYMBOL;
            base = select(is_wide, u32::from_le_bytes([1, 0, thirds[wide], fourths[wide]]), base);
            wide += usize::from(is_wide);
        }
        // Written whether it is new or not, since a branch here would often be mispredicted.
        list[listed % RING] =
            base.wrapping_add(u32::from_le_bytes([lows[listed], middles[far] & mask, 0, 0]));
        (listed, far) = (listed + usize::from(is_new), far + usize::from(is_far));
        *offset = list[listed.wrapping_sub(1 + usize::from(back)) % RING];
    }
    state.recent =
        core::array::from_fn(|index| list[(listed + RING - RECENT_OFFSETS + index) % RING]);
    (state.lows, state.middles) = (&lows[listed..], &middles[far..]);
    state.uppers = state.uppers.map(|uppers| uppers.map(|bytes| &bytes[wide..]));
}
