//! The codec through its public API.

mod appending;
mod chains;
mod cliffs;
mod columns;
mod damage;
mod damaged_forms;
mod damaged_seeking;
mod damaged_windows;
mod dictionaries;
mod forms;
mod layouts;
mod levels;
mod live_logs;
mod machine_code;
mod max;
mod memory;
mod messages;
mod numbers;
mod parallel;
mod patches;
mod reading;
mod recovery;
mod repeats;
mod round_trip;
mod seeking;
mod shared_tables;
mod trees;
mod turned_round;
mod windows;
mod writing;

use std::ops::ControlFlow;

use hufflane::raw::{Outline, Scratch, StreamDecoder};
use hufflane::{DecodeOptions, EncodeOptions};
use hufflane_tests::pack;

/// The codec's own error inside an I/O error.
fn cause(error: &std::io::Error) -> &hufflane::Error {
    error.get_ref().and_then(|inner| inner.downcast_ref()).unwrap_or_else(|| panic!("{error:?}"))
}

/// The outline of the first block that `data` becomes.
fn outline(data: &[u8], options: EncodeOptions) -> Outline {
    let (stream, mut first) = (pack(data, options), None);
    let mut decoder = StreamDecoder::new(DecodeOptions::new());
    let keep = |mut block: hufflane::raw::Block| {
        first = Some(block.outline()?);
        Ok(ControlFlow::Break(()))
    };
    decoder.drive(&mut &stream[..], &mut Scratch::new(), keep).unwrap();
    first.unwrap()
}
