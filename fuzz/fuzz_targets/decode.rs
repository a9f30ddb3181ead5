//! Any bytes into each way of decoding, which must all agree. Checksums are off in fuzz builds.
#![no_main]

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use hufflane::{Decompressor, HuffmanReader, parallel};
use hufflane_fuzz::decode_options;
use hufflane_tests::scripted::{Cue, Scripted};

libfuzzer_sys::fuzz_target!(|wire: &[u8]| {
    let whole = Decompressor::with_options(decode_options()).decompress(wire);

    let (mut read, step) = (Vec::new(), Cue::Pass(1 + wire.len() % 13));
    let result = HuffmanReader::with_options(Scripted::new(wire, [step; 30]), decode_options())
        .read_to_end(&mut read);
    let error = result.err().map(|error| error.to_string());
    assert_eq!(error, whole.as_ref().err().map(ToString::to_string));
    assert!(whole.as_ref().map_or(true, |whole| *whole == read));

    // Its buffers are large, so it gets only some of the inputs.
    if wire.len().is_multiple_of(16) {
        let mut batched = Vec::new();
        let result = parallel::decompress(wire, &mut batched, decode_options(), NonZeroUsize::MIN);
        assert!(result.err().map(|error| error.to_string()) == error && batched == read);
    }

    let mut reader = HuffmanReader::with_options(Cursor::new(wire), decode_options());
    let (middle, mut bytes) = (read.len() / 2, Vec::new());
    let end = reader.seek(SeekFrom::End(0));
    let result = reader
        .seek(SeekFrom::Start(middle as u64))
        .and_then(|_| reader.take(9).read_to_end(&mut bytes));
    // Without checksums, an index can say anything.
    if whole.is_ok() && !wire.ends_with(b"HLindex") {
        assert_eq!(end.unwrap(), read.len() as u64);
        assert_eq!(bytes[..result.unwrap()], read[middle..read.len().min(middle + 9)]);
    }
});
