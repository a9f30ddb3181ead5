//! The streams of format 3's records, fill values, palettes and binary decimals.

use hufflane::EncodeOptions;
use hufflane_tests::{pack, samples};

use crate::parts::Bytes;
use crate::version_2::{DECIMALS, run, stored};
use crate::version_3::{ESCAPE, single};

const RECORDS: &[u8] = &[16];
const FILL: &[u8] = &[17];
const PALETTE: &[u8] = &[18];
const LEN: usize = 64;

fn valid_as(
    name: &'static str,
    kind: u8,
    data: Bytes,
    body: &[&[u8]],
) -> (&'static str, Bytes, Bytes) {
    (name, single(kind, &data, body), data)
}

pub fn valid() -> Vec<(&'static str, Bytes, Bytes)> {
    let written = |name: &'static str, data: Bytes| (name, pack(&data, EncodeOptions::new()), data);
    let with_ends = |middle: Bytes, tail: &[u8]| [b"h", &middle[..], tail].concat();
    vec![
        written("records", [b"header", &samples::records(12_000, 1)[..]].concat()),
        written("records-of-3-bytes", samples::audio24(9001, 1)),
        written("records-fill-decimals", samples::ocean(16_000, 1)),
        written("palette", samples::scaled(16_003, 1)),
        valid_as(
            "records-in-both-orders",
            ESCAPE,
            with_ends(b"cbaeffff".repeat(20), b"tail"),
            &[
                RECORDS,
                b"\x03\x13\x01\x04\x01htail",
                &stored(&b"abc?".repeat(20)),
                &run(b'e'),
                &run(b'f'),
            ],
        ),
        valid_as(
            "fill-closed-up",
            ESCAPE,
            with_ends(b"--aaaaaaaaaaaaaa".repeat(4), b"t"),
            &[FILL, b"\x09ht--", &run(1), &run(b'a')],
        ),
        valid_as(
            "fill-in-place",
            ESCAPE,
            b"ab-bab-b".repeat(4),
            &[FILL, b"\x04-", &run(0x44), &run_of_pairs(b"ab")],
        ),
        valid_as(
            "fill-alone",
            ESCAPE,
            vec![b'-'; LEN],
            &[FILL, b"\x01--", &run(0xFF), &stored(b"")],
        ),
        valid_as(
            "palette-of-wide-ranks",
            ESCAPE,
            b"vv".repeat(300),
            &[PALETTE, b"\x01\x83\x02", &run(b'v'), &run_of_pairs(&[2, 1])],
        ),
        valid_as(
            "decimals-binary",
            DECIMALS,
            (-1.0 / 2_f32.powi(126)).to_le_bytes().repeat(LEN),
            &[b"\x06\x7E", &run(0xFF), &run(0)],
        ),
    ]
}

/// A section of two bytes that take turns.
fn run_of_pairs(&[first, second]: &[u8; 2]) -> Bytes {
    [b"\x25\x05\x01", &run(first)[..], &run(second)].concat()
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    let (zeros, zero) = ([0; LEN], run(0));
    let escaped = |body: &[&[u8]]| single(ESCAPE, &zeros, body);
    vec![
        ("reserved.field-of-5-bytes", escaped(&[RECORDS, b"\x01\x05\0\0\0\0\0", &zero])),
        ("reserved.field-bit-5", escaped(&[RECORDS, b"\x01\x22\0", &zero])),
        ("reserved.no-field", escaped(&[RECORDS, b"\0\0"])),
        ("reserved.records-head", escaped(&[RECORDS, b"\x01\x02\x02\0\0", &zero])),
        ("body-length.field-missing", escaped(&[RECORDS, b"\x02\x02\x02\0", &zero])),
        ("body-length.after-records", escaped(&[RECORDS, b"\x01\x02\0", &zero, &zero])),
        ("reserved.fill-head", escaped(&[FILL, b"\x11\0\0\0\0", &zero, &zero])),
        (
            "bitmap.gap-past-the-end",
            single(ESCAPE, &zeros[..60], &[FILL, b"\x01\0\0", &run(0xFF), &zero]),
        ),
        ("body-length.after-fill", escaped(&[FILL, b"\x01\0\0", &zero, &zero, &zero])),
        ("reserved.palette-width", escaped(&[PALETTE, b"\0\x01", &zero, &zero])),
        ("reserved.palette-flag", escaped(&[PALETTE, b"\x05\x01", &zero, &zero])),
        ("palette.empty", escaped(&[PALETTE, b"\x01\0", &zero, &zero])),
        ("palette.more-values-than-elements", escaped(&[PALETTE, b"\x01\x21", &zero, &zero])),
        (
            "palette.over-65536",
            single(ESCAPE, &[0; 1 << 18], &[PALETTE, b"\x01\x81\x80\x04", &zero, &zero]),
        ),
        ("palette.rank-too-high", escaped(&[PALETTE, b"\x01\x02", &zero, &run(2)])),
        ("body-length.after-palette", escaped(&[PALETTE, b"\x01\x01", &zero, &zero, &zero])),
        ("reserved.binary-places", single(DECIMALS, &zeros, &[b"\x06\x7F", &zero, &zero])),
    ]
}
