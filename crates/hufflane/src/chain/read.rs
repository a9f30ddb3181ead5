//! Decoding the bits of a linked body.

use core::hint::select_unpredictable as select;
use core::ops::Range;

use super::bits::BitReader;
use crate::Corruption;
use crate::code::linked::{
    FAR_LOW_BITS, FIRST_FAR, LENGTHS, LITERALS, OFFSETS, RECENT, RUNS, ReceivingCode,
    ReceivingCodes, SHORTEST,
};
use crate::dictionary::Prepared;
use crate::kernel::{Kernels, at, at_mut};
use crate::limits::{NEAR_BYTES, WINDOW_SLACK};
use crate::ring::Room;

#[inline(always)]
fn number(code: &ReceivingCode, bits: &mut BitReader) -> usize {
    let (number, len) = code.number(bits.peek());
    bits.skip(len);
    number
}

/// Decodes a block in its `room`, and copies it to `out`. Any dictionary stands just before the chain.
pub(super) fn read(
    kernels: Kernels,
    bits: BitReader,
    known: (&ReceivingCodes, Option<&Prepared>),
    recent: &mut [usize; RECENT],
    (mut room, out): (Room, &mut [u8]),
) -> Result<(), Corruption> {
    kernels.with_bit_instructions(
        #[inline(always)]
        || read_sequences(bits, known, recent, &mut room),
    )?;
    out.copy_from_slice(&room.bytes[room.block]);
    Ok(())
}

#[inline(always)]
fn read_sequences(
    mut bits: BitReader,
    (codes, dictionary): (&ReceivingCodes, Option<&Prepared>),
    recent: &mut [usize; RECENT],
    room: &mut Room,
) -> Result<(), Corruption> {
    let (bytes, Range { start: mut position, end }) = (&mut *room.bytes, room.block.clone());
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
        if offset <= NEAR_BYTES {
            copy(bytes, dictionary, position..position + len, offset)?;
        } else {
            if let Some(high) = named.checked_sub(FIRST_FAR) {
                last = high << FAR_LOW_BITS | bits.peek() as usize & !(usize::MAX << FAR_LOW_BITS);
                bits.skip(FAR_LOW_BITS);
            }
            copy_far(bytes, (room.older_end, room.window), position..position + len, last)?;
        }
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

/// Copies from the older part of the ring, and then from its front.
#[cold]
fn copy_far(
    bytes: &mut [u8],
    (older_end, window): (usize, usize),
    to: Range<usize>,
    offset: usize,
) -> Result<(), Corruption> {
    let back = offset.saturating_sub(to.start);
    if !(NEAR_BYTES + 1..=window).contains(&offset) || back > older_end {
        return Err(Corruption::Offset);
    }
    let (older, mut middle) = (older_end - back, to.start + back.min(to.len()));
    bytes.copy_within(older..older + (middle - to.start), to.start);
    while middle < to.end {
        let len = offset.min(to.end - middle);
        bytes.copy_within(middle - offset..middle - offset + len, middle);
        middle += len;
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
