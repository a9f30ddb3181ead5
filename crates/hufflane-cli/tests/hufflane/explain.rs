use serde_json::{Value, json};

use crate::Folder;

const ROSE: &str = "for each rose, a rose is a rose, the rose";

fn explained(bytes: impl AsRef<[u8]>, symbols: &str) -> Value {
    let folder = Folder::new();
    folder.write("text", bytes);
    serde_json::from_slice(
        &folder.ok(&format!("cat text | hufflane --explain --json --symbols {symbols} -")),
    )
    .unwrap()
}

fn figures(report: &Value) -> [u64; 4] {
    ["symbols", "distinct", "huffman_bits", "fixed_bits"].map(|key| report[key].as_u64().unwrap())
}

#[test]
fn the_textbook_s_figures() {
    let dna = ["A".repeat(70), "C".repeat(3), "G".repeat(20), "T".repeat(37)].concat();
    let report = explained(&dna, "bytes");
    assert_eq!(figures(&report), [130, 4, 213, 260]);
    assert!((report["entropy_bits"].as_f64().unwrap() - 199.9).abs() < 0.05);
    assert_eq!(report["codec_bytes"], crate::packed(dna.as_bytes()).len());
    assert_eq!(
        report["code"][0],
        json!({"symbol": 65, "count": 70, "share": 70.0 / 130.0, "length": 1, "codeword": "0"})
    );
    assert_eq!(figures(&explained(ROSE, "words")), [21, 8, 53, 63]);
    assert_eq!(figures(&explained("", "chars")), [0; 4]);
}

#[test]
fn a_byte_order_mark_is_honoured() {
    let text = "größer 𝄞\nö";
    let marked = format!("\u{FEFF}{text}");
    let utf16 = |bytes: fn(u16) -> [u8; 2]| Vec::from_iter(marked.encode_utf16().flat_map(bytes));
    for symbols in ["chars", "words"] {
        let plain = explained(text, symbols);
        assert_eq!(plain["symbols"], if symbols == "chars" { 10 } else { 5 });
        for bytes in [marked.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)]
        {
            assert_eq!(explained(bytes, symbols)["code"], plain["code"]);
        }
    }
}

#[test]
fn text_in_no_known_encoding_is_said_to_be() {
    let folder = Folder::new();
    let cases: [(&[u8], &str); 3] = [
        (b"ok\ngr\xF6\xDFer", "not valid UTF-8: line 2 has 0xF6 as its byte 3"),
        (b"\xFF\xFEa\0\0\xD8b\0", "line 1 is not valid UTF-16"),
        (b"\xFF\xFE\0\0a\0\0\0", "UTF-32"),
    ];
    for (bytes, message) in cases {
        folder.write("text", bytes);
        folder.says("hufflane --explain --symbols chars text", 1, message);
    }
}

#[test]
fn symbols_stay_text_in_the_table_and_the_picture() {
    let folder = Folder::new();
    folder.write("text", "<script>&\"']]>\x1b[2J\0\u{9b}\u{202e}\u{ffff}é");
    folder.write("empty", "");
    folder.write("one", "x");
    folder.write("many", (0..999).map(|number| format!("{number} ")).collect::<String>());
    let cases = [
        ("text", "bytes"),
        ("text", "chars"),
        ("text", "words"),
        ("empty", "bytes"),
        ("one", "bytes"),
        ("a", "bytes"),
        ("many", "words"),
    ];
    for (file, symbols) in cases {
        let table = String::from_utf8(
            folder.ok(&format!("hufflane --explain -f --tree t.svg --symbols {symbols} {file}")),
        )
        .unwrap();
        assert!(table.chars().all(|c| c == '\n' || !c.is_control() && c != '\u{202e}'));

        let svg = String::from_utf8(folder.read("t.svg")).unwrap();
        let picture = roxmltree::Document::parse(&svg).unwrap();
        let labels: Vec<_> = picture
            .descendants()
            .filter(|node| node.has_attribute("font-weight"))
            .map(|node| node.text().unwrap())
            .collect();
        let rows: Vec<_> = table.lines().skip(1).take_while(|line| !line.is_empty()).collect();
        assert_eq!(labels.len(), rows.len().min(256));
        assert!(
            labels
                .iter()
                .all(|label| label.ends_with(" more")
                    || rows.iter().any(|row| row.starts_with(label)))
        );
    }
}

#[test]
fn it_says_which_forms_the_blocks_took_and_what_each_saved() {
    use hufflane_tests::samples;
    let data = [samples::stereo(2 << 17, 1), samples::noise(1000, 1)].concat();
    let report = explained(&data, "bytes");
    let saved = data.len() - crate::packed(&data).len() + 7;
    assert_eq!(
        report["forms"][0],
        json!({"form": "stored", "blocks": 1, "file_bytes": 1000, "codec_bytes": 1007, "saved_bytes": -7})
    );
    assert_eq!(
        [&report["forms"][1]["form"], &report["forms"][1]["saved_bytes"]],
        [&json!("numbers"), &json!(saved)]
    );
    let folder = Folder::new();
    folder.write("log", samples::log(9000, 1));
    folder.ok("hufflane --explain --balanced log | grep -E '^repeats +1 +9000 '");
}

#[test]
fn it_shows_the_layout_that_was_found_or_stated() {
    use hufflane_tests::samples;
    let folder = Folder::new();
    folder.write("points", [&[0; 2 * 19 + 3], &samples::records(120_000, 1)[..]].concat());
    let table = String::from_utf8(folder.ok("hufflane --explain points")).unwrap();
    let row = |start: &str| table.lines().find(|line| line.starts_with(start)).expect(&table);
    assert!(row("records of 19 bytes ").contains(" 1 "), "{table}");
    assert!(row("  from byte 11 of every 19: 4 bytes, big-endian ").ends_with("  differences"));
    assert!(
        row("  from byte 15 of every 19: 4 bytes, little-endian ").contains("integers over 10^2")
    );

    let report = explained(samples::ocean(90_000, 1), "bytes");
    assert_eq!(report["layouts"][0]["name"], "elements of 4 bytes, big-endian");
    assert_eq!(explained(samples::text(9000, 1), "bytes")["layouts"], json!([]));

    folder.write("sea", samples::ocean(90_000, 1));
    folder.ok("! hufflane --explain --byte-order little sea | grep big-endian");
    folder.ok("hufflane --explain --record-width 38 points | grep '^records of 38 bytes'");
    folder.says("hufflane --record-width 0 points", 2, "--record-width");
}

#[test]
fn it_lists_the_columns_of_a_log() {
    let folder = Folder::new();
    folder.write("log", hufflane_tests::tables::json_lines(90_000, 1));
    folder.ok(r#"hufflane --explain --best log | grep -E '^  "bytes": +1 +[0-9]{4}  decimals'"#);
}

#[test]
fn it_says_where_the_bytes_of_repeats_go() {
    let folder = Folder::new();
    folder.write("program", hufflane_tests::programs::x86(1_200_000, 1));
    for (flags, name) in [("--long", "repeats"), ("--max", "repeats in x86-64 code")] {
        let report = folder.ok(&format!("hufflane --explain --json {flags} program"));
        let layout = &serde_json::from_slice::<Value>(&report).unwrap()["layouts"][0];
        assert_eq!(layout["name"], name);
        let parts = layout["parts"].as_array().unwrap();
        assert!(parts.iter().map(|part| &part["name"]).eq(["literals", "lengths", "offsets"]));
        let size = |part: &Value| part["codec_bytes"].as_u64().unwrap();
        assert!((1..100).contains(&(size(layout) - parts.iter().map(size).sum::<u64>())));
    }
}
