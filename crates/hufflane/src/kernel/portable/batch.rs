//! A row at a time, in three loops: look up, shift, move words.
//!
//! The middle loop shifts by multiplying, which every vector unit can do lane by lane. Only about
//! one lane in three moves a word in a row, so the last loop visits just those.

use core::array::from_fn;

use super::{BATCH, mask_of};
use crate::kernel::{Lanes, MAX_LANES, Progress, rows_backwards, rows_forwards, set_bits};
use crate::table::{DecodeTable, EncodeTable, MAX_CODE_BITS};

const FLAT_ENTRIES: usize = 1 << MAX_CODE_BITS;
/// From this many symbols on, a table with one look-up a symbol repays the time to fill it.
pub const DECODE_FROM: usize = 2 * FLAT_ENTRIES;

fn halves(lanes: &mut Lanes) -> [&mut [[u8; 2]]; 2] {
    [&mut lanes.low, &mut lanes.high].map(|half| &mut half.as_chunks_mut().0[..lanes.count])
}

/// Maps one array to another. Kept apart, each such loop is vectorised or unrolled at full width.
#[inline(never)]
fn map_into<A: Copy, B>(from: &[A], to: &mut [B], map: impl Fn(A) -> B) {
    for (from, to) in from.as_chunks::<16>().0.iter().zip(to.as_chunks_mut::<16>().0) {
        *to = from.map(&map);
    }
}

/// The top half of the product. With a `scale` of 2^n, that is `word >> (16 - n)`.
#[inline(always)]
fn product_high(word: u16, scale: u16) -> u16 {
    ((u32::from(word) * u32::from(scale)) >> 16) as u16
}

pub fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    // A scale above a symbol.
    let mut flat = [0_u32; FLAT_ENTRIES];
    for (entry, bits) in flat.iter_mut().zip(0..) {
        let (symbol, length) = table.look_up(bits);
        *entry = 1 << (32 - length) | u32::from(symbol);
    }
    let count = lanes.count;
    let [low, high] = halves(lanes);
    let (mut entries, mut scales, mut short) = ([0; MAX_LANES], [0; MAX_LANES], [0; MAX_LANES]);
    rows_forwards(count, words, out, |window, out| {
        map_into(low, &mut entries, |low| {
            flat[usize::from(u16::from_le_bytes(low)) % FLAT_ENTRIES]
        });
        map_into(&entries[..count], &mut scales, |entry| (entry >> 16) as u16);
        map_into(&entries, out, |entry| entry as u8);
        shift_out(&scales, low, high, &mut short);

        let window = window.as_chunks().0;
        let mut taken = 0;
        for (low, flags) in low.as_chunks_mut::<BATCH>().0.iter_mut().zip(short.as_chunks().0) {
            for lane in set_bits(mask_of(flags)) {
                low[lane] = window[taken % MAX_LANES];
                taken += 1;
            }
        }
        2 * taken
    })
}

/// Drops the codes, and flags the lanes whose low half needs a word.
#[inline(never)]
fn shift_out(scales: &[u16], low: &mut [[u8; 2]], high: &mut [[u8; 2]], short: &mut [u8]) {
    for (((low, high), short), &scale) in low.iter_mut().zip(high).zip(short).zip(scales) {
        let (old_low, old_high) = (u16::from_le_bytes(*low), u16::from_le_bytes(*high));
        let new_low = product_high(old_low, scale) | old_high.wrapping_mul(scale);
        let new_high = product_high(old_high, scale);
        // Not `new_high == 0`, which the compiler would test in 32 bits.
        let is_short = new_high.wrapping_sub(1) >> 15;
        *short = is_short as u8;
        *low = new_low.to_le_bytes();
        *high = (new_high | new_low & is_short.wrapping_neg()).to_le_bytes();
    }
}

pub fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    let flat: [u16; 256] = from_fn(|symbol| {
        let (code, length) = table.look_up(symbol as u8);
        (1 << length | code) as u16
    });
    let count = lanes.count;
    let [low, high] = halves(lanes);
    let (mut codes, mut full) = ([[0; 2]; MAX_LANES], [0; MAX_LANES]);
    rows_backwards(count, symbols, words, |symbols, window| {
        map_into(symbols, &mut codes, |symbol| flat[usize::from(symbol)].to_le_bytes());
        shift_in(&mut codes, low, high, &mut full);

        let window = window.as_chunks_mut().0;
        let mut start = MAX_LANES;
        for (spilled, flags) in
            codes[..count].as_chunks::<BATCH>().0.iter().zip(full.as_chunks().0).rev()
        {
            let full = mask_of(flags);
            start -= full.count_ones() as usize;
            for (lane, at) in set_bits(full).zip(start..) {
                window[at % MAX_LANES] = spilled[lane];
            }
        }
        2 * start
    })
}

/// Pushes the codes, each given under a 1 that marks its length. Leaves the old low halves in their place, and flags those that had to go.
#[inline(never)]
fn shift_in(codes: &mut [[u8; 2]], low: &mut [[u8; 2]], high: &mut [[u8; 2]], full: &mut [u8]) {
    for (((low, high), full), code) in low.iter_mut().zip(high).zip(full).zip(codes) {
        let (old_low, old_high) = (u16::from_le_bytes(*low), u16::from_le_bytes(*high));
        let marked = u16::from_le_bytes(core::mem::replace(code, *low));
        // Smearing the mark downwards gives all the bits of the code, and one more is the scale.
        let mut below_mark = marked >> 1;
        below_mark |= below_mark >> 1;
        below_mark |= below_mark >> 2;
        below_mark |= below_mark >> 4;
        below_mark |= below_mark >> 8;
        let (code, scale) = (marked & below_mark, below_mark.wrapping_add(1));
        // The overflow is below 2^12. Put any plainer, the compiler tests it in scalar code.
        let is_full = product_high(old_high, scale).wrapping_add(0x7FFF) >> 15;
        let kept_high = old_high & is_full.wrapping_sub(1);
        let kept_low = old_low & is_full.wrapping_sub(1) | old_high ^ kept_high;
        *full = is_full as u8;
        *low = (kept_low.wrapping_mul(scale) | code).to_le_bytes();
        *high = (kept_high.wrapping_mul(scale) | product_high(kept_low, scale)).to_le_bytes();
    }
}
