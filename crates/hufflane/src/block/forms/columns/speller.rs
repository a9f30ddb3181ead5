//! From a column's numbers and spellings back to its cells.
//!
//! A tile of numbers gets its digits in vectors first. One at a time, each cell's place would wait for
//! all the products of the cell before.

use super::numerals::{DECIMAL_DIGITS, Fewest, MOST_DIGITS};
use super::pool::{Pool, SLACK, Span, bytes_of, span};
use super::words::{MOST_NARROW_WORDS, Words};
use crate::block::forms::prelude::*;
use crate::block::layout::Layout;
use crate::kernel::{EIGHT_DIGITS, Kernels, at, at_mut};

/// Their digits stay in the first cache.
const TILE: usize = 256;

/// A column of numbers, whose spellings stand in `frames` as whole cells.
pub(super) struct Speller<'a> {
    pub kernels: Kernels,
    pub frames: &'a [u8],
    pub spellings: Words<'a>,
    pub prefix_len: usize,
    pub width: usize,
    pub numbers: &'a [u8],
}

/// A decimal's spelling: the bytes before its number and after it.
#[derive(Clone, Copy, Default)]
struct Parts {
    before: Span,
    after: Span,
    fewest: Fewest,
}

impl Speller<'_> {
    /// Where the digits of a spelling are in its frame.
    fn places(&self, frame: Span) -> impl DoubleEndedIterator<Item = usize> {
        let frame = &self.frames[bytes_of(frame)];
        (self.prefix_len..frame.len() - 1).filter(|&place| frame[place].is_ascii_digit())
    }

    pub fn digits(
        &self,
        pool: &mut Pool,
        spans: &mut [Span],
        mut arena: Arena,
    ) -> Result<(), ErrorKind> {
        const GROUPS: usize = MOST_DIGITS.div_ceil(8);
        let frames = &*self.spellings.spans;
        let (places, counts) =
            (arena.take_items::<4>(frames.len() * MOST_DIGITS)?, arena.take(frames.len())?);
        for ((places, count), &frame) in
            places.chunks_mut(MOST_DIGITS).zip(&mut *counts).zip(frames)
        {
            let found = places.iter_mut().zip(self.places(frame).rev());
            *count = found.map(|(slot, place)| *slot = (place as u32).to_le_bytes()).count() as u8;
        }
        self.spell::<GROUPS>(
            false,
            pool,
            spans,
            arena,
            #[inline(always)]
            |pool, spelling, digits, _| {
                let (start, places) =
                    (pool.len, &places[spelling * MOST_DIGITS..][..counts[spelling].into()]);
                pool.push(self.frames, bytes_of(frames[spelling]))?;
                let cell = &mut pool.bytes[start..];
                for (&place, &digit) in places.iter().zip(digits[..8 * GROUPS].iter().rev()) {
                    cell[u32::from_le_bytes(place) as usize] = digit;
                }
                Ok(())
            },
        )
    }

    pub fn decimals(
        &self,
        places: usize,
        pool: &mut Pool,
        spans: &mut [Span],
        arena: Arena,
    ) -> Result<(), ErrorKind> {
        let mut parts = [Parts::default(); MOST_NARROW_WORDS + 1];
        for (parts, &frame) in parts.iter_mut().zip(&*self.spellings.spans) {
            let bytes = bytes_of(frame);
            let Some(marker) = self.places(frame).next().map(|place| bytes.start + place) else {
                parts.after = frame;
                continue;
            };
            let two = self.frames[marker..bytes.end - 1].first_chunk();
            let fewest =
                two.and_then(|&two| Fewest::read(two, places)).ok_or(Corruption::Spelling)?;
            *parts = Parts {
                before: span(bytes.start..marker),
                after: span(marker + Fewest::BYTES..bytes.end),
                fewest,
            };
        }
        self.spell::<{ DECIMAL_DIGITS / 8 }>(
            true,
            pool,
            spans,
            arena,
            #[inline(always)]
            |pool, spelling, digits, is_negative| {
                let Parts { before, after, fewest } = parts[spelling % parts.len()];
                if !bytes_of(before).is_empty() {
                    pool.push(self.frames, bytes_of(before))?;
                }
                if fewest.whole > 0 {
                    pool.len += put_decimal(
                        digits,
                        is_negative,
                        places,
                        fewest,
                        at_mut(pool.bytes, pool.len),
                    );
                }
                pool.push(self.frames, bytes_of(after))
            },
        )
    }

    /// Has `put` add each cell to the pool, given its spelling, its last `GROUPS` times 8 digits, and
    /// whether it is negative.
    #[inline(always)]
    fn spell<const GROUPS: usize>(
        &self,
        is_signed: bool,
        pool: &mut Pool,
        spans: &mut [Span],
        mut arena: Arena,
        put: impl Fn(&mut Pool, usize, &[u8; SLACK], bool) -> Result<(), Corruption>,
    ) -> Result<(), ErrorKind> {
        let (groups, signs) = (arena.take_items(TILE * GROUPS + SLACK / 8)?, arena.take(TILE)?);
        // A pool of its own stays in registers.
        let mut rest = Pool { bytes: pool.bytes, len: pool.len };
        pool.len = self.kernels.with_bit_instructions(
            #[inline(always)]
            move || {
                self.spellings.indexes.for_each(
                    #[inline(always)]
                    |cell, spelling| {
                        if cell % TILE == 0 {
                            self.prepare::<GROUPS>(cell, is_signed, groups, signs);
                        }
                        let (start, digits) =
                            (rest.len, at(groups.as_flattened(), cell % TILE * GROUPS * 8));
                        put(&mut rest, spelling, digits, signs[cell % TILE] != 0)?;
                        spans[cell] = span(start..rest.len);
                        Ok(())
                    },
                )?;
                Ok::<usize, Corruption>(rest.len)
            },
        )?;
        Ok(())
    }

    /// The digits and the signs of a tile.
    #[inline(never)]
    fn prepare<const GROUPS: usize>(
        &self,
        first: usize,
        is_signed: bool,
        groups: &mut [[u8; 8]],
        signs: &mut [u8],
    ) {
        let (layout, count) = (
            Layout { width: self.width, head: 0 },
            TILE.min(self.numbers.len() / self.width - first),
        );
        let groups = &mut groups[..count * GROUPS];
        for (cell, (groups, sign)) in
            (first..).zip(groups.as_chunks_mut::<GROUPS>().0.iter_mut().zip(signs))
        {
            let mut size = layout.get(self.numbers, cell);
            if is_signed {
                (size, *sign) =
                    (layout.signed(size).unsigned_abs(), (layout.signed(size) < 0).into());
            }
            if size < EIGHT_DIGITS {
                *groups = [[0; 8]; _];
                groups[GROUPS - 1] = size.to_le_bytes();
                continue;
            }
            for group in groups.iter_mut().rev() {
                (*group, size) = ((size % EIGHT_DIGITS).to_le_bytes(), size / EIGHT_DIGITS);
            }
        }
        self.kernels.spell_digits(groups);
    }
}

/// Spells a number that has so many `places`, and returns its length.
#[inline(always)]
fn put_decimal(
    digits: &[u8; SLACK],
    is_negative: bool,
    places: usize,
    fewest: Fewest,
    out: &mut [u8; 2 + 2 * DECIMAL_DIGITS],
) -> usize {
    let values = u128::from_le_bytes(*at(digits, 0)) ^ u128::from_le_bytes([b'0'; _]);
    let point = DECIMAL_DIGITS - places % DECIMAL_DIGITS;
    let whole =
        point.saturating_sub(values.trailing_zeros() as usize / 8).max(fewest.whole).min(point);
    let fraction = places.saturating_sub(values.leading_zeros() as usize / 8).max(fewest.places);
    let sign = usize::from(is_negative);
    out[0] = b'-';
    *at_mut::<DECIMAL_DIGITS>(out, sign) = *at(digits, point - whole);
    out[sign + whole] = b'.';
    *at_mut::<DECIMAL_DIGITS>(out, sign + whole + 1) = *at(digits, point);
    sign + whole + usize::from(fraction > 0) + fraction
}
