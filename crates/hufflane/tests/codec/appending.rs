//! A log that goes on after its writer was killed.

use std::io::Write;

use hufflane::{
    Corruption, DecodeOptions, Dictionary, EncodeOptions, ErrorKind, HuffmanWriter, Level, Tail,
    compress, decompress,
};
use hufflane_tests::{blocks, flushed, lines, samples};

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
        let at = blocks(&flushed(lines(&log), options.clone()))[3].bytes.start;
        let mut file = unfinished(&log, options);
        file[at..][..4].copy_from_slice(&[0x18, 0, 0, 1]);
        let error = mended(&file, DecodeOptions::new()).unwrap_err();
        assert_eq!(
            (cause(&error).offset(), error.kind()),
            (Some(at as u64), std::io::ErrorKind::InvalidData)
        );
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

#[test]
fn a_file_is_mended_or_left_as_it_was() {
    let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"))
        .join(format!("log-{}.hfl", std::process::id()));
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
