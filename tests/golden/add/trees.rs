//! The streams of format 4's trees.

use fastrand::Rng;
use hufflane::{EncodeOptions, Level};
use hufflane_tests::trees::{Tree, packed};
use hufflane_tests::{pack, samples};

use crate::parts::{Bytes, CODED, LAST, PLANES, block, section};
use crate::version_2::{SPARSE, run};

/// A stream of one block.
fn single(version: u8, kind: u8, content: &[u8], body: &[u8]) -> Bytes {
    let tag = kind & 7 | (kind / 8) << 6;
    [&[0xB7, 0x4C, version][..], &block(tag | LAST, 3, 0, content, body)].concat()
}

fn drawn(tree: &Tree, len: usize, right_share: fn(&mut Rng) -> f32) -> (Bytes, Bytes) {
    let (body, data) = tree.body(len, &mut Rng::with_seed(1), right_share);
    (single(4, CODED, &data, &body), data)
}

/// Each fork has a single symbol on its left.
fn chain(depth: u8) -> Tree {
    (0..depth).fold(Tree::leaf(b'z', 1), |rest, level| Tree::fork(Tree::leaf(level, 1), rest))
}

fn full(depth: u8, first: u8, symbols: usize) -> Tree {
    match depth.checked_sub(1) {
        None => Tree::leaf(first, symbols),
        Some(less) => {
            Tree::fork(full(less, first, symbols), full(less, first + (1 << less), symbols))
        }
    }
}

/// The tree is that of the others of a sparse body, which has none.
fn empty(tree: &[u8]) -> Bytes {
    single(4, SPARSE, &[b'a'; 40], &[b"a", &run(0)[..], &section(CODED, tree)].concat())
}

/// The tree is that of the first of two planes, and the second is a run.
fn in_planes(tree: &Tree) -> (Bytes, Bytes) {
    let (body, plane) = tree.body(700, &mut Rng::with_seed(1), |_| 0.5);
    let data = Vec::from_iter(plane.into_iter().flat_map(|byte| [byte, b'.']));
    (single(4, PLANES, &data, &[&[1], &section(CODED, &body)[..], &run(b'.')].concat()), data)
}

pub fn valid() -> Vec<(String, Bytes, Bytes)> {
    let (pair, raw) = (Tree::fork(Tree::leaf(b'a', 1), Tree::leaf(b'b', 3)), Tree::leaf(0, 0));
    let written = |data: Bytes, level: Level| {
        (pack(&data, EncodeOptions::new().level(level).models(false)), data)
    };
    let named = [
        ("single", drawn(&Tree::leaf(b'a', 1), 70_000, |_| 0.0)),
        ("raw", drawn(&Tree::fork(Tree::leaf(b'a', 2), raw.clone()), 600, |_| 0.1)),
        ("raw-on-the-left", drawn(&Tree::fork(raw, Tree::leaf(b'a', 1)), 600, |_| 0.9)),
        ("all-left", drawn(&pair, 255, |_| 0.0)),
        ("all-right", drawn(&pair, 256, |_| 1.0)),
        ("two-tiles", drawn(&pair, 65_536 + 77, |_| 0.01)),
        ("deepest", drawn(&chain(16), 1000, |_| 0.8)),
        ("largest", drawn(&full(6, 0, 1), 3000, |_| 0.5)),
        (
            "most-symbols",
            drawn(
                &Tree::fork(Tree::fork(Tree::leaf(0, 128), Tree::leaf(9, 127)), Tree::leaf(9, 1)),
                900,
                |_| 0.7,
            ),
        ),
        ("empty", (empty(&pair.table()), vec![b'a'; 40])),
        ("at-fast", written(samples::text(20_000, 1), Level::Fast)),
        ("in-planes", in_planes(&pair)),
        ("at-best", written(samples::all_bytes(9000, 1), Level::Best)),
    ];
    let leaves = [2, 3, 8, 13, 32, 33, 128].map(|symbols| {
        (
            format!("leaf-of-{symbols}"),
            drawn(&Tree::leaf(100, symbols), 1024 + 3 * symbols, |_| 0.0),
        )
    });
    let all = named.into_iter().map(|(name, made)| (name.to_owned(), made)).chain(leaves);
    all.map(|(name, (stream, data))| (format!("tree-{name}"), stream, data)).collect()
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    let coded = |len: usize, parts: &[&[u8]]| single(4, CODED, &vec![b'a'; len], &parts.concat());
    let (pair, three) = (chain(1).table(), Tree::leaf(b'a', 3).table());
    let ranks = |len: usize, wrong: usize| {
        let ranks =
            Vec::from_iter((0..len.next_multiple_of(8)).map(|place| 3 * u8::from(place == wrong)));
        coded(len, &[&three, &packed(&ranks, 2)])
    };
    let many_symbols = Tree::fork(full(1, 0, 128), Tree::leaf(0, 1));
    vec![
        ("reserved.tree-in-version-3", single(3, CODED, &[b'a'; 9], b"\xF0\x01a")),
        ("reserved.tree-mark-f1", coded(9, &[b"\xF1\x01a"])),
        ("reserved.leaf-of-129", coded(999, &[b"\xF0\x81", &[b'a'; 129]])),
        ("reserved.leaf-of-254", coded(999, &[b"\xF0\xFE", &[b'a'; 254]])),
        ("tree-size.depth-17", drawn(&chain(17), 999, |_| 0.5).0),
        (
            "tree-size.129-nodes",
            drawn(&Tree::fork(Tree::leaf(0, 1), full(6, 0, 1)), 999, |_| 0.0).0,
        ),
        ("tree-size.257-symbols", drawn(&many_symbols, 999, |_| 1.0).0),
        ("fork-count.too-few", coded(16, &[&pair, &[1, 3, 0]])),
        ("fork-count.too-many", coded(16, &[&pair, &[3, 3, 0]])),
        ("fork-count.above-its-bytes", coded(16, &[&pair, &[17, 255, 255]])),
        ("fork-count.of-ignored-bits", coded(15, &[&pair, &[1, 0, 128]])),
        ("fork-count.in-a-long-bitmap", coded(4096, &[&pair, &[0, 0], &[255; 512]])),
        ("leaf-rank.in-a-whole-group", ranks(600, 511)),
        ("leaf-rank.in-the-last-group", ranks(600, 599)),
        ("leaf-rank.in-the-padding", ranks(601, 607)),
        ("body-length.tree-cut", coded(16, &[b"\xF0\xFF\x01"])),
        ("body-length.tree-symbols-cut", coded(16, &[b"\xF0\x02a"])),
        ("body-length.bitmap-cut", coded(16, &[&pair, &[0, 0]])),
        ("body-length.leaf-cut", coded(16, &[&three, &[0; 3]])),
        ("body-length.after-tiles", coded(16, &[&pair, &[0, 0, 0, 0]])),
        ("body-length.tile-of-nothing", empty(&[&pair[..], &[0]].concat())),
    ]
}
