//! Streams with a window.

use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;

use allocation_counter::measure;
use fastrand::Rng;
use hufflane::raw::{Kind, Scratch, StreamDecoder, StreamEncoder};
use hufflane::{
    Bookmark, Compressor, DecodeOptions, Decompressor, EncodeOptions, ErrorKind, HuffmanReader,
    HuffmanWriter, Level, Planes, decompress, parallel,
};
use hufflane_tests::{
    LEVELS, backends, blocks, blocks_of, flushed, golden_options, lines, log_dictionary,
    log_reference, pack, samples, tables, window_of,
};

use crate::cause;

const MIB: usize = 1 << 20;

fn threads(count: usize) -> NonZeroUsize {
    NonZeroUsize::new(count).unwrap()
}

/// Pieces of every kind, many of them copies of earlier bytes with a few changes.
fn patchwork(len: usize, longest: usize, rng: &mut Rng) -> Vec<u8> {
    let mut data = Vec::new();
    while data.len() < len {
        let (start, piece) = (data.len(), rng.usize(1..longest));
        if rng.bool() || start == 0 {
            data.extend(rng.choice(&samples::ALL).unwrap().1(piece, rng.u64(..)));
        } else {
            let from = rng.usize(..start);
            data.extend_from_within(from..start.min(from + piece));
            for _ in 0..rng.usize(..5) {
                *rng.choice(data[start..].iter_mut()).unwrap() ^= 1;
            }
        }
    }
    data.truncate(len);
    data
}

/// Every way of reading in order must give `data`.
fn check_readers(stream: &[u8], data: &[u8], options: &DecodeOptions) {
    assert!(Decompressor::with_options(options.clone()).decompress(stream).unwrap() == data);
    for count in [1, 3] {
        let (mut read, mut written) = (Vec::new(), Vec::new());
        let reader = HuffmanReader::with_options(stream, options.clone());
        reader.with_threads(threads(count)).read_to_end(&mut read).unwrap();
        parallel::decompress(stream, &mut written, options.clone(), threads(count)).unwrap();
        assert!(read == data && written == data);
    }
}

#[test]
fn a_copy_within_the_window_costs_next_to_nothing_and_one_beyond_it_is_not_seen() {
    let noise = samples::noise(MIB + 300_001, 1);
    let data = noise.repeat(3);
    for level in LEVELS {
        let stream = pack(&data, window_of(2 * MIB).level(level));
        assert!(stream.len() < noise.len() + 500, "{level}: {}", stream.len());
        check_readers(&stream, &data, &DecodeOptions::new().max_window(2 * MIB));
    }
    assert!(pack(&data, window_of(MIB)).len() > data.len());
}

#[test]
fn numbers_and_columns_keep_their_forms() {
    let kinds = |stream: &[u8]| -> Vec<u8> {
        blocks(stream).iter().filter(|block| block.decoded > 0).map(|block| block.kind).collect()
    };
    for (data, kind) in [
        (samples::timestamps(2 * MIB + 9999, 1), Kind::Numbers),
        (tables::table(MIB + 99_999, 1), Kind::Columns),
    ] {
        let plain = pack(&data, EncodeOptions::new().level(Level::Best));
        let long = pack(&data, window_of(8 * MIB).level(Level::Best));
        assert!(kinds(&long).contains(&(kind as u8)) && kinds(&long) == kinds(&plain), "{kind}");
        assert!(long.len() < plain.len() + plain.len() / 100, "{kind}");
    }
}

#[test]
fn any_data_comes_back_with_any_window_seed_and_flushes() {
    for seed in 0..60 {
        let mut rng = Rng::with_seed(seed);
        let most = if seed % 4 == 0 { 3 * MIB } else { 400_000 };
        let mut data = patchwork(rng.usize(most / 4..most), most / 8, &mut rng);
        let at = rng.usize(..data.len());
        data.splice(at..at, log_reference().as_bytes().iter().copied());
        let options = blocks_of(MIB >> rng.choice([0, 0, 3, 7]).unwrap())
            .window((1 << rng.usize(10..22)) + rng.usize(..3000))
            .unwrap();
        let options = match seed % 5 {
            0 => options.dictionary(log_dictionary()),
            1 => options.reference(log_reference()),
            2 if data.len() < MIB => options.level(Level::Best),
            _ => options,
        };
        let (mut rest, mut pieces) = (&data[..], Vec::new());
        while !rest.is_empty() {
            let longest = 1 << rng.usize(5..21);
            pieces.push(rest.split_off(..rng.usize(1..longest).min(rest.len())).unwrap());
        }
        let (whole, in_pieces) =
            (pack(&data, options.clone()), flushed(pieces.clone(), options.clone()));
        assert!(whole.len() <= options.compress_bound(data.len()));
        let backend = rng.choice(backends()).unwrap();
        assert!(flushed(pieces, options.backend(backend).unwrap()) == in_pieces, "{seed}");
        for stream in [whole, in_pieces] {
            check_readers(&stream, &data, &golden_options().backend(backend).unwrap());
        }
    }
}

