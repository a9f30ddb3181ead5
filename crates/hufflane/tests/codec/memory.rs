use std::io::{self, Read, Write};

use allocation_counter::measure;
use hufflane::{
    Compressor, Decompressor, EncodeOptions, HuffmanReader, HuffmanWriter, Level, compress,
    decompress, parallel,
};
use hufflane_tests::{LEVELS, samples};

#[test]
fn warm_compressors_allocate_nothing() {
    let inputs = samples::ALL.map(|(_, make)| make(150_000, 1));
    let (mut packed, mut restored) = (vec![0; 160_000], vec![0; 150_000]);
    for level in LEVELS {
        let (mut compressor, mut decompressor) =
            (Compressor::with_options(EncodeOptions::new().level(level)), Decompressor::new());
        let mut round_trip = |data: &[u8]| {
            let len = compressor.compress_into(data, &mut packed).unwrap();
            assert_eq!(decompressor.decompress_into(&packed[..len], &mut restored), Ok(data.len()));
        };
        round_trip(&samples::log(150_000, 1));
        let counted = measure(|| {
            inputs.iter().flat_map(|data| [&data[..], &data[..999]]).for_each(&mut round_trip)
        });
        assert_eq!(counted.count_total, 0);
    }
}

#[test]
fn adapters_hold_nothing_before_their_first_byte() {
    let counted = measure(|| {
        std::hint::black_box((
            HuffmanWriter::new(io::sink()).abandon(),
            HuffmanReader::new(io::empty()),
        ));
    });
    assert_eq!(counted.count_total, 0);
}

#[test]
fn adapters_hold_under_a_mebibyte() {
    let data = samples::ALL.map(|(_, make)| make(300_000, 2)).concat().repeat(6);
    let writing = measure(|| {
        let mut writer = HuffmanWriter::new(io::sink());
        data.chunks(50_001).for_each(|chunk| writer.write_all(chunk).unwrap());
        writer.finish().unwrap();
    });
    let stream = compress(&data);
    let reading = measure(|| {
        assert_eq!(
            io::copy(&mut HuffmanReader::new(&stream[..]), &mut io::sink()).unwrap(),
            data.len() as u64
        )
    });
    assert!(writing.bytes_max < 1 << 20 && reading.bytes_max < 1 << 20, "{writing:?} {reading:?}");
}

#[test]
fn a_declared_size_over_the_limit_allocates_nothing() {
    let huge = b"\xB7\x4C\x01\x99\xFF\xFF\xFF\0\0\0\0a";
    assert_eq!(measure(|| assert!(decompress(huge).is_err())).count_total, 0);
    assert!(
        measure(|| assert!(HuffmanReader::new(&huge[..]).read(&mut [0]).is_err())).bytes_max
            < 16 << 10
    );
}

#[test]
fn balanced_streams_hold_under_8_mebibytes_and_short_messages_little() {
    let data = samples::ALL.map(|(_, make)| make(200_000, 3)).concat();
    let options = EncodeOptions::new().level(Level::Balanced);
    let writing = measure(|| {
        let mut writer = HuffmanWriter::with_options(io::sink(), options.clone());
        data.chunks(50_001).for_each(|chunk| writer.write_all(chunk).unwrap());
        writer.finish().unwrap();
    });
    let stream = hufflane_tests::pack(&data, options.clone());
    let reading =
        measure(|| _ = io::copy(&mut HuffmanReader::new(&stream[..]), &mut io::sink()).unwrap());
    assert!(writing.bytes_max < 8 << 20 && reading.bytes_max < 8 << 20, "{writing:?} {reading:?}");
    assert!(measure(|| drop(hufflane_tests::pack(&data[..1000], options))).bytes_max < 24 << 10);
}

