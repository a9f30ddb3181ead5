//! Copying literals and matches.

use core::hint::select_unpredictable as select;

use crate::Corruption;
use crate::fields::Fields;
use crate::kernel::memory::prefetch_past;
use crate::kernel::{LONG_LENGTH, MIN_MATCH, at, at_mut};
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
    pub literals_used: usize,
    pub written: usize,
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
    for ((&run, &len), &offset) in lengths[0].iter().zip(lengths[1]).zip(offsets) {
        let (run, len, offset) = (usize::from(run), usize::from(len) + MIN_MATCH, offset as usize);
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
                            literals,
                            (&mut copier.long_lengths, past),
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
        (used, written) = copy_any(
            literals,
            (&mut copier.long_lengths, past),
            (used, written),
            [run, len, offset],
            out,
        )?;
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
    let (literals, mut used, mut written) = (copier.literals, copier.literals_used, copier.written);
    let last_used = literals.len().checked_sub(COPY).ok_or(Corruption::Literals)?;
    let adjacent = past.adjacent();
    for ((&run, &len), &offset) in lengths[0].iter().zip(lengths[1]).zip(offsets) {
        let (run, len, offset) = (usize::from(run), usize::from(len) + MIN_MATCH, offset as usize);
        if run <= COPY
            && len <= offset.min(2 * COPY)
            && used <= last_used
            && out.len() >= 3 * COPY
            && written <= out.len() - 3 * COPY
        {
            *at_mut::<COPY>(out, written) = *at(literals, used);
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
        let known = (&mut copier.long_lengths, Some(past));
        (used, written) = copy_any(literals, known, (used, written), [run, len, offset], out)?;
    }
    (copier.literals_used, copier.written) = (used, written);
    Ok(())
}

/// One match of any kind, with every check. Returns the literals used and the bytes written.
#[inline(always)]
fn copy_any(
    literals: &[u8],
    (long_lengths, past): (&mut Fields, Option<&Past>),
    (used, written): (usize, usize),
    [mut run, mut len, offset]: [usize; 3],
    out: &mut [u8],
) -> Result<(usize, usize), Corruption> {
    if run == LONG_LENGTH {
        run += long_lengths.count().map_err(|_| Corruption::Literals)?;
    }
    if len == LONG_LENGTH + MIN_MATCH {
        len += long_lengths.count().map_err(|_| Corruption::Literals)?;
    }
    let (start, end) = (written + run, written + run + len);
    if used + run + LITERAL_SLACK > literals.len() {
        return Err(Corruption::Literals);
    }
    if end > out.len() {
        return Err(Corruption::MatchLength);
    }
    // The highest offset that four bytes can name wraps to 0.
    if let Some(past) = past.filter(|_| offset.wrapping_sub(1) >= start) {
        out[written..start].copy_from_slice(&literals[used..used + run]);
        return copy_from_past(past, offset, out, start, end).map(|()| (used + run, end));
    }
    let from = start.checked_sub(offset).ok_or(Corruption::Offset)?;
    if end + COPY > out.len() {
        out[written..start].copy_from_slice(&literals[used..used + run]);
        repeat_exactly(out, from, start, end);
        return Ok((used + run, end));
    }
    for done in steps(0, run, COPY) {
        *at_mut::<COPY>(out, written + done) = *at(literals, used + done);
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
