//! The latest bytes of a chain, as its sender and its receiver hold them.
//!
//! Bytes are added at the end of a buffer, which grows with them up to one *lap*. When the lap is full, its
//! last few bytes are *carried* to the front, so that the nearest bytes always lie together. The rest stay
//! where they are as the *older* part, until the new lap overwrites them.
//!
//! ```text
//!   [ carried | added since | next block |  older ...............| already carried ]
//!   0                      len                               older_end
//! ```

use alloc::vec::Vec;
use core::ops::Range;

use crate::error::OutOfMemory;
use crate::limits::{MAX_LINKED_BYTES, MAX_LONG_LINKED_BYTES, NEAR_BYTES, WINDOW_SLACK};
use crate::past::{Earlier, Older};

/// A connection that sends little never needs more.
pub(crate) const FIRST_BYTES: usize = 8 << 10;
/// The next step, so that a ring without a window grows only once, and both sizes fit in 256 KiB.
const SECOND_BYTES: usize = 256 << 10;

#[derive(Clone)]
pub(crate) struct Ring {
    /// As far as it has been written to, with slack.
    bytes: Vec<u8>,
    len: usize,
    older_end: usize,
    /// How many of the latest bytes it must hold, and how many of those together.
    window: usize,
    carried: usize,
    lap: usize,
}

impl Ring {
    /// Allocates nothing. See [`set_window`](Self::set_window).
    pub fn new(window: usize, carried: usize) -> Self {
        let mut this =
            Self { bytes: Vec::new(), len: 0, older_end: 0, window: 0, carried: 0, lap: 0 };
        this.set_window(window, carried);
        this
    }

    /// Holds the last `window` bytes from now on, of which at least `carried` lie together.
    pub fn set_window(&mut self, window: usize, carried: usize) {
        (self.window, self.carried, self.lap) =
            (window.max(carried), carried, Self::lap(window, carried));
    }

    fn lap(window: usize, carried: usize) -> usize {
        if window <= carried {
            return carried + MAX_LINKED_BYTES;
        }
        // A lap can end a block short, and the next block overwrites as much again.
        window + NEAR_BYTES + 2 * MAX_LONG_LINKED_BYTES + WINDOW_SLACK
    }

    /// Forgets the bytes, and keeps the memory.
    pub fn clear(&mut self) {
        (self.len, self.older_end) = (0, 0);
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// How many bytes a clone would copy.
    pub fn held_bytes(&self) -> usize {
        self.bytes.len()
    }

    /// Takes the memory for `more` bytes, so that adding them cannot fail.
    #[inline]
    pub fn reserve(&mut self, more: usize) -> Result<(), OutOfMemory> {
        let needed = self.len.saturating_add(more).min(self.lap);
        if needed + WINDOW_SLACK > self.bytes.capacity() {
            let size = match needed {
                ..=FIRST_BYTES => FIRST_BYTES,
                _ => needed.max(SECOND_BYTES).next_power_of_two().min(self.lap),
            };
            self.bytes.try_reserve_exact(size + WINDOW_SLACK - self.bytes.len())?;
        }
        Ok(())
    }

    /// Starts a new lap, if `more` bytes would not fit in this one.
    fn wrap_for(&mut self, more: usize) {
        if self.len + more > self.lap {
            let carried = self.carried.min(self.lap - more).min(self.len);
            self.older_end = self.len - carried;
            self.bytes.copy_within(self.older_end..self.len, 0);
            self.len = carried;
        }
    }

    /// Adds `bytes`, or as much of their end as the window holds, with zeros as their slack.
    pub fn append(&mut self, bytes: &[u8]) {
        if bytes.len() > self.window {
            self.clear();
        }
        let bytes = &bytes[bytes.len().saturating_sub(self.window)..];
        // With nothing older to keep, one step saves carrying the same bytes twice.
        let step = if self.window > self.carried { MAX_LINKED_BYTES } else { self.window };
        for block in bytes.chunks(step) {
            self.wrap_for(block.len());
            let end = self.len + block.len();
            if let Some(room) = self.bytes.get_mut(self.len..end + WINDOW_SLACK) {
                room[..block.len()].copy_from_slice(block);
                room[block.len()..].fill(0);
            } else {
                self.bytes.truncate(self.len);
                self.bytes.extend_from_slice(block);
                self.bytes.extend_from_slice(&[0; WINDOW_SLACK]);
            }
            self.len = end;
        }
    }

    /// Adds `len` zeros, and takes the memory for them.
    #[cfg(feature = "std")]
    pub fn append_zeros(&mut self, len: u64) -> Result<(), OutOfMemory> {
        static ZEROS: [u8; 16 << 10] = [0; _];
        if len >= self.window as u64 {
            self.clear();
            return Ok(());
        }
        self.reserve(len as usize)?;
        for done in (0..len as usize).step_by(ZEROS.len()) {
            self.append(&ZEROS[..ZEROS.len().min(len as usize - done)]);
        }
        Ok(())
    }

    /// Makes room for a linked block, which joins the others once it is [accepted](Self::accept).
    #[inline]
    pub fn room(&mut self, len: usize) -> Room<'_> {
        self.wrap_for(len);
        let block = self.len..self.len + len;
        if self.bytes.len() < block.end + WINDOW_SLACK {
            // Some more, so that not every line of a log pays for a call.
            self.bytes.resize((block.end + FIRST_BYTES).min(self.bytes.capacity()), 0);
        }
        Room { bytes: &mut self.bytes, block, older_end: self.older_end, window: self.window }
    }

