//! Valid streams that ask the most of a decoder, built from the format's document. All decode to a pattern.

use std::iter::repeat_n;
use std::ops::Range;

const MEBIBYTE: usize = 1 << 20;
const SIGNATURE: &[u8] = b"\xB7\x4C\x04";
const WINDOWED: u8 = 7 | 1 << 6;
const OPENING: u8 = WINDOWED | 1 << 3;
const PLAIN_STYLE: u8 = 0;
/// Short matches, offsets that move to the front, differences, and x86-64 code.
const EVERY_STYLE: u8 = 0b1111;
/// Far more than the nearer caches hold.
pub const WINDOW_MEBIBYTES: usize = 4;

/// A kind, and the bytes of a body of that kind.
struct Body(u8, Vec<u8>);

/// A block that may be repeated, and the bytes that it decodes to.
pub struct Unit {
    tag: u8,
    lengths: Vec<u8>,
    body: Vec<u8>,
    decoded: Vec<u8>,
}

impl Unit {
    fn of(Body(kind, body): Body, decoded: Vec<u8>) -> Self {
        let lengths = [three_bytes(decoded.len()), three_bytes(body.len())].concat();
        Self { tag: kind & 7 | 3 << 3 | (kind / 8) << 6, lengths, body, decoded }
    }

    fn empty(tag: u8) -> Self {
        Self { tag, lengths: Vec::new(), body: Vec::new(), decoded: Vec::new() }
    }

    fn block(&self, position: usize) -> Vec<u8> {
        let checksum = |covered: &[u8]| -> Vec<u8> {
            let bytes = [covered, &(position as u64).to_le_bytes(), &[self.tag]].concat();
            crc32fast::hash(&bytes).to_le_bytes().into()
        };
        let covered = if self.tag == OPENING { &self.body } else { &self.decoded };
        let seal = match self.tag {
            WINDOWED => checksum(&[&self.body[..], &four_bytes(self.decoded.len())].concat()),
            _ => Vec::new(),
        };
        [&[self.tag][..], &self.lengths, &checksum(covered), &seal, &self.body].concat()
    }

    /// How many bytes a decoder reads and writes for it.
    pub fn work(&self) -> usize {
        self.block(0).len() + self.decoded.len()
    }

    /// A stream of so many, or so many streams if the block is a last one. Also returns what that decodes to.
    pub fn repeated(&self, count: usize) -> (Vec<u8>, Vec<u8>) {
        const LAST: u8 = 1 << 7;
        let (mut stream, mut decoded) = (SIGNATURE.to_vec(), Vec::new());
        if self.tag & LAST != 0 {
            return ([stream, self.block(0)].concat().repeat(count), decoded);
        }
        let before = if self.tag == WINDOWED { full_window() } else { Vec::new() };
        for unit in before.iter().chain(repeat_n(self, count)).chain([&Self::empty(LAST)]) {
            stream.extend(unit.block(decoded.len()));
            decoded.extend(&unit.decoded);
        }
        (stream, decoded)
    }
}

