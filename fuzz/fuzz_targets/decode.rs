//! Any bytes into each way of decoding in order, which must all agree.
#![no_main]

use std::io::Read;
use std::num::NonZeroUsize;

use hufflane::{Decompressor, HuffmanReader, parallel};
use hufflane_fuzz::{choices_for, decode_options};
use hufflane_tests::scripted::{Cue, Scripted};

/// AddressSanitizer maps fresh pages for each large allocation, which costs far more than decoding.
/// So only one input in this many may have a long output, or goes to the threaded path.
const ONE_IN: u32 = 64;
const SHORT_OUTPUT: u64 = 1 << 14;

libfuzzer_sys::fuzz_target!(|wire: &[u8]| {
    let mut rng = choices_for(wire);
    let mut options = decode_options().single_stream(rng.u8(..8) == 0).zero_padding(rng.bool());
    if rng.u32(..ONE_IN) > 0 {
        options = options.max_output(SHORT_OUTPUT);
    }
    let whole = Decompressor::with_options(options.clone()).decompress(wire);

    let (mut read, step) = (Vec::new(), Cue::Pass(rng.usize(1..14)));
    let result = HuffmanReader::with_options(Scripted::new(wire, [step; 30]), options.clone())
        .read_to_end(&mut read);
    let error = result.err().map(|error| error.downcast().unwrap());
    assert_eq!(error.as_ref(), whole.as_ref().err());
    assert!(whole.as_ref().map_or(true, |whole| *whole == read));

    if rng.u32(..ONE_IN) == 0 {
        let mut batched = Vec::new();
        let result = parallel::decompress(wire, &mut batched, options, NonZeroUsize::MIN);
        assert_eq!(result.err().map(|error| error.downcast().unwrap()), error);
        assert!(batched == read);
    }
});
