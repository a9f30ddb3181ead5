//! The streams of format 2.

use hufflane::{EncodeOptions, Level};
use hufflane_tests::{pack, samples};

use crate::parts::{self, Bytes, CODED, LAST, PAIRS, PLANES, RUN, STORED, block};

pub const SPARSE: u8 = 8;
pub const NUMBERS: u8 = 9;
pub const DECIMALS: u8 = 10;
pub const REPEATS: u8 = 11;

fn single(kind: u8, content: &[u8], body: &[&[u8]]) -> Bytes {
    let tag = kind & 7 | (kind & 8) << 3 | LAST;
    [b"\xB7\x4C\x02", &block(tag, 3, 0, content, &body.concat())[..]].concat()
}

pub fn stored(bytes: &[u8]) -> Bytes {
    [&[0x30], bytes].concat()
}

pub fn run(byte: u8) -> Bytes {
    vec![0x31, byte]
}

/// With a length of one byte.
fn section(kind: u8, body: &[&[u8]]) -> Bytes {
    [&[0x20 | kind, body.concat().len() as u8], &body.concat()[..]].concat()
}

pub fn written_by_the_encoder() -> Vec<(String, Bytes, Bytes)> {
    let at = |level: Level| EncodeOptions::new().level(level).format_version(2).unwrap();
    let rows = at(Level::Fast).element_width(2).unwrap().row_length(samples::GRID_ROW);
    let rare = (0..40_001).map(|at| if at % 997 == 5 { at as u8 } else { 9 }).collect();
    let far =
        [samples::noise(300, 1), vec![0; 70_000], samples::noise(300, 1), samples::noise(400, 2)]
            .concat();
    let cases = [
        ("planes-short-sections", samples::samples16(3001, 1), at(Level::Fast)),
        ("sparse", samples::sparse(5001, 1), at(Level::Fast)),
        ("sparse-twice", rare, at(Level::Fast)),
        ("numbers-stereo", [b"hdr", &samples::stereo(6000, 1)[..]].concat(), at(Level::Fast)),
        ("numbers-pixels", samples::pixels(9000, 1), at(Level::Fast)),
        ("numbers-timestamps", samples::timestamps(8003, 1), at(Level::Fast)),
        ("numbers-rows", samples::grid(9000, 1), rows),
        ("decimals-32", samples::decimals32(6002, 1), at(Level::Fast)),
        ("decimals-64", [b"h", &samples::decimals64(12_000, 1)[..]].concat(), at(Level::Fast)),
        ("repeats-log", samples::log(20_000, 1), at(Level::Balanced)),
        ("repeats-far-and-long", far, at(Level::Balanced)),
        ("repeats-in-planes", samples::mesh(40_000, 1), at(Level::Best)),
    ];
    cases.map(|(name, data, options)| (name.to_owned(), pack(&data, options), data)).into()
}

