//! Trees of every shape, and the encoder's choice between a tree and lanes.

use fastrand::Rng;
use hufflane::{DecodeOptions, Decompressor, EncodeOptions, Level};
use hufflane_tests::trees::Tree;
use hufflane_tests::{LEVELS, backends, blocks, pack, samples};

/// A stream whose one block has two parts: this coded body, which may be longer than its bytes, and a run of zeros.
fn stream_of(body: &[u8], data: &[u8], padding: usize) -> (Vec<u8>, Vec<u8>) {
    const TAG: u8 = 0x80 | 3 << 3 | 6;
    let three = |number: usize| number.to_le_bytes()[..3].to_vec();
    let count =
        |number: usize| vec![number as u8 | 128, (number >> 7) as u8 | 128, (number >> 14) as u8];
    let parts = [
        vec![20],
        count(data.len()),
        vec![2],
        three(body.len()),
        body.to_vec(),
        count(padding),
        vec![0x31, 0],
    ]
    .concat();
    let decoded = [data, &vec![0; padding]].concat();
    let checksum = crc32fast::hash(&[&decoded[..], &[0; 8], &[TAG]].concat()).to_le_bytes();
    (
        [
            vec![0xB7, 0x4C, 4, TAG],
            three(decoded.len()),
            three(parts.len()),
            checksum.into(),
            parts,
        ]
        .concat(),
        decoded,
    )
}

fn decoders() -> Vec<Decompressor> {
    let options =
        backends().into_iter().map(|backend| DecodeOptions::new().backend(backend).unwrap());
    options.map(Decompressor::with_options).collect()
}

/// Often nearly all bytes go one way, so that deep nodes get long runs.
fn drawn_stream(len: usize, rng: &mut Rng) -> (Vec<u8>, Vec<u8>) {
    let tree = Tree::drawn(rng.usize(1..=17), rng);
    let (body, data) =
        tree.body(len, rng, |rng| [0.0, 0.01, 0.99, 1.0, rng.f32(), 0.5][rng.usize(..6)]);
    stream_of(&body, &data, body.len() + 20)
}

#[test]
fn every_back_end_reads_trees_of_any_shape_into_any_alignment() {
    let (mut rng, mut decoders) = (Rng::with_seed(1), decoders());
    let around_tiles = [65_535, 65_536, 65_537, 131_072 + 700].repeat(5);
    for len in (1..1100).chain(around_tiles) {
        let (stream, decoded) = drawn_stream(len, &mut rng);
        for decoder in &mut decoders {
            let mut room = vec![0; decoded.len() + len % 64];
            let out = &mut room[len % 64..];
            assert_eq!(decoder.decompress_into(&stream, out), Ok(decoded.len()), "{len}");
            assert!(out == decoded, "{len}");
        }
    }
}

#[test]
fn every_back_end_finds_the_same_fault_in_a_damaged_tree() {
    let (mut rng, mut decoders, mut refused) = (Rng::with_seed(2), decoders(), 0);
    for _ in 0..3000 {
        let (mut stream, decoded) = drawn_stream(rng.usize(1..2000), &mut rng);
        let place = rng.usize(22..stream.len());
        stream[place] ^= rng.u8(1..);
        let results =
            Vec::from_iter(decoders.iter_mut().map(|decoder| decoder.decompress(&stream)));
        assert!(results.iter().all(|result| *result == results[0]));
        assert!(results[0].as_ref().ok().is_none_or(|bytes| *bytes == decoded));
        refused += usize::from(results[0].is_err());
    }
    assert!(refused > 2000, "{refused}");
}

/// Whether the stream's first block, which is coded and has lengths of two bytes, has a tree.
fn has_a_tree(stream: &[u8]) -> bool {
    assert_eq!((blocks(stream)[0].kind, stream[3] >> 3 & 3), (2, 2));
    stream[12] == 0xF0
}

#[test]
fn trees_are_for_format_4_and_for_bodies_that_are_not_short() {
    let written = |len: usize, version: u8| {
        pack(&samples::text(len, 1), EncodeOptions::new().format_version(version).unwrap())
    };
    assert!(has_a_tree(&written(4096, 4)) && has_a_tree(&written(60_000, 4)));
    assert!(!has_a_tree(&written(4095, 4)) && !has_a_tree(&written(60_000, 3)));
}

#[test]
fn bytes_that_the_sample_missed_come_back_from_every_back_end() {
    let mut rng = Rng::with_seed(3);
    for len in (0..60).map(|step| 4096 + step * step * 53) {
        // The highest common value decides how much of a table the encoder looks at.
        let (highest, skew) = ([3, 47, 48, 127, 128, 255][rng.usize(..6)], rng.u32(1..6));
        let mut data =
            Vec::from_iter((0..len).map(|_| highest - (rng.u8(..=highest) >> rng.u32(..=skew))));
        (0..rng.usize(..40)).for_each(|_| data[rng.usize(..len)] = rng.u8(..));
        let options = EncodeOptions::new().models(false).level(LEVELS[len % 3]);
        let streams = Vec::from_iter(
            backends()
                .into_iter()
                .map(|backend| pack(&data, options.clone().backend(backend).unwrap())),
        );
        assert!(streams.iter().all(|stream| *stream == streams[0]), "{len}");
        assert!(hufflane::decompress(&streams[0]).unwrap() == data, "{len}");
    }
}

#[test]
fn trees_are_about_as_small_as_lanes_and_no_larger_at_best() {
    for make in [samples::text, samples::all_bytes, samples::log, samples::floats32] {
        let data = make(500_000, 1);
        for (level, most) in [(Level::Fast, 1.01), (Level::Best, 1.0)] {
            let options = EncodeOptions::new().models(false).level(level);
            let [lanes, trees] = [3, 4].map(|version| {
                pack(&data, options.clone().format_version(version).unwrap()).len() as f64
            });
            assert!(trees <= most * lanes, "{level}: {trees} against {lanes}");
        }
    }
}

#[test]
fn lanes_stay_where_a_tree_would_lose_much() {
    let mut rng = Rng::with_seed(4);
    let nearly_noise = Vec::from_iter((0..1 << 17).map(|_| rng.u8(..200)));
    // The sample takes one line of 64 bytes in 16, so it misses most short bursts.
    let with_bursts = (0..20).map(|_| {
        let mut data = Vec::from_iter((0..1 << 16).map(|_| [1, 1, 2, 3][rng.usize(..4)]));
        for start in (0..12).map(|burst| 5000 * burst + rng.usize(..4000)).collect::<Vec<_>>() {
            data[start..start + 100].fill_with(|| rng.u8(100..116));
        }
        data
    });
    for (data, most) in [(nearly_noise, 1.025), (samples::all_bytes(1 << 16, 1), 1.025)]
        .into_iter()
        .chain(with_bursts.map(|data| (data, 1.06)))
    {
        let options = EncodeOptions::new().models(false);
        let [lanes, chosen] = [3, 4].map(|version| {
            pack(&data, options.clone().format_version(version).unwrap()).len() as f64
        });
        assert!(chosen <= most * lanes, "{chosen} against {lanes}");
    }
}