#[test]
fn a_thread_keeps_to_the_memory_that_the_manual_states() {
    // Only the calling thread is counted. Alone it has one batch, so the second is added.
    let (data, one) = (samples::log(2_200_000, 1), std::num::NonZeroUsize::MIN);
    let batch_mib = [1.0, 2.0, 2.0, 20.0];
    for ((level, batch_mib), stated_mib) in
        LEVELS.into_iter().zip(batch_mib).zip([3.0, 10.0, 25.0, 150.0])
    {
        let (options, mut stream) =
            (EncodeOptions::new().level(level), Vec::with_capacity(2 << 20));
        let used =
            measure(|| _ = parallel::compress(&data[..], &mut stream, options, one).unwrap());
        assert!(mib(used.bytes_max) + batch_mib <= stated_mib, "{level:?}: {used:?}");
        let options = hufflane::DecodeOptions::new();
        let used =
            measure(|| _ = parallel::decompress(&stream[..], io::sink(), options, one).unwrap());
        let stated_mib = if level == Level::Max { 17.0 } else { 10.0 };
        assert!(mib(used.bytes_max) + 2.5 <= stated_mib, "{level:?}: {used:?}");
    }
}

#[test]
fn columns_of_the_shortest_cells_keep_to_it_too() {
    let mut rng = fastrand::Rng::with_seed(1);
    let row = |_| {
        format!("{},{},{},{}\n", rng.u8(..11), rng.u8(..2), rng.u8(..3), rng.u8(5..9)).into_bytes()
    };
    let data = Vec::from_iter((0..129_000).flat_map(row));
    let stream = hufflane_tests::pack(&data, EncodeOptions::new().level(Level::Best));
    assert_eq!(hufflane_tests::blocks(&stream)[0].kind, 19);
    let mut restored = vec![0; data.len()];
    let used = measure(|| _ = Decompressor::new().decompress_into(&stream, &mut restored).unwrap());
    assert!(mib(used.bytes_max) <= 10.0, "{used:?}");
}

fn mib(bytes: u64) -> f64 {
    bytes as f64 / f64::from(1 << 20)
}

#[test]
fn the_deepest_nesting_fits_the_working_memory() {
    const N: usize = 1 << 20;
    let section = |kind: u8, body: &[&[u8]]| {
        [&[kind], &body.concat().len().to_le_bytes()[..3], &body.concat()].concat()
    };
    let (zeros, all_literals) = (section(1, &[b"\0"]), [0x80, 0x80, (N >> 14) as u8, 0, 0]);
    let pairs = section(4, &[b"\0", &N.to_le_bytes()[..3], &section(1, &[b"\xFF"]), &zeros]);
    let sparse = section(
        8,
        &[b"\0", &section(8, &[b"\0", &section(1, &[b"\xFF"]), &section(1, &[b"\xFF"])]), &zeros],
    );
    for literals in [pairs, sparse] {
        let numbers = section(
            9,
            &[b"\0\xFF\xFF\x3F\xFE\xFF\x3F\0", &section(11, &[&all_literals, &literals])],
        );
        let body = [b"\x02\0", &numbers[..], &numbers].concat();
        let checksum = crc32fast::hash(&[&vec![0; N + 8][..], &[0xDA]].concat()).to_le_bytes();
        let stream = [
            b"\xB7\x4C\x02\xDA",
            &N.to_le_bytes()[..3],
            &body.len().to_le_bytes()[..3],
            &checksum,
            &body,
        ]
        .concat();
        assert!(decompress(&stream).unwrap() == vec![0; N]);
    }
}

#[test]
fn a_balanced_writer_holds_under_9_mebibytes_after_a_burst_and_a_flush() {
    let log = samples::log(3_000_000, 1);
    let mut writer =
        HuffmanWriter::with_options(io::sink(), EncodeOptions::new().level(Level::Balanced));
    let held = measure(|| {
        for piece in [&log[..100], &log, &log[..1_000_000], &log[..100]] {
            writer.write_all(piece).and(writer.flush()).unwrap();
        }
    });
    assert!((8 << 20..9 << 20).contains(&held.bytes_current), "{}", held.bytes_current);
}
