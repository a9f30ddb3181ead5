//! Every back end against the portable one: decoding the input as it is, and encoding it.
#![no_main]

use hufflane::{Backend, Decompressor, EncodeOptions};
use hufflane_fuzz::decode_options;
use hufflane_tests::{LEVELS, backends, pack};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let decode = |backend: Backend| {
        Decompressor::with_options(decode_options().backend(backend).unwrap()).decompress(bytes)
    };
    let decoded = decode(Backend::Portable);
    // What a damaged stream decodes to has more varied statistics than the stream.
    let data = decoded.as_ref().map_or(bytes, |decoded| &decoded[..decoded.len().min(140_000)]);
    let level = LEVELS[if data.len() < 9000 { bytes.len() % 4 } else { bytes.len() % 2 }];
    let encode =
        |backend: Backend| pack(data, EncodeOptions::new().level(level).backend(backend).unwrap());
    let encoded = encode(Backend::Portable);
    for backend in backends().into_iter().filter(|&backend| backend != Backend::Portable) {
        assert!(decode(backend) == decoded && encode(backend) == encoded, "{backend}");
    }
});
