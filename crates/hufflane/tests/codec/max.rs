//! The level `Max`: its priced parse, its window and its memory.

use std::io::{Read, Write};
use std::num::NonZeroUsize;

use allocation_counter::measure;
use hufflane::raw::Kind;
use hufflane::{
    CompressingReader, Compressor, DecodeOptions, Decompressor, EncodeOptions, ErrorKind,
    HuffmanWriter, Level, compress_bound, decompress, parallel,
};
use hufflane_tests::{blocks, monotony, pack, programs, samples};

const MIB: usize = 1 << 20;
/// What a window adds to a stream of two blocks.
const FRAMING_BYTES: usize = 30;

fn max() -> EncodeOptions {
    EncodeOptions::new().level(Level::Max)
}

#[test]
fn it_parses_better_than_best_in_every_format_that_has_repeats() {
    let mut rng = fastrand::Rng::with_seed(1);
    let words = Vec::from_iter((0..3000).map(|seed| samples::text(rng.usize(2..12), seed)));
    let prose =
        Vec::from_iter((0..40_000).flat_map(|_| words[rng.usize(..3000) >> rng.u32(..9)].clone()));
    for version in 2..=4 {
        let [best, max] = [Level::Best, Level::Max]
            .map(|level| pack(&prose, max().level(level).format_version(version).unwrap()));
        assert!(decompress(&max).unwrap() == prose);
        assert!(100 * max.len() < 96 * best.len(), "{version}: {} {}", max.len(), best.len());
    }
}

#[test]
fn its_window_is_16_mebibytes_unless_the_options_say_otherwise() {
    let noise = samples::noise(MIB + 99, 1);
    let twice = noise.repeat(2);
    let stream = pack(&twice, max());
    assert!(stream.len() < noise.len() + 200);
    let within = |bytes: usize| Decompressor::with_options(DecodeOptions::new().max_window(bytes));
    assert!(within(16 * MIB).decompress(&stream).unwrap() == twice);
    let error = within(16 * MIB - 1).decompress(&stream).unwrap_err();
    assert!(matches!(error.kind(), ErrorKind::WindowLimit { .. }), "{error}");
    for options in [max().history(false), max().format_version(3).unwrap(), max().models(false)] {
        assert_eq!(options.declared_window(), None);
        assert!(within(0).decompress(&pack(&twice, options)).unwrap() == twice);
    }
    assert_eq!(max().window(MIB).unwrap().declared_window(), Some(MIB));
}

#[test]
fn a_single_block_needs_no_window_and_a_short_one_little_memory() {
    let log = samples::log(1000, 1);
    assert_ne!(blocks(&pack(&log, max()))[0].kind, Kind::Opening as u8);
    let [best, max] = [Level::Best, Level::Max]
        .map(|level| measure(|| drop(pack(&log, max().level(level)))).bytes_max);
    assert!(max < best + (128 << 10), "{max} {best}");
    let (options, threads) = (self::max(), NonZeroUsize::new(2).unwrap());
    let used =
        measure(|| _ = parallel::compress(&log[..], std::io::sink(), options, threads).unwrap());
    // It also has room to read a whole block.
    assert!(used.bytes_max < best + (128 << 10) + MIB as u64, "{used:?}");
}

#[test]
fn noise_fits_the_bound_of_the_default_options() {
    for len in [MIB - 1, MIB, MIB + 1, 2 * MIB + 70_000] {
        let (noise, mut room) = (samples::noise(len, 1), vec![0; compress_bound(len)]);
        let written = Compressor::with_options(max()).compress_into(&noise, &mut room).unwrap();
        assert!(decompress(&room[..written]).unwrap() == noise);
    }
}

#[test]
fn threads_and_adapters_change_no_byte() {
    let parts = [samples::log(900_000, 5), programs::x86(700_000, 5), samples::stereo(200_000, 5)];
    let (long, threads) =
        ([&parts.concat()[..], &parts[0]].concat(), NonZeroUsize::new(3).unwrap());
    for data in [&long[..], &long[..MIB], &long[..70_000], &[]] {
        let (whole, mut threaded, mut read) = (pack(data, max()), Vec::new(), Vec::new());
        parallel::compress(data, &mut threaded, max(), threads).unwrap();
        CompressingReader::with_options(data, max()).read_to_end(&mut read).unwrap();
        assert!(threaded == whole && read == whole, "{}", data.len());
        for mut writer in [
            HuffmanWriter::with_options(Vec::new(), max()),
            HuffmanWriter::with_options(Vec::new(), max()).with_threads(threads),
        ] {
            data.chunks(77_777).for_each(|chunk| writer.write_all(chunk).unwrap());
            assert!(writer.finish().unwrap() == whole, "{}", data.len());
        }
        let mut restored = Vec::new();
        parallel::decompress(&whole[..], &mut restored, DecodeOptions::new(), threads).unwrap();
        assert!(restored == data);
    }
}

#[test]
fn data_with_a_match_at_every_distance_comes_back() {
    for (name, make) in monotony::ALL {
        let data = make(MIB + 50_000, 1);
        let [best, max] = [Level::Best, Level::Max].map(|level| pack(&data, max().level(level)));
        assert!(
            decompress(&max).unwrap() == data && max.len() <= best.len() + FRAMING_BYTES,
            "{name}"
        );
    }
}
