//! The HDF5 filter: each chunk is one ordinary stream.

use std::cell::Cell;
use std::ffi::c_uint;
use std::io::Write;

use hufflane::{DecodeOptions, Decompressor};

use crate::status::*;
use crate::{Decoder, Encoder};

/// One of the numbers that are free for private use, spelt as a stream's signature is.
pub const FILTER_ID: u16 = 0xB74C;
/// The flag with which HDF5 asks for decoding.
const REVERSE: c_uint = 0x100;
/// HDF5 has no larger chunk.
const MOST_CHUNK_BYTES: u64 = u32::MAX as u64;

thread_local! {
    /// Fresh working memory for each chunk would take longer than coding it.
    static CODERS: Cell<Option<(Encoder, Decoder)>> = const { Cell::new(None) };
}

/// What is to be done with one chunk.
pub struct Task<'a> {
    input: &'a [u8],
    /// `None` for decoding.
    level: Option<c_uint>,
    /// The most bytes of output.
    pub room: usize,
}

impl<'a> Task<'a> {
    pub fn new(flags: c_uint, parameters: &[c_uint], input: &'a [u8]) -> Outcome<Self> {
        if flags & REVERSE == 0 {
            let level = parameters.first().map_or(HUFFLANE_FAST as c_uint, |&level| level);
            return Ok(Self {
                input,
                level: Some(level),
                room: hufflane::compress_bound(input.len()),
            });
        }
        let len = Decompressor::with_options(DecodeOptions::new().max_output(MOST_CHUNK_BYTES))
            .decoded_len(input)?;
        // To HDF5, a length of 0 is a failure.
        let room = usize::try_from(len)
            .ok()
            .filter(|&len| len > 0)
            .ok_or(Fault::Plain(HUFFLANE_ERROR_TRUNCATED))?;
        Ok(Self { input, level: None, room })
    }

    /// Returns the length of the output.
    pub fn run(&self, mut output: &mut [u8]) -> Outcome<usize> {
        let kept = CODERS.try_with(Cell::take).ok().flatten();
        let (mut encoder, mut decoder) = kept.unwrap_or_else(|| (Encoder::new(), Decoder::new()));
        let outcome = match self.level {
            Some(level) => encoder
                .set(HUFFLANE_OPTION_LEVEL, level.into())
                .and_then(|()| encoder.compress(self.input, output)),
            None => decoder.decompress(self.input, &mut output).map(|()| self.room),
        };
        // A thread that is ending keeps nothing.
        let _ = CODERS.try_with(|coders| coders.set(Some((encoder, decoder))));
        outcome
    }
}

/// Says why a chunk failed. Only a filter that is linked to HDF5 can add to its errors.
pub fn report(flags: c_uint, fault: &Fault) {
    let detail = Detail::of(fault);
    let cause = match fault.status() {
        HUFFLANE_ERROR_ARGUMENT => {
            "the filter's first parameter must be 0 (fast), 1 (balanced) or 2 (best)"
        }
        _ => detail.text().to_str().unwrap_or_default(),
    };
    let work = if flags & REVERSE == 0 { "compressed" } else { "read" };
    // The call fails all the same if nobody can be told.
    let _ = writeln!(std::io::stderr(), "hufflane: an HDF5 chunk cannot be {work}: {cause}");
}
