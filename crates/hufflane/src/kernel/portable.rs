//! The kernels in plain Rust: what every back end must compute.

use core::hint::select_unpredictable;

pub(super) use super::vectorised::{join_planes, split_planes, tally};
use super::{ESCAPE, Lanes, MAX_LANES, Progress, rows_backwards, rows_forwards, set_bits};
use crate::table::{DecodeTable, EncodeTable, MAX_CODE_BITS};

/// From this many symbols on, a table with one look-up a symbol repays the time to fill it.
const FLAT_DECODE_FROM: usize = 4 << MAX_CODE_BITS;
const FLAT_ENCODE_FROM: usize = 4 * 256;

/// Calls a function with the lane count as a constant, so that few lanes stay in registers.
macro_rules! with_lane_count {
    ($count:expr, $function:ident $arguments:tt) => {
        match $count {
            1 => $function::<1> $arguments,
            2 => $function::<2> $arguments,
            4 => $function::<4> $arguments,
            8 => $function::<8> $arguments,
            16 => $function::<16> $arguments,
            32 => $function::<32> $arguments,
            64 => $function::<64> $arguments,
            _ => $function::<MAX_LANES> $arguments,
        }
    };
}

fn join_halves<const LANES: usize>(lanes: &Lanes) -> [u32; LANES] {
    let (low, high) = (lanes.low.as_chunks::<2>().0, lanes.high.as_chunks::<2>().0);
    core::array::from_fn(|i| u32::from_le_bytes([low[i][0], low[i][1], high[i][0], high[i][1]]))
}

fn split_halves(states: &[u32], lanes: &mut Lanes) {
    let halves = lanes.low.as_chunks_mut().0.iter_mut().zip(lanes.high.as_chunks_mut().0);
    for (&state, (low, high)) in states.iter().zip(halves) {
        (*low, *high) = ((state as u16).to_le_bytes(), ((state >> 16) as u16).to_le_bytes());
    }
}

/// Decodes rows into `out` until it is full or less than a window of `words` is left.
pub(super) fn decode_rows(
    table: &DecodeTable,
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    if out.len() < FLAT_DECODE_FROM {
        let look_up = |state: u32| -> (u8, u8) { table.look_up(state) };
        return with_lane_count!(lanes.count, decode_with(look_up, lanes, words, out));
    }
    let flat: [(u8, u8); 1 << MAX_CODE_BITS] = core::array::from_fn(|x| table.look_up(x as u32));
    let look_up = |state: u32| -> (u8, u8) { flat[state as usize % flat.len()] };
    with_lane_count!(lanes.count, decode_with(look_up, lanes, words, out))
}

fn decode_with<const LANES: usize>(
    look_up: impl Fn(u32) -> (u8, u8),
    lanes: &mut Lanes,
    words: &[u8],
    out: &mut [u8],
) -> Progress {
    let mut states = join_halves::<LANES>(lanes);
    let done = rows_forwards(LANES, words, out, |window, row| {
        let window = window.as_chunks::<2>().0;
        let mut taken = 0;
        for (state, out) in states.iter_mut().zip(row) {
            let (symbol, length) = look_up(*state);
            *out = symbol;
            let rest = *state >> length;
            let refilled = rest << 16 | u32::from(u16::from_le_bytes(window[taken % MAX_LANES]));
            let is_short = rest < 1 << 16;
            *state = select_unpredictable(is_short, refilled, rest);
            taken += usize::from(is_short);
        }
        2 * taken
    });
    split_halves(&states, lanes);
    done
}

/// Encodes whole rows of `symbols`, last first, into the end of `words`, and returns where the
/// words start. `words` must have room for them and a window more.
pub(super) fn encode_rows(
    table: &EncodeTable,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    if symbols.len() < FLAT_ENCODE_FROM {
        let look_up = |symbol: u8| -> Push { Push::new(table, symbol) };
        return with_lane_count!(lanes.count, encode_with(look_up, lanes, symbols, words));
    }
    let flat: [Push; 256] = core::array::from_fn(|symbol| Push::new(table, symbol as u8));
    let look_up = |symbol: u8| -> Push { flat[usize::from(symbol)] };
    with_lane_count!(lanes.count, encode_with(look_up, lanes, symbols, words))
}

