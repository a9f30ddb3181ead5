//! After any damage, a seek gives the right bytes or an error.

use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom};

use fastrand::Rng;
use hufflane::{Corruption, HuffmanReader, compress};
use hufflane_tests::{blocks, blocks_of, damage, pack, samples};

/// Seeks to each target with one reader, and returns how many gave bytes.
fn right_or_refused(wire: &[u8], data: &[u8], targets: impl Iterator<Item = usize>) -> usize {
    let mut reader = HuffmanReader::new(Cursor::new(wire));
    let is_served = |&target: &usize| {
        let mut bytes = Vec::new();
        let seek = reader.seek(SeekFrom::Start(target as u64));
        let is_ok = seek.and_then(|_| reader.by_ref().take(4).read_to_end(&mut bytes)).is_ok();
        let expected = &data[target..data.len().min(target + 4)];
        assert!(expected.starts_with(&bytes) && (!is_ok || bytes == expected), "at {target}");
        is_ok
    };
    let served = targets.filter(is_served).count();
    assert!(reader.seek(SeekFrom::End(0)).ok().is_none_or(|len| len == data.len() as u64));
    served
}

#[test]
fn single_and_joined_streams() {
    let mut served = 0;
    for seed in 0..400 {
        let mut rng = Rng::with_seed(seed);
        let parts: Vec<Vec<u8>> = (0..rng.usize(1..4))
            .map(|_| {
                samples::ALL[rng.usize(..6)].1(
                    [1, 2, 10, 64, 130, 400][rng.usize(..6)],
                    rng.u64(..3),
                )
            })
            .collect();
        let whole: Vec<u8> = parts.iter().flat_map(|part| pack(part, blocks_of(64))).collect();
        let data = parts.concat();
        for at in 0..whole.len() {
            let mut wire = whole.clone();
            // Fewer bytes than the shortest stream, whose loss no reader can see.
            damage(&mut wire, at, 9, &mut rng);
            served += right_or_refused(&wire, &data, (0..6).map(|_| rng.usize(..data.len())));
        }
    }
    assert!(served > 100_000, "{served}");
}

#[test]
fn indexed_streams_after_short_ones() {
    let long: Vec<u8> = (0..68)
        .flat_map(|seed| [samples::text(5000, seed), vec![seed as u8; 257_144]])
        .flatten()
        .collect();
    let indexed = compress(&long);
    let (short, data) = (compress(b"ab"), [b"ab", &long[..], &long].concat());
    let whole = [&short[..], &indexed, &indexed].concat();
    let headers: Vec<usize> =
        blocks(&indexed).iter().map(|block| short.len() + block.bytes.start).collect();
    let (mut rng, mut served) = (Rng::with_seed(1), 0);
    for round in 0..400 {
        let mut wire = whole.clone();
        let at =
            headers[rng.usize(..headers.len())] + rng.usize(..9) + rng.usize(..2) * indexed.len();
        // This moves the start that the index claims onto that of the short stream.
        if round % 4 == 0 {
            wire.drain(at..at + short.len());
        } else {
            damage(&mut wire, at, 30, &mut rng);
        }
        served += right_or_refused(&wire, &data, (0..8).map(|_| rng.usize(..data.len())));
    }
    assert!(served > 1000, "{served}");
}

#[test]
fn a_length_that_hops_into_the_next_stream_is_caught() {
    for len in [400_000, 9_000_000] {
        let parts = [samples::dna(140_000, 1), samples::dna(len, 2)];
        let [first, second] = [0, 1].map(|part| compress(&parts[part]));
        let body_len = first.len() + blocks(&second)[1].bytes.start - 14;
        let mut wire = [first, second].concat();
        wire[7..10].copy_from_slice(&body_len.to_le_bytes()[..3]);
        assert_eq!(right_or_refused(&wire, &parts.concat(), [len - 9, 200_000].into_iter()), 0);
    }
}

#[test]
fn a_seek_steps_over_a_bad_block_and_a_failed_seek_keeps_the_failure() {
    for size in [100, 20_000] {
        let data = samples::text(5 * size, 3);
        let mut wire = pack(&data, blocks_of(size));
        let bad = blocks(&wire)[1].bytes.end - 1;
        wire[bad] ^= 1;
        let (mut reader, mut read) = (HuffmanReader::new(Cursor::new(wire)), Vec::new());
        assert_eq!(reader.read_to_end(&mut read).unwrap_err().kind(), ErrorKind::InvalidData);
        assert!(reader.seek(SeekFrom::End(-1 << 40)).is_err() && reader.read(&mut [0]).is_err());
        reader.seek(SeekFrom::Current(size as i64)).unwrap();
        reader.read_to_end(&mut read).unwrap();
        assert!(read == [&data[..size], &data[2 * size..]].concat());
    }
}

#[test]
fn an_index_is_held_against_its_blocks() {
    let stream = compress(&samples::text(1 << 20, 4).repeat(17));
    let check = |wire: &[u8]| {
        let mut reader = HuffmanReader::new(Cursor::new(wire));
        let result = reader.check_indexes().map_err(|error| crate::cause(&error).kind().clone());
        assert!(std::io::copy(&mut reader, &mut std::io::sink()).is_ok());
        result
    };
    assert_eq!(check(&[&stream[..], &compress(b"x"), &stream].concat()), Ok(()));
    let index = blocks(&stream).pop().unwrap().bytes;
    for field in (index.start + 8..index.end - 8).step_by(8) {
        let mut wire = stream.clone();
        wire[field] ^= 1;
        let covered =
            [&wire[index.start + 8..], &(17_u64 << 20).to_le_bytes(), &[wire[index.start]]]
                .concat();
        wire[index.start + 4..][..4].copy_from_slice(&crc32fast::hash(&covered).to_le_bytes());
        wire.extend(compress(b"after"));
        assert_eq!(check(&wire), Err(Corruption::Index.into()), "{field}");
    }
}

#[test]
fn an_index_that_hides_behind_a_zero_is_refused_too() {
    let block = |tag: u8, position: u64, body: &[u8]| {
        let checksum = crc32fast::hash(&[body, &position.to_le_bytes(), &[tag]].concat());
        [&[tag], &body.len().to_le_bytes()[..3], &checksum.to_le_bytes(), body].concat()
    };
    let front =
        [&b"\xB7\x4C\x01"[..], &block(0x18, 0, &[7; 70_000]), &block(0x18, 70_000, b"GOOD")]
            .concat();
    let hidden_at = front.len() as u64 + 8;
    let fields = [70_000, hidden_at, 70_004, hidden_at + 12 + 52].map(u64::to_le_bytes).concat();
    let index = block(0x9F, 70_004, &[&fields[..], b"\x01\0\0\0\xB7HLindex"].concat());
    let wire =
        [front, block(0x9F, 70_004, &[block(0x18, 70_000, b"EVIL"), index, vec![0]].concat())]
            .concat();
    let options = hufflane::DecodeOptions::new().zero_padding(true);
    let error =
        HuffmanReader::with_options(Cursor::new(wire), options).check_indexes().unwrap_err();
    assert_eq!(crate::cause(&error).kind(), &Corruption::Index.into());
}
