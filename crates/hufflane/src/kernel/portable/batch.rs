//! A row at a time, in three loops: look up, shift, move words.
//!
//! The middle loop shifts by multiplying, which every vector unit can do lane by lane. Only about
//! one lane in three moves a word in a row, so the last loop visits just those, from a list.

use core::array::from_fn;

use super::BATCH;
use crate::bits::BIT_POSITIONS;
use crate::code::{DecodeTable, EncodeTable, MAX_CODE_BITS, SLOT_BITS, SLOTS};
use crate::kernel::{Lanes, MAX_LANES, Progress, at, at_mut, rows_backwards, rows_forwards};

const FLAT_ENTRIES: usize = 1 << MAX_CODE_BITS;
/// From this many symbols on, a table with one look-up a symbol repays the time to fill it.
pub const DECODE_FROM: usize = 2 * FLAT_ENTRIES;

fn halves(lanes: &mut Lanes) -> [&mut [[u8; 2]; MAX_LANES]; 2] {
    [&mut lanes.low, &mut lanes.high]
        .map(|half| half.as_chunks_mut().0.try_into().expect("two bytes a lane"))
}

/// Writes the numbers of the lanes whose flag is 1, and returns how many there are.
#[inline(never)]
fn list_flagged(flags: &[u8], list: &mut [u8; MAX_LANES + 8]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (mut count, mut first_lane) = (0, 0);
    for batch in flags.as_chunks::<BATCH>().0 {
        for &eight in batch.as_chunks().0 {
            let eight = u64::from_le_bytes(eight);
            // One product gathers the flags as the bits of its top byte, and the other sums them there.
            let mask = eight.wrapping_mul(0x0102_0408_1020_4080) >> 56;
            *at_mut(list, count % MAX_LANES) =
                (BIT_POSITIONS[mask as usize] | first_lane).to_le_bytes();
            count += (eight.wrapping_mul(ONES) >> 56) as usize;
            first_lane = first_lane.wrapping_add(8 * ONES);
        }
    }
    count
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

/// For each value of a state's low bits, the scale that drops its code above the symbol.
fn flatten(table: &DecodeTable, flat: &mut [u32; FLAT_ENTRIES]) {
    let entry = |bits: usize| -> u32 {
        let (symbol, length) = table.look_up(bits as u32);
        1 << (32 - length) | u32::from(symbol)
    };
    (0..SLOTS).for_each(|slot| flat[slot] = entry(slot));
    // One more bit doubles the table, and matters only in slots with longer codes.
    for bit in SLOT_BITS..MAX_CODE_BITS {
        flat.copy_within(..1 << bit, 1 << bit);
        for slot in (0..SLOTS).filter(|&slot| usize::from(table.length[slot]) > bit) {
            ((1 << bit) + slot..2 << bit).step_by(SLOTS).for_each(|bits| flat[bits] = entry(bits));
        }
    }
}

pub fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let mut flat = [0; FLAT_ENTRIES];
    flatten(table, &mut flat);
    let count = lanes.count;
    let [low, high] = halves(lanes);
    let (mut entries, mut scales, mut short) = ([0; MAX_LANES], [0; MAX_LANES], [0; MAX_LANES]);
    let mut list = [0; _];
    rows_forwards(count, words, out, |window, out| {
        map_into(&low[..count], &mut entries, |low| {
            flat[usize::from(u16::from_le_bytes(low)) % FLAT_ENTRIES]
        });
        map_into(&entries[..count], &mut scales, |entry| (entry >> 16) as u16);
        map_into(&entries, out, |entry| entry as u8);
        shift_out(&scales[..count], low, high, &mut short);

        let taken = list_flagged(&short[..count], &mut list);
        // Whole eights, from the last: the words past the end go to a lane that then gets its own.
        *at_mut(&mut list, taken) = [list[0]; 8];
        let eights = list[..taken.next_multiple_of(8)].as_chunks::<8>().0;
        for (lanes, words) in eights.iter().zip(window.as_chunks::<16>().0).rev() {
            for index in (0..8).rev() {
                low[usize::from(lanes[index])] = *at(words, 2 * index);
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
    let mut list = [0; _];
    rows_backwards(count, symbols, words, |symbols, window| {
        map_into(symbols, &mut codes, |symbol| flat[usize::from(symbol)].to_le_bytes());
        shift_in(&mut codes[..count], low, high, &mut full);

        let spilled = list_flagged(&full[..count], &mut list);
        let start = 2 * (MAX_LANES - spilled);
        let (eights, rest) = list[..spilled].as_chunks::<8>();
        let (whole, last) = window[start..].as_chunks_mut::<16>();
        for (lanes, words) in eights.iter().zip(whole) {
            for index in 0..8 {
                *at_mut(words, 2 * index) = codes[usize::from(lanes[index])];
            }
        }
        for (&lane, word) in rest.iter().zip(last.as_chunks_mut().0) {
            *word = codes[usize::from(lane)];
        }
        start
    })
}

/// Pushes the codes, each given under a 1 that marks its length. Leaves the old low halves in
/// their place, and flags those that had to go.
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
