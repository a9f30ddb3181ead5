//! The streams of format 1.

use std::io::Write;

use hufflane::{EncodeOptions, HuffmanWriter, Level, Planes, SharedTable};
use hufflane_tests::{blocks_of, samples};

use crate::parts::*;

fn pack(data: &[u8], options: EncodeOptions) -> Bytes {
    hufflane_tests::pack(data, options.format_version(1).unwrap())
}

/// Lengths for `a` alone: 1 bit.
const ONLY_A: &[u8] = b"\x01\x00\x10\x00\x00\x02";
/// One lane that gives 32 bits of 0, and then `aa`.
const LANE_OF_ZEROS: &[u8] = b"\x00\x60\x61\x01\x00\x00\x00\x00\x80";
const A: [u8; 34] = [b'a'; 34];

pub fn written_by_the_encoder(table: &SharedTable) -> Vec<(String, Bytes, Bytes)> {
    let default = EncodeOptions::new;
    let shifted = [b"hdr", &samples::floats32(6002, 1)[..]].concat();
    let changing =
        [samples::text(4096, 1), samples::noise(2048, 1), samples::dna(4000, 1)].concat();
    let mut cases = vec![
        ("empty".to_owned(), Vec::new(), default()),
        ("stored".into(), samples::noise(100, 1), default()),
        ("run".into(), samples::constant(1 << 20, 7), blocks_of(1 << 20)),
        ("coded-all-bytes".into(), samples::all_bytes(6001, 1), default()),
        ("pairs-dna".into(), samples::dna(3001, 1), default()),
        (
            "pairs-hex".into(),
            samples::hex(40_001, 1)
                .iter()
                .map(|&digit| digit.min(b'1'))
                .chain(samples::hex(999, 1))
                .collect(),
            default(),
        ),
        ("pairs-128-lanes".into(), samples::sparse(41_000, 1), default()),
        ("pairs-256-lanes".into(), samples::sparse(100_001, 1), default()),
        ("planes-auto".into(), samples::samples16(4001, 1), default()),
        ("planes-off".into(), samples::samples16(4001, 1), default().planes(Planes::Off)),
        ("planes-2".into(), samples::dna(2000, 1), default().planes(Planes::Two)),
        ("planes-4-shifted".into(), shifted, default().planes(Planes::Four)),
        ("planes-8".into(), samples::floats64(8005, 1), default().planes(Planes::Eight)),
        ("shared".into(), samples::text(700, 1), blocks_of(600).table(table.clone())),
        ("small-blocks".into(), samples::mixed(1280, 1), blocks_of(64)),
        ("best".into(), changing, default().level(Level::Best)),
        (
            "index".into(),
            (0..17).flat_map(|byte| vec![byte; 1 << 20]).chain(*b"end").collect(),
            blocks_of(1 << 20),
        ),
    ];
    for (lanes, len) in
        [(1, 190), (2, 251), (4, 303), (8, 805), (16, 2101), (32, 4111), (64, 12_345)]
    {
        cases.push((format!("coded-{lanes}-lanes"), samples::text(len, 1), default()));
    }
    let mut streams: Vec<_> =
        cases.into_iter().map(|(name, data, options)| (name, pack(&data, options), data)).collect();

    let (mut writer, data) = (
        HuffmanWriter::with_options(Vec::new(), default().format_version(1).unwrap()),
        samples::text(900, 2),
    );
    data.chunks(400).for_each(|part| writer.write_all(part).and(writer.flush()).unwrap());
    streams.push(("flushed".into(), writer.finish().unwrap(), data));
    let parts = [samples::dna(300, 2), Vec::new(), samples::text(300, 2)];
    streams.push((
        "concatenated".into(),
        parts.iter().flat_map(|part| pack(part, default())).collect(),
        parts.concat(),
    ));
    streams
}

