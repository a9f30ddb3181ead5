//! Finding the signposts of a log, through a function that reads at an offset.

use alloc::vec::Vec;
use core::ops::Range;
use std::io;

use crate::frame::signpost::{HEADER_BYTES, MAGIC, MOST_BYTES, Signpost};
use crate::scratch::lengthen;

/// Reads as much as there is at an offset of the log, and returns the count.
pub(crate) trait ReadAt: FnMut(u64, &mut [u8]) -> io::Result<usize> {}

impl<F: FnMut(u64, &mut [u8]) -> io::Result<usize>> ReadAt for F {}

/// The signpost at `offset`, if it is sound.
pub(crate) fn at(read: &mut impl ReadAt, offset: u64) -> io::Result<Option<Signpost>> {
    let mut bytes = [0; MOST_BYTES];
    let len = read(offset, &mut bytes)?;
    Ok(Signpost::read(&bytes[..len], offset))
}

/// The last sound one that starts at one of these offsets.
pub(crate) fn last_in(
    read: &mut impl ReadAt,
    mut offsets: Range<u64>,
) -> io::Result<Option<Signpost>> {
    /// A MiB of a log often takes no more than this.
    const STEP_BYTES: u64 = 64 << 10;
    let mut bytes = Vec::new();
    while !offsets.is_empty() {
        let start = offsets.start.max(offsets.end.saturating_sub(STEP_BYTES));
        let count = (offsets.end - start) as usize;
        lengthen(&mut bytes, count + MOST_BYTES)?;
        let len = read(start, &mut bytes[..count + MOST_BYTES])?;
        let magics =
            bytes[..len].get(HEADER_BYTES..).unwrap_or_default().windows(MAGIC.len()).take(count);
        let mut places =
            magics.enumerate().rev().filter(|(_, magic)| *magic == MAGIC).map(|(place, _)| place);
        if let Some(found) =
            places.find_map(|place| Signpost::read(&bytes[place..len], start + place as u64))
        {
            return Ok(Some(found));
        }
        offsets.end = start;
    }
    Ok(None)
}

/// From the `last` signpost, the nearest that is not past a decoded position and the nearest that is. A
/// damaged one is passed over, which may leave them far apart.
pub(crate) fn around(
    read: &mut impl ReadAt,
    last: Signpost,
    target: u64,
) -> io::Result<[Option<Signpost>; 2]> {
    if last.at.decoded <= target {
        return Ok([Some(last), None]);
    }
    let (mut before, mut after): (Option<Signpost>, _) = (None, last);
    // Each round goes to the furthest that is still past the target, and so drops a bit of the count.
    for _ in 0..=u32::BITS {
        let from = after;
        for &offset in from.earlier() {
            if before.is_some_and(|before| offset <= before.at.encoded) {
                break;
            }
            match at(read, offset)? {
                Some(found) if found.at.decoded > target => after = found,
                found => before = found.or(before),
            }
        }
        if after == from {
            break;
        }
    }
    Ok([before, Some(after)])
}
