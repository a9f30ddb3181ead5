//! Decoding the bits of a linked body.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::bits::BitReader;
use crate::Corruption;
use crate::code::linked::{
    LENGTHS, LITERALS, OFFSETS, RECENT, RUNS, ReceivingCode, ReceivingCodes, SHORTEST,
};
use crate::dictionary::Prepared;
use crate::kernel::{Kernels, at, at_mut};
use crate::limits::{WINDOW_BYTES, WINDOW_SLACK};

#[inline(always)]
fn number(code: &ReceivingCode, bits: &mut BitReader) -> usize {
    let (number, len) = code.number(bits.peek());
    bits.skip(len);
    number
}

/// Fills `block` of `bytes`, which hold the history before it and slack after it. Any dictionary
/// stands just before them.
pub(super) fn read(
    kernels: Kernels,
    bits: BitReader,
    known: (&ReceivingCodes, Option<&Prepared>),
    recent: &mut [usize; RECENT],
    (bytes, block): (&mut [u8], Range<usize>),
) -> Result<(), Corruption> {
    kernels.with_bit_instructions(
        #[inline(always)]
        || read_sequences(bits, known, recent, bytes, block),
    )
}

#[inline(always)]
fn read_sequences(
    mut bits: BitReader,
    (codes, dictionary): (&ReceivingCodes, Option<&Prepared>),
    recent: &mut [usize; RECENT],
    bytes: &mut [u8],
    Range { start: mut position, end }: Range<usize>,
) -> Result<(), Corruption> {
    let [mut last, mut older] = *recent;
    while position < end {
        let run = number(&codes[RUNS], &mut bits);
        if run > end - position {
            return Err(Corruption::Literals);
        }
        for byte in &mut bytes[position..][..run] {
            let code_bits;
            (*byte, code_bits) = codes[LITERALS].table.look_up(bits.peek() as u32);
            bits.skip(code_bits.into());
        }
        position += run;
        if position == end {
            break;
        }

        let length = number(&codes[LENGTHS], &mut bits);
        let named = number(&codes[OFFSETS], &mut bits);
        let offset =
            select(named < RECENT, select(named == 0, last, older), named.wrapping_sub(RECENT - 1));
        (last, older) = (offset, select(named == 0, older, last));
        let len = length + SHORTEST;
        if len > end - position {
            return Err(Corruption::MatchLength);
        }
        copy(bytes, dictionary, position..position + len, offset)?;
        position += len;
    }
    *recent = [last, older];
    bits.end()
}

#[inline(always)]
fn copy(
    bytes: &mut [u8],
    dictionary: Option<&Prepared>,
    to: Range<usize>,
    offset: usize,
) -> Result<(), Corruption> {
    if offset > WINDOW_BYTES {
        return Err(Corruption::Offset);
    }
    if offset > to.start {
        let back = offset - to.start;
        let words = dictionary
            .filter(|words| (to.len()..=words.len).contains(&back))
            .ok_or(Corruption::Offset)?;
        in_steps(to.len(), |done| {
            *at_mut::<WINDOW_SLACK>(bytes, to.start + done) =
                *at(&words.padded, words.len - back + done)
        });
    } else if offset >= WINDOW_SLACK.min(to.len()) {
        in_steps(to.len(), |done| {
            *at_mut::<WINDOW_SLACK>(bytes, to.start + done) = *at(bytes, to.start + done - offset)
        });
    } else {
        // Each copy doubles what there is of the pattern.
        let (from, mut place) = (to.start - offset, to.start);
        while place < to.end {
            let len = (place - from).min(to.end - place);
            bytes.copy_within(from..from + len, place);
            place += len;
        }
    }
    Ok(())
}

/// Calls `copy` for each [`WINDOW_SLACK`] of `len` bytes, which is not 0.
#[inline(always)]
fn in_steps(len: usize, mut copy: impl FnMut(usize)) {
    let mut done = 0;
    loop {
        copy(done);
        done += WINDOW_SLACK;
        if done >= len {
            break;
        }
    }
}
