//! Lines that look like a table, with any bytes among them, come back from `Best`.
#![no_main]

use arbitrary::Arbitrary;
use hufflane::{EncodeOptions, Level, decompress};
use hufflane_tests::pack;

/// Enough for the sample to speak for columns, and for those to win.
const LINES: usize = 160;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    /// The lines of a record. In them, `#` stands for a number that rises, and `~` for a ragged one.
    record: &'a [u8],
    /// Where to put which bytes.
    splices: Vec<(u16, &'a [u8])>,
    skipped: u8,
    dropped: u8,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let (record, mut data) = (&case.record[..case.record.len().min(300)], Vec::new());
    for line in 0..LINES {
        for &byte in record {
            match byte {
                b'#' => data.extend((7 * line).to_string().bytes()),
                b'~' => data.extend(((line * line % 1009) as f64 / 8.0 - 60.0).to_string().bytes()),
                _ => data.push(byte),
            }
        }
        data.push(b'\n');
    }
    for &(at, bytes) in case.splices.iter().take(32) {
        let at = usize::from(at) % data.len();
        data.splice(at..at, bytes.iter().copied());
    }
    data.truncate(data.len().saturating_sub(case.dropped.into()));
    let data = &data[data.len().min(case.skipped.into())..];
    assert!(decompress(&pack(data, EncodeOptions::new().level(Level::Best))).unwrap() == data);
});
