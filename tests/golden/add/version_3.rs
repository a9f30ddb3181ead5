//! The streams of format 3.

use crate::parts::{Bytes, LAST, PLANES, RUN, SHARED, SKIPPABLE, block, section};
use crate::version_2::{DECIMALS, NUMBERS, REPEATS, SPARSE, run, stored};

pub const ESCAPE: u8 = 6;
const LEN: usize = 1024;

pub fn single_in(version: u8, kind: u8, content: &[u8], body: &[&[u8]]) -> Bytes {
    let tag = kind & 7 | (kind & 8) << 3 | LAST;
    [&[0xB7, 0x4C, version], &block(tag, 3, 0, content, &body.concat())[..]].concat()
}

pub fn single(kind: u8, content: &[u8], body: &[&[u8]]) -> Bytes {
    single_in(3, kind, content, body)
}

/// Single bytes with no stride and no base, so that a plane of zeros gives zeros.
fn numbers_of(plane: &[u8]) -> Bytes {
    [&[0; 4], plane].concat()
}

/// A section that holds `depth - 1` more, each as long as itself, and decodes to zeros.
pub fn nested(depth: usize) -> Bytes {
    (1..depth).fold(run(0), |inner, _| section(NUMBERS, &numbers_of(&inner)))
}

/// Decimals whose sections come to `integers + corrections` times the block's length.
fn decimals(integers: usize, corrections: &[u8]) -> Bytes {
    single(DECIMALS, &[0; LEN], &[b"\x02\0", &nested(integers), corrections])
}

/// A block whose section at depth 8 is the others of a sparse body, of which there are none.
fn in_sparse(kind: u8, others: &[u8]) -> Bytes {
    let sparse = section(SPARSE, &[b"\0", &run(0)[..], &section(kind, others)].concat());
    let plane = (1..7).fold(sparse, |inner, _| section(NUMBERS, &numbers_of(&inner)));
    single(NUMBERS, &[0; LEN], &[&numbers_of(&plane)])
}

pub fn made_by_hand() -> Vec<(&'static str, Bytes, Bytes)> {
    let ab = b"ab".repeat(LEN / 2);
    let planes = [b"\x01", &run(b'a')[..], &run(b'b')].concat();
    let all_literals = [0x80, (LEN >> 7) as u8, 0, 0];
    let escaped_planes = section(ESCAPE, &[&[PLANES], &planes[..]].concat());
    vec![
        ("escape-block", single(ESCAPE, &ab, &[&[PLANES], &planes]), ab.clone()),
        ("escape-run", single(ESCAPE, &[7; LEN], &[&[RUN, 7]]), vec![7; LEN]),
        ("escape-section", single(REPEATS, &ab, &[&all_literals, &escaped_planes]), ab.clone()),
        (
            "planes-in-sparse",
            single(SPARSE, &ab, &[b"?", &run(0xFF), &section(PLANES, &planes)]),
            ab.clone(),
        ),
        ("empty-repeats-at-depth-8", in_sparse(REPEATS, &[0; 3]), vec![0; LEN]),
        ("deepest-and-whole-budget", decimals(8, &nested(8)), vec![0; LEN]),
    ]
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    let zeros = [0; LEN];
    // The bitmap takes an eighth more than a plane of numbers would.
    let sparse = section(SPARSE, &[b"\0", &run(0xFF)[..], &nested(7)].concat());
    vec![
        ("depth.nine", single(NUMBERS, &zeros, &[&numbers_of(&nested(9))])),
        ("depth.empty-section", in_sparse(NUMBERS, &numbers_of(&stored(b"")))),
        (
            "table-needed.in-a-section",
            single(NUMBERS, &zeros, &[&numbers_of(&section(SHARED, b"??"))]),
        ),
        ("budget.an-eighth-over", decimals(8, &sparse)),
        ("reserved.escape-in-version-2", single_in(2, ESCAPE, &zeros, &[&[RUN, 0]])),
        ("reserved.escape-of-escape", single(ESCAPE, &zeros, &[&[ESCAPE, RUN, 0]])),
        ("reserved.escape-of-skippable", single(ESCAPE, &zeros, &[&[SKIPPABLE]])),
        ("reserved.escape-of-255", single(ESCAPE, &zeros, &[&[255, 0]])),
        ("body-length.empty-escape", single(ESCAPE, &zeros, &[])),
        (
            "section-kind.skippable-in-version-3",
            single(PLANES, &zeros, &[b"\x01", &section(SKIPPABLE, b""), &stored(&[0; LEN / 2])]),
        ),
    ]
}
