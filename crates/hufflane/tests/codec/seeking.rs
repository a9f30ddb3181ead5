use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom};

use hufflane::{DecodeOptions, HuffmanReader, compress};
use hufflane_tests::scripted::{Cue, Scripted};
use hufflane_tests::{blocks, blocks_of, pack, samples};

/// Long enough for an index, and quick to make.
fn long_data() -> Vec<u8> {
    samples::mixed(1_000_003, 1).repeat(21)
}

fn take(reader: &mut impl Read, len: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.take(len).read_to_end(&mut bytes).unwrap();
    bytes
}

/// Seeks and reads at random, beside a cursor over the plain data.
fn behaves_like_a_file(wire: &[u8], data: &[u8], steps: usize) {
    let mut rng = fastrand::Rng::with_seed(data.len() as u64);
    let mut inner = Cursor::new([b"prefix", wire].concat());
    inner.set_position(6);
    let (mut reader, mut file) = (HuffmanReader::new(inner), Cursor::new(data));
    let span = data.len() as i64 + 50;
    for _ in 0..steps {
        let len = rng.u64(..700);
        assert!(take(&mut reader, len) == take(&mut file, len));
        let to = match rng.u8(..4) {
            0 => SeekFrom::End(rng.i64(-span..50)),
            1 => SeekFrom::Current(rng.i64(-300..300)),
            _ => SeekFrom::Start(rng.u64(..span as u64)),
        };
        assert_eq!(
            reader.seek(to).map_err(|error| error.kind()),
            file.seek(to).map_err(|error| error.kind())
        );
        assert_eq!(reader.stream_position().unwrap(), file.position());
    }
}

#[test]
fn short_streams_in_a_row() {
    let parts = [samples::mixed(3000, 2), Vec::new(), samples::text(512, 2), samples::dna(777, 2)];
    let wire: Vec<u8> = parts.iter().flat_map(|part| pack(part, blocks_of(256))).collect();
    behaves_like_a_file(&wire, &parts.concat(), 3000);
    behaves_like_a_file(&compress(b""), b"", 50);
}

#[test]
fn indexed_streams_alone_and_among_others() {
    let (long, short) = (long_data(), samples::text(5000, 3));
    let (indexed, plain) = (compress(&long), compress(&short));
    behaves_like_a_file(&indexed, &long, 100);
    behaves_like_a_file(
        &[&plain[..], &indexed, &indexed].concat(),
        &[&short[..], &long, &long].concat(),
        100,
    );
    behaves_like_a_file(&[&indexed[..], &plain].concat(), &[&long[..], &short].concat(), 100);
}

#[test]
fn an_index_saves_the_hops_and_a_damaged_one_is_not_believed() {
    let data = long_data();
    let mut stream = compress(&data);
    let target = data.len() - 300_000;
    let cost = |stream: &[u8]| {
        let mut reader = HuffmanReader::new(Scripted::new(Cursor::new(stream), []));
        reader.seek(SeekFrom::Start(target as u64)).unwrap();
        assert_eq!(take(&mut reader, 100), data[target..target + 100]);
        assert!(reader.get_ref().bytes < 140_000);
        reader.get_ref().calls
    };
    let with_index = cost(&stream);
    let index = blocks(&stream).pop().unwrap();
    assert_eq!(index.kind, 7);
    stream[index.bytes.end - 40] ^= 1;
    assert!(with_index < 80 && cost(&stream) > 300);
}

#[test]
fn an_index_inside_stored_data_is_not_taken_for_the_stream_s() {
    let indexed = compress(&long_data());
    let data = [&samples::noise(50_000, 4)[..], &indexed[indexed.len() - 200..]].concat();
    let stream = compress(&data);
    assert!(!stream.ends_with(&data[data.len() - 8..]));
    behaves_like_a_file(&stream, &data, 50);
}