/// What it takes to push one symbol's code onto a state.
#[derive(Clone, Copy)]
struct Push {
    code: u32,
    /// 2^length. Without BMI2, x86 multiplies more cheaply than it shifts by a variable.
    scale: u32,
    /// The highest state that has room for the code.
    ceiling: u32,
}

impl Push {
    #[inline(always)]
    fn new(table: &EncodeTable, symbol: u8) -> Self {
        let (code, length) = table.look_up(symbol);
        Self { code, scale: 1 << length, ceiling: u32::MAX >> length }
    }
}

fn encode_with<const LANES: usize>(
    look_up: impl Fn(u8) -> Push,
    lanes: &mut Lanes,
    symbols: &[u8],
    words: &mut [u8],
) -> usize {
    let mut states = join_halves::<LANES>(lanes);
    let start = rows_backwards(LANES, symbols, words, |row, window| {
        let window = window.as_chunks_mut::<2>().0;
        let mut next = MAX_LANES - 1;
        for (state, &symbol) in states.iter_mut().zip(row).rev() {
            let push = look_up(symbol);
            let is_full = *state > push.ceiling;
            // Written either way; a word that is not kept is overwritten by the next.
            window[next % MAX_LANES] = (*state as u16).to_le_bytes();
            next = next.wrapping_sub(usize::from(is_full));
            *state = select_unpredictable(is_full, *state >> 16, *state) * push.scale + push.code;
        }
        2 * next.wrapping_add(1)
    });
    split_halves(&states, lanes);
    start
}

/// Sets the flag of every byte value in `data`.
pub(super) fn mark_present(data: &[u8], present: &mut [bool; 256]) {
    data.iter().for_each(|&byte| present[usize::from(byte)] = true);
}

/// Turns each two bytes of `data` into their two `nibbles`, the first one low. Bytes whose nibble
/// is [`ESCAPE`] go to `escapes`, which has room for all of `data` and the slack. Returns how many.
pub(super) fn pack_pairs(
    nibbles: &[u8; 256],
    data: &[u8],
    pairs: &mut [u8],
    escapes: &mut [u8],
) -> usize {
    let mut escaped = 0;
    for (bytes, pairs) in data.chunks(16).zip(pairs.chunks_mut(8)) {
        let mut group = 0;
        for (index, (pair, two)) in pairs.iter_mut().zip(bytes.as_chunks::<2>().0).enumerate() {
            *pair = nibbles[usize::from(two[0])] | nibbles[usize::from(two[1])] << 4;
            group |= u64::from(*pair) << (8 * index);
        }
        for index in escape_positions(group) {
            escapes[escaped] = bytes[index];
            escaped += 1;
        }
    }
    escaped
}

/// Undoes [`pack_pairs`]. `escapes` is as long as `out` and the slack. Returns how many it used.
pub(super) fn unpack_pairs(
    alphabet: &[u8; 16],
    pairs: &[u8],
    escapes: &[u8],
    out: &mut [u8],
) -> usize {
    let mut used = 0;
    for (bytes, pairs) in out.chunks_mut(16).zip(pairs.chunks(8)) {
        let mut group = 0;
        for (index, (&pair, two)) in pairs.iter().zip(bytes.as_chunks_mut().0).enumerate() {
            *two = [alphabet[usize::from(pair & 15)], alphabet[usize::from(pair >> 4)]];
            group |= u64::from(pair) << (8 * index);
        }
        for index in escape_positions(group) {
            bytes[index] = escapes[used];
            used += 1;
        }
    }
    used
}

/// Which of the 16 nibbles of `group` have all four bits set.
#[inline(always)]
fn escape_positions(group: u64) -> impl Iterator<Item = usize> {
    const { assert!(ESCAPE == 0b1111) };
    let two_set = group & group >> 1;
    set_bits(two_set & two_set >> 2 & 0x1111_1111_1111_1111).map(|bit| bit / 4)
}