/// What the format allows and the encoder seldom or never writes.
pub fn made_by_hand() -> Vec<(&'static str, Bytes, Bytes)> {
    let all_others = vec![b'b'; 20];
    // Residues of 0x82 with a factor of 6: a quotient of 1, and a low bit from the top, times 3.
    let odd_factor: Bytes = (1..=20).map(|step| 5 + 9 * step).collect();
    let past_the_end: Bytes = (1..=10_u16).flat_map(|step| (0x0100 - step).to_le_bytes()).collect();
    let high_bits: Bytes =
        [(-0.3_f64).to_bits() + 0x0101_0101_0101_0101; 6].map(u64::to_le_bytes).concat();
    let minus_three =
        [&b"\x03\0\0"[..], &0x123F_FFFF_FFFF_FFFD_u64.to_le_bytes(), &run(0).repeat(8)];
    let unlisted = [&b"ab"[..], &[b'b'; 30], b"c"].concat();
    let literals_only = vec![b'x'; 20];
    vec![
        (
            "sparse-all-others",
            single(SPARSE, &all_others, &[b"a", &stored(b"\xFF\xFF\x0F"), &run(b'b')]),
            all_others,
        ),
        (
            "sparse-no-others",
            single(SPARSE, &[7; 20], &[b"\x07", &parts::section(RUN, b"\0"), b"\x10\0\0"]),
            vec![7; 20],
        ),
        (
            "numbers-residue-off-the-factor",
            single(NUMBERS, &odd_factor, &[b"\x04\x01\0\x05\x06", &run(0x82)]),
            odd_factor,
        ),
        (
            "numbers-stride-past-the-end",
            single(NUMBERS, &past_the_end, &[b"\x01\xFF\xFF\xFF\x81\0\0\x01", &run(1), &run(0)]),
            past_the_end,
        ),
        (
            "decimals-high-bits-ignored",
            single(DECIMALS, &high_bits, &[b"\x03\x01", &section(NUMBERS, &minus_three), &run(1)]),
            high_bits,
        ),
        (
            "repeats-offset-before-any-is-listed",
            single(
                REPEATS,
                &unlisted,
                &[b"\x03\x01\0", &stored(b"abc"), &run(2), &run(26), &run(15)],
            ),
            unlisted,
        ),
        (
            "repeats-no-matches",
            single(REPEATS, &literals_only, &[b"\x14\0\0", &run(b'x')]),
            literals_only,
        ),
    ]
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    const A: [u8; 300] = [b'a'; 300];
    let one = |kind: u8, body: &[&[u8]]| single(kind, &A, body);
    let in_version_1 = |mut stream: Bytes| {
        stream[2] = 1;
        stream
    };
    let (a, zero) = (run(b'a'), run(0));
    let sparse = [b"a", &zero[..], &stored(b"")].concat();
    let bitmap = [b"\0", &zero[..], &stored(b"")].concat();
    let numbers = [b"\0\0\0a", &zero[..]].concat();
    // One literal, then one match at a new offset. Its length is 4 + 255 and the long length.
    let repeats = |counts: &[u8], literals: u8, long: &[u8], low: u8| {
        one(REPEATS, &[counts, &a, &run(literals), &run(255), &run(16), &run(low), long])
    };
    let forty = stored(&[40]);
    vec![
        ("reserved.kind-12", one(12, &[b"a"])),
        ("reserved.sparse-in-version-1", in_version_1(one(SPARSE, &[&sparse]))),
        ("reserved.short-section-in-version-1", in_version_1(one(PLANES, &[b"\x01", &a, &a]))),
        ("reserved.section-bit-6", one(PLANES, &[b"\x01\x71a", &a])),
        ("reserved.section-kind-12", one(PLANES, &[b"\x01", &section(12, &[b"a"]), &a])),
        ("reserved.section-without-length", one(PLANES, &[b"\x01", &[0x30 | CODED], &a])),
        ("reserved.factor-0", one(NUMBERS, &[b"\x04\0\0a\0", &zero])),
        ("reserved.second-stride-alone", one(NUMBERS, &[b"\0\0\x01a", &zero])),
        ("reserved.numbers-head", one(NUMBERS, &[b"\x08a\0\0a", &zero])),
        ("reserved.decimals-width", one(DECIMALS, &[b"\x01\0", &zero, &a])),
        ("reserved.decimals-flag", one(DECIMALS, &[b"\x06\0", &zero, &a])),
        ("reserved.decimal-places", one(DECIMALS, &[b"\x02\x0B", &zero, &a])),
        (
            "section-kind.sparse-three-deep",
            one(
                SPARSE,
                &[
                    b"a",
                    &section(SPARSE, &[b"\0", &section(SPARSE, &[&bitmap]), &stored(b"")]),
                    &stored(b""),
                ],
            ),
        ),
        (
            "section-kind.pairs-in-bitmap",
            one(SPARSE, &[b"a", &section(PAIRS, &[b"\x01\0\0\0\0", &zero]), &stored(b"")]),
        ),
        (
            "section-kind.numbers-in-numbers",
            one(NUMBERS, &[b"\0\0\0\0", &section(NUMBERS, &[&numbers])]),
        ),
        (
            "section-kind.sparse-in-decimals",
            one(DECIMALS, &[b"\x02\0", &zero, &section(SPARSE, &[&sparse])]),
        ),
        (
            "section-kind.repeats-in-repeats",
            one(REPEATS, &[b"\xAC\x02\0\0", &section(REPEATS, &[b"\xAC\x02\0\0", &a])]),
        ),
        ("body-length.stride", one(NUMBERS, &[b"\0\x80"])),
        ("body-length.after-sparse", one(SPARSE, &[&sparse, b"\0"])),
        ("body-length.after-decimals", one(DECIMALS, &[b"\x02\0", &zero, &a, b"\0"])),
        (
            "body-length.after-repeats",
            repeats(b"\x01\x01\x01", 1, &[&forty[..], b"\0"].concat(), 0),
        ),
        ("body-length.short-stored-section", one(PLANES, &[b"\x01", &a, &[0x30 | STORED], b"aa"])),
        ("bitmap.bit-past-the-end", one(SPARSE, &[b"a", &run(0x80), &a])),
        ("offset.before-the-start", repeats(b"\x01\x01\x01", 1, &forty, 1)),
        ("match-length.past-the-end", repeats(b"\x01\x01\x01", 1, &stored(&[41]), 0)),
        ("literals.too-few-to-fill", repeats(b"\x01\x01\x01", 1, &stored(&[39]), 0)),
        ("literals.left-over", repeats(b"\x02\x01\x01", 1, &forty, 0)),
        ("literals.run-past-them", repeats(b"\x01\x01\x01", 2, &stored(&[39]), 0)),
        ("literals.long-length-missing", repeats(b"\x01\x01\0", 1, b"", 0)),
        ("literals.long-length-left-over", repeats(b"\x01\x01\x02", 1, &stored(&[40, 0]), 0)),
        ("literals.too-many-matches", one(REPEATS, &[b"\x01\x4B\0", &a, &zero, &zero, &zero])),
    ]
}
