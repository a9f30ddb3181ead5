//! The streams of format 3's columns.

use hufflane::{EncodeOptions, Level};
use hufflane_tests::{pack, tables};

use crate::parts::{Bytes, section};
use crate::version_2::{SPARSE, run, stored};
use crate::version_3::{ESCAPE, single};

const COLUMNS: u8 = 19;
/// The records of a body that is made by hand. It must not be longer than what it decodes to.
const RECORDS: usize = 40;
const PREFIX: &[u8] = b"key=";

fn count(count: usize) -> Bytes {
    vec![count as u8 | 0x80, (count >> 7) as u8 | 0x80, (count >> 14) as u8]
}

fn list(words: usize, text: &[u8], indexes: &[u8]) -> Bytes {
    [&count(words)[..], &count(text.len()), &stored(text), indexes].concat()
}

/// A column whose cells end with a semicolon.
fn column(way: &[u8], list: &[u8], numbers: &[u8]) -> Bytes {
    [way, &[PREFIX.len() as u8], PREFIX, b";", list, numbers].concat()
}

fn words_of_x() -> Bytes {
    column(&[0], &list(1, b"x\n", &[]), &[])
}

fn body(overhang: u8, records: usize, routes: &[u8], columns: &[Bytes]) -> Bytes {
    [&[COLUMNS, overhang, columns.len() as u8], &count(records)[..], routes, &columns.concat()]
        .concat()
}

fn only(column: Bytes) -> Bytes {
    body(0, RECORDS, &list(1, b" \n", &[]), &[column])
}

fn cells(texts: &[&str], times: usize) -> Bytes {
    texts
        .iter()
        .flat_map(|text| [PREFIX, text.as_bytes(), b";"].concat())
        .collect::<Bytes>()
        .repeat(times)
}

/// So many zeros, and then ones, for each of the records.
fn indexes(new: usize) -> Bytes {
    stored(&Vec::from_iter((0..RECORDS).map(|index| u8::from(index >= new))))
}