pub fn all() -> [(&'static str, Unit); 13] {
    let zeros = || vec![0; MEBIBYTE];
    [
        ("empty blocks", Unit::empty(0)),
        ("empty streams", Unit::empty(1 << 7)),
        ("a chain with four new codes for each byte", new_codes()),
        ("records with a code for each field of 16 bytes", coded_fields()),
        ("fill inside fill, to the greatest depth", Unit::of(fill(8), zeros())),
        ("decimals over short matches, to the whole budget", Unit::of(decimals(5), zeros())),
        ("columns of one digit", Unit::of(digits(), b"0\n".repeat(MEBIBYTE / 2))),
        (
            "repeats inside repeats in every style, to the greatest depth",
            Unit::of(styled(8), zeros()),
        ),
        ("parts of 8 bytes", Unit::of(short_parts(), zeros())),
        ("a tree of the greatest depth, for each 256 bytes", Unit::of(deep_trees(), zeros())),
        ("a tree for each part of 8 bytes", Unit::of(short_trees(), zeros())),
        ("openings", opening()),
        ("short matches from all over a window", scattered_matches()),
    ]
}

fn three_bytes(number: usize) -> Vec<u8> {
    number.to_le_bytes()[..3].to_vec()
}

fn four_bytes(number: usize) -> Vec<u8> {
    number.to_le_bytes()[..4].to_vec()
}

fn count(number: usize) -> Vec<u8> {
    vec![number as u8 | 128, (number >> 7) as u8 | 128, (number >> 14) as u8]
}

fn escaped(kind: u8, parts: &[&[u8]]) -> Body {
    Body(6, [&[kind], &parts.concat()[..]].concat())
}

fn section(Body(kind, body): Body) -> Vec<u8> {
    [vec![kind], three_bytes(body.len()), body].concat()
}

fn run(byte: u8) -> Vec<u8> {
    section(Body(1, vec![byte]))
}

/// Code lengths that give one of the first 8 symbols a code of one bit.
fn code_for(symbol: u8) -> [u8; 6] {
    [1, 1, 0, 0, 0, 1 << symbol]
}

fn new_codes() -> Unit {
    let codes = [code_for(0), code_for(1), code_for(0), code_for(0)].concat();
    let body = [&[0b1_1111], &codes[..], &[0]].concat();
    Unit { tag: 4 | 1 << 3 | 1 << 6, lengths: vec![1, body.len() as u8], body, decoded: vec![0] }
}

/// With fewer bytes in a field, the body would be longer than the block.
fn coded_fields() -> Unit {
    const FIELDS: usize = MEBIBYTE / 16;
    let one_lane = [0, 0, 0, 0, 1 << 6];
    let field = [&[2 | 2 << 4, 11][..], &code_for(0), &one_lane].concat();
    let body = escaped(16, &[&count(FIELDS), &[1; FIELDS], &[0], &field.repeat(FIELDS)]);
    Unit::of(body, vec![0; MEBIBYTE])
}

/// Every byte is a gap that keeps its place.
fn fill(depth: usize) -> Body {
    let others = if depth == 1 { run(0) } else { section(fill(depth - 1)) };
    escaped(17, &[&[1 << 2, 0], &run(u8::MAX), &others])
}

/// Each level takes three times the block's length from the budget, and the last one four times.
fn decimals(depth: usize) -> Body {
    let corrections = if depth == 1 { short_matches() } else { decimals(depth - 1) };
    Body(10, [vec![2, 1], section(short_matches()), section(corrections)].concat())
}

/// Two literals, and then the shortest match, which overlaps them.
fn short_matches() -> Body {
    let matches = MEBIBYTE / 6;
    let counts = [MEBIBYTE - 4 * matches, matches, 0].map(count);
    Body(11, [counts.concat(), [0, 2, 0, 16, 1].map(run).concat()].concat())
}

/// All literals, each a difference from the byte before.
fn styled(depth: usize) -> Body {
    let literals = if depth == 1 { run(0) } else { section(styled(depth - 1)) };
    Body(
        11,
        [vec![0xFF, 0xFF, 0xFF, EVERY_STYLE], [MEBIBYTE, 0, 0].map(count).concat(), literals]
            .concat(),
    )
}

fn short_parts() -> Body {
    escaped(20, &[&[&[8], &run(0)[..]].concat().repeat(MEBIBYTE / 8)])
}

/// One byte in 8 goes right at the root, and all of those pass every other fork too. With more, the body would outgrow its block.
fn deep_trees() -> Body {
    let nodes = [&[0xF0][..], &[255, 1].repeat(16), &[1], &[0; 17]].concat();
    let tile = [&[32, 0][..], &[1; 32], &[32, 255, 255, 255, 255].repeat(15)].concat();
    let part = [count(256), section(Body(2, [nodes, tile].concat()))].concat();
    escaped(20, &[&part.repeat(MEBIBYTE / 256)])
}

fn short_trees() -> Body {
    escaped(20, &[&[8, 2 | 2 << 4, 3, 0xF0, 1, 0].repeat(MEBIBYTE / 8)])
}

/// One column of decimals, each of which has 8 bytes and spells one digit.
fn digits() -> Body {
    let only_word =
        |text: &[u8]| [count(1), count(text.len()), section(Body(0, text.to_vec()))].concat();
    let column = [&[2 | 3 << 2, 1, 0, b'\n'][..], &only_word(b"10\n"), &run(0)].concat();
    escaped(19, &[&[0, 1], &count(MEBIBYTE / 2), &only_word(b" \n"), &column])
}

fn opening() -> Unit {
    let body = [count(WINDOW_MEBIBYTES << 10), vec![0]].concat();
    Unit { lengths: vec![body.len() as u8], body, ..Unit::empty(OPENING) }
}

/// An opening, and kept runs of zeros that fill its window.
fn full_window() -> Vec<Unit> {
    let lengths = || [count(MEBIBYTE), vec![2]].concat();
    let zeros = |_| Unit {
        tag: 5 | 1 << 6,
        lengths: lengths(),
        body: vec![1, 0],
        decoded: vec![0; MEBIBYTE],
    };
    [opening()].into_iter().chain((0..WINDOW_MEBIBYTES).map(zeros)).collect()
}

/// The shortest matches, each with a new offset that leads out of the block.
fn scattered_matches() -> Unit {
    let (matches, mut rng) = (MEBIBYTE / 4, fastrand::Rng::with_seed(1));
    let mut random = |bytes: Range<usize>| -> Vec<u8> {
        section(Body(0, (0..matches).map(|_| rng.usize(bytes.clone()) as u8).collect()))
    };
    let counts = [0, matches, 0].map(count).concat();
    let offsets = [random(0..256), random(0..256), random(16..16 * WINDOW_MEBIBYTES), run(0)];
    let reach = four_bytes(WINDOW_MEBIBYTES * MEBIBYTE);
    let body = [reach, vec![PLAIN_STYLE], counts, [0, 0, 255].map(run).concat(), offsets.concat()]
        .concat();
    let lengths = [count(MEBIBYTE), count(4 + body.len())].concat();
    Unit { tag: WINDOWED, lengths, body, decoded: vec![0; MEBIBYTE] }
}
