//! Copying literals and matches.

use core::hint::select_unpredictable as select;

use crate::Corruption;
use crate::fields::Fields;
use crate::kernel::memory::prefetch_past;
use crate::kernel::{LONG_LENGTH, RECENT_OFFSETS, at, at_mut};
use crate::past::Past;

/// Offsets are worked out for so many matches at a time, ahead of the copying.
pub(crate) const MATCH_BATCH: usize = 512;
/// Nearly every run of literals is one copy of this many bytes, whatever its length.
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

/// For each of up to [`MATCH_BATCH`] matches, copies the literals before it and then its bytes. Bytes of `out` past those
/// written may be overwritten.
#[inline(always)]
pub fn copy_matches(
    copier: &mut Copier,
    past: Option<&Past>,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    copy_batch::<false, { 2 * COPY }>(copier, past, lengths, offsets, out)
}

/// The same, where the literals are differences. Such data has short matches.
#[inline(always)]
pub fn copy_with_differences(
    copier: &mut Copier,
    past: Option<&Past>,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    copy_batch::<true, COPY>(copier, past, lengths, offsets, out)
}

/// A match is copied in steps of `STEP` bytes.
#[inline(always)]
fn copy_batch<const HAS_DIFFERENCES: bool, const STEP: usize>(
    copier: &mut Copier,
    past: Option<&Past>,
    lengths: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> Result<(), Corruption> {
    let (count, shortest) = (offsets.len(), copier.shortest);
    let (runs, lengths, offsets) = (&lengths[0][..count], &lengths[1][..count], &offsets[..count]);
    // The length of each match that needs no care, and 0 for any other. This loop compiles to vectors.
    let mut lens = [0; MATCH_BATCH];
    for (((plain, &run), &length), &offset) in lens.iter_mut().zip(runs).zip(lengths).zip(offsets) {
        let len = u32::from(length) + shortest as u32;
        *plain = if (usize::from(run) <= COPY) & (len <= offset.min(u8::MAX.into())) {
            len as u8
        } else {
            0
        };
    }
    let (adjacent, mut index) = (past.map_or(&[][..], Past::adjacent), 0);
    loop {
        index += copy_plain::<HAS_DIFFERENCES, STEP>(
            copier,
            adjacent,
            [&runs[index..], &lens[index..count]],
            &offsets[index..],
            out,
        );
        let Some(&offset) = offsets.get(index) else { return Ok(()) };
        let sizes = [runs[index].into(), usize::from(lengths[index]) + shortest, offset as usize];
        let last = copier.last_offset.filter(|_| HAS_DIFFERENCES);
        (copier.literals_used, copier.written) =
            copy_any(copier, (past, last), (copier.literals_used, copier.written), sizes, out)?;
        copier.last_offset = HAS_DIFFERENCES.then_some(offset as usize);
        index += 1;
    }
}

/// Copies matches up to the first that needs care, and returns how many. As a loop of its own, it keeps its state in registers.
#[inline(always)]
fn copy_plain<const HAS_DIFFERENCES: bool, const STEP: usize>(
    copier: &mut Copier,
    adjacent: &[u8],
    [runs, lens]: [&[u8]; 2],
    offsets: &[u32],
    out: &mut [u8],
) -> usize {
    let (literals, mut used, mut written) = (copier.literals, copier.literals_used, copier.written);
    let (Some(last_used), Some(last_written)) =
        (literals.len().checked_sub(COPY), out.len().checked_sub(2 * LONG_LENGTH + STEP))
    else {
        return 0;
    };
    let (mut last_offset, mut count) = (copier.last_offset.unwrap_or(0), 0);
    'matches: for ((&run, &len), &offset) in runs.iter().zip(lens).zip(offsets) {
        let (run, len, offset) = (usize::from(run), usize::from(len), offset as usize);
        if len == 0 || used > last_used || written > last_written {
            break;
        }
        let mut bytes = *at::<COPY>(literals, used);
        if HAS_DIFFERENCES {
            // The bytes that the literals are added to must all be written already, or all lie before the body.
            let (from, is_outside) = written.overflowing_sub(last_offset);
            if run > last_offset || from >= COPY.wrapping_neg() {
                break;
            }
            let earlier = select(is_outside, &[0; COPY], at::<COPY>(out, from.min(written)));
            bytes = core::array::from_fn(|index| bytes[index].wrapping_add(earlier[index]));
        }
        *at_mut(out, written) = bytes;
        prefetch_past(at::<COPY>(out, written));
        let start = written + run;
        // Which of the two holds the source is too hard to predict for a branch.
        let (from, is_past) = start.overflowing_sub(offset);
        let source = select(is_past, adjacent, &*out);
        let from = select(is_past, from.wrapping_add(adjacent.len()), from);
        let Some(&bytes) = source.get(from..).and_then(<[u8]>::first_chunk::<STEP>) else { break };
        *at_mut(out, start) = bytes;
        let mut done = STEP;
        while done < len {
            let source = if is_past { adjacent } else { &*out };
            let Some(&bytes) = source.get(from + done..).and_then(<[u8]>::first_chunk::<STEP>)
            else {
                break 'matches;
            };
            *at_mut(out, start + done) = bytes;
            done += STEP;
        }
        (used, written, last_offset, count) = (used + run, start + len, offset, count + 1);
    }
    (copier.literals_used, copier.written) = (used, written);
    copier.last_offset = HAS_DIFFERENCES.then_some(last_offset);
    count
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
