//! Working memory as the forms use it: buffers taken from the front, and given back by scope.

use core::cell::Cell;

use crate::error::OutOfMemory;
use crate::limits::TILE_BYTES;

/// A cache line, and the widest vector.
pub(crate) const ALIGNMENT: usize = 64;

pub(crate) struct Arena<'a> {
    bytes: &'a mut [u8],
    was_short: &'a Cell<bool>,
}

impl<'a> Arena<'a> {
    /// Runs `work` on an arena of aligned `bytes`. If that ran short at any point, the result does
    /// not count: an encoder may have taken the shortfall for a form that does not pay.
    #[inline]
    pub fn run<T>(bytes: &mut [u8], work: impl FnOnce(Arena) -> T) -> Result<T, OutOfMemory> {
        let was_short = Cell::new(false);
        let result = work(Arena { bytes, was_short: &was_short });
        if was_short.get() { Err(OutOfMemory) } else { Ok(result) }
    }

    /// `len` aligned bytes, which hold anything at all.
    #[inline]
    pub fn take(&mut self, len: usize) -> Result<&'a mut [u8], OutOfMemory> {
        let Some(front) = self.bytes.split_off_mut(..len.next_multiple_of(ALIGNMENT)) else {
            self.was_short.set(true);
            return Err(OutOfMemory);
        };
        Ok(&mut front[..len])
    }

    /// The same for `count` items of `N` bytes.
    #[inline]
    pub fn take_items<const N: usize>(
        &mut self,
        count: usize,
    ) -> Result<&'a mut [[u8; N]], OutOfMemory> {
        Ok(self.take(count * N)?.as_chunks_mut().0)
    }

    /// What is left. Whatever is taken from the loan comes back when that ends.
    #[inline]
    pub fn lend(&mut self) -> Arena<'_> {
        Arena { bytes: self.bytes, was_short: self.was_short }
    }
}

/// An amount of working memory, for bytes whose number is not known yet.
#[derive(Clone, Copy)]
pub(crate) struct Memory {
    /// For each 16 of those bytes.
    sixteenths: usize,
    fixed: usize,
    /// For each 16 of them that fit in a tile.
    tile_sixteenths: usize,
}

impl Memory {
    pub const NONE: Self = Self { sixteenths: 0, fixed: 0, tile_sixteenths: 0 };
    /// One buffer as long as the bytes.
    pub const COPY: Self = Self::buffers(1, 16);

    /// `count` buffers that together take so many sixteenths of the length. Each may be rounded up,
    /// and have up to a vector of slack.
    pub const fn buffers(count: usize, sixteenths: usize) -> Self {
        Self { sixteenths, fixed: count * 2 * ALIGNMENT, tile_sixteenths: 0 }
    }

    /// The same for so many sixteenths of the length, or of a tile if that is less.
    pub const fn of_a_tile(count: usize, tile_sixteenths: usize) -> Self {
        Self { tile_sixteenths, ..Self::buffers(count, 0) }
    }

    pub const fn fixed(bytes: usize) -> Self {
        Self { fixed: bytes + ALIGNMENT, ..Self::NONE }
    }

    pub const fn plus(self, other: Self) -> Self {
        Self {
            sixteenths: self.sixteenths + other.sixteenths,
            fixed: self.fixed + other.fixed,
            tile_sixteenths: self.tile_sixteenths + other.tile_sixteenths,
        }
    }

    /// Enough for either.
    pub const fn or(self, other: Self) -> Self {
        Self {
            sixteenths: max(self.sixteenths, other.sixteenths),
            fixed: max(self.fixed, other.fixed),
            tile_sixteenths: max(self.tile_sixteenths, other.tile_sixteenths),
        }
    }

    /// The same for a part that has at most so many sixteenths of the bytes, rounded up.
    pub const fn of_part(self, sixteenths: usize) -> Self {
        Self {
            sixteenths: (self.sixteenths * sixteenths).div_ceil(16),
            fixed: self.fixed + self.sixteenths.div_ceil(16),
            // A shorter part may still fill a tile, and a longer one is allowed for by those who declare tiles.
            tile_sixteenths: self.tile_sixteenths,
        }
    }

    pub const fn bytes(self, len: usize) -> usize {
        let tile = if len < TILE_BYTES { len } else { TILE_BYTES };
        self.fixed + self.sixteenths * len.div_ceil(16) + self.tile_sixteenths * tile.div_ceil(16)
    }
}

const fn max(a: usize, b: usize) -> usize {
    if a > b { a } else { b }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shortfall_is_an_error_even_if_the_work_goes_on() {
        let mut bytes = [0; 3 * ALIGNMENT];
        let mut run = |len: usize| {
            Arena::run(&mut bytes, |mut arena| {
                arena.lend().take(3 * ALIGNMENT).unwrap();
                [1, len].map(|len| arena.take(len).is_ok())
            })
        };
        assert_eq!(run(2 * ALIGNMENT).unwrap(), [true, true]);
        assert!(run(2 * ALIGNMENT + 1).is_err());
    }
}
