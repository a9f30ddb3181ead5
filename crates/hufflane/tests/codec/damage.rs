//! Damage of every small kind, to streams of every kind of block.

use hufflane::{Backend, DecodeOptions, Decompressor, EncodeOptions, ErrorKind, Level, Planes};
use hufflane_tests::{backends, blocks, blocks_of, pack, samples, text_table};

fn decompressor(backend: Backend) -> Decompressor {
    Decompressor::with_options(DecodeOptions::new().table(text_table()).backend(backend).unwrap())
}

/// A skippable block that says "note", to follow the signature.
fn skippable() -> Vec<u8> {
    let tag = 7 | 1 << 3;
    let checksum = crc32fast::hash(&[&b"note"[..], &[0; 8], &[tag]].concat());
    [&[tag, 4][..], &checksum.to_le_bytes(), b"note"].concat()
}

fn streams() -> Vec<(Vec<u8>, Vec<u8>)> {
    let cases: [(Vec<u8>, EncodeOptions); 13] = [
        (samples::noise(200, 1), blocks_of(64)),
        (samples::constant(200, 1), blocks_of(64)),
        (samples::text(900, 1), blocks_of(300)),
        (samples::text(4200, 1), blocks_of(4096)),
        (samples::text(300, 1), blocks_of(100).table(text_table())),
        (samples::sparse(3001, 1), blocks_of(1000)),
        (samples::floats32(1500, 1), blocks_of(701).planes(Planes::Four)),
        (samples::samples16(1500, 1), blocks_of(1024)),
        (samples::dna(3000, 1), blocks_of(2000)),
        (samples::timestamps(2400, 1), blocks_of(1203)),
        (samples::decimals64(2400, 1), blocks_of(1200)),
        (samples::log(1500, 1), blocks_of(800).level(Level::Balanced)),
        (samples::mesh(7000, 1), blocks_of(6000).level(Level::Best)),
    ];
    let mut streams: Vec<_> =
        cases.into_iter().map(|(data, options)| (pack(&data, options), data)).collect();
    streams[0].0.splice(3..3, skippable());
    let mut kinds: Vec<u8> =
        streams.iter().flat_map(|(stream, _)| blocks(stream)).map(|block| block.kind).collect();
    kinds.sort();
    kinds.dedup();
    assert_eq!(kinds, [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11]);
    streams
}

#[test]
fn each_flipped_bit_gives_an_error_or_the_same_bytes_on_every_back_end() {
    let mut decompressors: Vec<_> = backends().into_iter().map(decompressor).collect();
    for (mut stream, data) in streams() {
        for bit in 0..8 * stream.len() {
            stream[bit / 8] ^= 1 << (bit % 8);
            let results: Vec<_> =
                decompressors.iter_mut().map(|one| one.decompress(&stream)).collect();
            assert!(
                results[0]
                    .as_ref()
                    .map_or_else(|error| error.offset().is_some(), |read| *read == data)
            );
            assert!(results.iter().all(|result| *result == results[0]), "bit {bit}");
            stream[bit / 8] ^= 1 << (bit % 8);
        }
    }
}

#[test]
fn each_cut_is_reported_where_it_is() {
    let mut decompressor = decompressor(Backend::best());
    for (stream, _) in streams() {
        for cut in 0..stream.len() {
            let error = decompressor.decompress(&stream[..cut]).unwrap_err();
            assert_eq!((error.kind(), error.offset()), (&ErrorKind::Truncated, Some(cut as u64)));
        }
    }
}

#[test]
fn dropped_repeated_and_swapped_blocks_are_caught() {
    let mut decompressor = decompressor(Backend::best());
    for (stream, _) in streams() {
        let parts: Vec<&[u8]> = blocks(&stream)
            .into_iter()
            .filter(|block| block.kind != 7)
            .map(|block| &stream[block.bytes])
            .collect();
        let mut is_caught = |edit: &dyn Fn(&mut Vec<&[u8]>)| {
            let mut parts = parts.clone();
            edit(&mut parts);
            decompressor.decompress(&[&stream[..3], &parts.concat()].concat()).is_err()
        };
        assert!(!is_caught(&|_| ()));
        for a in 0..parts.len() {
            assert!(is_caught(&|parts| _ = parts.remove(a)));
            assert!(is_caught(&|parts| parts.insert(a, parts[a])));
            assert!((0..a).all(|b| is_caught(&|parts| parts.swap(a, b))));
        }
    }
}
