//! The chains of format 3.

use hufflane::{Dictionary, EncodeOptions, Level};
use hufflane_tests::{flushed, lines, pack, samples};

use crate::parts::{Bytes, LAST, RUN, block};

const LINKED: u8 = 0x44;
const KEPT: u8 = 0x45;
const MARK: u8 = 0x46;
const STARTS: u8 = 0x08;
const ENDS_MESSAGE: u8 = 0x10;
const SIGNATURE: &[u8] = b"\xB7\x4C\x03";
const WINDOW: usize = 176 << 10;

/// What the bits of a linked body hold.
#[derive(Clone, Copy)]
enum Item<'a> {
    /// A run and its literals.
    Literals(&'a [u8]),
    /// A length, and the number that names an offset.
    Match(usize, usize),
}
use Item::{Literals, Match};

/// A linked body with no preface, in the codes that a chain starts with.
fn flat(items: &[Item]) -> Bytes {
    packed(&[0], items)
}

fn packed(first_bits: &[u8], items: &[Item]) -> Bytes {
    let low_bits = |value: usize, count: u32| (0..count).map(move |bit| (value >> bit & 1) as u8);
    let symbol = |symbol: usize, len: u32| {
        low_bits((symbol >> (len - 6)).reverse_bits() >> (usize::BITS - 6), 6)
            .chain(low_bits(symbol, len - 6))
    };
    let number = |number: usize| {
        let extra = (number | 8).ilog2() - 3;
        symbol(8 * extra as usize + (number >> extra), 7).chain(low_bits(number, extra))
    };
    let mut bits = first_bits.to_vec();
    for &item in items {
        match item {
            Literals(bytes) => bits.extend(
                number(bytes.len()).chain(bytes.iter().flat_map(|&byte| symbol(byte.into(), 8))),
            ),
            Match(len, named) => bits.extend(number(len - 3).chain(number(named))),
        }
    }
    bits.chunks(8).map(|bits| bits.iter().rev().fold(0, |byte, bit| byte << 1 | bit)).collect()
}

/// A stream, and what it decodes to.
#[derive(Clone)]
struct Stream(Bytes, Bytes);

impl Stream {
    fn new() -> Self {
        Self(SIGNATURE.to_vec(), Vec::new())
    }

    fn raw(mut self, tag: u8, counts: &[usize], content: &[u8], body: &[u8]) -> Self {
        let checksum =
            crc32fast::hash(&[content, &(self.1.len() as u64).to_le_bytes(), &[tag]].concat());
        let counts = counts.iter().flat_map(|&count| {
            [count as u8 | 0x80, (count >> 7) as u8 | 0x80, (count >> 14) as u8]
        });
        self.0.extend(
            [&[tag], &counts.collect::<Bytes>()[..], &checksum.to_le_bytes(), body].concat(),
        );
        self.1.extend(content);
        self
    }

    fn with(self, tag: u8, content: &[u8], body: &[u8]) -> Self {
        self.raw(tag, &[content.len(), body.len()], content, body)
    }

    fn stored(self, role: u8, content: &[u8]) -> Self {
        self.raw(KEPT | role, &[content.len(), 0], content, content)
    }

    fn mark(self, role: u8, number: usize) -> Self {
        self.raw(MARK | role, &[number], b"", b"")
    }

    /// A run that is no part of a chain.
    fn apart(mut self, len: usize) -> Self {
        self.0.extend(block(RUN, 3, self.1.len() as u64, &vec![b'-'; len], b"-"));
        self.1.extend(vec![b'-'; len]);
        self
    }
}

fn abc() -> Stream {
    Stream::new().stored(STARTS, b"abc")
}

/// `abc`, then so many zeros in the chain, and a match that reaches back to `abc`.
fn reaching_over(zeros: usize) -> Stream {
    abc().with(KEPT, &vec![0; zeros], &[RUN, 0]).with(
        LINKED | LAST,
        b"abc",
        &flat(&[Literals(b""), Match(3, zeros + 4)]),
    )
}

/// The same with the bytes between outside the chain.
fn going_on_after(len: usize) -> Stream {
    abc().apart(len).with(LINKED | LAST, b"abc", &flat(&[Literals(b""), Match(3, 4)]))
}

