//! The chains of format 3.

use hufflane::{Dictionary, EncodeOptions, Level};
use hufflane_tests::{flushed, lines, pack, samples};

use crate::chain_parts::Item::{Literals, Match};
use crate::chain_parts::{
    ENDS_MESSAGE, KEPT, LINKED, NEAR, STARTS, Stream, flat, flat_tables, packed,
};
use crate::parts::{Bytes, LAST, RUN};

const SIGNATURE: &[u8] = b"\xB7\x4C\x03";

fn abc() -> Stream {
    Stream::new(3).stored(STARTS, b"abc")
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
        ("farthest-offset", reaching_over(NEAR - 3)),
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
        |content: &[u8], body: &[u8]| Stream::new(3).with(LINKED | STARTS | LAST, content, body);
    let next = |content: &[u8], body: &[u8]| abc().with(LINKED | LAST, content, body);
    let (a, id) = (flat(&[Literals(b"a")]), [0x21, 1, 2, 3, 4]);
    let ended = Stream::new(3).stored(STARTS | LAST, b"abc");
    // With its own flat codes in place of the dictionary's.
    let preface = [vec![0x3F], dictionary.id().to_le_bytes().into(), flat_tables()].concat();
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
        ("chain.never-started", Stream::new(3).with(LINKED | LAST, b"a", &a)),
        ("chain.kept-never-started", Stream::new(3).stored(LAST, b"a")),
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
        ("reserved.mark-that-starts-a-chain", Stream::new(3).mark(STARTS | LAST, 0)),
        ("reserved.empty-linked", first(b"", b"")),
        (
            "reserved.kept-of-linked",
            Stream::new(3).with(KEPT | STARTS | LAST, &[0; 9], &[12, 0, 0]),
        ),
        ("block-too-large.linked", first(&[0; 65_537], &a)),
        ("body-too-large.linked", first(b"a", &[0; 1026])),
        ("body-too-large.kept", Stream::new(3).with(KEPT | STARTS | LAST, b"a", &[RUN, b'a'])),
        ("body-length.linked-with-a-byte-left", first(b"a", &[&a[..], &[0]].concat())),
        ("body-length.linked-cut-short", first(b"ab\0", &flat(&[Literals(b"ab\0")])[..3])),
        ("literals.linked-run-too-long", first(b"a", &flat(&[Literals(b"ab")]))),
        ("match-length.linked", next(b"abc", &flat(&[Literals(b""), Match(4, 4)]))),
        ("offset.before-the-chain", next(b"abc", &flat(&[Literals(b""), Match(3, 5)]))),
        (
            "offset.before-a-new-chain",
            abc().with(LINKED | STARTS | LAST, b"abc", &flat(&[Literals(b""), Match(3, 4)])),
        ),
        ("offset.past-the-window", reaching_over(NEAR - 2)),
    ];
    streams.map(|(name, stream)| (name, stream.0)).into()
}