#[test]
fn threads_and_reuse_change_no_byte() {
    let data = patchwork(11 * MIB + 5000, MIB / 2, &mut Rng::with_seed(1));
    for options in
        [window_of(3 * MIB), blocks_of(50_000).window(MIB).unwrap().reference(log_reference())]
    {
        let mut compressor = Compressor::with_options(options.clone());
        compressor.compress(&data[999..2 * MIB]);
        let stream = compressor.compress(&data);
        assert!(stream == pack(&data, options.clone()));
        for count in [1, 3] {
            let mut written = Vec::new();
            parallel::compress(&data[..], &mut written, options.clone(), threads(count)).unwrap();
            let mut writer = HuffmanWriter::with_options(Vec::new(), options.clone())
                .with_threads(threads(count));
            data.chunks(700_001).for_each(|call| writer.write_all(call).unwrap());
            assert!(written == stream && writer.finish().unwrap() == stream);
        }
        check_readers(&stream, &data, &golden_options());
    }
}

#[test]
fn a_window_over_the_limit_is_refused_before_any_memory_is_taken() {
    let stream = pack(&samples::log(300_000, 1), window_of(129 * MIB));
    let mut error = None;
    let counted = measure(|| error = HuffmanReader::new(&stream[..]).read(&mut [0]).err());
    let error = error.unwrap();
    assert!(
        matches!(cause(&error).kind(), &ErrorKind::WindowLimit { window, limit, .. } if [window, limit] == [129 * MIB, 128 * MIB])
    );
    assert!(
        error.to_string().contains("max_window") && counted.bytes_max < 16 << 10,
        "{counted:?}"
    );
    assert!(
        Decompressor::with_options(DecodeOptions::new().max_window(129 * MIB))
            .decompress(&stream)
            .is_ok()
    );
}

#[test]
fn settings_that_cannot_have_a_window_are_refused() {
    for size in [0, 1023, (1 << 30) + 1] {
        assert!(matches!(
            EncodeOptions::new().window(size).unwrap_err().kind(),
            ErrorKind::InvalidWindow { .. }
        ));
    }
    let packing = |options: EncodeOptions| {
        Compressor::with_options(options).compress_into(b"a", &mut [0; 999]).map(drop)
    };
    let results = [
        window_of(MIB).format_version(3).map(drop),
        EncodeOptions::new().format_version(3).unwrap().window(MIB).map(drop),
        packing(window_of(MIB).models(false)),
        packing(window_of(MIB).planes(Planes::Four)),
        packing(EncodeOptions::new().format_version(3).unwrap().reference(log_reference())),
    ];
    for result in results {
        assert!(matches!(result.unwrap_err().kind(), ErrorKind::ConflictingOptions { .. }));
    }
    assert_eq!(window_of(MIB).history(false).chosen_window(), None);
}

#[test]
fn memory_follows_the_data_up_to_the_window() {
    let data = patchwork(12 * MIB, MIB, &mut Rng::with_seed(2));
    let peaks = |data: &[u8], window: usize| {
        let writing = measure(|| {
            let mut writer = HuffmanWriter::with_options(io::sink(), window_of(window));
            writer.write_all(data).and_then(|()| writer.try_finish()).unwrap();
        });
        let (stream, options) =
            (pack(data, window_of(window)), DecodeOptions::new().max_window(window));
        let reading = measure(|| {
            _ = io::copy(&mut HuffmanReader::with_options(&stream[..], options), &mut io::sink())
                .unwrap()
        });
        [writing, reading].map(|counted| counted.bytes_max as usize)
    };
    let (small, large) = (peaks(&data[..100_000], MIB / 4), peaks(&data[..100_000], 1 << 30));
    assert!(small.iter().zip(large).all(|(&small, large)| large <= small), "{small:?} {large:?}");
    let (short, long) = (peaks(&data[..4 * MIB], MIB), peaks(&data, MIB));
    assert!(short.iter().zip(long).all(|(short, long)| long < short + MIB), "{short:?} {long:?}");

    let (stream, mut output, mut decompressor) =
        (pack(&data, window_of(1 << 27)), data.clone(), Decompressor::new());
    decompressor.decompress_into(&stream, &mut output).unwrap();
    assert_eq!(
        measure(
            || _ = Decompressor::decompress_into(&mut decompressor, &stream, &mut output).unwrap()
        )
        .count_total,
        0
    );
}

