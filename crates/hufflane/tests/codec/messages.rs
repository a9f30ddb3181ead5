//! Whole records, through `write_message` and `read_message`.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};

use hufflane::{DecodeOptions, EncodeOptions, HuffmanReader, HuffmanWriter, Level, decompress};
use hufflane_tests::scripted::{Scripted, retry, stuttering};
use hufflane_tests::{
    LEVELS, blocks_of, live_log, log_dictionary, messages_of, reopened, samples, window_of,
};

fn at(level: Level) -> EncodeOptions {
    EncodeOptions::new().level(level)
}

/// With blocks so short that a few hundred bytes take several.
fn ways() -> [EncodeOptions; 6] {
    let short = |level| blocks_of(200).level(level);
    [
        short(Level::Fast),
        short(Level::Balanced),
        short(Level::Best).history(false),
        short(Level::Fast).dictionary(log_dictionary()),
        short(Level::Balanced).window(4096).unwrap(),
        short(Level::Fast).format_version(1).unwrap(),
    ]
}

fn short_messages() -> Vec<Vec<u8>> {
    [0, 90, 0, 0, 200, 450, 1, 400, 0]
        .iter()
        .zip(1..)
        .map(|(&len, seed)| samples::log(len, seed))
        .collect()
}

#[test]
fn messages_of_any_length_keep_their_bounds_at_every_level() {
    let lengths = [0, 1, 0, 0, 65_536, 65_537, 131_072, 200_000, 1 << 20, 9, (1 << 20) + 7, 0];
    for options in LEVELS.map(at).into_iter().chain([window_of(1 << 20)]) {
        let messages = lengths.map(|len| samples::sparse(len, 1));
        let (log, _) = live_log(&messages, options.clone());
        assert!(messages_of(&log).unwrap() == messages, "{options:?}");
        let finished = reopened(log, options).finish().unwrap();
        assert!(messages_of(&finished).unwrap() == messages);
        assert!(decompress(&finished).unwrap() == messages.concat());
    }
}

/// Checks a log that is cut to `len` bytes, before it is reopened and after.
fn check_killed(
    messages: &[Vec<u8>],
    (log, ends): &(Vec<u8>, Vec<usize>),
    len: usize,
    options: &EncodeOptions,
) {
    let whole = &messages[..ends.partition_point(|&end| end <= len)];
    match messages_of(&log[..len]) {
        Ok(read) => assert!(read == whole, "{len}"),
        Err(error) => assert!(
            error.kind() == io::ErrorKind::UnexpectedEof && !ends.contains(&len),
            "{len}: {error}"
        ),
    }
    let idle = reopened(log[..len].to_vec(), options.clone()).finish().unwrap();
    let mut writer = reopened(idle, options.clone());
    assert_eq!(writer.position(), whole.concat().len() as u64, "{len}");
    writer.write_message(b"next").unwrap();
    let read = messages_of(&writer.finish().unwrap()).unwrap();
    assert!(read == [whole, &[b"next".to_vec()]].concat(), "{len} {options:?}");
}

#[test]
fn a_writer_killed_at_any_byte_leaves_whole_messages_and_no_other() {
    let messages = short_messages();
    for options in ways() {
        let log = live_log(&messages, options.clone());
        (0..=log.0.len()).for_each(|len| check_killed(&messages, &log, len, &options));
    }
}

#[test]
fn a_long_message_is_dropped_whole_wherever_it_is_torn() {
    let messages = [samples::log(70, 1), samples::mixed(200_000, 2), samples::mixed(2_300_000, 3)];
    for options in [at(Level::Fast), at(Level::Balanced), window_of(1 << 16)] {
        let (log, mut rng) = (live_log(&messages, options.clone()), fastrand::Rng::with_seed(1));
        let near_ends = log.1.iter().flat_map(|end| [end - 10, end - 5, end - 1]);
        for len in near_ends.chain((0..8).map(|_| rng.usize(..log.0.len()))) {
            check_killed(&messages, &log, len, &options);
        }
    }
}

#[test]
fn calls_that_would_block_are_repeated_and_lose_nothing() {
    let mut messages = short_messages();
    messages.extend([messages[5].clone(), messages[5].clone()]);
    for (options, seed) in ways().into_iter().zip(0..) {
        let (log, _) = live_log(&messages, options.clone());
        let mut writer =
            HuffmanWriter::with_options(Scripted::new(Vec::new(), stuttering(seed, 9000)), options);
        messages.iter().for_each(|message| retry(|| writer.write_message(message)).unwrap());
        assert_eq!(writer.abandon().inner, log);

        let source = Scripted::new(&log[..], stuttering(seed, 9000));
        let (mut reader, mut read) =
            (HuffmanReader::with_options(source, hufflane_tests::golden_options()), Vec::new());
        for message in &messages {
            assert!(retry(|| reader.read_message(&mut read)).unwrap() && read == *message);
        }
        assert!(!retry(|| reader.read_message(&mut read)).unwrap());
    }
}

#[test]
fn bytes_between_messages_are_one_message_and_a_new_reader_can_start_after_an_ended_stream() {
    for level in LEVELS {
        let mut writer = HuffmanWriter::with_options(Vec::new(), at(level));
        writer.write_all(b"by").and(writer.flush()).and(writer.write_all(b"tes")).unwrap();
        writer.write_message(b"one").and(writer.write_all(b"more")).unwrap();
        writer.write_message(b"two").and(writer.end_stream()).and(writer.end_stream()).unwrap();
        let join_point = writer.total_out() as usize;
        writer.write_message(b"two").unwrap();
        let log = writer.finish().unwrap();
        assert_eq!(
            messages_of(&log).unwrap(),
            ["bytes", "one", "more", "two", "two"].map(str::as_bytes)
        );
        assert_eq!(messages_of(&log[join_point..]).unwrap(), [b"two"]);
    }
}

#[test]
fn after_a_seek_or_a_read_comes_the_rest_of_that_message() {
    let messages: Vec<_> =
        short_messages().into_iter().filter(|message| !message.is_empty()).collect();
    for options in ways() {
        let (log, _) = live_log(&messages, options.clone());
        let mut reader =
            HuffmanReader::with_options(Cursor::new(log), hufflane_tests::golden_options());
        let (mut start, mut read) = (0, Vec::new());
        for message in &messages {
            for (passed, taken) in (0..message.len()).flat_map(|passed| [(passed, 0), (0, passed)])
            {
                reader.seek(SeekFrom::Start((start + passed) as u64)).unwrap();
                reader.read_exact(&mut vec![0; taken]).unwrap();
                assert!(reader.read_message(&mut read).unwrap());
                assert_eq!(read, message[passed + taken..], "{start} {passed} {taken} {options:?}");
            }
            start += message.len();
        }
    }
}

#[test]
fn a_message_over_the_limit_is_refused() {
    let (log, _) = live_log(&[vec![7; 1000], vec![7; 1001]], blocks_of(200));
    let options = DecodeOptions::new().max_message_len(1000);
    let (mut reader, mut message) = (HuffmanReader::with_options(&log[..], options), Vec::new());
    assert!(reader.read_message(&mut message).unwrap());
    let error = reader.read_message(&mut message).unwrap_err();
    assert!(matches!(
        crate::cause(&error).kind(),
        hufflane::ErrorKind::OutputLimit { limit: 1000, .. }
    ));
}
