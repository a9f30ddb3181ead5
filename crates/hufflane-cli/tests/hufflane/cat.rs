//! `hufflane-cat`.

use std::io::Write;

use ruzstd::encoding::{CompressionLevel, compress_to_vec};

use crate::{Folder, packed};

fn packings(data: &[u8]) -> [(&str, Vec<u8>); 4] {
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    let mut xz =
        lzma_rust2::XzWriter::new(Vec::new(), lzma_rust2::XzOptions::with_preset(0)).unwrap();
    gzip.write_all(data).and(xz.write_all(data)).unwrap();
    let zstd =
        [b"\x50\x2A\x4D\x18\x02\0\0\0ab", &compress_to_vec(data, CompressionLevel::Fastest)[..]]
            .concat();
    [
        ("Hufflane", packed(data)),
        ("gzip", gzip.finish().unwrap()),
        ("xz", xz.finish().unwrap()),
        ("zstd", zstd),
    ]
}

#[test]
fn it_prints_every_stream_of_every_format_whatever_the_name() {
    let folder = Folder::new();
    for (name, file) in packings(&folder.a) {
        folder.write("b", file.repeat(2));
        assert!(folder.ok("cat b | hufflane-cat b a -") == folder.a.repeat(5), "{name}");
    }
    assert_eq!(folder.ok(": > b; hufflane-cat b; printf x | hufflane-cat"), b"x");
    assert_eq!(folder.names(), "a b");
}

#[test]
fn damage_is_an_error_that_names_the_file_and_the_rest_are_still_printed() {
    let folder = Folder::new();
    for (name, mut file) in packings(&folder.a) {
        folder.write("cut", &file[..file.len() - 3]);
        *file.last_mut().unwrap() ^= 1;
        folder.write("changed", file);
        for bad in ["cut", "changed"] {
            folder.says(
                &format!("hufflane-cat {bad} a > out"),
                1,
                &format!("{bad}: cannot unpack {name} data"),
            );
            assert!(folder.read("out").ends_with(&folder.a));
        }
    }
    folder.says("hufflane-cat missing", 1, "missing: No such file");
    folder.says("hufflane-cat a >> a", 1, "the output is the input itself");
    folder.says("hufflane-cat a >&-", 1, "cannot write standard output");
    folder.run("hufflane-cat a a | head -c 1", 141);
}

#[test]
fn a_log_that_is_still_being_written_is_printed_with_a_warning() {
    let folder = Folder::new();
    let (log, _) =
        hufflane_tests::live_log(&["one\n", "two\n"], hufflane::EncodeOptions::new().history(true));
    folder.write("log", log);
    folder.says("hufflane-cat log > out", 0, "log: this log is not finished");
    assert_eq!(folder.read("out"), b"one\ntwo\n");
}
