//! Buffers whose growth can fail cleanly.

use std::ops::Range;

use hufflane::Dictionary;

use crate::status::{Fault, HUFFLANE_AGAIN, MEMORY, Outcome};

/// Moves up to `most` bytes from the start of `input` to the end of `staged`.
pub fn stage(input: &mut &[u8], most: usize, staged: &mut Vec<u8>) -> Outcome {
    let (taken, rest) = input.split_at(most.min(input.len()));
    staged.try_reserve(taken.len()).map_err(|_| MEMORY)?;
    staged.extend_from_slice(taken);
    *input = rest;
    Ok(())
}

/// What is left of the caller's output buffer, which need not be initialised.
pub trait Output {
    fn len(&self) -> usize;

    /// Its first `len` bytes, or all if there are fewer. Those that are lent for the first time are zeroed.
    fn room(&mut self, len: usize) -> &mut [u8];

    /// Drops `len` bytes that have been filled from the start of the room.
    fn pass(&mut self, len: usize);
}

/// Stable Rust cannot make an `Arc` without aborting if that fails. This frees the room for one just
/// before, and for a dictionary of `len` bytes that may be loaded first.
pub fn make_headroom(len: usize) -> Outcome {
    /// Several times the codes of a dictionary, and its largest table.
    const BYTES: usize = 384 << 10;
    let mut room = Vec::<u8>::new();
    room.try_reserve_exact(BYTES + 2 * len.min(BYTES)).map_err(|_| MEMORY)?;
    std::hint::black_box(room);
    Ok(())
}

pub fn load(saved: &[u8]) -> Outcome<Dictionary> {
    make_headroom(saved.len())?;
    Ok(Dictionary::from_bytes(saved)?)
}

/// Output for which the caller has had no room yet.
#[derive(Default)]
pub struct Backlog {
    bytes: Vec<u8>,
    unsent: Range<usize>,
}

impl Backlog {
    /// Has `write` fill up to `most` bytes, in `output` if that has so many, and otherwise here.
    pub fn put(
        &mut self,
        most: usize,
        output: &mut dyn Output,
        write: impl FnOnce(&mut [u8]) -> Result<usize, hufflane::Error>,
    ) -> Result<(), hufflane::Error> {
        if most <= output.len() {
            let len = write(output.room(most))?;
            output.pass(len);
            return Ok(());
        }
        let more = most.saturating_sub(self.bytes.len());
        self.bytes.try_reserve_exact(more).map_err(|_| hufflane::ErrorKind::OutOfMemory)?;
        self.bytes.resize(self.bytes.len() + more, 0);
        self.unsent = 0..write(&mut self.bytes)?;
        Ok(())
    }

    /// Moves it to `output`, and asks for another call if some is left.
    pub fn send(&mut self, output: &mut dyn Output) -> Outcome {
        let len = self.unsent.len().min(output.len());
        output.room(len).copy_from_slice(&self.bytes[self.unsent.start..][..len]);
        output.pass(len);
        self.unsent.start += len;
        if self.unsent.is_empty() { Ok(()) } else { Err(Fault::Plain(HUFFLANE_AGAIN)) }
    }

    pub fn clear(&mut self) {
        self.unsent = 0..0;
    }
}
