//! Finding one's way in a log that is unfinished, or has been reopened.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;

use hufflane::{
    Corruption, DecodeOptions, EncodeOptions, ErrorKind, HuffmanReader, HuffmanWriter, Level, Tail,
    decompress, recover,
};
use hufflane_tests::scripted::Scripted;
use hufflane_tests::{flushed, live_log, pack, reopened, samples, window_of};

const MOST_READ_BYTES: usize = 4 << 20;
const MAGIC: &[u8] = b"\xB7HLsigns";

fn at(level: Level) -> EncodeOptions {
    EncodeOptions::new().level(level)
}

/// Hardly compressible, so that a walk from the front would show.
fn data(len: usize) -> Vec<u8> {
    samples::noise(len, 1)
}

/// A log of `data` in records of `record_len`, whose writers stop after every so many: by dying, or by finishing.
fn log_of(
    data: &[u8],
    options: &EncodeOptions,
    record_len: usize,
    records_per_life: usize,
    as_messages: bool,
) -> Vec<u8> {
    let mut log = Vec::new();
    for (life, part) in data.chunks(record_len.saturating_mul(records_per_life)).enumerate() {
        let mut writer = match life {
            0 => HuffmanWriter::with_options(log, options.clone()),
            _ => reopened(log, options.clone()),
        };
        for record in part.chunks(record_len) {
            if as_messages {
                writer.write_message(record)
            } else {
                writer.write_all(record).and(writer.flush())
            }
            .unwrap();
        }
        log = if life % 3 == 2 { writer.finish().unwrap() } else { writer.abandon() };
    }
    log
}

fn check_seeks(log: &[u8], data: &[u8], name: &str) {
    let mut rng = fastrand::Rng::with_seed(2);
    for target in
        [0, data.len() - 100].into_iter().chain((0..6).map(|_| rng.usize(..data.len() - 100)))
    {
        for to in [SeekFrom::Start(target as u64), SeekFrom::End(target as i64 - data.len() as i64)]
        {
            let (mut reader, mut read) =
                (HuffmanReader::new(Scripted::new(Cursor::new(log), [])), [0; 100]);
            assert_eq!(reader.seek(to).unwrap(), target as u64, "{name}");
            reader.read_exact(&mut read).unwrap();
            let most = MOST_READ_BYTES * if matches!(to, SeekFrom::End(_)) { 2 } else { 1 };
            assert!(read == data[target..][..100], "{name} {to:?}");
            assert!(reader.get_ref().bytes < most, "{name} {to:?}: {}", reader.get_ref().bytes);
        }
    }
}

#[test]
fn a_seek_or_a_check_of_the_tail_reads_a_few_mebibytes_however_the_log_was_written() {
    let data = data(12 << 20);
    for options in [at(Level::Fast), at(Level::Balanced)] {
        for (record_len, records_per_life, as_messages) in [
            (900, usize::MAX, false),
            (900, usize::MAX, true),
            (900, 100, false),
            (900, 2500, true),
            (3 << 20, 1, false),
        ] {
            let name = format!("{options:?} {record_len} {records_per_life} {as_messages}");
            let log = log_of(&data, &options, record_len, records_per_life, as_messages);
            check_seeks(&log, &data, &name);

            let mut source = Scripted::new(Cursor::new(&log[..log.len() - 3]), []);
            let tail = Tail::find_near_end(&mut source, DecodeOptions::new()).unwrap();
            assert_eq!(
                tail,
                Tail::find(&log[..log.len() - 3], DecodeOptions::new()).unwrap(),
                "{name}"
            );
            assert!(source.bytes < MOST_READ_BYTES, "{name}: {}", source.bytes);

            let finished = reopened(log, options.clone()).finish().unwrap();
            HuffmanReader::new(Cursor::new(&finished)).check_indexes().unwrap();
            assert!(decompress(&finished).unwrap() == data, "{name}");
        }
    }
}

#[test]
fn one_record_after_a_long_finished_stream_costs_no_walk() {
    // The first is too short for an index.
    for data in [data(12 << 20), data(20 << 20)] {
        let (front, record) = data.split_at(data.len() - 50);
        let mut writer = reopened(pack(front, at(Level::Fast)), at(Level::Balanced));
        writer.write_message(record).unwrap();
        check_seeks(&writer.abandon(), &data, "");
    }
}

#[test]
fn a_log_with_a_window_can_be_sought_in_and_reopened() {
    let data = samples::log(5 << 20, 3);
    for as_messages in [false, true] {
        let log = log_of(&data, &window_of(1 << 16), 5000, 300, as_messages);
        check_seeks(&log, &data, "window");
        let finished = reopened(log, window_of(1 << 16)).finish().unwrap();
        HuffmanReader::new(Cursor::new(&finished)).check_indexes().unwrap();
        assert!(decompress(&finished).unwrap() == data);
    }
}

