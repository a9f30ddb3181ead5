use std::io::{BufRead, ErrorKind, Read};

use hufflane::{DecodeOptions, Decompressor, HuffmanReader, compress, decompress};
use hufflane_tests::scripted::{Cue, Scripted, retry, stuttering};
use hufflane_tests::{blocks, blocks_of, pack, samples};

use crate::cause;

fn sample() -> (Vec<u8>, Vec<u8>) {
    let data = samples::mixed(1500, 1);
    let stream = pack(&data, blocks_of(400));
    (data, stream)
}

fn read_all(mut reader: impl Read, buffer_len: usize) -> (Vec<u8>, std::io::Result<()>) {
    let (mut data, mut buffer) = (Vec::new(), vec![0; buffer_len]);
    loop {
        match retry(|| reader.read(&mut buffer)) {
            Ok(count @ 1..) => data.extend(&buffer[..count]),
            end => return (data, end.map(drop)),
        }
    }
}

#[test]
fn good_blocks_come_first_and_the_reader_stays_failed() {
    let (data, mut stream) = sample();
    let third = blocks(&stream)[2].bytes.clone();
    stream[third.end - 1] ^= 1;
    for buffer_len in [1, 4096] {
        let mut reader = HuffmanReader::new(&stream[..]);
        let (read, result) = read_all(&mut reader, buffer_len);
        let error = result.unwrap_err();
        assert_eq!((&read[..], error.kind()), (&data[..800], ErrorKind::InvalidData));
        assert!(error.to_string().starts_with(&format!("at byte {}: ", third.start)), "{error}");
        assert_eq!(cause(&reader.read(&mut [0; 9]).unwrap_err()), cause(&error));
        assert_eq!(cause(&reader.fill_buf().unwrap_err()), cause(&error));
    }
}

#[test]
fn no_unchecked_byte_is_left_in_the_caller_s_buffer() {
    let mut stream = compress(&samples::noise(500, 2));
    stream[100] ^= 1;
    let mut buffer = [0; 500];
    assert!(HuffmanReader::new(&stream[..]).read(&mut buffer).is_err());
    assert!(Decompressor::new().decompress_into(&stream, &mut buffer).is_err());
    assert_eq!(buffer, [0; 500]);
}

