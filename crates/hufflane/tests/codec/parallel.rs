use std::io::{Cursor, ErrorKind, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;

use hufflane::{
    DecodeOptions, EncodeOptions, HuffmanReader, HuffmanWriter, Level, compress, parallel,
};
use hufflane_tests::scripted::{Cue, Scripted};
use hufflane_tests::{blocks_of, pack, samples};

const THREADS: NonZeroUsize = NonZeroUsize::new(3).unwrap();

#[test]
fn threads_write_the_bytes_of_one_and_read_them_back() {
    let data = samples::mixed(1_500_001, 1).repeat(12);
    let cases = [
        (0, EncodeOptions::new()),
        (1 << 20, EncodeOptions::new()),
        (data.len(), EncodeOptions::new()),
        (1_200_000, blocks_of(1000)),
        (3 << 20, blocks_of(1 << 20).level(Level::Best)),
    ];
    for (len, options) in cases {
        let (data, mut stream, mut restored) = (&data[..len], Vec::new(), Vec::new());
        let source = Scripted::new(data, [Cue::Pass(5), Cue::Fail(ErrorKind::Interrupted)]);
        let totals = parallel::compress(source, &mut stream, options.clone(), THREADS).unwrap();
        assert!(stream == pack(data, options.clone()));
        let mut writer = HuffmanWriter::with_options(Vec::new(), options).with_threads(THREADS);
        data.chunks(4_000_001).for_each(|call| writer.write_all(call).unwrap());
        assert!(writer.finish().unwrap() == stream);
        assert_eq!((totals.read, totals.written), (len as u64, stream.len() as u64));

        let twice = stream.repeat(2);
        let source = Scripted::new(
            &twice[..],
            [Cue::Pass(2), Cue::Fail(ErrorKind::Interrupted), Cue::Pass(99)],
        );
        let totals =
            parallel::decompress(source, &mut restored, DecodeOptions::new(), THREADS).unwrap();
        assert!(restored == data.repeat(2));
        assert_eq!((totals.read, totals.written), (twice.len() as u64, 2 * len as u64));

        let mut reader = HuffmanReader::new(Cursor::new(&twice)).with_threads(THREADS);
        for start in [0, len / 3, 2 * len - len / 7] {
            let mut rest = Vec::new();
            reader.seek(SeekFrom::Start(start as u64)).unwrap();
            assert!(reader.read_to_end(&mut rest).is_ok() && rest == restored[start..]);
        }
    }
}

#[test]
fn bad_input_gives_what_the_reader_gives() {
    let stream = compress(&samples::mixed(3_000_000, 2));
    let mut rng = fastrand::Rng::with_seed(2);
    for case in 0..40 {
        let (mut wire, mut options) = (stream.clone(), DecodeOptions::new());
        match case % 5 {
            0 => wire.truncate(rng.usize(..stream.len()) * (case / 5).min(1)),
            1 => wire[rng.usize(..stream.len())] ^= 0x40,
            2 => wire.extend(b"junk"),
            3 => options = options.max_output(rng.u64(..3_000_000)),
            _ => (wire, options) = ([&stream[..], b"junk"].concat(), options.single_stream(true)),
        }
        let (mut expected, mut restored) = (Vec::new(), Vec::new());
        let one =
            HuffmanReader::with_options(&wire[..], options.clone()).read_to_end(&mut expected);
        let one = one.err().map(|error| error.to_string());
        let many = parallel::decompress(&wire[..], &mut restored, options.clone(), THREADS);
        assert_eq!(many.err().map(|error| error.to_string()), one);
        assert!(restored == expected, "case {case}");

        restored.clear();
        let mut reader = HuffmanReader::with_options(&wire[..], options).with_threads(THREADS);
        assert_eq!(reader.read_to_end(&mut restored).err().map(|error| error.to_string()), one);
        assert!(restored == expected, "case {case}");
    }
}

#[test]
fn an_error_on_either_side_stops_all_threads_and_leaves_the_stream_unended() {
    let data = samples::text(3_000_000, 3);
    let failing = |calls| {
        [vec![Cue::Pass(usize::MAX); calls], vec![Cue::Fail(ErrorKind::StorageFull)]].concat()
    };
    for (reads, writes) in [(failing(3), vec![]), (vec![], failing(3))] {
        let (source, mut sink) =
            (Scripted::new(&data[..], reads), Scripted::new(Vec::new(), writes));
        let error =
            parallel::compress(source, &mut sink, EncodeOptions::new(), THREADS).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::StorageFull);
        assert_eq!(
            hufflane::decompress(&sink.inner).unwrap_err().kind(),
            &hufflane::ErrorKind::Truncated
        );
    }
}

#[test]
fn a_call_during_an_unwind_loses_nothing_and_a_panic_in_the_sink_ends_all_threads() {
    struct CompressOnDrop<'a>(&'a [u8], &'a mut Vec<u8>);
    impl Drop for CompressOnDrop<'_> {
        fn drop(&mut self) {
            parallel::compress(self.0, &mut *self.1, EncodeOptions::new(), THREADS).unwrap();
        }
    }
    struct Panicking;
    impl std::io::Write for Panicking {
        fn write(&mut self, _: &[u8]) -> std::io::Result<usize> {
            std::panic::resume_unwind(Box::new(()))
        }
        fn flush(&mut self) -> std::io::Result<()> {
            Ok(())
        }
    }
    let data = samples::text(500_000, 4).repeat(10);
    for _ in 0..10 {
        let mut stream = Vec::new();
        let unwind = std::panic::AssertUnwindSafe(|| {
            let _guard = CompressOnDrop(&data, &mut stream);
            parallel::compress(&data[..], Panicking, EncodeOptions::new(), THREADS)
        });
        assert!(std::panic::catch_unwind(unwind).is_err() && stream == compress(&data));
    }
}

#[test]
fn any_number_of_threads_may_be_asked_for() {
    let (data, most) = (samples::text(3_000_000, 9), std::num::NonZeroUsize::MAX);
    let (mut packed, mut restored) = (Vec::new(), Vec::new());
    hufflane::parallel::compress(&data[..], &mut packed, Default::default(), most).unwrap();
    hufflane::parallel::decompress(&packed[..], &mut restored, Default::default(), most).unwrap();
    assert!(packed == hufflane::compress(&data) && restored == data);
}