/// Counts what is read.
struct Metered<'a>(Cursor<&'a [u8]>, usize);

impl Read for Metered<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer).inspect(|count| self.1 += count)
    }
}

impl Seek for Metered<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.0.seek(to)
    }
}

#[test]
fn a_seek_or_a_bookmark_decodes_only_its_own_chain() {
    let data = samples::noise(MIB - 999, 3).repeat(131);
    let stream = pack(&data, window_of(MIB));
    let openings = blocks(&stream).iter().filter(|block| block.kind == Kind::Opening as u8).count();
    assert!(openings == 3 && stream.len() < 3 * MIB + 10_000);
    let open = || HuffmanReader::new(Metered(Cursor::new(&stream), 0));
    open().check_indexes().unwrap();
    for target in [5, 63 * MIB + 7, 64 * MIB, 130 * MIB] {
        let (mut sought, mut marked, mut bytes) = (open(), open(), [[0; 100]; 2]);
        sought.seek(SeekFrom::Start(target as u64)).unwrap();
        let bookmark = open().bookmark(target as u64).unwrap().to_bytes();
        marked.seek_bookmark(Bookmark::from_bytes(&bookmark).unwrap()).unwrap();
        for (mut reader, bytes) in [sought, marked].into_iter().zip(&mut bytes) {
            reader.read_exact(bytes).unwrap();
            assert!(bytes[..] == data[target..][..100] && reader.get_ref().1 < MIB + MIB / 2);
        }
    }
    let mut written = Vec::new();
    parallel::decompress(&stream[..], &mut written, DecodeOptions::new(), threads(2)).unwrap();
    assert!(written == data);
}

#[test]
fn the_window_of_messages_slides_and_never_starts_afresh() {
    let (mut snapshot, mut rng) = (samples::text(200_000, 1), Rng::with_seed(3));
    let (mut sender, mut receiver) =
        (StreamEncoder::new(window_of(MIB)), StreamDecoder::new(DecodeOptions::new()));
    let (mut wire, mut received, mut scratch) =
        (vec![0; MIB], vec![0; snapshot.len()], Scratch::new());
    for number in 0..400 {
        (0..10).for_each(|_| *rng.choice(snapshot.iter_mut()).unwrap() = rng.u8(b'0'..=b'9'));
        let len = sender.encode_message(&snapshot, true, &mut wire, &mut scratch).unwrap();
        receiver.drive_into(&mut &wire[..len], &mut &mut received[..], &mut scratch).unwrap();
        // A few bring new codes.
        assert!(received == snapshot && (number == 0 || len < 400), "{len} bytes for {number}");
    }
    assert!(receiver.history_len() < 2 * MIB);
}

#[test]
fn short_lines_are_no_larger_for_a_window() {
    let log = samples::log(1_500_000, 1);
    let long = flushed(lines(&log), window_of(2 * MIB));
    assert!(long.len() <= flushed(lines(&log), EncodeOptions::new().level(Level::Balanced)).len());
    assert!(decompress(&long).unwrap() == log);
}

#[test]
fn a_short_stream_fits_its_own_length_and_is_no_larger_at_best() {
    for ((name, make), len) in
        samples::ALL.into_iter().flat_map(|maker| [1200, 8194].map(|len| (maker, len)))
    {
        let data = make(len, 1);
        let [balanced, best] = [Level::Balanced, Level::Best].map(|level| {
            let mut compressor = Compressor::with_options(window_of(MIB).level(level));
            let stream = compressor.compress(&data);
            assert_eq!(
                compressor.compress_into(&data, &mut stream.clone()),
                Ok(stream.len()),
                "{name}"
            );
            stream.len()
        });
        // The two parse a linked block differently.
        assert!(best <= balanced + balanced / 50, "{name} {len}: {best} {balanced}");
    }
}
