//! Valid streams that ask the most of a decoder, built from the format's document. All decode to a pattern.

const MEBIBYTE: usize = 1 << 20;
const SIGNATURE: &[u8] = b"\xB7\x4C\x03";

/// A kind, and the bytes of a body of that kind.
struct Body(u8, Vec<u8>);

/// A block that may be repeated, and the bytes that it decodes to.
pub struct Unit {
    tag: u8,
    lengths: Vec<u8>,
    body: Vec<u8>,
    pub decoded: Vec<u8>,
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
        let mut checksum = crc32fast::Hasher::new();
        for part in [&self.decoded[..], &(position as u64).to_le_bytes(), &[self.tag]] {
            checksum.update(part);
        }
        [&[self.tag][..], &self.lengths, &checksum.finalize().to_le_bytes(), &self.body].concat()
    }

    /// How many bytes a decoder reads and writes for it.
    pub fn work(&self) -> usize {
        self.block(0).len() + self.decoded.len()
    }

    /// A stream of so many, or so many streams if the block is a last one.
    pub fn repeated(&self, count: usize) -> Vec<u8> {
        const LAST: u8 = 1 << 7;
        if self.tag & LAST != 0 {
            return [SIGNATURE, &self.block(0)].concat().repeat(count);
        }
        let mut stream = SIGNATURE.to_vec();
        (0..count).for_each(|index| stream.extend(self.block(index * self.decoded.len())));
        stream.extend(Self::empty(LAST).block(count * self.decoded.len()));
        stream
    }
}

pub fn all() -> [(&'static str, Unit); 7] {
    let zeros = || vec![0; MEBIBYTE];
    [
        ("empty blocks", Unit::empty(0)),
        ("empty streams", Unit::empty(1 << 7)),
        ("a chain with four new codes for each byte", new_codes()),
        ("records with a code for each field of 16 bytes", coded_fields()),
        ("fill inside fill, to the greatest depth", Unit::of(fill(8), zeros())),
        ("decimals over short matches, to the whole budget", Unit::of(decimals(5), zeros())),
        ("columns of one digit", Unit::of(digits(), b"0\n".repeat(MEBIBYTE / 2))),
    ]
}

fn three_bytes(number: usize) -> Vec<u8> {
    number.to_le_bytes()[..3].to_vec()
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

/// One column of decimals, each of which has 8 bytes and spells one digit.
fn digits() -> Body {
    let only_word =
        |text: &[u8]| [count(1), count(text.len()), section(Body(0, text.to_vec()))].concat();
    let column = [&[2 | 3 << 2, 1, 0, b'\n'][..], &only_word(b"10\n"), &run(0)].concat();
    escaped(19, &[&[0, 1], &count(MEBIBYTE / 2), &only_word(b" \n"), &column])
}
