//! Any data, options, cuts and flushes come back whole.
#![no_main]

use std::io::Write;

use arbitrary::Arbitrary;
use hufflane::{ByteOrder, Decompressor, EncodeOptions, HuffmanWriter, Level, Planes};
use hufflane_fuzz::piece::Piece;
use hufflane_fuzz::{TABLE, decode_options, level};
use hufflane_tests::scripted::{Scripted, retry, stuttering};
use hufflane_tests::{LEVELS, backends, blocks_of, pack};

#[derive(Arbitrary, Debug)]
enum Call<'a> {
    Flush,
    Write(Piece<'a>),
}

#[derive(Arbitrary, Debug)]
struct Case<'a> {
    block_size: u32,
    block_shrink: u8,
    level: u8,
    width: u8,
    row_length: u16,
    record_width: u8,
    fields: Vec<(u8, bool)>,
    is_big_endian: Option<bool>,
    version: u8,
    has_table: bool,
    planes: u8,
    backend: u8,
    calls: Vec<Call<'a>>,
}

libfuzzer_sys::fuzz_target!(|case: Case| {
    let planes = [Planes::Auto, Planes::Off, Planes::Two, Planes::Four, Planes::Eight]
        [usize::from(case.planes) % 5];
    let mut fast =
        blocks_of(((case.block_size as usize % (1 << 18)) >> (case.block_shrink % 12)).max(64))
            .planes(planes);
    if case.has_table {
        fast = fast.table(TABLE.clone());
    }
    fast = fast
        .clone()
        .element_width(case.width.into())
        .unwrap_or(fast)
        .row_length(case.row_length.into());
    let order = |is_big: bool| if is_big { ByteOrder::Big } else { ByteOrder::Little };
    let fields =
        case.fields.iter().map(|&(width, is_big)| (usize::from(width % 12), order(is_big)));
    fast = fast.clone().record_width(case.record_width.into()).unwrap_or(fast);
    fast = fast.clone().record_fields(fields).unwrap_or(fast);
    fast = case.is_big_endian.map(order).into_iter().fold(fast, EncodeOptions::byte_order);
    fast = fast.format_version(4 - case.version % 4).unwrap();
    let level = level(case.level);
    let options = fast.clone().level(level);
    let backend = backends()[usize::from(case.backend) % backends().len()];

    let mut writer =
        HuffmanWriter::with_options(Scripted::new(Vec::new(), stuttering(0, 40)), options.clone());
    let mut data = Vec::new();
    for call in case.calls.iter().take(8) {
        let mut written = data.len();
        match call {
            Call::Flush => retry(|| writer.flush()).unwrap(),
            Call::Write(piece) => data.extend(piece.bytes()),
        }
        while written < data.len() {
            written += retry(|| writer.write(&data[written..])).unwrap();
        }
    }
    retry(|| writer.try_finish()).unwrap();
    let stream = writer.abandon().inner;
    assert!(
        Decompressor::with_options(decode_options().max_output(u64::MAX))
            .decompress(&stream)
            .unwrap()
            == data
    );
    if !case.calls.iter().any(|call| matches!(call, Call::Flush)) {
        assert!(stream.len() <= options.compress_bound(data.len()));
        assert!(stream == pack(&data, options.backend(backend).unwrap()));
        for lower in LEVELS[..2].iter().filter(|_| level == Level::Best) {
            assert!(stream.len() <= pack(&data, fast.clone().level(*lower)).len());
        }
    }
});