/// What the format allows and the encoder never writes.
pub fn made_by_hand() -> Vec<(&'static str, Bytes, Bytes)> {
    let odd_blocks = [
        SIGNATURE,
        &block(SKIPPABLE, 1, 0, b"note", b"note"),
        &block(STORED, 3, 0, b"wide", b"wide"),
        &block(STORED, 0, 4, b"", b""),
        &block(RUN, 2, 4, b"!", b"!"),
        &block(SKIPPABLE | LAST, 0, 5, b"", b""),
    ];
    // `a` has 1 bit and `b` 8. The lane's codes are 000011, a slot left over; 01000001, which is
    // past the end of the symbols; 00000001, which is `b`; and 25 times 0.
    let gaps = [b"a\0b", &A[..25], b"zz"].concat();
    let gaps_lane = b"\x00\x43\x50\x00\xBD\x00\xF4\x00\x00";
    let gaps_table = b"\x31\x00\x10\x00\x00\x06\x38";
    let (unnamed, many_a) = (b"x\0".repeat(20), [b'a'; 70]);
    let rotated = [b"h", &b"\x00\x81".repeat(20)[..], b"t"].concat();
    vec![
        ("odd-blocks", odd_blocks.concat(), b"wide!".to_vec()),
        ("one-symbol-code", single(CODED, &A, &[ONLY_A, LANE_OF_ZEROS]), A.to_vec()),
        ("code-with-gaps", single(CODED, &gaps, &[gaps_table, gaps_lane]), gaps.clone()),
        (
            "pairs-nibble-past-alphabet",
            single(PAIRS, &unnamed, &[b"\x01x\0\0\0", &section(RUN, b"\x70")]),
            unnamed.clone(),
        ),
        (
            "pairs-all-escaped",
            single(PAIRS, &many_a, &[b"\0\x46\0\0", &section(RUN, b"\xFF"), &section(RUN, b"a")]),
            many_a.to_vec(),
        ),
        (
            "planes-of-runs",
            single(PLANES, &rotated, &[b"\x0Dht", &section(RUN, b"\x01"), &section(RUN, b"\x02")]),
            rotated.clone(),
        ),
    ]
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    let good = single(STORED, b"abc", &[b"abc"]);
    let edited =
        |at: usize, byte: u8| -> Bytes { [&good[..at], &[byte], &good[at + 1..]].concat() };
    let [first, second] = [0, 3].map(|position| block(STORED, 1, position, b"abc", b"abc"));
    let coded = |table: &[u8], lanes: &[u8]| -> Bytes { single(CODED, &A, &[table, lanes]) };
    let (zeros, a_run) = (section(RUN, b"\0"), section(RUN, b"a"));
    let pairs = |front: &[u8], sections: &[u8]| -> Bytes { single(PAIRS, &A, &[front, sections]) };
    let planes =
        |layout: u8, first: &[u8]| -> Bytes { single(PLANES, &A, &[&[layout], first, &a_run]) };
    vec![
        ("not-hufflane.text", b"plain text".to_vec()),
        ("not-hufflane.gzip", b"\x1F\x8B\x08\0\0\0\0\0".to_vec()),
        ("trailing-data.zero", [&good[..], &[0]].concat()),
        ("version.0", edited(2, 0)),
        ("version.255", edited(2, 255)),
        ("truncated.empty", Vec::new()),
        ("truncated.header", good[..6].to_vec()),
        ("truncated.body", good[..good.len() - 1].to_vec()),
        ("truncated.no-last-block", [SIGNATURE, &first].concat()),
        ("truncated.second-signature", [&good[..], &SIGNATURE[..1]].concat()),
        ("reserved.kind", single(6, b"abc", &[b"abc"])),
        ("reserved.tag-bit-5", single(0x20, b"abc", &[b"abc"])),
        ("reserved.tag-bit-6", single(0x40, b"abc", &[b"abc"])),
        ("reserved.excess-width", coded(b"\x51\x00\x10\x00\x00\x02\x00", LANE_OF_ZEROS)),
        ("reserved.lanes", coded(ONLY_A, &[b"\x09", &LANE_OF_ZEROS[1..]].concat())),
        ("reserved.alphabet", pairs(&[b"\x10", &A[..16], b"\0\0\0"].concat(), &zeros)),
        ("reserved.section-kind-6", planes(1, &section(6, b"a"))),
        ("reserved.section-kind-8", planes(1, &section(8, b"a"))),
        ("reserved.plane-width", single(PLANES, &A, &[b"\0", &a_run])),
        ("reserved.plane-head", planes(1 | 2 << 3, &[b"aa", &a_run[..]].concat())),
        (
            "block-too-large.run",
            [SIGNATURE, &block(RUN | LAST, 3, 0, &vec![0; (1 << 20) + 1], b"\0")].concat(),
        ),
        ("body-too-large.empty-run", single(RUN, b"", &[b"a"])),
        ("body-too-large.coded", single(CODED, b"aa", &[ONLY_A, b"\0aa\x01\0"])),
        ("checksum.content", edited(good.len() - 1, b'd')),
        ("checksum.swapped", [SIGNATURE, &second, &first, &block(LAST, 0, 6, b"", b"")].concat()),
        ("checksum.skippable", single(SKIPPABLE, b"note", &[b"mote"])),
        ("body-length.table", single(CODED, &A, &[&ONLY_A[..5]])),
        ("body-length.states", coded(ONLY_A, &LANE_OF_ZEROS[..4])),
        ("body-length.stored-section", planes(1, &section(STORED, &A[..16]))),
        ("body-length.run-section", planes(1, &section(RUN, b"aa"))),
        ("body-length.section-past-body", planes(1, b"\x01\x63\0\0a")),
        ("body-length.after-planes", planes(1, &a_run.repeat(2))),
        ("body-length.after-pairs", pairs(b"\x01a\0\0\0", &[&zeros[..], b"\0"].concat())),
        ("body-length.head", single(PLANES, b"aaa", &[&[3 | 7 << 3], b"aa"])),
        ("table-needed.other-id", single(SHARED, &A, &[b"\0\0", LANE_OF_ZEROS])),
        (
            "section-kind.planes-in-planes",
            planes(1, &section(PLANES, &[b"\x01a", &a_run[..], &a_run].concat())),
        ),
        (
            "section-kind.pairs-in-pairs",
            pairs(b"\x01a\0\0\0", &section(PAIRS, &[b"\x01\0\0\0\0\0", &zeros[..]].concat())),
        ),
        ("section-kind.shared", planes(1, &section(SHARED, b"\0\0"))),
        ("section-kind.skippable", planes(1, &section(SKIPPABLE, b""))),
        ("escape-count.unused", pairs(b"\x01a\x01\0\0", &[&zeros[..], &a_run].concat())),
        (
            "escape-count.lacking",
            pairs(b"\x01a\x21\0\0", &[section(RUN, b"\xFF"), a_run.clone()].concat()),
        ),
        (
            "escape-count.over-length",
            pairs(b"\x01a\x23\0\0", &[section(RUN, b"\xFF"), a_run.clone()].concat()),
        ),
        ("code-length.0", coded(&[b"\x00", &ONLY_A[1..]].concat(), LANE_OF_ZEROS)),
        ("code-length.13", coded(b"\x1C\x00\x10\x00\x00\x02\x01", LANE_OF_ZEROS)),
        ("code-space.no-symbol", coded(b"\x01\0\0\0\0", LANE_OF_ZEROS)),
        ("code-space.three-halves", coded(b"\x01\x00\x10\x00\x00\x0E", LANE_OF_ZEROS)),
        ("lane-start.no-sentinel", coded(ONLY_A, b"\x00\x00\x00\x00\x00\x00\x00\x61\x61")),
        ("lane-start.too-many", coded(ONLY_A, &[b"\x05", &LANE_OF_ZEROS[1..]].concat())),
        ("lane-end.words-run-out", coded(ONLY_A, &LANE_OF_ZEROS[..7])),
        ("lane-end.word-left", coded(ONLY_A, &[LANE_OF_ZEROS, b"\0\0"].concat())),
        ("lane-end.byte-left", coded(ONLY_A, &[LANE_OF_ZEROS, b"\0"].concat())),
        ("lane-end.bits-left", coded(ONLY_A, b"\x00\x60\x61\x02\x00\x00\x00\x00\x80")),
    ]
}
