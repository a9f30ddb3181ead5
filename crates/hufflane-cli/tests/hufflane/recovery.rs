//! Damaged files.

use std::io::Write;

use hufflane::{HuffmanWriter, compress};
use hufflane_tests::{blocks, blocks_of, pack};

use crate::Folder;

#[test]
fn recover_keeps_its_output_and_the_source_and_names_what_is_lost() {
    let folder = Folder::new();
    let mut stream = compress(&folder.a);
    let second = blocks(&stream)[1].bytes.start;
    stream[second..second + 7].fill(0xFF);
    folder.write("b.hfl", &stream);
    folder.says("hufflane -dq --recover --rm b.hfl", 1, "b.hfl: lost bytes 131072 to 262144");
    let mut expected = folder.a.clone();
    expected[131_072..262_144].fill(0);
    assert!(folder.read("b") == expected && folder.read("b.hfl") == stream);
    assert!(folder.run("cat b.hfl | hufflane -d --recover", 1).stdout == expected);
    folder.says("hufflane --recover --max-output 200K -c b.hfl", 1, "the limit of 204800 bytes");
}

#[test]
fn recover_succeeds_when_no_data_is_lost() {
    let folder = Folder::new();
    folder.ok("hufflane a -o b.hfl; hufflane -d --recover b.hfl; cmp a b");
    folder.says("tail -c +3 b.hfl | hufflane --recover | cmp - a", 0, "no data is lost");
    folder.says("hufflane --recover -c a", 1, "lost an unknown number of bytes at byte 0");
}

#[test]
fn a_range_never_gives_wrong_bytes_and_a_test_holds_the_index_against_the_blocks() {
    let folder = Folder::new();
    folder.write("lost.hfl", include_bytes!("../../../../tests/damaged/one-byte-lost.hfl"));
    folder.write("index.hfl", include_bytes!("../../../../tests/damaged/index-disagrees.hfl"));
    assert_eq!(folder.run("hufflane --range 4:4 lost.hfl", 1).stdout, b"");
    for rest in ["index.hfl", "< index.hfl"] {
        folder.says(&format!("hufflane -t {rest}"), 1, "index does not agree with its blocks");
    }
    assert_eq!(folder.ok("hufflane --range 0:8 index.hfl"), b"pay  100");
}

#[test]
fn an_unfinished_stream_is_told_from_a_cut_one() {
    let folder = Folder::new();
    let mut writer = HuffmanWriter::new(Vec::new());
    writer.write_all(b"so far").and(writer.flush()).unwrap();
    folder.write("b.hfl", writer.abandon());
    for mode in ["-t", "-l", "-dc", "--recover -c"] {
        folder.says(&format!("hufflane {mode} b.hfl"), 1, "the stream was never finished");
    }
    folder.says("head -c -1 b.hfl | hufflane -t", 1, "the input ends before the stream does");
}

#[test]
fn the_limit_holds_for_a_listing() {
    let folder = Folder::new();
    folder.write("runs.hfl", pack(&vec![0; 999_999], blocks_of(1 << 20)).repeat(50_000));
    folder.says(
        "hufflane -l --max-output 1K runs.hfl",
        1,
        "at byte 3: the output would pass the limit",
    );
}

#[test]
fn with_nothing_restored_an_older_target_stays() {
    let folder = Folder::new();
    folder.write("text", hufflane_tests::samples::text(5000, 1));
    folder.ok("hufflane --train -o table text; hufflane -D table -B 256 text");
    folder.says("hufflane -f --recover text.hfl", 1, "needs shared table");
    assert_eq!(folder.read("text").len(), 5000);
}
