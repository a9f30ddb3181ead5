//! A log that goes on after its writer was killed.

use std::io::Write;

use hufflane::{
    Corruption, DecodeOptions, Dictionary, EncodeOptions, ErrorKind, HuffmanWriter, Level, Tail,
    compress, decompress,
};
use hufflane_tests::{
    blocks, blocks_of, flushed, lines, log_dictionary, pack, samples, text_table,
};

use crate::cause;

fn balanced() -> EncodeOptions {
    EncodeOptions::new().level(Level::Balanced)
}

fn mended(file: &[u8], options: DecodeOptions) -> std::io::Result<Vec<u8>> {
    let tail = Tail::find(file, options)?;
    assert_eq!(tail.kept_len() + tail.torn_len(), file.len() as u64);
    Ok([&file[..tail.kept_len() as usize], tail.ending()].concat())
}

/// A stream whose writer died just after a flush.
fn unfinished(data: &[u8], options: EncodeOptions) -> Vec<u8> {
    let mut stream = flushed(lines(data), options);
    stream.truncate(blocks(&stream).last().unwrap().bytes.start);
    stream
}

#[test]
fn a_writer_killed_at_any_byte_loses_no_flush_that_it_completed() {
    let data = [samples::log(900, 1), samples::noise(300, 1), samples::text(600, 1)].concat();
    for (options, earlier) in [(balanced(), &b""[..]), (EncodeOptions::new(), b"earlier")] {
        let stream = flushed(data.chunks(150), options);
        let (blocks, before) =
            (blocks(&stream), if earlier.is_empty() { Vec::new() } else { compress(earlier) });
        for len in 0..=stream.len() {
            let whole = blocks
                .iter()
                .filter(|block| block.bytes.end <= len)
                .map(|block| block.decoded)
                .sum();
            let file = mended(&[&before, &stream[..len]].concat(), DecodeOptions::new())
                .unwrap_or_else(|error| panic!("{len}: {error}"));
            assert_eq!(
                decompress(&[file, compress(b"later")].concat()).unwrap(),
                [earlier, &data[..whole], b"later"].concat()
            );
        }
    }
}

#[test]
fn pages_that_never_reached_the_disk_are_a_torn_tail() {
    let log = samples::log(2000, 2);
    let stream = unfinished(&log, balanced());
    let last = blocks(&flushed(lines(&log), balanced())).into_iter().rev().nth(1).unwrap();
    for (len, zeros) in [(stream.len(), 1), (stream.len(), 3 << 20), (last.bytes.start + 8, 4096)] {
        let file =
            mended(&[&stream[..len], &vec![0; zeros]].concat(), DecodeOptions::new()).unwrap();
        let kept = if len == stream.len() { log.len() } else { log.len() - last.decoded };
        assert_eq!(decompress(&file).unwrap(), log[..kept]);
    }
}

/// A stream that takes `len` bytes, from 20 to 255.
fn stream_of(len: usize) -> Vec<u8> {
    let stream = compress(&samples::noise(len - 9, 9));
    assert_eq!(stream.len(), len);
    stream
}

#[test]
fn a_power_cut_may_zero_a_block_from_any_sector_on() {
    let (log, text) = (samples::log(300, 8), samples::text(200, 8));
    let primed = || balanced().dictionary(log_dictionary());
    let options = DecodeOptions::new().dictionary(log_dictionary()).table(text_table());
    for (data, stream) in [
        (&log, flushed(lines(&log), balanced())),
        (&log, flushed(lines(&log), primed())),
        (&log, flushed(lines(&log), EncodeOptions::new())),
        (&log, pack(&log, primed())),
        (&log, pack(&log, balanced())),
        (&text, flushed([&text[..]], EncodeOptions::new().table(text_table()))),
        (&text, pack(&text, EncodeOptions::new().table(text_table()))),
    ] {
        let mut kept = 0;
        for block in blocks(&stream) {
            let first = if block.bytes.start == 3 { 0 } else { block.bytes.start };
            for cut in first..block.bytes.end {
                let len = 1024 - cut;
                let earlier = [0, 1, 2, 3, 4].map(|part| stream_of((len + part) / 5)).concat();
                let mut file = [&earlier, &stream[..block.bytes.end]].concat();
                let is_whole = file[1024..].iter().all(|&byte| byte == 0);
                file[1024..].fill(0);
                let file = mended(&file, options.clone())
                    .unwrap_or_else(|error| panic!("{block:?} {cut}: {error}"));
                let mut reader = hufflane::Decompressor::with_options(options.clone());
                let kept = kept + if is_whole { block.decoded } else { 0 };
                assert_eq!(reader.decompress(&file).unwrap()[len - 5 * 9..], data[..kept]);
            }
            kept += block.decoded;
        }
    }
}

