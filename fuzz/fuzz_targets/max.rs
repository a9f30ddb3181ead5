//! What `Max` writes comes back from both decoders, in any format and with any seed, and is no larger than at `Best`.
#![no_main]

use arbitrary::Arbitrary;
use hufflane::{Backend, Decompressor, Level};
use hufflane_fuzz::piece::{Length, Piece};
use hufflane_fuzz::{DICTIONARY, REFERENCE, decode_options, second_decoder};
use hufflane_tests::{blocks_of, flushed, pack};

/// More would make a run take many seconds.
const MOST_BYTES: usize = 100_000;
/// The second decoder is slow.
const MOST_DECODED_TWICE: usize = 10_000;

#[derive(Arbitrary, Debug)]
enum Part<'a> {
    New(Piece<'a>),
    /// From the parts so far, with a number added to each byte.
    Copy {
        back: Length,
        len: Length,
        added: u8,
    },
}

#[derive(Arbitrary, Debug)]
enum Setting {
    Window,
    Flushed,
    Dictionary,
    Reference,
    NoHistory { version: u8 },
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    block_shrink: u8,
    setting: Setting,
    parts: Vec<Part<'a>>,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let mut data = Vec::new();
    for part in case.parts.iter().take(8) {
        let bytes = match part {
            Part::New(piece) => piece.bytes(),
            Part::Copy { back, len, added } => {
                let source = data[data.len().saturating_sub(back.get())..].iter().take(len.get());
                source.map(|byte: &u8| byte.wrapping_add(added.saturating_sub(200))).collect()
            }
        };
        data.extend(bytes);
    }
    data.truncate(MOST_BYTES);
    let options = blocks_of(1 << (17 - case.block_shrink % 8)).level(Level::Max);
    let stream = match case.setting {
        Setting::Window => pack(&data, options),
        Setting::Flushed => flushed(data.chunks(data.len() / 3 + 1), options),
        Setting::Dictionary => pack(&data, options.dictionary(DICTIONARY.clone())),
        Setting::Reference => {
            data.extend(&REFERENCE.as_bytes()[data.len() % 6000..]);
            pack(&data, options.reference(REFERENCE.clone()))
        }
        Setting::NoHistory { version } => {
            let options = options.history(false).format_version(4 - version % 4).unwrap();
            let stream = pack(&data, options.clone());
            assert!(stream.len() <= pack(&data, options.clone().level(Level::Best)).len());
            assert!(stream == pack(&data, options.backend(Backend::Portable).unwrap()));
            stream
        }
    };
    assert!(Decompressor::with_options(decode_options()).decompress(&stream).unwrap() == data);
    if data.len() <= MOST_DECODED_TWICE {
        assert_eq!(second_decoder::decode(&stream).map(|second| second == data), Ok(true));
    }
});
