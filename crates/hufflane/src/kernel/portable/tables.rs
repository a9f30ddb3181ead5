//! From counts to sorted keys, and from code lengths to the tables of the lanes.

use crate::code::{
    Census, CodeLengths, Counts, DecodeTable, EncodeTable, Keys, MAX_CODE_BITS, SLOT_BITS,
    SLOT_OF_PLACE, SLOTS, SymbolSet, slots_filled,
};

/// Returns the bytes that occur, and lists the nth of them as `!count << 8 | n`, so that sorting
/// puts the commonest first. `keys` holds `u32::MAX` throughout, and keeps it after the list.
pub fn list_keys(counts: &Counts, keys: &mut Keys) -> SymbolSet {
    let (mut present, mut distinct) = (SymbolSet::default(), 0);
    for (row, counts) in counts.as_chunks::<16>().0.iter().enumerate() {
        if counts.iter().fold(0, |any, count| any | count) == 0 {
            continue;
        }
        let mut bits = 0;
        for (column, &count) in counts.iter().enumerate() {
            keys[distinct % 256] = !count << 8 | distinct as u32;
            distinct += usize::from(count != 0);
            bits |= u64::from(count != 0) << column;
        }
        present.0[row / 4] |= bits << (row % 4 * 16);
    }
    keys[distinct] = u32::MAX;
    present
}

/// Sorts the first `len` keys. All others are `u32::MAX`.
pub fn sort_keys(keys: &mut Keys, len: usize) {
    keys[..len].sort_unstable();
}

/// How many of the first `len` lengths have each value from 1 to 12. All others are 0.
pub fn census(lengths: &[u8; 256], len: usize) -> Census {
    // Two tables, since neighbours are often equal and would wait for each other's counter.
    let mut halves = [[0_u8; 256]; 2];
    for pair in &lengths.as_chunks::<2>().0[..len.div_ceil(2)] {
        halves[0][usize::from(pair[0])] = halves[0][usize::from(pair[0])].wrapping_add(1);
        halves[1][usize::from(pair[1])] = halves[1][usize::from(pair[1])].wrapping_add(1);
    }
    core::array::from_fn(|length| {
        if length == 0 {
            0
        } else {
            usize::from(halves[0][length]) + usize::from(halves[1][length])
        }
    })
}

/// For each length, the sum of `size` over the shorter lengths.
fn starts(census: &Census, size: impl Fn(usize, usize) -> usize) -> Census {
    let mut starts = Census::default();
    for length in 1..=MAX_CODE_BITS {
        starts[length] = starts[length - 1] + size(length - 1, census[length - 1]);
    }
    starts
}

/// Builds the decoder's table.
pub fn decode_table(lengths: &CodeLengths) -> DecodeTable {
    // A slot that no code fills reads 6 bits and gives the first symbol.
    let mut table = DecodeTable {
        length: [SLOT_BITS as u8; SLOTS],
        base: [0; SLOTS],
        mask: [0; SLOTS],
        symbols: [0; 256],
        reach: 0,
    };
    let census = lengths.census();
    let first_rank = starts(census, |_, codes| codes);
    let mut next_rank = first_rank;
    for (&symbol, &length) in lengths.symbols().list().iter().zip(lengths.lengths()) {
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

/// Builds the encoder's table.
pub fn encode_table(lengths: &CodeLengths) -> EncodeTable {
    let mut table = EncodeTable { low: [0; 256], high: [0; 256], reach: lengths.symbols().end() };
    let first_place = starts(lengths.census(), slots_filled);
    let mut given = Census::default();
    for (&symbol, &length) in lengths.symbols().list().iter().zip(lengths.lengths()) {
        let (symbol, length) = (usize::from(symbol), usize::from(length));
        let index = given[length];
        given[length] += 1;
        let place = first_place[length] + (index << SLOT_BITS >> length);
        // Whatever of `index` does not fit in the code is shifted out of the entry.
        let code = usize::from(SLOT_OF_PLACE[place]) | index << SLOT_BITS;
        let entry = (code << (16 - length) | length) as u16;
        [table.low[symbol], table.high[symbol]] = entry.to_le_bytes();
    }
    table
}
