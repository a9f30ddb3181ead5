//! Streams of bits, lowest first, in buffers that have slack after them.

use crate::Corruption;
use crate::kernel::at_mut;

/// A word is read and written whole, wherever the bits stop.
pub(super) const SLACK_BYTES: usize = 8;
/// So many bits can be put between two flushes.
const MOST_BITS: u32 = 56;
/// The longest code and the most bits after one take 26.
const PEEKED_BITS: u32 = MOST_BITS / 2;

pub(super) struct BitWriter<'a> {
    bytes: &'a mut [u8],
    whole: usize,
    waiting: u64,
    count: u32,
}

impl<'a> BitWriter<'a> {
    /// Starts at byte `start`. `bytes` has room for all that will be put, and the slack.
    pub fn new(bytes: &'a mut [u8], start: usize) -> Self {
        Self { bytes, whole: start, waiting: 0, count: 0 }
    }

    #[inline(always)]
    pub fn put(&mut self, (bits, count): (u32, u32)) {
        self.waiting |= u64::from(bits) << self.count;
        self.count += count;
    }

    #[inline(always)]
    pub fn flush(&mut self) {
        *at_mut(self.bytes, self.whole) = self.waiting.to_le_bytes();
        self.whole += self.count as usize / 8;
        (self.waiting, self.count) = (self.waiting >> (self.count & MOST_BITS), self.count % 8);
    }

    /// The length in bytes.
    pub fn finish(mut self) -> usize {
        self.flush();
        self.whole + usize::from(self.count > 0)
    }
}

/// Bits past the end read as anything, and [`end`](Self::end) then fails.
pub(super) struct BitReader<'a> {
    /// With the slack.
    bytes: &'a [u8],
    position: usize,
    /// The bits from `position` on, twice. The first is ready sooner, as it waits for no load.
    next: u64,
    loaded: u64,
}

impl<'a> BitReader<'a> {
    #[inline(always)]
    pub fn new(bytes: &'a [u8], position: usize) -> Self {
        let mut this = Self { bytes, position, next: 0, loaded: 0 };
        this.skip(0);
        Self { next: this.loaded, ..this }
    }

    /// The next [`PEEKED_BITS`] at least.
    #[inline(always)]
    pub fn peek(&self) -> u64 {
        self.next
    }

    /// Passes at most [`PEEKED_BITS`].
    #[inline(always)]
    pub fn skip(&mut self, count: u32) {
        debug_assert!(count <= PEEKED_BITS);
        self.next = self.loaded >> count;
        self.position += count as usize;
        let word = self.bytes.get(self.position / 8..).and_then(<[u8]>::first_chunk);
        self.loaded = word.map_or(0, |word| u64::from_le_bytes(*word) >> (self.position % 8));
    }

    /// Checks that the bits have ended in the last byte.
    pub fn end(self) -> Result<(), Corruption> {
        let is_whole = self.position.div_ceil(8) + SLACK_BYTES == self.bytes.len();
        if is_whole { Ok(()) } else { Err(Corruption::BodyLength) }
    }
}
