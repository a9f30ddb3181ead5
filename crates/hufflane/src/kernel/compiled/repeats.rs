//! Copying literals and matches.

use core::hint::select_unpredictable as select;

use crate::Corruption;
use crate::fields::Fields;
use crate::kernel::memory::prefetch_past;
use crate::kernel::{LONG_LENGTH, RECENT_OFFSETS, at, at_mut};
use crate::past::Past;

/// Nearly every run of literals and every match is one copy of this many bytes, whatever its length.
const COPY: usize = 32;
/// So many bytes must follow the last literal.
pub(crate) const LITERAL_SLACK: usize = COPY;

/// Where the decoding of repeats stands.
pub(crate) struct Copier<'a> {
    /// With their slack.
    pub literals: &'a [u8],
    pub long_lengths: Fields<'a>,
    /// What a length of 0 stands for.
    pub shortest: usize,
    pub literals_used: usize,
    pub written: usize,
    /// If the literals are differences, the offset of the bytes that they are added to.
    pub last_offset: Option<usize>,
}

impl Copier<'_> {
    /// Fills the rest of `out` with the literals after the last match, which must be just enough.
    pub fn finish(self, out: &mut [u8]) -> Result<(), Corruption> {
        let rest = self.literals.get(self.literals_used..self.literals.len() - LITERAL_SLACK);
        let rest = rest.filter(|rest| {
            self.written + rest.len() == out.len() && self.long_lengths.0.is_empty()
        });
        put_literals(rest.ok_or(Corruption::Literals)?, self.last_offset, out, self.written);
        Ok(())
    }
}

/// Gives each symbol of a recent offset its offset, where using one lists it again. The others have theirs already.
#[inline(always)]
pub fn move_to_front(recent: &mut [u32; RECENT_OFFSETS], symbols: &[u8], offsets: &mut [u32]) {
    // A ring in which a byte is the index, so that none needs a check.
    let (mut list, mut latest) = ([0; 256], RECENT_OFFSETS as u8 - 1);
    list[..RECENT_OFFSETS].copy_from_slice(recent);
    for (offset, &symbol) in offsets.iter_mut().zip(symbols) {
        let listed = list[usize::from(latest.wrapping_sub(symbol))];
        *offset = select(usize::from(symbol) < RECENT_OFFSETS, listed, *offset);
        latest = latest.wrapping_add(u8::from(symbol != 0));
        list[usize::from(latest)] = *offset;
    }
    let oldest = latest.wrapping_sub(RECENT_OFFSETS as u8 - 1);
    *recent = core::array::from_fn(|index| list[usize::from(oldest.wrapping_add(index as u8))]);
}

/// For each match, copies the literals before it and then its bytes. Bytes of `out` past those
/// written may be overwritten.
#[inline(always)]
pub fn copy_matches(
    copier: &mut Copier,
    past: Option<&Past>,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    let (literals, mut used, mut written) = (copier.literals, copier.literals_used, copier.written);
    let last_used = literals.len().checked_sub(COPY).ok_or(Corruption::Literals)?;
    let shortest = copier.shortest;
    for ((&run, &len), &offset) in lengths[0].iter().zip(lengths[1]).zip(offsets) {
        let (run, len, offset) = (usize::from(run), usize::from(len) + shortest, offset as usize);
        if run <= COPY
            && used <= last_used
            && out.len() >= 3 * COPY
            && written <= out.len() - 3 * COPY
        {
            *at_mut::<COPY>(out, written) = *at(literals, used);
            prefetch_past(at::<COPY>(out, written));
            let start = written + run;
            if let Some(from) = start.checked_sub(offset)
                && len <= offset
            {
                *at_mut::<COPY>(out, start) = *at(out, from);
                if len > COPY {
                    *at_mut::<COPY>(out, start + COPY) = *at(out, from + COPY);
                    if len > 2 * COPY {
                        (used, written) = copy_any(
                            copier,
                            (past, None),
                            (used, written),
                            [run, len, offset],
                            out,
                        )?;
                        continue;
                    }
                }
                (used, written) = (used + run, start + len);
                continue;
            }
        }
        (used, written) = copy_any(copier, (past, None), (used, written), [run, len, offset], out)?;
    }
    (copier.literals_used, copier.written) = (used, written);
    Ok(())
}

/// The same, where many short matches start in the `past`.
#[inline(always)]
pub fn copy_windowed(
    copier: &mut Copier,
    past: &Past,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    copy_from_anywhere::<false>(copier, Some(past), lengths, offsets, out)
}

/// The same, where the literals are differences.
#[inline(always)]
pub fn copy_with_differences(
    copier: &mut Copier,
    past: Option<&Past>,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    copy_from_anywhere::<true>(copier, past, lengths, offsets, out)
}