#[test]
fn two_headers_by_chance_do_not_make_a_cut_file_corrupt() {
    let mut data = samples::noise(600, 3);
    data[100..118].copy_from_slice(b"\x44\x09\x02abcd..\x44\x09\x02efgh..");
    let stream = flushed([&b"first"[..], &data], balanced());
    let len = blocks(&stream)[1].bytes.end - data.len() + 118;
    assert!(stream[..len].ends_with(b"efgh.."));
    assert_eq!(
        decompress(&mended(&stream[..len], DecodeOptions::new()).unwrap()).unwrap(),
        b"first"
    );
}

#[test]
fn no_changed_byte_is_taken_for_a_torn_tail() {
    let log = samples::log(700, 3);
    for options in [balanced(), EncodeOptions::new()] {
        let stream = unfinished(&log, options);
        for (at, change) in
            (0..stream.len()).flat_map(|at| [1, 8, 0x40, 0x80].map(|change| (at, change)))
        {
            let mut file = stream.clone();
            file[at] ^= change;
            if let Ok(file) = mended(&file, DecodeOptions::new()) {
                assert_eq!(decompress(&file).unwrap(), log, "{at} {change}");
            }
        }
    }
}

#[test]
fn a_header_that_hides_whole_blocks_is_refused() {
    let log = samples::log(3000, 4);
    for options in [balanced(), EncodeOptions::new()] {
        let layout = blocks(&flushed(lines(&log), options.clone()));
        let (stored, linked) = ([0x18, 0, 0, 1], [0x44, 0xFF, 0x7F, 0xFF]);
        for (block, header) in [(3, stored), (layout.len() - 4, stored), (3, linked)] {
            let (at, mut file) = (layout[block].bytes.start, unfinished(&log, options.clone()));
            file[at..][..4].copy_from_slice(&header);
            let error = mended(&file, DecodeOptions::new()).unwrap_err();
            assert_eq!(
                (cause(&error).offset(), error.kind()),
                (Some(at as u64), std::io::ErrorKind::InvalidData)
            );
        }
    }
}

#[test]
fn data_that_reads_as_headers_does_not_keep_a_torn_tail() {
    let mut data = samples::noise(9000, 7);
    data[100..900].fill(b'U');
    let stream = flushed([&b"first"[..], &data], EncodeOptions::new());
    for len in (1000..9000).step_by(1000) {
        assert_eq!(
            decompress(&mended(&stream[..len], DecodeOptions::new()).unwrap()).unwrap(),
            b"first"
        );
    }
}

#[test]
fn a_damaged_block_that_ends_in_zeros_is_no_torn_tail() {
    let data = [samples::noise(5000, 8), vec![0; 20]].concat();
    let open = flushed([&data[..]], EncodeOptions::new());
    for mut file in [compress(&data), open[..open.len() - 5].to_vec()] {
        assert!(file.ends_with(&[0; 20]));
        file[1000] ^= 1;
        mended(&file, DecodeOptions::new()).unwrap_err();
    }
}

#[test]
fn a_damaged_file_s_own_zeros_seldom_pass_for_a_lost_sector() {
    let is_cut = |&len: &usize| {
        let mut file = pack(&[samples::noise(len, 8), vec![0; 600]].concat(), blocks_of(1 << 20));
        assert!(file.ends_with(&[0; 600]));
        file[1000] ^= 1;
        mended(&file, DecodeOptions::new()).is_ok()
    };
    assert!((300_000..300_512).filter(is_cut).count() <= 4);
}