#[test]
fn the_end_of_a_torn_log_is_that_of_its_last_whole_block() {
    let records: Vec<_> = (0..4).map(|seed| samples::log(100, seed)).collect();
    for level in [Level::Fast, Level::Balanced] {
        let mut writer = HuffmanWriter::with_options(Vec::new(), at(level));
        let write = |record: &Vec<u8>| {
            writer.write_all(record).and(writer.flush()).map(|()| writer.get_ref().len())
        };
        let ends: Vec<_> = records.iter().map(write).collect::<io::Result<_>>().unwrap();
        let log = writer.abandon();
        for len in ends[0]..=log.len() {
            let end = HuffmanReader::new(Cursor::new(&log[..len])).seek(SeekFrom::End(0)).unwrap();
            assert_eq!(
                end,
                100 * ends.partition_point(|&end| end <= len) as u64,
                "{level:?} {len}"
            );
        }
    }
}

#[test]
fn a_log_of_short_messages_has_an_end_wherever_it_is_torn() {
    for level in [Level::Fast, Level::Balanced] {
        let (log, ends) = live_log(&[b"one", b"two", b"six"], at(level));
        for len in ends[0]..=log.len() {
            let end = HuffmanReader::new(Cursor::new(&log[..len])).seek(SeekFrom::End(0)).unwrap();
            assert_eq!(end, 3 * ends.partition_point(|&end| end <= len) as u64, "{level:?} {len}");
        }
    }
}

#[test]
fn a_flush_that_falls_on_the_end_of_a_block_makes_a_log_live_too() {
    for (level, len) in
        [(Level::Fast, 128 << 10), (Level::Fast, 3 << 20), (Level::Balanced, 3 << 20)]
    {
        let data = data(len);
        let log = log_of(&data, &at(level), 1 << 20, usize::MAX, false);
        check_seeks(&log, &data, "");
        assert_eq!(signposts(&log).is_empty(), len < 1 << 20);
    }
}

#[test]
fn threads_put_the_signposts_in_the_same_places() {
    let data = samples::mixed(7 << 20, 4);
    for options in [at(Level::Fast), at(Level::Balanced), window_of(1 << 16)] {
        let [one, three] = [1, 3].map(|threads| {
            let mut writer = reopened(pack(&data[..1 << 20], at(Level::Fast)), options.clone())
                .with_threads(NonZeroUsize::new(threads).unwrap());
            writer.write_all(&data).unwrap();
            writer.finish().unwrap()
        });
        assert!(one == three && !signposts(&one).is_empty(), "{options:?}");
    }
}

fn signposts(log: &[u8]) -> Vec<usize> {
    log.windows(MAGIC.len())
        .enumerate()
        .filter(|(_, bytes)| *bytes == MAGIC)
        .map(|(at, _)| at)
        .collect()
}

#[test]
fn a_damaged_signpost_misleads_no_seek_and_loses_no_data() {
    let data = data(4 << 20);
    let log = log_of(&data, &at(Level::Balanced), 3000, usize::MAX, false);
    let finished = reopened(log, at(Level::Balanced)).finish().unwrap();
    for (magic, field) in signposts(&finished)
        .into_iter()
        .flat_map(|magic| [0, 9, 17, 41, 45].map(|field| (magic, field)))
    {
        let mut damaged = finished.clone();
        damaged[magic + field] ^= 1;
        for target in (500_000..data.len()).step_by(1 << 20) {
            let (mut reader, mut read) = (HuffmanReader::new(Cursor::new(&damaged)), [0; 9]);
            let result = reader
                .seek(SeekFrom::Start(target as u64))
                .and_then(|_| reader.read_exact(&mut read));
            assert!(result.is_err() || read == data[target..][..9]);
        }
        let mut restored = Vec::new();
        recover(&damaged[..], &mut restored, DecodeOptions::new()).unwrap();
        assert!(restored == data, "{magic} {field}");
    }
}

#[test]
fn logs_inside_a_log_or_joined_to_one_mislead_no_seek() {
    let first = data(3 << 20);
    let inner = flushed(first.chunks(3000), at(Level::Fast));
    let records: Vec<_> = inner.chunks(50_000).collect();
    check_seeks(&live_log(&records, at(Level::Fast)).0, &inner, "inside");
    let joined = [pack(b"before", at(Level::Fast)), inner].concat();
    let mut reader = HuffmanReader::new(Cursor::new(&joined));
    assert_eq!(reader.seek(SeekFrom::End(0)).unwrap(), 6 + first.len() as u64);
    reader.check_indexes().unwrap();
}

#[test]
fn a_record_that_poses_as_a_signpost_is_found_out() {
    let (honest, _) = live_log(&data(2 << 20).chunks(3000).collect::<Vec<_>>(), at(Level::Fast));
    // The first signpost, at its own offset in a stream that stores it.
    let start = signposts(&honest)[0] - 7;
    let signpost = &honest[start..start + 53];
    let stream = |len: usize| pack(&[&data(len), signpost, &data(9000)].concat(), at(Level::Fast));
    let overhead = signposts(&stream(start - 100))[0] - 7 - (start - 100);
    let forged = stream(start - overhead);
    assert_eq!(signposts(&forged), [start + 7]);
    let error = HuffmanReader::new(Cursor::new(forged)).check_indexes().unwrap_err();
    assert_eq!(*crate::cause(&error).kind(), ErrorKind::from(Corruption::Index));
}