    pub fn accept(&mut self, len: usize) {
        self.len += len;
    }

    /// That is at least the window, or else all that was added.
    pub fn held(&self) -> Earlier<'_> {
        let older = self.bytes.get(self.len + WINDOW_SLACK..self.older_end);
        Earlier::new(Older::Bytes(older.unwrap_or_default()), &self.bytes[..self.len])
    }

    pub fn window(&self) -> usize {
        self.window
    }

    /// The last `len` bytes, which lie together, and their slack.
    pub fn end_with_slack(&self, len: usize) -> &[u8] {
        &self.bytes[self.len - len..self.len + WINDOW_SLACK]
    }
}

/// Where a linked block is decoded: directly after the latest bytes, and with slack after it.
pub(crate) struct Room<'a> {
    pub bytes: &'a mut [u8],
    pub block: Range<usize>,
    /// Where the bytes end that came before the first of `bytes`, or 0 if there are none.
    pub older_end: usize,
    pub window: usize,
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::limits::MAX_BLOCK_BYTES;
    use crate::past::Past;

    #[test]
    fn the_window_is_always_held_and_no_more_than_a_lap() {
        let mut rng = fastrand::Rng::with_seed(5);
        let data: Vec<u8> = (0..24 << 20).map(|_| rng.u8(..)).collect();
        for window in [0, NEAR_BYTES + 1, 300 << 10, 3 << 20] {
            let (mut ring, mut end) = (Ring::new(window, NEAR_BYTES), 0);
            while end + MAX_BLOCK_BYTES < data.len() {
                let longest = if rng.bool() { MAX_LINKED_BYTES } else { MAX_BLOCK_BYTES };
                let len = rng.usize(1..=longest);
                ring.reserve(len).unwrap();
                let capacity = ring.bytes.capacity();
                ring.append(&data[end..end + len]);
                end += len;
                assert!(ring.bytes.capacity() == capacity && capacity <= ring.lap + WINDOW_SLACK);
                let reach = window.max(NEAR_BYTES).min(end);
                let past = Past::new(&[], ring.held(), reach);
                for back in [1, rng.usize(1..=reach), reach] {
                    let (part, place) = past.locate(back).unwrap();
                    assert!(data[end - back..].starts_with(&part[place..]));
                }
            }
        }
    }
}
