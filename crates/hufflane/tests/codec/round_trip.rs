use std::io::Write;

use hufflane::*;
use hufflane_tests::{LEVELS, backends, blocks_of, pack, samples, text_table};

/// All back ends write the same stream, within its bound, and read it back. Returns its length.
fn check(data: &[u8], options: &EncodeOptions, case: &str) -> usize {
    let stream = pack(data, options.clone().backend(Backend::Portable).unwrap());
    assert!(stream.len() <= options.compress_bound(data.len()), "{case}");
    let table = SharedTable::from_bytes(&TABLE).unwrap();
    for backend in backends() {
        assert!(
            pack(data, options.clone().backend(backend).unwrap()) == stream,
            "{case} on {backend}"
        );
        let decode = DecodeOptions::new().table(table.clone()).backend(backend).unwrap();
        assert!(
            Decompressor::with_options(decode).decompress(&stream).unwrap() == data,
            "{case} on {backend}"
        );
    }
    stream.len()
}

static TABLE: std::sync::LazyLock<Vec<u8>> = std::sync::LazyLock::new(|| text_table().to_bytes());

#[test]
fn every_short_length() {
    for (name, make) in samples::ALL {
        (0..=270).for_each(|len| {
            let options = EncodeOptions::new().level(LEVELS[len % LEVELS.len()]);
            check(&make(len, len as u64), &EncodeOptions::new(), &format!("{name} {len}"));
            check(&make(len, len as u64), &options, &format!("{name} {len}"));
        });
    }
}

#[test]
fn lengths_around_each_change_of_lanes_and_blocks() {
    for (name, make) in samples::ALL {
        let data = make((128 << 10) + 1, 1);
        for edge in [512, 768, 2048, 4096, 12_288, 16_384, 40_000, 100_000, 128 << 10] {
            (edge - 1..=edge + 1).for_each(|len| {
                _ = check(&data[..len], &EncodeOptions::new(), &format!("{name} {len}"))
            });
        }
    }
}

#[test]
fn random_options_and_best_is_never_larger() {
    let mut rng = fastrand::Rng::with_seed(1);
    for case in 0..300 {
        let (name, make) = rng.choice(samples::ALL).unwrap();
        let data = make(rng.usize(..200_000) >> rng.u32(..14), case);
        let planes =
            [Planes::Auto, Planes::Auto, Planes::Off, Planes::Two, Planes::Four, Planes::Eight];
        let mut options = blocks_of((rng.usize(..=1 << 20) >> rng.u32(..12)).max(64))
            .planes(rng.choice(planes).unwrap());
        if rng.bool() {
            options = options.table(text_table());
        }
        if rng.bool() {
            options = options
                .element_width(1 << rng.u32(..4))
                .unwrap()
                .row_length(rng.usize(..3000) >> rng.u32(..12));
        }
        let case = format!("case {case}: {name} {} {options:?}", data.len());
        // Without a history, `Max` has no window to pay for.
        let [fast, balanced, best, max] =
            LEVELS.map(|level| check(&data, &options.clone().level(level).history(false), &case));
        assert!(
            max <= best && best <= fast.min(balanced) && balanced <= fast + fast / 20,
            "{fast} {balanced} {best} {max} {case}"
        );
    }
}

#[test]
fn the_largest_blocks() {
    for (number, (name, make)) in samples::ALL.into_iter().enumerate() {
        // `Max` only now and then, to keep this quick.
        for &level in &LEVELS[..if number % 6 == 0 { 4 } else { 3 }] {
            check(&make((1 << 20) + 3, 2), &blocks_of(1 << 20).level(level), name);
        }
    }
}

#[test]
fn a_byte_that_the_sample_misses_gets_a_code() {
    for make in [samples::text, samples::dna, samples::constant, samples::floats32] {
        for at in [0, 63, 64, 1000, 77_777, 131_070] {
            let mut data = make(131_071, 3);
            data[at] = 0xFE;
            check(&data, &EncodeOptions::new(), &format!("at {at}"));
        }
    }
}

#[test]
fn how_the_writes_are_cut_does_not_matter() {
    let mut rng = fastrand::Rng::with_seed(2);
    for len in [0, 1, 999, 1000, 1001, 2000, 25_000] {
        let data = samples::mixed(len, 4);
        for longest in [1, 7, 1000, 3000] {
            let (mut writer, mut rest) =
                (HuffmanWriter::with_options(Vec::new(), blocks_of(1000)), &data[..]);
            while !rest.is_empty() {
                writer
                    .write_all(rest.split_off(..rng.usize(..=longest).min(rest.len())).unwrap())
                    .unwrap();
            }
            assert_eq!(writer.finish().unwrap(), pack(&data, blocks_of(1000)));
        }
    }
}

#[test]
fn incompressible_input_hardly_grows() {
    for len in (0..300).chain([65_535, 65_536, 131_071, 131_072, 131_073, 1 << 20, 17 << 20]) {
        let growth = compress(&samples::noise(len, 5)).len() - len;
        assert!(growth <= if len < 128 { 12 } else { 16 + len / 2000 }, "{len} grew by {growth}");
    }
}

#[test]
fn buffers_that_just_fit_work_and_smaller_ones_are_refused() {
    let (mut compressor, mut decompressor) = (Compressor::new(), Decompressor::new());
    for len in [0, 1, 100, 5000, 300_000] {
        let data = samples::text(len, 6);
        let stream = compress(&data);
        for short_by in [1, 2, stream.len() / 2, stream.len()] {
            let error =
                compressor.compress_into(&data, &mut vec![0; stream.len() - short_by]).unwrap_err();
            assert_eq!(error.kind(), &ErrorKind::OutputTooSmall);
        }
        let (mut packed, mut restored) = (vec![0; stream.len()], vec![0; len]);
        assert_eq!(compressor.compress_into(&data, &mut packed), Ok(stream.len()));
        if len > 0 {
            let error = decompressor.decompress_into(&packed, &mut restored[1..]).unwrap_err();
            assert_eq!(error.kind(), &ErrorKind::OutputTooSmall);
        }
        assert_eq!(decompressor.decompress_into(&packed, &mut restored), Ok(len));
        assert!(packed == stream && restored == data);
    }
}

#[test]
fn invalid_options_are_refused() {
    for size in [0, 63, (1 << 20) + 1] {
        let message = EncodeOptions::new().block_size(size).unwrap_err().to_string();
        assert_eq!(message, format!("a block size of {size} bytes is not between 64 and 1048576"));
    }
    let foreign = *Backend::ALL.iter().find(|backend| !backend.is_available()).unwrap();
    assert_eq!(
        EncodeOptions::new().backend(foreign).unwrap_err().kind(),
        &ErrorKind::UnavailableBackend(foreign)
    );
    assert_eq!(
        DecodeOptions::new().backend(foreign).unwrap_err().kind(),
        &ErrorKind::UnavailableBackend(foreign)
    );
}

#[test]
fn the_types_are_send_and_sync() {
    fn threads_can_share<T: Send + Sync + 'static>(value: T) {
        std::thread::spawn(move || drop(value)).join().unwrap();
    }
    threads_can_share((Compressor::new(), Decompressor::new(), text_table(), decompress(b"")));
    threads_can_share((HuffmanWriter::new(Vec::new()), HuffmanReader::new(std::io::empty())));
}

/// docs/limits.md promises it. An overflow aborts the test.
#[test]
fn a_small_stack_is_enough() {
    let all_forms = || {
        for (name, make) in samples::ALL {
            check(&make(200_000, 1), &EncodeOptions::new().level(Level::Best), name);
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(all_forms).unwrap().join().unwrap();
}
