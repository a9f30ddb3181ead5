//! Streams that are written against a reference.

use std::io::{Cursor, Read, Seek, SeekFrom};
use std::num::NonZeroUsize;

use hufflane::{
    DecodeOptions, Decompressor, EncodeOptions, ErrorKind, HuffmanReader, Reference, parallel,
    recover,
};
use hufflane_tests::{LEVELS, flushed, pack, samples, window_of};

use crate::cause;

const MIB: usize = 1 << 20;

/// The new version has bytes changed, added, dropped and moved.
fn versions() -> (Reference, Vec<u8>) {
    let old = [samples::noise(MIB, 1), samples::text(MIB, 1), samples::floats32(MIB, 1)].concat();
    let mut new = [&old[2 * MIB..], b"added", &old[..999], &old[1500..2 * MIB]].concat();
    (0..20).for_each(|change| new[change * 150_001] ^= 1);
    (Reference::new(old), new)
}

#[test]
fn a_patch_holds_only_the_changes_and_can_be_sought_in() {
    let (old, new) = versions();
    let (two, reading) =
        (NonZeroUsize::new(2).unwrap(), DecodeOptions::new().reference(old.clone()));
    let others = [window_of(MIB), EncodeOptions::new().history(true)];
    for options in LEVELS.map(|level| EncodeOptions::new().level(level)).into_iter().chain(others) {
        let (options, mut threaded, mut restored) =
            (options.reference(old.clone()), Vec::new(), Vec::new());
        let patch = pack(&new, options.clone());
        parallel::compress(&new[..], &mut threaded, options.clone(), two).unwrap();
        assert!(patch.len() < 600 && patch == threaded, "{}", patch.len());
        parallel::decompress(&patch[..], &mut restored, reading.clone(), two).unwrap();
        assert!(restored == new);

        let in_pieces = flushed(new.chunks(10_000), options);
        assert!(in_pieces.len() < new.len() / 100);
        for patch in [patch, in_pieces] {
            let (mut reader, mut rest) =
                (HuffmanReader::with_options(Cursor::new(&patch), reading.clone()), Vec::new());
            reader
                .seek(SeekFrom::End(-1_500_000))
                .and_then(|_| reader.read_to_end(&mut rest))
                .unwrap();
            assert!(rest == new[new.len() - 1_500_000..]);
            // Its length needs no reference.
            assert_eq!(
                HuffmanReader::new(Cursor::new(&patch)).seek(SeekFrom::End(0)).unwrap(),
                new.len() as u64
            );
        }
    }
}

#[test]
fn a_wrong_or_missing_reference_shows_before_any_output() {
    let (old, new) = versions();
    // The first blocks have no use for the reference.
    let data = [samples::noise(MIB, 2), new].concat();
    let mut other = old.as_bytes().to_vec();
    other[MIB] ^= 1;
    let wrong = DecodeOptions::new().reference(Reference::new(other));
    for options in [EncodeOptions::new(), window_of(MIB)] {
        let patch = pack(&data, options.reference(old.clone()));
        for (reading, is_given) in [(DecodeOptions::new(), false), (wrong.clone(), true)] {
            let mut output = Vec::new();
            let errors = [
                HuffmanReader::with_options(&patch[..], reading.clone())
                    .read_to_end(&mut output)
                    .unwrap_err(),
                parallel::decompress(
                    &patch[..],
                    &mut output,
                    reading.clone(),
                    NonZeroUsize::new(3).unwrap(),
                )
                .unwrap_err(),
                recover(&patch[..], &mut output, reading).unwrap_err(),
            ];
            for error in errors {
                let &ErrorKind::ReferenceNeeded { hash, len, has_another, .. } =
                    cause(&error).kind()
                else {
                    panic!("{error}")
                };
                assert_eq!((hash, len as usize, has_another), (old.hash(), 3 * MIB, is_given));
            }
            assert!(output.is_empty());
        }
    }
}

#[test]
fn references_of_every_short_length_work() {
    let text = samples::text(400, 1);
    for len in 0..200 {
        let old = Reference::new(text[..len].to_vec());
        for data in [&text[..len], &text] {
            let patch = pack(data, EncodeOptions::new().reference(old.clone()));
            assert!(
                Decompressor::with_options(DecodeOptions::new().reference(old.clone()))
                    .decompress(&patch)
                    .unwrap()
                    == data
            );
        }
    }
}

#[test]
fn the_hash_is_xxh64() {
    let noise = samples::noise(200, 1);
    for len in 0..noise.len() {
        assert_eq!(
            Reference::new(noise[..len].to_vec()).hash(),
            xxhash_rust::xxh64::xxh64(&noise[..len], 0)
        );
    }
}
