//! The tables that the kernels build from code lengths, and look things up in.
//!
//! Codes are read low bit first. Their first 6 bits pick a *slot*, and all codes in a slot have one
//! length. Symbols take *places* 0 to 63 in order of (length, value), and a place's slot is its
//! number with the 6 bits reversed, so that a short code owns every slot that starts with it.

use super::{SLOT_BITS, SLOTS};

pub(crate) const SLOT_OF_PLACE: [u8; SLOTS] = {
    let mut slots = [0; SLOTS];
    let mut place = 0;
    while place < SLOTS {
        slots[place] = (place as u8).reverse_bits() >> (8 - SLOT_BITS);
        place += 1;
    }
    slots
};

/// With `slot = x & 63`, a state `x` starts with a code of `length[slot]` bits for
/// `symbols[base[slot] + (x >> 6 & mask[slot])]`. The sum wraps at 256.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct DecodeTable {
    pub length: [u8; SLOTS],
    pub base: [u8; SLOTS],
    pub mask: [u8; SLOTS],
    pub symbols: [u8; 256],
    /// No state, valid or not, looks at `symbols[reach..]`.
    pub reach: usize,
}

impl DecodeTable {
    /// For a code in which all the symbols below 2^`bits` have that length, which is 6, 7 or 8.
    pub const fn flat(bits: usize) -> Self {
        let (per_slot, reach) = (1 << (bits - SLOT_BITS), 1 << bits);
        let (length, mask) = ([bits as u8; SLOTS], [per_slot as u8 - 1; SLOTS]);
        let (mut this, mut symbol) =
            (Self { length, base: [0; _], mask, symbols: [0; _], reach }, 0);
        while symbol < reach {
            this.symbols[symbol] = symbol as u8;
            this.base[SLOT_OF_PLACE[symbol / per_slot] as usize] = (symbol & !(per_slot - 1)) as u8;
            symbol += 1;
        }
        this
    }

    /// The symbol that `state` starts with, and the length of its code.
    #[inline(always)]
    pub const fn look_up(&self, state: u32) -> (u8, u8) {
        let slot = state as usize % SLOTS;
        let rank = self.base[slot].wrapping_add((state >> SLOT_BITS) as u8 & self.mask[slot]);
        (self.symbols[rank as usize], self.length[slot])
    }
}

/// Each symbol's *entry*, `code << (16 - length) | length`, as two tables of bytes.
#[derive(Clone)]
#[repr(C, align(64))]
pub(crate) struct EncodeTable {
    pub low: [u8; 256],
    pub high: [u8; 256],
    /// No symbol from here up has a code.
    pub reach: usize,
}

impl EncodeTable {
    /// The code of `symbol`, and its length.
    #[inline(always)]
    pub fn look_up(&self, symbol: u8) -> (u32, u32) {
        let at = usize::from(symbol);
        let entry = u32::from(u16::from_le_bytes([self.low[at], self.high[at]]));
        let length = entry & 15;
        (entry >> (16 - length), length)
    }
}