pub fn valid() -> Vec<(&'static str, Bytes, Bytes)> {
    let best = EncodeOptions::new().level(Level::Best);
    let written = |name: &'static str, data: Bytes| (name, pack(&data, best.clone()), data);
    let by_hand = |name: &'static str, body: Bytes, data: Bytes| {
        (name, single(ESCAPE, &data, &[&body]), data)
    };
    let spelt = |way: &[u8], spelling: &str, numbers: Bytes| {
        only(column(way, &list(1, format!("{spelling}\n").as_bytes(), &[]), &numbers))
    };
    // Each word once, and then the last but one again and again.
    let with_words = |name: &'static str, words: usize| {
        let texts = Vec::from_iter(
            (0..600).map(|cell| if cell < words { cell } else { words - 2 }.to_string()),
        );
        let index = |cell: usize| {
            (if cell < words { 0 } else { words - 1 })
                .to_le_bytes()
                .into_iter()
                .take(words / 256 + 1)
        };
        let listed = list(
            words,
            (texts[..words].join("\n") + "\n").as_bytes(),
            &stored(&Vec::from_iter((0..600).flat_map(index))),
        );
        let data = cells(&Vec::from_iter(texts.iter().map(String::as_str)), 1);
        by_hand(name, body(0, 600, &list(1, b" \n", &[]), &[column(&[0], &listed, &[])]), data)
    };
    let cut = cells(&["x"], RECORDS)[..6 * RECORDS - 1].to_vec();
    vec![
        written("columns-table", tables::table(30_001, 1)),
        written("columns-json", tables::json_lines(30_000, 1)),
        written("columns-reads", tables::reads(20_000, 1)),
        by_hand("columns-overhang", body(1, RECORDS, &list(1, b" \n", &[]), &[words_of_x()]), cut),
        by_hand(
            "columns-20-digits",
            spelt(&[13], "77-777777777777777777", run(0xFF)),
            cells(&["77-446744073709551615"], RECORDS),
        ),
        by_hand("columns-few-digits", spelt(&[5], "0:0", run(0xFF)), cells(&["3:5"], RECORDS)),
        by_hand(
            "columns-padded-decimal",
            spelt(&[2, 3], "$31 7", run(0xEC)),
            cells(&["$-000.02 7"], RECORDS),
        ),
        by_hand(
            "columns-17-digit-decimal",
            spelt(&[14, 15], "1?", run(0x80)),
            cells(&["-7.201950435737472"], RECORDS),
        ),
        by_hand(
            "columns-digits-of-a-byte",
            spelt(&[1], "000", run(0xFF)),
            cells(&["255"], RECORDS),
        ),
        with_words("columns-255-words", 255),
        with_words("columns-256-words", 256),
        by_hand("columns-no-decimal", spelt(&[2, 0], "a0012", run(5)), cells(&["a12"], RECORDS)),
    ]
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    let data = cells(&["x"], RECORDS);
    let block = |body: Bytes| single(ESCAPE, &data, &[&body]);
    let routed = |routes: Bytes, columns: usize| {
        block(body(0, RECORDS, &routes, &vec![words_of_x(); columns]))
    };
    let listed = |list: Bytes| block(only(column(&[0], &list, &[])));
    let spelt = |way: &[u8], text: &[u8]| block(only(column(way, &list(1, text, &[]), &run(1))));
    let one_route = list(1, b" \n", &[]);
    let many = |words: usize, cells: usize, way: u8, rest: &[u8]| {
        let list = [&count(words)[..], &count(words), &run(b'\n'), rest].concat();
        single(
            ESCAPE,
            &b"key=;".repeat(cells),
            &[&body(0, cells, &one_route, &[column(&[way], &list, &[])])],
        )
    };
    let nested = section(ESCAPE, &only(words_of_x()));
    vec![
        (
            "reserved.overhang",
            single(
                ESCAPE,
                &data[..data.len() - 2],
                &[&body(2, RECORDS, &one_route, &[words_of_x()])],
            ),
        ),
        ("reserved.225-columns", block([&[COLUMNS, 0, 225], &only(words_of_x())[3..]].concat())),
        ("reserved.way-3", spelt(&[3], b"0\n")),
        ("reserved.words-with-a-width", block(only(column(&[4], &list(1, b"x\n", &[]), &[])))),
        ("reserved.way-bit-4", spelt(&[17], b"0\n")),
        ("reserved.16-places", spelt(&[2, 16], b"x\n")),
        ("section-kind.columns", single(SPARSE, &data, &[b"?", &run(0xFF), &nested])),
        ("body-length.after-columns", block([only(words_of_x()), vec![0]].concat())),
        (
            "route.empty",
            block(body(
                0,
                RECORDS + 1,
                &list(2, b" \n\n", &stored(&[&[0, 0][..], &[1; RECORDS - 1]].concat())),
                &[words_of_x()],
            )),
        ),
        ("route.to-no-column", routed(list(1, b" !\n", &[]), 1)),
        ("route.below-the-columns", routed(list(1, b" \x1F\n", &[]), 1)),
        ("route.unused-column", routed(one_route.clone(), 2)),
        ("words.none", listed(list(0, b"", &indexes(0)))),
        ("words.more-than-cells", listed(list(RECORDS + 1, &b"x\n".repeat(RECORDS + 1), &run(0)))),
        ("words.too-many-for-indexes", many(1 << 16, (1 << 16) + 1, 0, &run(0))),
        (
            "words.text-too-long",
            listed([&count(1)[..], &count(3 * data.len() + 1), &run(b'x')].concat()),
        ),
        ("words.too-few-in-the-text", listed(list(2, b"x\n", &indexes(2)))),
        ("words.too-many-in-the-text", listed(list(1, b"x\nx\n", &[]))),
        ("words.unended", listed(list(1, b"x\nx", &[]))),
        (
            "words.index-before-its-word",
            listed(list(2, b"x\nx\n", &stored(&[&[0, 2, 0][..], &[1; RECORDS - 3]].concat()))),
        ),
        ("words.run-out", listed(list(2, b"x\nx\n", &indexes(3)))),
        ("words.unused", listed(list(2, b"x\nx\n", &indexes(1)))),
        ("spelling.256", many(256, 256, 1, &run(0))),
        ("spelling.one-byte", spelt(&[2, 0], b"1\n")),
        ("spelling.below-0", spelt(&[2, 0], b"1/\n")),
        ("spelling.more-places-than-the-column", spelt(&[2, 0], b"11\n")),
        ("spelling.17-digits", spelt(&[2, 15], b"20\n")),
        ("cells.too-short", listed(list(1, b"\n", &[]))),
        ("cells.too-long", listed(list(1, b"xx\n", &[]))),
        ("cells.overhang-lacking", block(body(1, RECORDS, &one_route, &[words_of_x()]))),
        (
            "cells.of-one-byte",
            block(body(
                0,
                data.len() / 2,
                &list(1, b"  \n", &[]),
                &[[b"\0\0;", &list(1, b"\n", &[])[..]].concat()],
            )),
        ),
        (
            "cells.too-many-records",
            block(body(
                0,
                data.len(),
                &one_route,
                &[[b"\0\0;", &list(1, b"\n", &[])[..]].concat()],
            )),
        ),
    ]
}