#[test]
fn a_damaged_length_on_the_way_cannot_misplace_a_seek() {
    let first = pack(&[1; 1000], blocks_of(200));
    let mut wire = [&first[..], &pack(&samples::text(1000, 5), blocks_of(200))].concat();
    wire[4] -= 1;
    for target in [500, 1500] {
        let mut reader = HuffmanReader::new(Cursor::new(&wire));
        let result = reader.seek(SeekFrom::Start(target)).and_then(|_| reader.read(&mut [0]));
        assert_eq!(result.unwrap_err().kind(), ErrorKind::InvalidData);
    }
}

#[test]
fn a_cut_stream_has_no_end_to_seek_to() {
    let stream = pack(&samples::text(1000, 6), blocks_of(200));
    for cut in 0..stream.len() {
        let error =
            HuffmanReader::new(Cursor::new(&stream[..cut])).seek(SeekFrom::End(0)).unwrap_err();
        assert_eq!(
            (error.kind(), crate::cause(&error).offset()),
            (ErrorKind::UnexpectedEof, Some(cut as u64))
        );
    }
}

#[test]
fn a_failed_seek_leaves_the_reader_where_it_was_or_says_so() {
    let data = samples::text(40_000, 7);
    let stream = pack(&data, blocks_of(4000));
    for (calls, failures) in (1..20).flat_map(|calls| [(calls, 1), (calls, 2)]) {
        let mut reader = HuffmanReader::new(Scripted::new(Cursor::new(&stream), []));
        take(&mut reader, 10);
        let cues =
            [vec![Cue::Pass(usize::MAX); calls], vec![Cue::Fail(ErrorKind::TimedOut); failures]];
        reader.get_mut().cues = cues.concat().into();
        assert_eq!(reader.seek(SeekFrom::Start(39_000)).unwrap_err().kind(), ErrorKind::TimedOut);
        if failures == 2 {
            assert!(reader.read(&mut [0]).unwrap_err().to_string().contains("out of place"));
            reader.seek(SeekFrom::Start(10)).unwrap();
        }
        assert!(take(&mut reader, 50_000) == data[10..]);
    }
}

#[test]
fn single_stream_mode_ends_with_the_first_stream() {
    let wire = [compress(b"first"), compress(b"second")].concat();
    let mut reader =
        HuffmanReader::with_options(Cursor::new(wire), DecodeOptions::new().single_stream(true));
    assert_eq!(reader.seek(SeekFrom::End(-2)).unwrap(), 3);
    assert_eq!(take(&mut reader, 99), b"st");
}

#[test]
fn the_limit_bounds_the_position_and_not_what_is_read_again() {
    let is_limit = |error: std::io::Error| {
        matches!(crate::cause(&error).kind(), hufflane::ErrorKind::OutputLimit { .. })
    };
    let limited = |wire, limit| {
        HuffmanReader::with_options(
            Scripted::new(Cursor::new(wire), []),
            DecodeOptions::new().max_output(limit),
        )
    };
    let data = samples::text(3000, 8);
    let mut reader = limited(pack(&data, blocks_of(1000)), 3000);
    for _ in 0..5 {
        assert_eq!(take(&mut reader, 9999), data);
        reader.rewind().unwrap();
    }
    let mut reader = limited(compress(&[0; 100_000]).repeat(50_000), 250_000);
    assert!(is_limit(reader.seek(SeekFrom::End(0)).unwrap_err()) && reader.get_ref().calls < 50);

    let mut reader = limited(compress(&long_data()), 1 << 20);
    assert!(is_limit(reader.seek(SeekFrom::End(0)).unwrap_err()));
    assert!(is_limit(reader.seek(SeekFrom::Start(5 << 20)).unwrap_err()));
    reader.seek(SeekFrom::Start((1 << 20) - 5)).unwrap();
    assert!(reader.read(&mut [0; 9]).unwrap() == 5 && is_limit(reader.read(&mut [0]).unwrap_err()));
}