#[test]
fn every_proper_prefix_is_an_unexpected_end() {
    let (data, stream) = sample();
    for cut in 0..stream.len() {
        // More input after the end must not revive the reader.
        let mut reader = HuffmanReader::new(&stream[..cut]);
        let (read, result) = read_all(&mut reader, 4096);
        let error = result.unwrap_err();
        assert_eq!(
            (error.kind(), cause(&error).offset()),
            (ErrorKind::UnexpectedEof, Some(cut as u64))
        );
        assert!(data.starts_with(&read));
        *reader.get_mut() = &stream[cut..];
        assert_eq!(reader.read(&mut [0; 9]).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    }
}

#[test]
fn half_read_blocks_survive_interruptions() {
    let (data, stream) = sample();
    for seed in 0..200 {
        let cues = if seed == 0 { vec![Cue::Pass(1); stream.len()] } else { stuttering(seed, 500) };
        let options = DecodeOptions::new().single_stream(seed % 2 == 1);
        let mut reader = HuffmanReader::with_options(Scripted::new(&stream[..], cues), options);
        let (read, result) = read_all(&mut reader, 1 + seed as usize * 3);
        assert!(result.is_ok() && read == data);
        assert_eq!((reader.total_in(), reader.total_out()), (stream.len() as u64, 1500));
    }
}

#[test]
fn the_source_is_left_alone_while_there_is_output_or_a_whole_block() {
    let (data, stream) = sample();
    let three_blocks = blocks(&stream)[2].bytes.end;
    for buffer_len in [7, 4096] {
        let mut reader = HuffmanReader::new(Scripted::new(&stream[..], [Cue::Pass(three_blocks)]));
        let mut read = Vec::new();
        while read.len() < 1200 {
            let mut buffer = vec![0; buffer_len];
            let count = reader.read(&mut buffer).unwrap();
            read.extend(&buffer[..count]);
        }
        assert_eq!((&read[..], reader.get_ref().calls), (&data[..1200], 1));
    }
}

#[test]
fn an_empty_buffer_reads_nothing_and_changes_nothing() {
    let (data, stream) = sample();
    let mut reader = HuffmanReader::new(Scripted::new(&stream[..], []));
    assert_eq!((reader.read(&mut []).unwrap(), reader.get_ref().calls), (0, 0));
    assert_eq!(read_all(reader, 100).0, data);
}

#[test]
fn streams_concatenate_and_junk_after_them_is_an_error() {
    let mut wire = [compress(b"one\n"), compress(b""), compress(b"two\n")].concat();
    assert_eq!(
        Vec::from_iter(HuffmanReader::new(&wire[..]).lines().map(Result::unwrap)),
        ["one", "two"]
    );
    let end = wire.len();
    wire.push(0);
    let (read, result) = read_all(HuffmanReader::new(&wire[..]), 100);
    assert_eq!(read, b"one\ntwo\n");
    assert_eq!(
        result.unwrap_err().to_string(),
        format!("at byte {end}: trailing data after the end of the stream")
    );
}

#[test]
fn single_stream_mode_leaves_the_rest_and_does_not_wait_for_it() {
    let options = DecodeOptions::new().single_stream(true);
    for (data, stream) in [sample(), (Vec::new(), compress(b""))] {
        let wire = [&stream[..], b"rest"].concat();
        let mut reader = HuffmanReader::with_options(Scripted::new(&wire[..], []), options.clone());
        assert_eq!(read_all(&mut reader, 100).0, data);
        let calls = reader.get_ref().calls;
        assert_eq!((reader.read(&mut [0]).unwrap(), reader.get_ref().calls), (0, calls));
        assert_eq!(reader.into_inner().inner, b"rest");

        let mut decompressor = Decompressor::with_options(options.clone());
        assert_eq!(
            (decompressor.decompress(&wire).unwrap(), decompressor.total_in()),
            (data, stream.len() as u64)
        );
    }
}

#[test]
fn a_source_that_claims_too_much_is_an_error() {
    let (_, stream) = sample();
    let error = HuffmanReader::new(Scripted::new(&stream[..], [Cue::Overclaim]))
        .read(&mut [0])
        .unwrap_err();
    assert!(error.to_string().contains("claims more bytes"));
}

#[test]
fn the_output_limit_is_exact_and_spans_streams() {
    let (data, stream) = sample();
    let twice = stream.repeat(2);
    let limited = |limit| {
        read_all(
            HuffmanReader::with_options(&twice[..], DecodeOptions::new().max_output(limit)),
            999,
        )
    };
    assert!(matches!(limited(3000), (read, Ok(())) if read == data.repeat(2)));
    let (read, result) = limited(2999);
    assert_eq!(read.len(), 2700);
    assert!(matches!(
        cause(&result.unwrap_err()).kind(),
        hufflane::ErrorKind::OutputLimit { limit: 2999, .. }
    ));
}

#[test]
fn other_formats_are_named_even_one_byte_at_a_time() {
    let cases: [(&[u8], &str); 5] = [
        (b"\x1f\x8b\x08", ": this looks like gzip data"),
        (b"\x28\xb5\x2f\xfd", ": this looks like zstd data"),
        (b"\xfd7zXZ\0\0", ": this looks like xz data"),
        (b"\xfd7z", ""),
        (b"plain text", ""),
    ];
    for (input, hint) in cases {
        let expected = format!("at byte 0: not a Hufflane stream{hint}");
        assert_eq!(decompress(input).unwrap_err().to_string(), expected);
        let (_, result) = read_all(HuffmanReader::new(Scripted::new(input, [Cue::Pass(1); 9])), 9);
        assert_eq!(result.unwrap_err().to_string(), expected);
    }
}

#[test]
fn reset_forgets_a_failure_and_what_was_held() {
    let (data, stream) = sample();
    let mut reader = HuffmanReader::new(&b"junk"[..]);
    assert!(reader.fill_buf().is_err());
    reader.reset(&stream[..]);
    reader.read_exact(&mut [0; 5]).unwrap();
    reader.reset(&stream[..]);
    assert_eq!(read_all(reader, 100).0, data);
}

#[test]
fn zeros_after_the_last_stream_need_their_option() {
    let read = |wire: &[u8], is_allowed| {
        let options = hufflane::DecodeOptions::new().zero_padding(is_allowed);
        let whole = hufflane::Decompressor::with_options(options.clone()).decompress(wire);
        let (mut bytes, bytewise) = (Vec::new(), Scripted::new(wire, vec![Cue::Pass(1); 99]));
        let streamed = HuffmanReader::with_options(bytewise, options).read_to_end(&mut bytes);
        assert_eq!(whole, streamed.map(|_| bytes).map_err(|error| crate::cause(&error).clone()));
        whole.map_err(|error| error.to_string())
    };
    let stream = hufflane::compress(b"abc");
    let padded = [&stream[..], &[0; 20_000]].concat();
    assert_eq!(read(&padded, true).unwrap(), b"abc");
    assert!(read(&padded, false).unwrap_err().starts_with("at byte 12: trailing"));
    assert!(
        read(&[&padded[..], &stream].concat(), true)
            .unwrap_err()
            .starts_with("at byte 20012: trailing")
    );
    assert!(read(&[0; 20], true).unwrap_err().contains("not a Hufflane stream"));
}

#[test]
fn only_a_stream_that_stops_between_blocks_is_unfinished() {
    let stream = hufflane_tests::pack(&samples::text(300, 1), hufflane_tests::blocks_of(100));
    let ends: Vec<usize> =
        hufflane_tests::blocks(&stream).iter().map(|block| block.bytes.end).collect();
    for cut in 0..stream.len() {
        assert_eq!(
            hufflane::decompress(&stream[..cut]).unwrap_err().is_unfinished(),
            ends.contains(&cut)
        );
    }
}