#[inline(always)]
fn copy_from_anywhere<const HAS_DIFFERENCES: bool>(
    copier: &mut Copier,
    past: Option<&Past>,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    let (literals, mut used, mut written) = (copier.literals, copier.literals_used, copier.written);
    let last_used = literals.len().checked_sub(COPY).ok_or(Corruption::Literals)?;
    let (adjacent, shortest) = (past.map_or(&[][..], Past::adjacent), copier.shortest);
    let mut last_offset = copier.last_offset.unwrap_or(0);
    for ((&run, &len), &offset) in lengths[0].iter().zip(lengths[1]).zip(offsets) {
        let (run, len, offset) = (usize::from(run), usize::from(len) + shortest, offset as usize);
        let last = core::mem::replace(&mut last_offset, offset);
        // The bytes that the literals are added to must all be written already, or all lie before the body.
        let is_simple =
            !HAS_DIFFERENCES || (run <= last) & (last.wrapping_sub(written + 1) >= COPY);
        if run <= COPY
            && is_simple
            && len <= offset.min(2 * COPY)
            && used <= last_used
            && out.len() >= 3 * COPY
            && written <= out.len() - 3 * COPY
        {
            let mut bytes = *at::<COPY>(literals, used);
            if HAS_DIFFERENCES {
                let (from, is_outside) = written.overflowing_sub(last);
                let earlier =
                    select(is_outside, &[0; COPY], at::<COPY>(out, select(is_outside, 0, from)));
                bytes = core::array::from_fn(|index| bytes[index].wrapping_add(earlier[index]));
            }
            *at_mut(out, written) = bytes;
            prefetch_past(at::<COPY>(out, written));
            let start = written + run;
            // Which of the two holds the source is too hard to predict for a branch.
            let (from, is_past) = start.overflowing_sub(offset);
            let (source, from) =
                select(is_past, (adjacent, from.wrapping_add(adjacent.len())), (&*out, from));
            if let Some(&bytes) = source.get(from..).and_then(<[u8]>::first_chunk::<{ 2 * COPY }>) {
                *at_mut(out, start) = bytes;
                (used, written) = (used + run, start + len);
                continue;
            }
        }
        let sources = (past, HAS_DIFFERENCES.then_some(last));
        (used, written) = copy_any(copier, sources, (used, written), [run, len, offset], out)?;
    }
    (copier.literals_used, copier.written) = (used, written);
    copier.last_offset = HAS_DIFFERENCES.then_some(last_offset);
    Ok(())
}

/// Writes `literals` from `start` on, each plus the byte of `out` that stands `offset` before it, if there is one.
#[inline(always)]
fn put_literals(literals: &[u8], offset: Option<usize>, out: &mut [u8], start: usize) {
    let end = start + literals.len();
    out[start..end].copy_from_slice(literals);
    if let Some(offset) = offset {
        for place in start.max(offset)..end {
            out[place] = out[place].wrapping_add(out[place - offset]);
        }
    }
}

/// One match of any kind, with every check. Returns the literals used and the bytes written.
#[inline(always)]
fn copy_any(
    copier: &mut Copier,
    (past, last_offset): (Option<&Past>, Option<usize>),
    (used, written): (usize, usize),
    [mut run, mut len, offset]: [usize; 3],
    out: &mut [u8],
) -> Result<(usize, usize), Corruption> {
    let (literals, long_lengths) = (copier.literals, &mut copier.long_lengths);
    if run == LONG_LENGTH {
        run += long_lengths.count().map_err(|_| Corruption::Literals)?;
    }
    if len == LONG_LENGTH + copier.shortest {
        len += long_lengths.count().map_err(|_| Corruption::Literals)?;
    }
    let (start, end) = (written + run, written + run + len);
    if used + run + LITERAL_SLACK > literals.len() {
        return Err(Corruption::Literals);
    }
    if end > out.len() {
        return Err(Corruption::MatchLength);
    }
    let has_slack = end + COPY <= out.len();
    if has_slack && last_offset.is_none() {
        for done in steps(0, run, COPY) {
            *at_mut::<COPY>(out, written + done) = *at(literals, used + done);
        }
    } else {
        put_literals(&literals[used..used + run], last_offset, out, written);
    }
    // The highest offset that four bytes can name wraps to 0.
    if let Some(past) = past.filter(|_| offset.wrapping_sub(1) >= start) {
        return copy_from_past(past, offset, out, start, end).map(|()| (used + run, end));
    }
    let from = start.checked_sub(offset).ok_or(Corruption::Offset)?;
    if !has_slack {
        repeat_exactly(out, from, start, end);
        return Ok((used + run, end));
    }
    if offset == 1 {
        let bytes = [out[from]; COPY];
        for to in steps(start, end, COPY) {
            *at_mut(out, to) = bytes;
        }
    } else if offset >= COPY {
        for to in steps(start, end, COPY) {
            *at_mut::<COPY>(out, to) = *at(out, to - offset);
        }
    } else {
        // Each copy doubles what there is of the pattern, until one register holds whole periods.
        let mut period = offset;
        while period < COPY && from + period < end {
            *at_mut::<COPY>(out, from + period) = *at(out, from);
            period *= 2;
        }
        if from + period < end {
            let bytes = *at::<COPY>(out, from);
            for to in steps(from + period, end, COPY - COPY % offset) {
                *at_mut(out, to) = bytes;
            }
        }
    }
    Ok((used + run, end))
}

/// Fills `start..end` from each part of the past in turn, and then from the front of `out`.
#[inline(never)]
fn copy_from_past(
    past: &Past,
    offset: usize,
    out: &mut [u8],
    mut start: usize,
    end: usize,
) -> Result<(), Corruption> {
    if offset == 0 {
        return Err(Corruption::Offset);
    }
    while start < end.min(offset) {
        let (part, from) = past.locate(offset - start).ok_or(Corruption::Offset)?;
        let len = (part.len() - from).min(end - start);
        out[start..start + len].copy_from_slice(&part[from..from + len]);
        start += len;
    }
    repeat_exactly(out, 0, start, end);
    Ok(())
}

/// As `step_by`, which would divide first, and whose loop is not built for the back end's instructions.
#[inline(always)]
fn steps(mut next: usize, end: usize, step: usize) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        next += step;
        Some(next - step).filter(|&at| at < end)
    })
}

/// Fills `start..end` with the bytes from `from` on, and writes no others.
#[inline(never)]
fn repeat_exactly(out: &mut [u8], from: usize, mut start: usize, end: usize) {
    while start < end {
        let len = (start - from).min(end - start);
        out.copy_within(from..from + len, start);
        start += len;
    }
}
