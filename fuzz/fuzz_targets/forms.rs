//! Valid streams with one part changed, into every back end and the tests' second decoder.
#![no_main]

use fastrand::Rng;
use hufflane::{Backend, Decompressor, ErrorKind};
use hufflane_fuzz::{choices_for, decode_options, layout, mutation, second_decoder};
use hufflane_tests::backends;
use libfuzzer_sys::{fuzz_mutator, fuzz_target, fuzzer_mutate};

/// Enough for the most lanes, and for offsets of three bytes.
const OUTPUT_LIMIT: u64 = 1 << 17;
/// The second decoder is slow, so the longer a stream's output, the less often it gets the stream.
const ALWAYS_DECODED_TWICE: usize = 256;

fuzz_target!(|wire: &[u8]| {
    let options = decode_options().max_output(OUTPUT_LIMIT);
    let decode = |backend: Backend| {
        Decompressor::with_options(options.clone().backend(backend).unwrap()).decompress(wire)
    };
    let decoded = decode(Backend::Portable);
    for backend in backends().into_iter().filter(|&backend| backend != Backend::Portable) {
        assert!(decode(backend) == decoded, "{backend}");
    }

    let claimed: usize = layout::blocks(wire).iter().map(|block| block.body.decoded_len).sum();
    if choices_for(wire).usize(..=claimed) <= ALWAYS_DECODED_TWICE {
        // Only what the codec decodes gets a right checksum, so "checksum" means a disagreement.
        let second = || second_decoder::decode(&layout::sealed(wire, options.clone()));
        match decoded {
            Ok(decoded) => assert_eq!(second().map(|second| second == decoded), Ok(true)),
            // The second decoder has no limit.
            Err(error) if matches!(error.kind(), ErrorKind::OutputLimit { .. }) => {}
            Err(error) => assert!(second().is_err_and(|rule| rule != "checksum"), "{error}"),
        }
    }
});

fuzz_mutator!(|buffer: &mut [u8], len: usize, most: usize, seed: u32| {
    let wire = mutation::mutated(&buffer[..len], &mut Rng::with_seed(seed.into()));
    if wire.len() > most {
        return fuzzer_mutate(buffer, len, most);
    }
    buffer[..wire.len()].copy_from_slice(&wire);
    wire.len()
});
