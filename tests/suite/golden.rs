//! Streams that every release must read, or refuse, as this one does. See `golden/add`.

use std::collections::BTreeSet;
use std::fs;
use std::io::{Cursor, Read, Seek, SeekFrom};
use std::path::PathBuf;

use hufflane::{Corruption, DecodeOptions, Decompressor, ErrorKind, HuffmanReader, SharedTable};
use hufflane_tests::{backends, blocks, log_dictionary, log_reference};

const FORMAT: &str = include_str!("../../docs/format.md");

fn path(name: &str) -> PathBuf {
    [env!("CARGO_MANIFEST_DIR"), "golden", name].iter().collect()
}

/// The saved table that the shared blocks use.
pub fn saved_table() -> Vec<u8> {
    fs::read(path("text.table")).unwrap()
}

/// The saved dictionary that the linked blocks use.
pub fn saved_dictionary() -> Vec<u8> {
    fs::read(path("log.dictionary")).unwrap()
}

pub struct Valid {
    pub name: String,
    pub stream: Vec<u8>,
    len: usize,
    crc: u32,
}

impl Valid {
    pub fn check(&self, decoded: &[u8]) {
        assert_eq!(
            (decoded.len(), crc32fast::hash(decoded)),
            (self.len, self.crc),
            "{}",
            self.name
        );
    }
}

pub fn valid() -> Vec<Valid> {
    let listing = fs::read_to_string(path("valid.tsv")).unwrap();
    let streams = listing.lines().map(|line| {
        let [name, len, crc] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let stream = fs::read(path(&format!("valid/{name}"))).unwrap();
        Valid {
            name: name.into(),
            stream,
            len: len.parse().unwrap(),
            crc: u32::from_str_radix(crc, 16).unwrap(),
        }
    });
    let streams: Vec<Valid> = streams.collect();
    assert_eq!(streams.len(), fs::read_dir(path("valid")).unwrap().count());
    streams
}

/// Each invalid stream after its file's name and the rule that it breaks.
pub fn invalid() -> Vec<(String, String, Vec<u8>)> {
    let streams = fs::read_dir(path("invalid")).unwrap().map(|entry| {
        let name = entry.unwrap().file_name().into_string().unwrap();
        (
            name.clone(),
            name.split('.').next().unwrap().to_owned(),
            fs::read(path(&format!("invalid/{name}"))).unwrap(),
        )
    });
    streams.collect()
}

/// The streams of the worked examples in the format's document, which all have the same bytes.
pub fn worked_examples() -> [Vec<u8>; 2] {
    let streams = FORMAT.split("```hex").skip(1).map(|rest| {
        let lines = rest.split("```").next().unwrap().lines();
        let hex = lines.flat_map(|line| line.split("  ").next().unwrap().split_whitespace());
        Vec::from_iter(hex.map(|byte| u8::from_str_radix(byte, 16).unwrap()))
    });
    Vec::from_iter(streams).try_into().unwrap()
}

fn options() -> DecodeOptions {
    DecodeOptions::new()
        .table(SharedTable::from_bytes(&saved_table()).unwrap())
        .dictionary(log_dictionary())
        .reference(log_reference())
}

fn rule_of(kind: &ErrorKind) -> &'static str {
    match kind {
        ErrorKind::NotHufflane { .. } => "not-hufflane",
        ErrorKind::TrailingData => "trailing-data",
        ErrorKind::UnsupportedVersion { .. } => "version",
        ErrorKind::Truncated => "truncated",
        ErrorKind::ChecksumMismatch { .. } => "checksum",
        ErrorKind::TableNeeded { .. } => "table-needed",
        ErrorKind::Corrupt(Corruption::Reserved) => "reserved",
        ErrorKind::Corrupt(Corruption::BlockTooLarge) => "block-too-large",
        ErrorKind::Corrupt(Corruption::BodyTooLarge) => "body-too-large",
        ErrorKind::Corrupt(Corruption::BodyLength) => "body-length",
        ErrorKind::Corrupt(Corruption::SectionKind) => "section-kind",
        ErrorKind::Corrupt(Corruption::CodeLength) => "code-length",
        ErrorKind::Corrupt(Corruption::CodeSpace) => "code-space",
        ErrorKind::Corrupt(Corruption::LaneStart) => "lane-start",
        ErrorKind::Corrupt(Corruption::LaneEnd) => "lane-end",
        ErrorKind::Corrupt(Corruption::TreeSize) => "tree-size",
        ErrorKind::Corrupt(Corruption::ForkCount) => "fork-count",
        ErrorKind::Corrupt(Corruption::LeafRank) => "leaf-rank",
        ErrorKind::Corrupt(Corruption::EscapeCount) => "escape-count",
        ErrorKind::Corrupt(Corruption::Bitmap) => "bitmap",
        ErrorKind::Corrupt(Corruption::Offset) => "offset",
        ErrorKind::Corrupt(Corruption::MatchLength) => "match-length",
        ErrorKind::Corrupt(Corruption::Literals) => "literals",
        ErrorKind::Corrupt(Corruption::Palette) => "palette",
        ErrorKind::Corrupt(Corruption::Route) => "route",
        ErrorKind::Corrupt(Corruption::Words) => "words",
        ErrorKind::Corrupt(Corruption::Spelling) => "spelling",
        ErrorKind::Corrupt(Corruption::Cells) => "cells",
        ErrorKind::Corrupt(Corruption::Depth) => "depth",
        ErrorKind::Corrupt(Corruption::Budget) => "budget",
        ErrorKind::Corrupt(Corruption::Chain) => "chain",
        ErrorKind::Corrupt(Corruption::Order) => "order",
        ErrorKind::Corrupt(Corruption::NewStream) => "new-stream",
        ErrorKind::DictionaryNeeded { .. } => "dictionary-needed",
        ErrorKind::ReferenceNeeded { .. } => "reference-needed",
        ErrorKind::WindowLimit { .. } => "window-limit",
        other => panic!("{other} is no rule of the format"),
    }
}

