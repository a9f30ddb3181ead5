//! Under a limit on the heap. It holds for the whole process, so this file has a single test.

use std::alloc::System;
use std::io::{self, Cursor, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;

use cap::Cap;
use hufflane::{
    CompressingReader, Compressor, DecodeOptions, DecompressingWriter, Decompressor, EncodeOptions,
    HuffmanReader, HuffmanWriter, parallel, recover,
};
use hufflane_tests::{LEVELS, blocks_of, pack, samples};

#[global_allocator]
static HEAP: Cap<System> = Cap::new(System, usize::MAX);

const MIB: usize = 1 << 20;

/// Repeats `call` with more and more memory to spare, until it stops reporting that there is none.
fn with_growing_memory<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    let mut spare = 3000;
    loop {
        HEAP.set_limit(HEAP.allocated() + spare).unwrap();
        let result = call();
        HEAP.set_limit(usize::MAX).unwrap();
        match result {
            Err(error) if error.kind() == io::ErrorKind::OutOfMemory => spare += spare / 3,
            result => return result.unwrap(),
        }
    }
}

fn read_all(mut reader: impl Read, len: usize) -> Vec<u8> {
    let (mut bytes, mut filled) = (vec![0; len + 1], 0);
    while let count @ 1.. = with_growing_memory(|| reader.read(&mut bytes[filled..][..1])) {
        filled += count;
        filled += with_growing_memory(|| reader.read(&mut bytes[filled..]));
    }
    bytes[..filled].to_vec()
}

fn write_all(writer: &mut impl Write, bytes: &[u8]) {
    for mut call in bytes.chunks(50_001) {
        while !call.is_empty() {
            call = &call[with_growing_memory(|| writer.write(call))..];
        }
    }
}

#[test]
fn every_call_fails_cleanly_and_can_be_repeated() {
    let data = [samples::log(200_000, 1), samples::decimals64(100_000, 1)].concat();
    let (mut room, threads) = (vec![0; MIB], NonZeroUsize::new(2).unwrap());
    let long = blocks_of(64 << 10).window(MIB).unwrap();
    for options in LEVELS.map(|level| EncodeOptions::new().level(level)).into_iter().chain([long]) {
        let stream = pack(&data, options.clone());
        let mut compressor = Compressor::with_options(options.clone());
        let len = with_growing_memory(|| Ok(compressor.compress_into(&data, &mut room)?));
        assert!(room[..len] == stream);
        assert!(with_growing_memory(|| Ok(Decompressor::new().decompress(&stream)?)) == data);

        let mut writer = HuffmanWriter::with_options(Vec::with_capacity(MIB), options.clone());
        write_all(&mut writer, &data);
        with_growing_memory(|| writer.try_finish());
        assert!(*writer.get_ref() == stream);
        let mut writer = DecompressingWriter::new(Vec::with_capacity(MIB));
        write_all(&mut writer, &stream);
        assert!(writer.finish().unwrap() == data);
        assert!(
            read_all(CompressingReader::with_options(&data[..], options.clone()), MIB) == stream
        );
        let mut reader = HuffmanReader::new(Cursor::new(&stream));
        with_growing_memory(|| reader.seek(SeekFrom::End(-200_000)));
        assert!(read_all(reader, MIB) == data[100_000..]);

        with_growing_memory(|| {
            parallel::compress(&data[..], &mut room[..], options.clone(), threads)
        });
        assert!(room.starts_with(&stream));
        let decoding = DecodeOptions::new;
        with_growing_memory(|| {
            parallel::decompress(&stream[..], &mut room[..], decoding(), threads)
        });
        assert!(room.starts_with(&data));
        let report = with_growing_memory(|| recover(&stream[1..], &mut room[..], decoding()));
        assert!(report.is_complete(), "a lack of memory is no loss");
    }
}
