//! The HDF5 filter: each chunk is one ordinary stream.

use std::cell::Cell;
use std::ffi::c_uint;
use std::io::Write;
use std::sync::Once;

use hufflane::{DecodeOptions, Decompressor};

use crate::memory::Output;
use crate::status::*;
use crate::{Decoder, Encoder};

/// One of the numbers that are free for private use, spelt as a stream's signature is.
pub const FILTER_ID: u16 = 0xB74C;
/// The flag with which HDF5 asks for decoding.
const REVERSE: c_uint = 0x100;
/// The flag of a filter whose failure makes HDF5 store the chunk as it is. h5py sets it for all.
const OPTIONAL: c_uint = 1;
/// Before 2.0, HDF5 had no larger chunk. The filter writes a chunk of any length as one stream, so
/// only such a one may claim more.
const MOST_JOINED_BYTES: u64 = u32::MAX as u64;
const LEVELS: &str =
    "the filter's first parameter must be 0 (fast), 1 (balanced), 2 (best) or 3 (max)";
const VERSIONS: &str =
    "the filter's second parameter must be a format version from 1 to 4, or 0 for the default";
/// A dataset that names no version may have readers with Hufflane 0.3.
const DEFAULT_VERSION: c_uint = 3;
const NEWEST_VERSION: c_uint = 4;

thread_local! {
    /// Fresh working memory for each chunk would take longer than coding it.
    static CODERS: Cell<Option<(Encoder, Decoder)>> = const { Cell::new(None) };
}

/// What is to be done with one chunk.
pub struct Task<'a> {
    input: &'a [u8],
    /// The level and the format version, or `None` for decoding.
    settings: Option<[c_uint; 2]>,
    /// The most bytes of output.
    pub room: usize,
}

impl<'a> Task<'a> {
    pub fn new(flags: c_uint, parameters: &[c_uint], input: &'a [u8]) -> Outcome<Self> {
        if flags & REVERSE == 0 {
            let mut level = parameters.first().map_or(HUFFLANE_FAST as c_uint, |&level| level);
            // Such a number is meant for gzip, whose users would not expect the time that `Max` takes.
            if level > HUFFLANE_MAX as c_uint && flags & OPTIONAL != 0 {
                static WARNING: Once = Once::new();
                WARNING.call_once(|| say(format_args!("{LEVELS}, so {level} is taken for 2")));
                level = HUFFLANE_BEST as c_uint;
            }
            let mut version = parameters
                .get(1)
                .copied()
                .filter(|&version| version > 0)
                .unwrap_or(DEFAULT_VERSION);
            if version > NEWEST_VERSION && flags & OPTIONAL != 0 {
                static WARNING: Once = Once::new();
                WARNING.call_once(|| {
                    say(format_args!("{VERSIONS}, so {version} is taken for {DEFAULT_VERSION}"))
                });
                version = DEFAULT_VERSION;
            }
            return Ok(Self {
                input,
                settings: Some([level, version]),
                room: hufflane::compress_bound(input.len()),
            });
        }
        let len_of =
            |options: DecodeOptions| Decompressor::with_options(options).decoded_len(input);
        let len = len_of(DecodeOptions::new().max_output(MOST_JOINED_BYTES)).or_else(|error| {
            let whole = len_of(DecodeOptions::new())?;
            if len_of(DecodeOptions::new().single_stream(true))? == whole {
                Ok(whole)
            } else {
                Err(error)
            }
        })?;
        // To HDF5, a length of 0 is a failure.
        let room = usize::try_from(len)
            .ok()
            .filter(|&len| len > 0)
            .ok_or(Fault::Plain(HUFFLANE_ERROR_TRUNCATED))?;
        Ok(Self { input, settings: None, room })
    }

    pub fn run(&self, output: &mut dyn Output) -> Outcome {
        let kept = CODERS.try_with(Cell::take).ok().flatten();
        let (mut encoder, mut decoder) = kept.unwrap_or_else(|| (Encoder::new(), Decoder::new()));
        let outcome = match self.settings {
            Some([level, version]) => encoder
                .set(HUFFLANE_OPTION_LEVEL, level.into())
                .and_then(|()| {
                    encoder
                        .set(HUFFLANE_OPTION_FORMAT_VERSION, version.into())
                        .map_err(|_| Fault::Plain(HUFFLANE_ERROR_VERSION))
                })
                .and_then(|()| encoder.compress(self.input, output)),
            None => decoder.decompress(self.input, output),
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
        HUFFLANE_ERROR_ARGUMENT => LEVELS,
        HUFFLANE_ERROR_VERSION if flags & REVERSE == 0 => VERSIONS,
        _ => detail.text().to_str().unwrap_or_default(),
    };
    let work = if flags & REVERSE == 0 { "compressed" } else { "read" };
    say(format_args!("an HDF5 chunk cannot be {work}: {cause}"));
}

fn say(words: std::fmt::Arguments) {
    // The call goes on all the same if nobody can be told.
    let _ = writeln!(std::io::stderr(), "hufflane: {words}");
}
