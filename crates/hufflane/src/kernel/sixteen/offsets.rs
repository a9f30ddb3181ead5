//! Offsets, 16 at a time.
//!
//! The list of new offsets is kept as four *planes*, one for each byte of an offset less 1. Any 16 symbols
//! reach at most 32 of its entries, which two vectors of each plane hold.

use core::array::from_fn;

use super::instructions::*;
use super::sums::summed;
use crate::bits::BIT_POSITIONS;
use crate::kernel::memory::{load128, store128};
use crate::kernel::{FAR_SYMBOLS, Offsets, RECENT_OFFSETS, WIDE_SYMBOL, at, at_mut, portable};

/// So many symbols go through each of the three loops, and their planes stay in the first cache.
const BATCH: usize = 512;
const _: () = assert!(RECENT_OFFSETS == 16);

type OffsetPlanes = [[u8; RECENT_OFFSETS + BATCH + 16]; 4];

with_instructions! {
    pub fn resolve_offsets(state: &mut Offsets, symbols: &[u8], out: &mut [u32]) {
        let (whole, rest) = symbols.split_at(symbols.len() & !15);
        let (out, last) = out.split_at_mut(whole.len());
        for (symbols, out) in whole.chunks(BATCH).zip(out.chunks_mut(BATCH)) {
            let (mut new, mut planes) = ([0; BATCH + 16], [[0; _]; _]);
            let count = list_new(symbols, &mut new);
            fill_planes(state, &new[..count.next_multiple_of(16)], &mut planes);
            match state.uppers.is_some() {
                true => look_up::<true>(&planes, symbols, out),
                false => look_up::<false>(&planes, symbols, out),
            }
            state.lows = &state.lows[count..];
            let entry = |index: usize| u32::from_le_bytes(from_fn(|plane| planes[plane][count + index]));
            state.recent = from_fn(|index| entry(index).wrapping_add(1));
        }
        portable::resolve_offsets(state, rest, last);
    }

    /// Gathers the symbols of new offsets, with zeros after them, and returns how many there are.
    fn list_new(symbols: &[u8], new: &mut [u8; BATCH + 16]) -> usize {
        let mut count = 0;
        for symbols in symbols.as_chunks().0 {
            let symbols = load128(symbols);
            let [first, second] = bits(at_least(symbols, RECENT_OFFSETS as u8)).to_le_bytes();
            let positions = [
                BIT_POSITIONS[usize::from(first)].to_le_bytes(),
                (BIT_POSITIONS[usize::from(second)] | 0x0808_0808_0808_0808).to_le_bytes(),
            ];
            let mut gathered = [0; 16];
            store128(&mut gathered, shuffle(symbols, load128(at(positions.as_flattened(), 0))));
            for (&eight, flags) in gathered.as_chunks::<8>().0.iter().zip([first, second]) {
                *at_mut(new, count) = eight;
                count += flags.count_ones() as usize;
            }
        }
        *at_mut(new, count) = [0; 16];
        count
    }

    /// For each byte of a mask, how many are set up to it and with it, negated.
    fn minus_counts(mask: Vector) -> Vector {
        summed::<1>(mask, 1, 4)
    }

    /// Takes the next of the `unread` bytes for each byte of `mask` that is set. The others get anything.
    fn expanded(mask: Vector, unread: &mut &[u8]) -> Vector {
        let bytes = shuffle(load128(at(unread, 0)), subtract(splat(u8::MAX), minus_counts(mask)));
        *unread = &unread[bits(mask).count_ones() as usize..];
        bytes
    }

    /// Lists the recent offsets and then the `new` ones, and moves past their middle and upper bytes.
    fn fill_planes(state: &mut Offsets, new: &[u8], planes: &mut OffsetPlanes) {
        for (index, offset) in state.recent.into_iter().enumerate() {
            [planes[0][index], planes[1][index], planes[2][index], planes[3][index]] =
                offset.wrapping_sub(1).to_le_bytes();
        }
        let [lows, middles, highs, tops] = planes.each_mut().map(|plane| &mut plane[RECENT_OFFSETS..]);
        lows[..new.len()].copy_from_slice(&state.lows[..new.len()]);
        let (rooms, mut unread) =
            (middles.as_chunks_mut().0.iter_mut().zip(highs.as_chunks_mut().0), state.middles);
        for (symbols, (middles, highs)) in new.as_chunks().0.iter().zip(rooms) {
            let symbols = load128(symbols);
            let is_far = at_least(symbols, FAR_SYMBOLS as u8);
            let far = expanded(is_far, &mut unread);
            store128(middles, select(is_far, far, subtract(symbols, splat(RECENT_OFFSETS as u8))));
            store128(highs, select(is_far, subtract(symbols, splat(FAR_SYMBOLS as u8)), splat(0)));
        }
        state.middles = unread;
        for (unread, plane) in state.uppers.iter_mut().flatten().zip([highs, tops]) {
            for (symbols, bytes) in new.as_chunks().0.iter().zip(plane.as_chunks_mut().0) {
                let is_wide = at_least(load128(symbols), WIDE_SYMBOL as u8);
                store128(bytes, select(is_wide, expanded(is_wide, unread), load128(bytes)));
            }
        }
    }

    fn look_up<const HAS_WIDE: bool>(planes: &OffsetPlanes, symbols: &[u8], out: &mut [u32]) {
        let (one, mut listed) = (load128(&from_fn(|byte| u8::from(byte % 4 == 0))), 0);
        for (symbols, out) in symbols.as_chunks().0.iter().zip(out.as_chunks_mut::<16>().0) {
            let symbols = load128(symbols);
            let is_new = at_least(symbols, RECENT_OFFSETS as u8);
            // How many are new up to each, less how far back it looks, is its place after the recent ones.
            let latest = subtract(splat(15), minus_counts(is_new));
            let places = subtract(latest, select(is_new, splat(0), symbols));
            let byte = |plane: usize| -> Vector {
                let window = at::<32>(&planes[plane], listed);
                shuffle_two([load128(at(window, 0)), load128(at(window, 16))], places)
            };
            let top = if HAS_WIDE { byte(3) } else { splat(0) };
            let (lower, upper) = (interleave::<1>(byte(0), byte(1)), interleave::<1>(byte(2), top));
            let offsets = [interleave::<2>(lower[0], upper[0]), interleave::<2>(lower[1], upper[1])];
            for (out, &four) in out.as_chunks_mut::<4>().0.iter_mut().zip(offsets.as_flattened()) {
                let mut bytes = [0; 16];
                store128(&mut bytes, add::<4>(four, one));
                *out = from_fn(|word| u32::from_le_bytes(*at(&bytes, 4 * word)));
            }
            listed += bits(is_new).count_ones() as usize;
        }
    }
}
