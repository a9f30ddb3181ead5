use std::io::{self, Read, Write};

use allocation_counter::measure;
use hufflane::{
    Compressor, Decompressor, EncodeOptions, HuffmanReader, HuffmanWriter, Level, compress,
    decompress,
};
use hufflane_tests::samples;

#[test]
fn warm_compressors_allocate_nothing() {
    let inputs = samples::ALL.map(|(_, make)| make(150_000, 1));
    let (mut packed, mut restored) = (vec![0; 160_000], vec![0; 150_000]);
    for level in [Level::Fast, Level::Best] {
        let (mut compressor, mut decompressor) =
            (Compressor::with_options(EncodeOptions::new().level(level)), Decompressor::new());
        let mut round_trip = |data: &[u8]| {
            let len = compressor.compress_into(data, &mut packed).unwrap();
            assert_eq!(decompressor.decompress_into(&packed[..len], &mut restored), Ok(data.len()));
        };
        round_trip(&inputs[0]);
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
