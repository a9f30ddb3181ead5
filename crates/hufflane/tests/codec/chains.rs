//! History across flushes.

use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;

use allocation_counter::measure;
use hufflane::raw::Kind;
use hufflane::{
    Bookmark, Corruption, DecodeOptions, EncodeOptions, ErrorKind, HuffmanReader, HuffmanWriter,
    Level, decompress, parallel, recover,
};
use hufflane_tests::scripted::{Cue, Scripted};
use hufflane_tests::{backends, blocks, damage, flushed, lines, pack, samples};

use crate::cause;

const CHAIN_BYTES: usize = 1 << 20;

fn balanced() -> EncodeOptions {
    EncodeOptions::new().level(Level::Balanced)
}

/// `data` in pieces of every size that the encoder treats differently.
fn cut<'a>(mut data: &'a [u8], rng: &mut fastrand::Rng) -> Vec<&'a [u8]> {
    let mut pieces = Vec::new();
    while !data.is_empty() {
        let most = [3, 200, 200, 200, 5000, 5000, 70_000, 400_000][rng.usize(..8)];
        pieces.push(data.split_off(..rng.usize(1..=most).min(data.len())).unwrap());
    }
    pieces
}

/// Some chains of a log, a few lines to a block.
fn long_log() -> (Vec<u8>, Vec<u8>) {
    let log = samples::log(2 * CHAIN_BYTES + 300_000, 1);
    let packed = flushed(log.chunks(700), balanced());
    (log, packed)
}

#[test]
fn a_flushed_log_is_a_third_of_what_independent_blocks_take() {
    let log = samples::log(100_000, 2);
    for level in [Level::Balanced, Level::Best] {
        let options = EncodeOptions::new().level(level);
        let [chained, apart] =
            [true, false].map(|history| flushed(lines(&log), options.clone().history(history)));
        assert!(3 * chained.len() < apart.len(), "{} {}", chained.len(), apart.len());
        assert!(decompress(&chained).unwrap() == log && decompress(&apart).unwrap() == log);
    }
}

#[test]
fn blocks_stay_independent_unless_history_is_asked_for_and_possible() {
    let log = samples::log(20_000, 3);
    let without = [
        EncodeOptions::new(),
        balanced().history(false),
        balanced().models(false),
        balanced().format_version(2).unwrap(),
    ];
    let streams = without.map(|options| flushed(lines(&log), options));
    for stream in streams.iter().chain([&pack(&log, balanced())]) {
        assert!(blocks(stream).iter().all(|block| block.kind < Kind::Linked as u8));
    }
}

#[test]
fn any_data_cut_anywhere_comes_back_and_every_back_end_writes_the_same() {
    for seed in 0..12 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let parts =
            [samples::log, samples::mixed, samples::noise, samples::constant, samples::mesh];
        let data: Vec<u8> =
            (0..6).flat_map(|part| parts[rng.usize(..5)](rng.usize(..100_000), part % 2)).collect();
        let size = [64, 1000, 100_000, CHAIN_BYTES][seed as usize % 4];
        let options = balanced()
            .level([Level::Best, Level::Balanced, Level::Balanced][seed as usize % 3])
            .block_size(size)
            .unwrap();
        let pieces = cut(&data, &mut rng);
        let packed = flushed(pieces.iter().copied(), options.clone());
        assert!(decompress(&packed).unwrap() == data, "{seed}");
        let backend = backends()[seed as usize % backends().len()];
        assert!(flushed(pieces, options.backend(backend).unwrap()) == packed, "{seed}");
    }
}

#[test]
fn each_flush_can_be_read_before_the_next_and_neither_side_grows() {
    let log = samples::log(2 * CHAIN_BYTES, 4);
    let mut writer = HuffmanWriter::with_options(Vec::new(), balanced());
    let mut reader = HuffmanReader::new(std::collections::VecDeque::new());
    let mut pass = |part: &[u8]| {
        for piece in part.chunks(500) {
            writer.write_all(piece).and(writer.flush()).unwrap();
            reader.get_mut().extend(writer.get_mut().drain(..));
            let restored = &mut [0; 500][..piece.len()];
            reader.read_exact(restored).unwrap();
            assert!(restored == piece);
        }
    };
    let (early, late) = log.split_at(CHAIN_BYTES + 100_000);
    assert!(measure(|| pass(early)).bytes_max < 2 * (256 << 10) + (64 << 10));
    assert!(measure(|| pass(late)).bytes_current < 1000);
}

#[test]
fn seeks_and_bookmarks_land_anywhere_in_a_chain() {
    let mut rng = fastrand::Rng::with_seed(5);
    let (log, chains) = long_log();
    let mixed = [samples::mixed(300_000, 5), samples::log(900_000, 5)].concat();
    let options = balanced().block_size(50_000).unwrap();
    let packed = [chains, flushed(cut(&mixed, &mut rng), options)].concat();
    let data = [log, mixed].concat();
    let mut reader = HuffmanReader::new(Cursor::new(&packed));
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), data.len() as u64);
    let mut target = 0;
    for round in 0..24 {
        target = if round % 3 == 2 { target + 3000 } else { rng.usize(..data.len() - 5000) };
        let mut restored = [0; 2000];
        reader.seek(SeekFrom::Start(target as u64)).and(reader.read_exact(&mut restored)).unwrap();
        assert!(restored == data[target..][..2000], "{target}");

        let bookmark =
            Bookmark::from_bytes(&reader.bookmark(target as u64).unwrap().to_bytes()).unwrap();
        let mut other = HuffmanReader::new(Cursor::new(&packed));
        other.seek_bookmark(bookmark).and(other.read_exact(&mut restored)).unwrap();
        assert!(restored == data[target..][..2000], "{target}");
    }
}

