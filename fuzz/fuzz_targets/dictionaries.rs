//! A dictionary that was trained on anything, or loaded from changed bytes, carries any message.
#![no_main]

use arbitrary::Arbitrary;
use hufflane::{DecodeOptions, Decompressor, Dictionary, EncodeOptions, ErrorKind, decompress};
use hufflane_fuzz::piece::{Length, Piece};
use hufflane_fuzz::{OUTPUT_LIMIT, level};
use hufflane_tests::{flushed, lines, pack};

/// Every message may be a flush, and those are slow.
const MOST_LINES: usize = 64;

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    level: u8,
    max_len: Length,
    /// Where to flip which bits: in the saved dictionary, and then in a stream.
    changes: Vec<(Length, u8)>,
    damage: (Length, u8),
    samples: Vec<Piece<'a>>,
    message: Piece<'a>,
}

/// The saved dictionary with those changes, and with a checksum that fits them.
fn changed(mut saved: Vec<u8>, changes: &[(Length, u8)]) -> Vec<u8> {
    saved.truncate(saved.len() - 4);
    for &(place, bits) in changes {
        let place = place.get() % saved.len();
        saved[place] ^= bits;
    }
    saved.extend(crc32fast::hash(&saved).to_le_bytes());
    saved
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let samples = Vec::from_iter(case.samples.iter().take(3).map(Piece::bytes));
    let trained = Dictionary::train(samples.iter().flat_map(|one| lines(one)), case.max_len.get());
    let saved = changed(trained.to_bytes(), &case.changes);
    let dictionary = Dictionary::from_bytes(&saved);
    assert!(dictionary.is_ok() || saved != trained.to_bytes());
    let Ok(dictionary) = dictionary else { return };
    assert!(dictionary.to_bytes() == saved);

    // Some of a sample, so that the message has strings to copy.
    let known = samples.first().map_or(&[][..], |sample| &sample[..sample.len().min(500)]);
    let message = [known, &case.message.bytes()].concat();
    let options = EncodeOptions::new().level(level(case.level)).dictionary(dictionary.clone());
    let mut receiver = Decompressor::with_options(
        DecodeOptions::new().dictionary(dictionary.clone()).max_output(OUTPUT_LIMIT as u64),
    );
    let by_lines = Vec::from_iter(message.splitn(MOST_LINES, |&byte| byte == b'\n'));
    let joined = by_lines.concat();
    for (mut stream, data) in
        [(pack(&message, options.clone()), &message), (flushed(by_lines, options), &joined)]
    {
        assert!(receiver.decompress(&stream).unwrap() == *data);
        match decompress(&stream) {
            Ok(alone) => assert!(alone == *data),
            Err(error) => assert!(matches!(
                *error.kind(),
                ErrorKind::DictionaryNeeded { needed, .. } if needed == dictionary.id()
            )),
        }
        let place = case.damage.0.get() % stream.len();
        stream[place] ^= case.damage.1;
        assert!(receiver.decompress(&stream).err().is_none_or(|error| error.offset().is_some()));
    }
});