pub fn valid(dictionary: &Dictionary) -> Vec<(String, Bytes, Bytes)> {
    let recent = [
        Literals(b"x"),
        Match(3, 0),
        Literals(b""),
        Match(4, 8),
        Literals(b"yz"),
        Match(4, 3),
        Literals(b""),
        Match(3, 1),
    ];
    let by_hand = [
        (
            "recent-offsets",
            abc().with(LINKED, b"xxxxabcxyzyzyzxyz", &flat(&recent)).with(
                LINKED | LAST,
                b"yzy",
                &flat(&[Literals(b""), Match(3, 1)]),
            ),
        ),
        ("farthest-offset", reaching_over(WINDOW - 3)),
        ("longest", going_on_after((1 << 20) - 6)),
        (
            "messages",
            abc()
                .mark(ENDS_MESSAGE, 0)
                .mark(ENDS_MESSAGE, 1)
                .mark(0, 2)
                .stored(ENDS_MESSAGE, b"d")
                .mark(LAST, 0),
        ),
    ];
    let balanced = EncodeOptions::new().level(Level::Balanced);
    let (log, with_dictionary) =
        (samples::log(6000, 24), balanced.clone().dictionary(dictionary.clone()));
    let mixed = [
        samples::log(3000, 1),
        samples::stereo(3000, 1),
        samples::noise(200, 1),
        samples::log(3000, 2),
    ]
    .concat();
    let written = [
        ("lines", flushed(lines(&log), balanced.clone()), log.clone()),
        ("mixed", flushed(mixed.chunks(1500), balanced), mixed),
        ("dictionary-alone", pack(&log[..150], with_dictionary.clone()), log[..150].to_vec()),
        ("dictionary-lines", flushed(lines(&log), with_dictionary), log),
    ];
    let streams =
        by_hand.into_iter().map(|(name, Stream(stream, data))| (name, stream, data)).chain(written);
    streams.map(|(name, stream, data)| (format!("chain-{name}"), stream, data)).collect()
}

pub fn invalid(dictionary: &Dictionary) -> Vec<(&'static str, Bytes)> {
    let first =
        |content: &[u8], body: &[u8]| Stream::new().with(LINKED | STARTS | LAST, content, body);
    let next = |content: &[u8], body: &[u8]| abc().with(LINKED | LAST, content, body);
    let (a, id) = (flat(&[Literals(b"a")]), [0x21, 1, 2, 3, 4]);
    let ended = Stream::new().stored(STARTS | LAST, b"abc");
    // With its own flat codes in place of the dictionary's.
    let flat_table = |len: u8| {
        [&[len][..], &(u32::MAX >> (16 * (8 - len))).to_le_bytes(), &vec![0xFF; 1 << (len - 3)]]
            .concat()
    };
    let preface =
        [vec![0x3F], dictionary.id().to_le_bytes().into(), [8, 7, 7, 7].map(flat_table).concat()]
            .concat();
    let from_dictionary = |offset: usize| {
        first(
            b"???",
            &[&preface[..], &packed(&[], &[Literals(b""), Match(3, offset + 1)])].concat(),
        )
    };
    let streams = [
        ("offset.out-of-the-dictionary", from_dictionary(2)),
        ("offset.before-the-dictionary", from_dictionary(2049)),
        ("new-stream.after-a-flush", Stream([abc().0, ended.0.clone()].concat(), Vec::new())),
        ("chain.never-started", Stream::new().with(LINKED | LAST, b"a", &a)),
        ("chain.kept-never-started", Stream::new().stored(LAST, b"a")),
        (
            "chain.of-an-earlier-stream",
            Stream([&ended.0, SIGNATURE].concat(), Vec::new()).with(LINKED | LAST, b"a", &a),
        ),
        ("chain.too-long", going_on_after((1 << 20) - 5)),
        ("order.lost-mark", abc().mark(LAST, 1)),
        ("order.repeated-mark", abc().mark(0, 0).mark(LAST, 0)),
        ("dictionary-needed.unknown", first(b"a", &[&id[..], &a].concat())),
        ("reserved.id-inside-a-chain", next(b"a", &[&id[..], &a].concat())),
        ("reserved.preface-bit-6", first(b"a", &[&[0x41], &a[..]].concat())),
        ("reserved.run-symbol-128", first(b"a", &[0x05, 0x01, 1, 0, 1, 0, 1, 1, 0])),
        ("reserved.mark-that-starts-a-chain", Stream::new().mark(STARTS | LAST, 0)),
        ("reserved.empty-linked", first(b"", b"")),
        ("reserved.kept-of-linked", Stream::new().with(KEPT | STARTS | LAST, &[0; 9], &[12, 0, 0])),
        ("block-too-large.linked", first(&[0; 65_537], &a)),
        ("body-too-large.linked", first(b"a", &[0; 1026])),
        ("body-too-large.kept", Stream::new().with(KEPT | STARTS | LAST, b"a", &[RUN, b'a'])),
        ("body-length.linked-with-a-byte-left", first(b"a", &[&a[..], &[0]].concat())),
        ("body-length.linked-cut-short", first(b"ab\0", &flat(&[Literals(b"ab\0")])[..3])),
        ("literals.linked-run-too-long", first(b"a", &flat(&[Literals(b"ab")]))),
        ("match-length.linked", next(b"abc", &flat(&[Literals(b""), Match(4, 4)]))),
        ("offset.before-the-chain", next(b"abc", &flat(&[Literals(b""), Match(3, 5)]))),
        (
            "offset.before-a-new-chain",
            abc().with(LINKED | STARTS | LAST, b"abc", &flat(&[Literals(b""), Match(3, 4)])),
        ),
        ("offset.past-the-window", reaching_over(WINDOW - 2)),
    ];
    streams.map(|(name, stream)| (name, stream.0)).into()
}