#[test]
fn a_seek_lets_a_failed_reader_follow_a_growing_file() {
    let data = samples::text(3000, 9);
    let stream = pack(&data, blocks_of(256));
    let (mut reader, mut read) = (HuffmanReader::new(Cursor::new(Vec::new())), Vec::new());
    for piece in stream.chunks(97) {
        assert_eq!(reader.read_to_end(&mut read).unwrap_err().kind(), ErrorKind::UnexpectedEof);
        reader.get_mut().get_mut().extend(piece);
        assert!(reader.read(&mut [0]).is_err());
        reader.seek(SeekFrom::Start(read.len() as u64)).unwrap();
    }
    reader.read_to_end(&mut read).unwrap();
    assert_eq!(read, data);
}

#[test]
fn padding_does_not_hide_an_index() {
    let data = long_data();
    let wire = [compress(&data), vec![0; 20_000]].concat();
    let options = DecodeOptions::new().zero_padding(true);
    let mut reader = HuffmanReader::with_options(Scripted::new(Cursor::new(wire), []), options);
    assert_eq!(reader.seek(SeekFrom::End(-9)).unwrap(), data.len() as u64 - 9);
    assert!(take(&mut reader, 99) == data[data.len() - 9..] && reader.get_ref().calls < 100);
}

#[test]
fn a_bookmark_takes_another_reader_straight_there() {
    let data = samples::text(200_000, 10);
    let wire: Vec<u8> = data.chunks(9000).flat_map(|part| pack(part, blocks_of(4000))).collect();
    let mut scout = HuffmanReader::new(Cursor::new(&wire));
    for at in [0, 9000, 150_001, 200_000, 300_000] {
        let sent = scout.bookmark(at as u64).unwrap().to_bytes();
        let mut worker = HuffmanReader::new(Scripted::new(Cursor::new(&wire), []));
        worker.seek_bookmark(hufflane::Bookmark::from_bytes(&sent).unwrap()).unwrap();
        assert_eq!(take(&mut worker, 50), data.get(at..at + 50).unwrap_or_default());
        assert!(
            worker.get_ref().bytes <= 8192 && hufflane::Bookmark::from_bytes(&sent[1..]).is_none()
        );
    }
    assert_eq!(take(&mut scout, 50), data[..50]);
}

#[test]
fn a_place_past_the_end_of_input_that_was_cut_since_is_an_error() {
    let stream = pack(&samples::text(600, 1), blocks_of(256));
    let wire = stream.repeat(3);
    let mut scout = HuffmanReader::new(Cursor::new(wire.clone()));
    for at in [0, 300, 600, 601, 1199, 1200, 1500, 1799] {
        let bookmark = hufflane::Bookmark::from_bytes(&scout.bookmark(at).unwrap().to_bytes());
        let streams_before = at as usize / 600 * stream.len();
        for (cut, padding) in (0..=streams_before).flat_map(|cut| [(cut, 0), (cut, 2000)]) {
            let left = [&wire[..cut], &vec![0; padding]].concat();
            let options = DecodeOptions::new().zero_padding(true);
            let mut worker = HuffmanReader::with_options(Cursor::new(left), options);
            let read = worker.seek_bookmark(bookmark.unwrap()).and_then(|()| worker.read(&mut [0]));
            let kind = read.expect_err(&format!("{at} {cut} {padding}")).kind();
            assert!(kind == ErrorKind::UnexpectedEof || padding > 0, "{at} {cut}: {kind}");
        }
    }
    let end = scout.bookmark(1800).unwrap();
    assert_eq!(scout.seek_bookmark(end).and_then(|()| scout.read(&mut [0])).unwrap(), 0);
    scout.get_mut().get_mut().truncate(stream.len());
    assert_eq!(scout.seek_bookmark(end).unwrap_err().kind(), ErrorKind::UnexpectedEof);
    assert_eq!(scout.seek(SeekFrom::End(0)).unwrap_err().kind(), ErrorKind::UnexpectedEof);
}