#[test]
fn other_files_are_refused() {
    for file in [&b"plain text"[..], b"\x1F", &[0; 100], &[&compress(b"a")[..], b"b"].concat()] {
        assert!(mended(file, DecodeOptions::new()).is_err(), "{file:?}");
    }
}

#[test]
fn only_an_unfinished_stream_needs_its_dictionary() {
    let log = samples::log(3000, 5);
    let dictionary = Dictionary::train(lines(&log), 1024);
    let mut writer =
        HuffmanWriter::with_options(Vec::new(), balanced().dictionary(dictionary.clone()));
    lines(&log).for_each(|line| writer.write_all(line).and(writer.flush()).unwrap());
    let (open, ended) = (writer.get_ref().clone(), writer.finish().unwrap());
    assert_eq!(mended(&ended, DecodeOptions::new()).unwrap(), ended);
    let error = mended(&open, DecodeOptions::new()).unwrap_err();
    assert!(
        matches!(*cause(&error).kind(), ErrorKind::DictionaryNeeded { needed, .. } if needed == dictionary.id())
    );
    assert_eq!(mended(&open, DecodeOptions::new().dictionary(dictionary)).unwrap(), ended);
}

fn temporary(name: &str) -> std::path::PathBuf {
    format!("{}/{name}-{}.hfl", env!("CARGO_TARGET_TMPDIR"), std::process::id()).into()
}

#[cfg(unix)]
#[test]
fn a_log_can_be_reopened_while_another_thread_starts_programs() {
    let path = temporary("spawning");
    let start = || (0..100).all(|_| std::process::Command::new("true").status().is_ok());
    let spawner = std::thread::spawn(start);
    while !spawner.is_finished() {
        HuffmanWriter::append(&path, balanced()).unwrap().abandon();
    }
    assert!(spawner.join().unwrap());
    std::fs::remove_file(&path).unwrap();
}

#[cfg(unix)]
#[test]
fn a_pipe_is_refused_and_a_device_is_not_read() {
    let path = temporary("pipe");
    assert!(std::process::Command::new("mkfifo").arg(&path).status().unwrap().success());
    let error = HuffmanWriter::append(&path, balanced()).unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::NotSeekable);
    std::fs::remove_file(&path).unwrap();
    for writer in
        ["/dev/null", "/dev/null", "/dev/zero"].map(|path| HuffmanWriter::append(path, balanced()))
    {
        writer.unwrap().finish().unwrap();
    }
}

#[test]
fn a_file_is_mended_or_left_as_it_was() {
    let path = temporary("log");
    let stream = unfinished(b"one\ntwo\n", balanced());
    std::fs::write(&path, &stream[..stream.len() - 1]).unwrap();
    let mut writer = HuffmanWriter::append(&path, balanced()).unwrap();
    writer.write_all(b"three\n").and(writer.try_finish()).unwrap();
    assert_eq!(HuffmanWriter::append(&path, balanced()).is_err(), cfg!(unix));
    drop(writer);
    let mut file = std::fs::read(&path).unwrap();
    assert_eq!(decompress(&file).unwrap(), b"one\nthree\n");

    file[7] ^= 1;
    std::fs::write(&path, &file).unwrap();
    HuffmanWriter::append(&path, balanced()).unwrap_err();
    assert_eq!(std::fs::read(&path).unwrap(), file);
    std::fs::remove_file(&path).unwrap();
}

#[test]
fn a_reader_names_a_stream_that_starts_inside_another() {
    let stream = unfinished(&samples::log(1000, 6), balanced());
    let later = compress(&samples::noise(500, 6));
    let error = decompress(&[&stream[..], &later].concat()).unwrap_err();
    assert_eq!(
        (error.kind(), error.offset()),
        (&ErrorKind::Corrupt(Corruption::NewStream), Some(stream.len() as u64))
    );
    let torn = decompress(&[&stream[..stream.len() - 4], &later].concat()).unwrap_err();
    let short = decompress(&[&later[..100], &compress(b"later")].concat()).unwrap_err();
    for error in [error, torn, short] {
        assert!(error.to_string().contains("recover"), "{error}");
    }
}
