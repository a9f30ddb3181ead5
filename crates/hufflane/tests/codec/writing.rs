use std::io::{self, ErrorKind, Read, Write};

use hufflane::{HuffmanReader, HuffmanWriter, compress, decompress};
use hufflane_tests::scripted::{Cue, Scripted, retry, stuttering};
use hufflane_tests::{blocks_of, pack, samples};

type Writer<'a> = HuffmanWriter<Scripted<&'a mut Vec<u8>>>;

fn writer(wire: &mut Vec<u8>, cues: impl IntoIterator<Item = Cue>) -> Writer<'_> {
    HuffmanWriter::with_options(Scripted::new(wire, cues), blocks_of(256))
}

fn is_cut_short(wire: &[u8]) -> bool {
    decompress(wire).is_err_and(|error| error.kind() == &hufflane::ErrorKind::Truncated)
}

/// All that can be read before the input runs out.
fn readable(wire: &[u8]) -> Vec<u8> {
    let mut data = Vec::new();
    assert_eq!(
        HuffmanReader::new(wire).read_to_end(&mut data).unwrap_err().kind(),
        ErrorKind::UnexpectedEof
    );
    data
}

#[test]
fn retries_neither_lose_nor_repeat_a_byte() {
    let data = samples::mixed(5000, 1);
    let run = |cues: Vec<Cue>| {
        let (mut wire, mut rng, mut rest) = (Vec::new(), fastrand::Rng::with_seed(1), &data[..]);
        let mut writer = writer(&mut wire, cues);
        while !rest.is_empty() {
            let offer = &rest[..rng.usize(..600).min(rest.len())];
            rest = &rest[retry(|| writer.write(offer)).unwrap()..];
            if rng.u8(..4) == 0 {
                retry(|| writer.flush()).unwrap();
            }
        }
        retry(|| writer.try_finish()).unwrap();
        assert_eq!(
            (writer.total_in(), writer.total_out()),
            (5000, writer.get_ref().inner.len() as u64)
        );
        drop(writer);
        wire
    };
    let calm = run(Vec::new());
    assert_eq!(decompress(&calm).unwrap(), data);
    (0..100).for_each(|seed| assert_eq!(run(stuttering(seed, 2000)), calm));
}

#[test]
fn a_write_that_fails_has_taken_nothing() {
    let mut wire = Vec::new();
    let mut writer = writer(&mut wire, [Cue::Pass(3), Cue::Fail(ErrorKind::WouldBlock)]);
    writer.write_all(&[b'a'; 256]).unwrap();
    assert_eq!(writer.write(b"lost").unwrap_err().kind(), ErrorKind::WouldBlock);
    writer.write_all(b"kept").unwrap();
    writer.finish().unwrap();
    assert_eq!(decompress(&wire).unwrap(), [&[b'a'; 256][..], b"kept"].concat());
}

#[test]
fn every_path_reports_the_inner_writer_s_faults() {
    let paths: [fn(&mut Writer) -> io::Result<()>; 3] = [
        |writer| writer.write_all(&[0; 600]),
        |writer| writer.flush(),
        |writer| writer.try_finish(),
    ];
    let faults = [
        (Cue::Pass(0), ErrorKind::WriteZero),
        (Cue::Fail(ErrorKind::StorageFull), ErrorKind::StorageFull),
        (Cue::Overclaim, ErrorKind::Other),
    ];
    for (path, (cue, kind)) in paths.into_iter().flat_map(|path| faults.map(|fault| (path, fault)))
    {
        let mut wire = Vec::new();
        let mut writer = writer(&mut wire, [cue]);
        writer.write_all(b"abc").unwrap();
        assert_eq!(path(&mut writer).unwrap_err().kind(), kind);
        drop(writer);
        assert!(wire.is_empty(), "drop wrote after a hard error");
    }
}

#[test]
fn flush_makes_everything_readable_and_adds_nothing_when_idle() {
    let (mut wire, data) = (Vec::new(), samples::text(700, 2));
    let mut writer = writer(&mut wire, []);
    writer.flush().unwrap();
    assert_eq!(writer.get_ref().flushed, Some(0));
    for (start, end) in [(0, 1), (1, 257), (257, 700)] {
        writer.write_all(&data[start..end]).unwrap();
        writer.flush().unwrap();
        let sent = writer.get_ref().inner.clone();
        assert_eq!(
            (readable(&sent), writer.get_ref().flushed),
            (data[..end].to_vec(), Some(sent.len()))
        );
        writer.flush().unwrap();
        assert_eq!(*writer.get_ref().inner, sent);
    }
}

#[test]
fn any_order_of_calls_gives_a_valid_stream() {
    for script in (0..=5).flat_map(|calls| (0..4usize.pow(calls)).map(move |code| (calls, code))) {
        let (mut wire, mut written) = (Vec::new(), Vec::new());
        let mut writer = writer(&mut wire, []);
        for call in 0..script.0 {
            match [None, Some(0), Some(5), Some(256)][script.1 >> (2 * call) & 3] {
                None => writer.flush().unwrap(),
                Some(len) => {
                    let bytes = samples::dna(len, call.into());
                    written.extend(&bytes[..writer.write(&bytes).unwrap()]);
                }
            }
        }
        writer.finish().unwrap();
        assert_eq!(decompress(&wire).unwrap(), written);
    }
}

#[test]
fn finish_reports_a_failed_flush() {
    let mut wire = Vec::new();
    let error =
        writer(&mut wire, [Cue::Pass(99), Cue::Fail(ErrorKind::BrokenPipe)]).finish().unwrap_err();
    assert_eq!(error.kind(), ErrorKind::BrokenPipe);
}

#[test]
fn the_ending_is_written_once_and_nothing_after_it() {
    let mut wire = Vec::new();
    let mut writer = writer(&mut wire, []);
    writer.write_all(b"abc").unwrap();
    (0..3).for_each(|_| writer.try_finish().and(writer.flush()).unwrap());
    assert_eq!(
        crate::cause(&writer.write(b"d").unwrap_err()).kind(),
        &hufflane::ErrorKind::Finished
    );
    drop(writer);
    assert_eq!(wire, compress(b"abc"));
}

#[test]
fn drop_finishes_but_a_panic_or_abandon_does_not() {
    let start = |wire| {
        let mut writer = writer(wire, []);
        writer.write_all(&[7; 300]).unwrap();
        writer
    };
    let [mut dropped, mut abandoned, mut panicked] = [const { Vec::new() }; 3];
    drop(start(&mut dropped));
    start(&mut abandoned).abandon();
    let held = std::panic::AssertUnwindSafe(start(&mut panicked));
    let unwind = move || {
        let _held = { held };
        std::panic::resume_unwind(Box::new(()))
    };
    assert!(std::panic::catch_unwind(unwind).is_err());
    assert_eq!(decompress(&dropped).unwrap(), [7; 300]);
    assert!(is_cut_short(&abandoned) && is_cut_short(&panicked));
}

#[test]
fn reset_finishes_one_stream_and_starts_the_next() {
    let (first, second) = (samples::text(700, 3), samples::dna(300, 3));
    let mut writer = HuffmanWriter::with_options(Vec::new(), blocks_of(256));
    writer.write_all(&first).unwrap();
    assert_eq!(writer.reset(Vec::new()).unwrap(), pack(&first, blocks_of(256)));
    writer.write_all(&second).unwrap();
    assert_eq!(writer.total_in(), 300);
    assert_eq!(writer.finish().unwrap(), pack(&second, blocks_of(256)));
}
