//! From code lengths to the tables that the kernels look things up in.
//!
//! Codes are read low bit first. Their first 6 bits pick a *slot*, and all codes in a slot have one
//! length. Symbols take *places* 0 to 63 in order of (length, value), and a place's slot is its
//! number with the 6 bits reversed, so that a short code owns every slot that starts with it.

use super::lengths::{Census, slots_filled};
use super::{CodeLengths, MAX_CODE_BITS, SLOT_BITS, SLOTS};

const SLOT_OF_PLACE: [u8; SLOTS] = {
    let mut slots = [0; SLOTS];
    let mut place = 0;
    while place < SLOTS {
        slots[place] = (place as u8).reverse_bits() >> (8 - SLOT_BITS);
        place += 1;
    }
    slots
};

/// For each length, the sum of `size` over the shorter lengths.
fn starts(census: &Census, size: impl Fn(usize, usize) -> usize) -> Census {
    let mut starts = Census::default();
    for length in 1..=MAX_CODE_BITS {
        starts[length] = starts[length - 1] + size(length - 1, census[length - 1]);
    }
    starts
}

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
    pub fn new(lengths: &CodeLengths) -> Self {
        // A slot that no code fills reads 6 bits and gives the first symbol.
        let mut table = Self {
            length: [SLOT_BITS as u8; SLOTS],
            base: [0; SLOTS],
            mask: [0; SLOTS],
            symbols: [0; 256],
            reach: 0,
        };
        let census = lengths.census();
        let first_rank = starts(census, |_, codes| codes);
        let mut next_rank = first_rank;
        for (symbol, length) in lengths.iter() {
            let rank = &mut next_rank[usize::from(length)];
            table.symbols[*rank] = symbol;
            *rank += 1;
        }

        let mut slots = SLOT_OF_PLACE.iter().map(|&slot| usize::from(slot) % SLOTS);
        for (length, &codes) in census.iter().enumerate() {
            let mask = (1 << length.saturating_sub(SLOT_BITS)) - 1;
            for (place, slot) in (0..slots_filled(length, codes)).zip(&mut slots) {
                let base = first_rank[length] + (place << length >> SLOT_BITS);
                table.length[slot] = length as u8;
                table.base[slot] = base as u8;
                table.mask[slot] = mask as u8;
                table.reach = table.reach.max(base + mask + 1);
            }
        }
        table
    }

    /// The symbol that `state` starts with, and the length of its code.
    #[inline(always)]
    pub fn look_up(&self, state: u32) -> (u8, u8) {
        let slot = state as usize % SLOTS;
        let rank = self.base[slot].wrapping_add((state >> SLOT_BITS) as u8 & self.mask[slot]);
        (self.symbols[usize::from(rank)], self.length[slot])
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
    pub fn new(lengths: &CodeLengths) -> Self {
        let mut table = Self { low: [0; 256], high: [0; 256], reach: 0 };
        let first_place = starts(lengths.census(), slots_filled);
        let mut given = Census::default();
        for (symbol, length) in lengths.iter() {
            let (symbol, length) = (usize::from(symbol), usize::from(length));
            let index = given[length];
            given[length] += 1;
            let place = first_place[length] + (index << SLOT_BITS >> length);
            // Whatever of `index` does not fit in the code is shifted out of the entry.
            let code = usize::from(SLOT_OF_PLACE[place]) | index << SLOT_BITS;
            let entry = (code << (16 - length) | length) as u16;
            [table.low[symbol], table.high[symbol]] = entry.to_le_bytes();
            table.reach = symbol + 1;
        }
        table
    }

    /// The code of `symbol`, and its length.
    #[inline(always)]
    pub fn look_up(&self, symbol: u8) -> (u32, u32) {
        let at = usize::from(symbol);
        let entry = u32::from(u16::from_le_bytes([self.low[at], self.high[at]]));
        let length = entry & 15;
        (entry >> (16 - length), length)
    }
}