#[test]
fn no_chain_crosses_an_entry_of_the_index() {
    let data = samples::log(9000, 6).repeat(1900);
    let packed = flushed(data.chunks(30_001), balanced());
    let mut reader = HuffmanReader::new(Cursor::new(&packed));
    reader.check_indexes().unwrap();
    assert!(packed.ends_with(b"HLindex"));
    for target in [12 << 20, (4 << 20) + 40_000, (8 << 20) - 1] {
        let mut restored = vec![0; 100_000];
        reader.seek(SeekFrom::Start(target as u64)).and(reader.read_exact(&mut restored)).unwrap();
        assert!(restored == data[target..][..100_000]);
    }
}

#[test]
fn a_reader_follows_a_growing_chain_wherever_it_is_cut() {
    let log = samples::log(5000, 7);
    let packed = flushed(lines(&log), balanced());
    let (mut reader, mut restored) = (HuffmanReader::new(Cursor::new(Vec::new())), Vec::new());
    for piece in packed.chunks(17) {
        reader.get_mut().get_mut().extend(piece);
        reader.seek(SeekFrom::Start(restored.len() as u64)).unwrap();
        let is_whole = reader.read_to_end(&mut restored).is_ok();
        assert_eq!(is_whole, reader.get_ref().get_ref().len() == packed.len());
    }
    assert!(restored == log);
}

#[test]
fn threads_restore_chains_however_the_source_cuts_them() {
    let (log, packed) = long_log();
    let (log, packed) = (log.repeat(2), packed.repeat(2));
    for (threads, step) in [(1, usize::MAX), (2, usize::MAX), (3, 10_000)] {
        let threads = NonZeroUsize::new(threads).unwrap();
        let source = || Scripted::new(&packed[..], vec![Cue::Pass(step); 1000]);
        let (mut relayed, mut read) = (Vec::new(), Vec::new());
        parallel::decompress(source(), &mut relayed, DecodeOptions::new(), threads).unwrap();
        HuffmanReader::new(source()).with_threads(threads).read_to_end(&mut read).unwrap();
        assert!(relayed == log && read == log);
    }
}

#[test]
fn damage_loses_at_most_the_rest_of_its_chain() {
    let (log, packed) = long_log();
    let blocks: Vec<_> = blocks(&packed).into_iter().filter(|block| block.decoded > 0).collect();
    for seed in 0..8 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let (mut wire, hit) = (packed.clone(), rng.usize(..blocks.len() - 5));
        damage(&mut wire, rng.usize(blocks[hit].bytes.clone()), 20, &mut rng);
        let (first_lost, chain_len) = (700 * hit, CHAIN_BYTES / 700 * 700);
        let next_chain = (first_lost / chain_len + 1) * chain_len;

        let mut restored = Vec::new();
        HuffmanReader::new(&wire[..]).read_to_end(&mut restored).unwrap_err();
        assert!(restored.len() >= first_lost && log.starts_with(&restored), "{seed}");
        restored.clear();
        let recovery = recover(&wire[..], &mut restored, DecodeOptions::new()).unwrap();
        assert_eq!((recovery.losses.len(), restored.len()), (1, log.len()), "{seed}: {recovery:?}");
        assert!(restored[..first_lost] == log[..first_lost], "{seed}");
        assert!(restored.get(next_chain..) == log.get(next_chain..), "{seed}");
    }
}

#[test]
fn a_seek_steps_over_a_damaged_chain_and_never_into_it() {
    let (log, mut packed) = long_log();
    let hit = blocks(&packed)[100].bytes.end - 1;
    packed[hit] ^= 1;
    let (mut reader, mut restored) = (HuffmanReader::new(Cursor::new(&packed)), [0; 100]);
    let error =
        reader.seek(SeekFrom::Start(500_000)).and(reader.read_exact(&mut restored)).unwrap_err();
    assert_eq!(*cause(&error).kind(), ErrorKind::Corrupt(Corruption::Chain));
    reader.seek(SeekFrom::Start(1_500_000)).and(reader.read_exact(&mut restored)).unwrap();
    assert!(restored == log[1_500_000..][..100]);
}

#[test]
fn every_changed_bit_of_a_chain_is_an_error_or_harmless() {
    let log = samples::log(1500, 8);
    let packed = flushed(lines(&log), balanced());
    for bit in 0..8 * packed.len() {
        let mut wire = packed.clone();
        wire[bit / 8] ^= 1 << (bit % 8);
        let mut restored = Vec::new();
        let result = HuffmanReader::new(&wire[..]).read_to_end(&mut restored);
        assert!(log.starts_with(&restored) && (result.is_err() || restored == log), "{bit}");
    }
}
