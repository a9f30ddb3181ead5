//! The levels that look for repeats.

use std::io::{Read, Write};
use std::num::NonZeroUsize;

use hufflane::{
    CompressingReader, Decompressor, EncodeOptions, HuffmanWriter, Level, compress, decompress,
    parallel,
};
use hufflane_tests::{LEVELS, blocks, pack, samples};

fn sizes(data: &[u8]) -> [usize; 4] {
    LEVELS.map(|level| {
        let stream = pack(data, EncodeOptions::new().level(level));
        assert!(decompress(&stream).unwrap() == data);
        assert_eq!(Decompressor::new().decoded_len(&stream), Ok(data.len() as u64));
        stream.len()
    })
}

#[test]
fn each_level_is_smaller_on_a_log_of_any_length() {
    for len in [300, 4096, 70_000, 1_300_000] {
        let log = samples::log(len, 1);
        let [fast, balanced, best, _] = sizes(&log);
        // A window adds a few bytes to each block that `Max` cannot improve, which `max.rs` bounds.
        let max = pack(&log, EncodeOptions::new().level(Level::Max).history(false)).len();
        assert!(
            max <= best && best <= balanced && balanced < fast / if len > 1000 { 3 } else { 1 },
            "{len}: {fast} {balanced} {best} {max}"
        );
    }
}

#[test]
fn balanced_writes_what_fast_does_where_repeats_do_not_pay() {
    for make in [
        samples::noise,
        samples::dna,
        samples::floats32,
        samples::stereo,
        samples::timestamps,
        samples::decimals64,
    ] {
        let data = make(600_000, 2);
        assert!(pack(&data, EncodeOptions::new().level(Level::Balanced)) == compress(&data));
    }
}

#[test]
fn one_far_repeat_is_found_in_any_data() {
    for make in [samples::noise, samples::dna, samples::floats32, samples::text] {
        let once = make(400_001, 3);
        let [fast, balanced, best, _] = sizes(&once.repeat(2));
        assert!(best <= balanced && balanced < fast * 7 / 10, "{fast} {balanced} {best}");
    }
}

#[test]
fn every_period_and_length_of_match_comes_back() {
    for period in (1..70).chain([255, 256, 257, 57_344, 57_345, 65_536]) {
        let pattern = samples::noise(period, period as u64);
        let stretch = |len: usize| {
            let repeated: Vec<u8> = pattern.iter().copied().cycle().take(period + len).collect();
            [repeated, samples::noise(len % 300, len as u64)].concat()
        };
        let lengths = [4, 31, 32, 33, 63, 64, 65, 258, 259, 260, 387, 17_000];
        let data: Vec<u8> =
            lengths.into_iter().flat_map(stretch).chain(pattern.repeat(2)).collect();
        assert!(sizes(&data)[1] < 2500 + 2 * period, "{period}");
    }
}

#[test]
fn best_finds_repeats_inside_planes() {
    let data = samples::mesh(200_000, 4);
    let [_, balanced, best, _] = sizes(&data);
    assert!(best < balanced / 20);
    assert_eq!(blocks(&pack(&data, EncodeOptions::new().level(Level::Best)))[0].kind, 9);
}

#[test]
fn every_adapter_writes_the_same_bytes() {
    let data = [samples::log(1_500_000, 5), samples::stereo(700_000, 5)].concat();
    let options = EncodeOptions::new().level(Level::Balanced);
    let (mut writer, mut threaded, mut read) =
        (HuffmanWriter::with_options(Vec::new(), options.clone()), Vec::new(), Vec::new());
    data.chunks(77_777).for_each(|chunk| writer.write_all(chunk).unwrap());
    parallel::compress(&data[..], &mut threaded, options.clone(), NonZeroUsize::new(3).unwrap())
        .unwrap();
    CompressingReader::with_options(&data[..], options.clone()).read_to_end(&mut read).unwrap();
    let whole = pack(&data, options);
    assert!(writer.finish().unwrap() == whole && threaded == whole && read == whole);
}
