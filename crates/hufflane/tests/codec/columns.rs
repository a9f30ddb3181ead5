//! `Best` cuts tables, logs and reads into columns, and gives back the very same bytes.

use fastrand::Rng;
use hufflane::{EncodeOptions, Level, decompress};
use hufflane_tests::{blocks, blocks_of, pack, samples, tables};

use crate::outline;

const COLUMNS: u8 = 19;
const LEN: usize = 150_000;

fn best() -> EncodeOptions {
    EncodeOptions::new().level(Level::Best)
}

/// Asserts that `data` becomes columns and comes back.
#[track_caller]
fn size_in_columns(name: &str, data: &[u8]) -> f64 {
    let stream = pack(data, best());
    assert!(decompress(&stream).unwrap() == data, "{name}");
    assert_eq!(blocks(&stream)[0].kind, COLUMNS, "{name}");
    stream.len() as f64
}

/// The name and the way of each column.
fn columns_of(data: &[u8]) -> Vec<String> {
    let found = outline(data, best());
    assert_eq!(found.name(), "lines in columns");
    let first_step = |way: &str| way.split(';').next().unwrap().to_owned();
    found.parts().iter().map(|part| format!("{} {}", part.name(), first_step(part.way()))).collect()
}

#[test]
fn tables_logs_and_reads_are_far_smaller_than_as_repeats() {
    let makers: [(_, samples::Maker, _); 3] = [
        ("table", tables::table, 0.6),
        ("json", tables::json_lines, 0.6),
        ("reads", tables::reads, 0.75),
    ];
    for (name, make, most) in makers {
        let data = make(LEN, 1);
        let without = pack(&data, best().format_version(2).unwrap()).len() as f64;
        let share = size_in_columns(name, &data) / without;
        assert!(share < most, "{name}: {share}");
    }
}