#[test]
fn valid_streams_decode_on_every_back_end_and_from_their_middle() {
    for (golden, backend) in valid()
        .iter()
        .flat_map(|golden| backends().into_iter().map(move |backend| (golden, backend)))
    {
        let options = options().backend(backend).unwrap();
        let decoded = Decompressor::with_options(options.clone())
            .decompress(&golden.stream)
            .expect(&golden.name);
        golden.check(&decoded);

        let (mut reader, mut rest) =
            (HuffmanReader::with_options(Cursor::new(&golden.stream), options), Vec::new());
        reader
            .seek(SeekFrom::End(-(golden.len as i64 / 2)))
            .and_then(|_| reader.read_to_end(&mut rest))
            .unwrap();
        assert!(rest.len() == golden.len / 2 && decoded.ends_with(&rest), "{}", golden.name);
    }
}

/// Recovery may not know a stream's version, so it needs each to read the same in the newest.
#[test]
fn valid_streams_are_recovered_whole_and_need_no_mending() {
    for golden in valid() {
        let mut output = Vec::new();
        let report = hufflane::recover(&golden.stream[..], &mut output, options()).unwrap();
        assert!(report.losses.is_empty(), "{}: {report:?}", golden.name);
        golden.check(&output);
        let tail = hufflane::Tail::find(&golden.stream[..], options()).expect(&golden.name);
        assert_eq!(tail.torn_len(), 0, "{}", golden.name);
    }
}

#[test]
fn logs_keep_their_messages_and_their_signposts() {
    for name in ["valid/log-fast.hfl", "valid/log-balanced.hfl"] {
        let log = fs::read(path(name)).unwrap();
        let lengths =
            Vec::from_iter(hufflane_tests::messages_of(&log).unwrap().iter().map(Vec::len));
        assert_eq!(lengths, [5, 0, 2_500_000, 1_200_000]);
        HuffmanReader::new(Cursor::new(&log)).check_indexes().unwrap();
        // Only a signpost gets past a damaged start.
        let damaged = Cursor::new([&[0; 3], &log[3..]].concat());
        assert_eq!(
            hufflane::Tail::find_near_end(damaged, options()).unwrap().decoded_len(),
            3_700_005
        );
    }
}

#[test]
fn they_have_every_kind_of_block() {
    // An escape and a kept block show the kind of their body, and an opening is 31.
    let kinds =
        valid().into_iter().flat_map(|golden| blocks(&golden.stream)).map(|block| block.kind);
    assert_eq!(
        BTreeSet::from_iter(kinds),
        [0, 1, 2, 3, 4, 5, 7, 8, 9, 10, 11, 12, 14, 15, 16, 17, 18, 19, 20, 31].into()
    );
}

#[test]
fn invalid_streams_are_refused_by_their_rule_and_every_rule_has_one() {
    for ((name, rule, stream), backend) in
        invalid().iter().flat_map(|case| backends().into_iter().map(move |backend| (case, backend)))
    {
        let error = Decompressor::with_options(options().backend(backend).unwrap())
            .decompress(stream)
            .expect_err(name);
        assert_eq!(rule_of(error.kind()), rule, "{name}");
    }
    let documented =
        FORMAT.split("**[").skip(1).map(|rest| rest.split(']').next().unwrap().to_owned());
    assert_eq!(
        BTreeSet::from_iter(documented),
        BTreeSet::from_iter(invalid().into_iter().map(|case| case.1))
    );
}

/// Release 0.2.0 wrote these from one array of `f64`, each in another rounding mode of its host.
#[test]
fn decimals_that_were_written_in_a_directed_rounding_come_back() {
    let read = |name: &str| fs::read(path(&format!("rounded/{name}.hfl"))).unwrap();
    let expected = hufflane::decompress(&read("nearest")).unwrap();
    for (name, backend) in ["up", "down", "toward-zero"]
        .into_iter()
        .flat_map(|name| backends().into_iter().map(move |backend| (name, backend)))
    {
        let (stream, options) = (read(name), options().backend(backend).unwrap());
        assert_eq!(blocks(&stream)[0].kind, 10);
        assert!(
            Decompressor::with_options(options.clone()).decompress(&stream).unwrap() == expected
        );
        let mut recovered = Vec::new();
        hufflane::recover(&stream[..], &mut recovered, options).unwrap();
        assert!(recovered == expected, "{name}");
        let in_format_3 = [&stream[..2], &[3], &stream[3..]].concat();
        let error = hufflane::decompress(&in_format_3).unwrap_err();
        assert!(matches!(error.kind(), ErrorKind::ChecksumMismatch { .. }), "{error}");
    }
}

#[test]
fn the_worked_examples_decode() {
    for stream in worked_examples() {
        assert_eq!(hufflane::decompress(&stream).unwrap(), b"abracadabra".repeat(3));
    }
}

#[test]
fn the_saved_table_and_dictionary_save_as_they_were() {
    assert_eq!(log_dictionary().to_bytes(), saved_dictionary());
    assert_eq!(SharedTable::from_bytes(&saved_table()).unwrap().to_bytes(), saved_table());
}
