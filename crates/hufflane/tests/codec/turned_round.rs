//! The `Read` that compresses and the `Write` that restores.

use std::io::{ErrorKind, Read, Write};

use hufflane::{CompressingReader, DecodeOptions, DecompressingWriter, compress};
use hufflane_tests::scripted::{Cue, Scripted, retry, stuttering};
use hufflane_tests::{blocks, blocks_of, pack, samples};

fn feed(writer: &mut impl Write, mut bytes: &[u8], step: usize) -> std::io::Result<()> {
    while !bytes.is_empty() {
        bytes = &bytes[retry(|| writer.write(&bytes[..step.min(bytes.len())]))?..];
    }
    Ok(())
}

#[test]
fn the_reader_gives_the_bytes_of_compress_however_its_source_stutters() {
    for len in [0, 1, 999, 1000, 3000, 20_001] {
        let data = samples::mixed(len, 1);
        let source = Scripted::new(&data[..], stuttering(len as u64, 500));
        let (mut reader, mut packed) =
            (CompressingReader::with_options(source, blocks_of(1000)), Vec::new());
        assert!(reader.read(&mut []).unwrap() == 0 && reader.get_ref().calls == 0);
        retry(|| reader.read_to_end(&mut packed)).unwrap();
        assert_eq!(packed, pack(&data, blocks_of(1000)));
        assert_eq!((reader.total_in(), reader.total_out()), (len as u64, packed.len() as u64));
    }
}

#[test]
fn the_reader_hands_out_a_full_block_first_and_never_ends_a_failed_stream() {
    let data = samples::text(1500, 2);
    for cue in [Cue::Fail(ErrorKind::TimedOut), Cue::Overclaim] {
        let source = Scripted::new(&data[..], [Cue::Pass(1000), cue]);
        let mut packed = Vec::new();
        assert!(
            CompressingReader::with_options(source, blocks_of(1000))
                .read_to_end(&mut packed)
                .is_err()
        );
        assert!(hufflane::decompress(&packed).unwrap_err().is_unfinished());
    }
}

#[test]
fn the_writer_restores_joined_streams_however_both_sides_stutter() {
    let parts = [samples::mixed(5000, 3), Vec::new(), samples::text(700, 3)];
    let wire: Vec<u8> =
        parts.iter().flat_map(|part| pack(part, blocks_of(512))).chain([0; 30]).collect();
    for step in [1, 7, 600, wire.len()] {
        let sink = Scripted::new(Vec::new(), stuttering(step as u64, 500));
        let mut writer =
            DecompressingWriter::with_options(sink, DecodeOptions::new().zero_padding(true));
        feed(&mut writer, &wire, step).unwrap();
        retry(|| writer.try_finish()).unwrap();
        assert_eq!((writer.total_in(), writer.total_out()), (wire.len() as u64, 5700));
        assert_eq!(writer.abandon().inner, parts.concat());
    }
}

#[test]
fn the_writer_passes_on_good_blocks_and_reports_cuts_and_damage() {
    let data = samples::text(300, 4);
    let mut wire = pack(&data, blocks_of(100));
    let layout = blocks(&wire);
    for cut in 0..wire.len() {
        let mut writer = DecompressingWriter::new(Vec::new());
        writer.write_all(&wire[..cut]).and(writer.flush()).unwrap();
        let whole: usize =
            layout.iter().filter(|block| block.bytes.end <= cut).map(|block| block.decoded).sum();
        assert_eq!(writer.get_ref(), &data[..whole]);
        let error = writer.finish().unwrap_err();
        assert_eq!(
            (error.kind(), crate::cause(&error).offset()),
            (ErrorKind::UnexpectedEof, Some(cut as u64))
        );
    }
    wire[layout[1].bytes.end - 1] ^= 1;
    for step in [1, wire.len()] {
        let mut writer = DecompressingWriter::new(Vec::new());
        for result in [
            feed(&mut writer, &wire, step),
            writer.write(b"x").map(drop),
            writer.flush(),
            writer.try_finish(),
        ] {
            assert_eq!(result.unwrap_err().kind(), ErrorKind::InvalidData);
        }
        assert_eq!(writer.get_ref(), &data[..100]);
    }
}

#[test]
fn the_writer_honours_its_options_a_full_sink_and_being_dropped() {
    let (first, mut output) = (compress(b"first"), Vec::new());
    let wire = [&first[..], b"rest"].concat();
    let mut writer =
        DecompressingWriter::with_options(&mut output, DecodeOptions::new().single_stream(true));
    assert_eq!(writer.write(&wire).unwrap(), first.len());
    drop(writer);
    assert_eq!(output, b"first");

    let mut writer =
        DecompressingWriter::with_options(Vec::new(), DecodeOptions::new().single_stream(true));
    assert_eq!(writer.write_all(&wire).unwrap_err().kind(), ErrorKind::WriteZero);
    let mut writer =
        DecompressingWriter::with_options(Vec::new(), DecodeOptions::new().max_output(4));
    assert_eq!(writer.write_all(&first).unwrap_err().kind(), ErrorKind::InvalidData);
    let mut writer = DecompressingWriter::new(Scripted::new(Vec::new(), [Cue::Pass(0)]));
    writer.write_all(&first).unwrap();
    assert_eq!(writer.try_finish().unwrap_err().kind(), ErrorKind::WriteZero);
}