#[test]
fn each_column_takes_its_own_way_and_is_named() {
    let has_all = |found: Vec<String>, expected: &[&str]| {
        assert!(expected.iter().all(|one| found.iter().any(|column| column == one)), "{found:?}");
    };
    let table = [
        "column 2 digits",
        "column 3 words from a list",
        "column 4 decimals",
        "column 5 decimals",
        "column 6 words from a list",
    ];
    has_all(columns_of(&tables::table(LEN, 2)), &table);
    has_all(
        columns_of(&tables::json_lines(LEN, 2)),
        &[r#""time": digits"#, r#""error": words from a list"#, r#""bytes": decimals"#],
    );
    has_all(
        columns_of(&tables::reads(LEN, 2)),
        &["column 6 decimals", "column 10 text", "column 12 text"],
    );
    let nested = |number: u32| {
        format!(
            "{{\"a\":{{\"id\":{number},\"v\":{}}},\"b\":{{\"id\":7,\"v\":\"up\"}},\"at\":[1,{number}]}}\n",
            number * number % 9973
        )
    };
    has_all(
        columns_of(String::from_iter((0..3000).map(nested)).as_bytes()),
        &[
            r#""a":{"id": decimals"#,
            r#""v": decimals"#,
            r#""v": words from a list"#,
            r#""at": item 2 decimals"#,
        ],
    );
    let hostile = String::from_utf8(tables::json_lines(LEN, 2)).unwrap().replace("town", "\x1B[2J");
    assert!(columns_of(hostile.as_bytes()).iter().all(|column| !column.contains('\x1B')));
}

#[test]
fn a_table_keeps_its_gain_however_it_is_saved() {
    let plain = String::from_utf8_lossy(&tables::table(LEN, 3)).replace("\"late, again\"", "late");
    let each_line = |change: &dyn Fn(usize, &str) -> String| -> String {
        plain.lines().enumerate().map(|(number, line)| change(number, line) + "\n").collect()
    };
    let now_and_then = |every: usize, change: &dyn Fn(&str) -> String| {
        each_line(&|number, line| if number % every == 7 { change(line) } else { line.into() })
    };
    let variants = [
        ("CRLF", plain.replace('\n', "\r\n")),
        ("CR", plain.replace('\n', "\r")),
        ("a mark and a title", format!("\u{feff}Readings, March\n\n{plain}")),
        ("tabs", plain.replace(',', "\t")),
        ("bars", plain.replace(',', " | ")),
        ("blanks", plain.replace("São Paulo", "Rio").replace(",\n", ",-\n").replace(',', " ")),
        ("semicolons", plain.replace(',', ";")),
        ("all quoted", each_line(&|_, line| format!("\"{}\"", line.replace(',', "\",\"")))),
        ("quoted commas", plain.replace("Lima", "\"Lima, Peru\"")),
        ("quoted line breaks", plain.replace("Lima", "\"Lima,\n\"\"Peru\"\"\"")),
        ("stray quotes", now_and_then(300, &|line| line.replace(',', ",\""))),
        ("comments", now_and_then(100, &|line| format!("# a comment\n{line}"))),
        ("empty lines", each_line(&|_, line| format!("{line}\n"))),
        ("ragged rows", plain.replace(",\n", "\n")),
        ("empty columns", plain.replace('\n', ",,,\n")),
    ];
    let size = size_in_columns("plain", plain.as_bytes());
    for (name, text) in variants {
        let growth = size_in_columns(name, text.as_bytes()) / size;
        assert!(growth < 1.15, "{name}: {growth}");
    }
    // With a zero beside each digit, decimals can only be taken as digits.
    let utf16 = Vec::from_iter(plain.encode_utf16().flat_map(u16::to_le_bytes));
    assert!(size_in_columns("UTF-16", &utf16) < 1.25 * size);
}

#[test]
fn logs_with_traces_and_statements_are_cut_too() {
    let mut rng = Rng::with_seed(7);
    let entry = |number: u32| {
        let trace =
            "    at app.Main.run(Main.java:7)\n".repeat(12 * usize::from(rng.u8(..25) == 0));
        format!(
            "2026-03-01 09:{:02}:{:02}.{:03} INFO served\n{trace}",
            number / 60 % 60,
            number % 60,
            rng.u16(..1000)
        )
    };
    size_in_columns("traces", String::from_iter((0..3000).map(entry)).as_bytes());
    let row = |number: u32| {
        format!("INSERT INTO t VALUES ({number}, 'x', {}.5);\n", number * 7 + rng.u32(..9))
    };
    size_in_columns("statements", String::from_iter((0..3000).map(row)).as_bytes());
}

#[test]
fn every_spelling_of_a_number_is_kept() {
    const ODD: [&str; 30] = [
        "0",
        "-0",
        "-0.0",
        "+1.50",
        "007",
        "-007.100",
        "5.",
        ".5",
        "-.5",
        "1e5",
        "1.25E-07",
        "",
        "NaN",
        "-",
        "--3",
        "1.2.3",
        "3-4",
        "x-4",
        "(12)",
        "$5",
        "12%",
        "0.000000000000000001",
        "9999999999999999",
        "-99999999999999999",
        "123456789012345678901234567890",
        "00000000000000000000",
        "0000000001",
        "18446744073709551616",
        "1 000",
        "٣",
    ];
    for (seed, places) in [(0, 0), (1, 2), (2, 9), (3, 15)] {
        let (mut rng, mut value) = (Rng::with_seed(seed), 0.0);
        let line = |number: usize| {
            value += rng.f64() - 0.5;
            let odd = rng.choice(ODD).filter(|_| rng.u8(..20) == 0);
            let cells = [format!("{value:.places$}"), format!("{number:05}:{:02}", number % 60)];
            cells.map(|usual| odd.map_or(usual, String::from)).join(";") + "\n"
        };
        size_in_columns(
            &format!("{places} places"),
            String::from_iter((0..5000).map(line)).as_bytes(),
        );
    }
}

#[test]
fn thousands_of_columns_and_of_keys_come_back() {
    let mut rng = Rng::with_seed(4);
    let row = |_| {
        Vec::from_iter((0..3000).map(|column| (1000 * column + rng.u32(..50)).to_string()))
            .join(",")
            + "\n"
    };
    size_in_columns("wide", String::from_iter((0..40).map(row)).as_bytes());
    let object = |number: u32| {
        format!(
            "{{\"id\":{number},\"k{}\":{},\"n\":{}}}\n",
            rng.u32(..3000),
            7 * number,
            rng.u8(..)
        )
    };
    size_in_columns("keys", String::from_iter((0..9000).map(object)).as_bytes());
    let word = |number: u32| {
        format!("w{},{number}\n", String::from_iter((0..rng.u8(4..7)).map(|_| rng.lowercase())))
    };
    size_in_columns(
        "more words than an index can name",
        String::from_iter((0..70_000).map(word)).as_bytes(),
    );
}

#[test]
fn tables_with_any_bytes_in_them_come_back_from_any_cut() {
    const TELLING: &[u8] = b"\n\n\r,,\"\"':=; \t|{}[]-.0019\0@";
    let (mut rng, mut in_columns) = (Rng::with_seed(5), 0);
    for case in 0..400 {
        let make: samples::Maker =
            [tables::table, tables::json_lines, tables::reads, samples::log][case % 4];
        let mut data = make(rng.usize(1000..20_000), rng.u64(..));
        data.drain(..rng.usize(..200));
        for _ in 0..rng.usize(..200) >> rng.u8(..6) {
            let (at, byte) = (
                rng.usize(..data.len()),
                if rng.u8(..4) == 0 { rng.u8(..) } else { *rng.choice(TELLING).unwrap() },
            );
            let end = data.len().min(at + rng.usize(..3));
            data.splice(at..end, vec![byte; 1 << rng.u8(..3).pow(2)]);
        }
        let stream = pack(&data, blocks_of(rng.usize(4000..40_000)).level(Level::Best));
        assert!(decompress(&stream).unwrap() == data, "case {case}");
        in_columns += usize::from(blocks(&stream)[0].kind == COLUMNS);
    }
    assert!(in_columns > 200, "only {in_columns} of the cases tested the columns");
}

#[test]
fn the_other_levels_and_formats_write_no_columns() {
    let data = tables::table(LEN, 6);
    for options in [
        EncodeOptions::new(),
        EncodeOptions::new().level(Level::Balanced),
        best().models(false),
        best().format_version(2).unwrap(),
    ] {
        assert!(blocks(&pack(&data, options)).iter().all(|block| block.kind != COLUMNS));
    }
}
