//! The streams of format 4 that are made by hand.

use hufflane::Dictionary;
use hufflane_tests::log_reference;

use crate::chain_parts::Item::{self, Far, Literals, Match};
use crate::chain_parts::{
    ENDS_MESSAGE, KEPT, LINKED, NEAR, STARTS, Stream, count, flat, flat_tables, packed,
};
use crate::parts::{Bytes, LAST, RUN, SKIPPABLE, block, section};
use crate::styles::styled_section;
use crate::version_2::{DECIMALS, run, stored};
use crate::version_3::{ESCAPE, nested, single_in};
use crate::window_parts::{
    NO_SEED, OPENING, WINDOWED, all_literals, dictionary_seed, opened, reference_seed, repeats,
};

const KIB: usize = 1 << 10;
const MIB: usize = 1 << 20;
/// The least window that allows a long linked block, and the most that such a block holds.
const LONG: usize = 1 << 18;
/// 64 bytes, as a windowed block must be as long as its body.
const TEXT: &[u8] = b"0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ+/";

fn end(bytes: &[u8], len: usize) -> &[u8] {
    &bytes[bytes.len() - len..]
}

/// A chain whose history is `TEXT`.
fn text(window: usize, seed: &[u8]) -> Stream {
    opened(window, seed).stored(0, TEXT)
}

/// The same, with zeros after it until it starts `distance` bytes back.
fn text_at(distance: usize, window: usize) -> Stream {
    text(window, NO_SEED).zeros(distance - TEXT.len())
}

/// Ends with a linked block that is one match.
fn link(stream: Stream, content: &[u8], item: Item) -> Stream {
    stream.with(LINKED | LAST, content, &flat(&[Literals(b""), item]))
}

/// The same, with flat codes in place of a dictionary's.
fn link_in_new_codes(stream: Stream, content: &[u8], item: Item) -> Stream {
    let body = [vec![0x1F], flat_tables(), packed(&[], &[Literals(b""), item])].concat();
    stream.with(LINKED | LAST, content, &body)
}

/// Ends with a linked block of `len` bytes.
fn long_link(stream: Stream, role: u8, len: usize) -> Stream {
    let body = flat(&[Literals(b"a"), Match(len - 1, 0)]);
    stream.with(LINKED | LAST | role, &vec![b'a'; len], &body)
}

/// A windowed block with no match, whose literals are this section.
fn of_literals(content: &[u8], section: &[u8]) -> Stream {
    text(KIB, NO_SEED).windowed(LAST, KIB, content, &all_literals(content.len(), section))
}

/// Ends with a windowed block of `len` zeros that needs nothing before it. Its body has 16 bytes.
fn zeros_after(stream: Stream, len: usize) -> Stream {
    stream.windowed(LAST, 0, &vec![0; len], &all_literals(len, &run(0)))
}

/// A windowed block whose sections come to 15 times its length, and what `last` adds.
fn spending(last: &[u8]) -> Stream {
    let decimals = |integers: &[u8], corrections: &[u8]| {
        section(DECIMALS, &[b"\x02\0", integers, corrections].concat())
    };
    of_literals(&[0; KIB], &decimals(&nested(7), &decimals(&nested(6), last)))
}

pub fn made_by_hand(dictionary: &Dictionary) -> Vec<(String, Bytes, Bytes)> {
    let streams = openings().into_iter().chain(windowed(dictionary)).chain(linked(dictionary));
    streams.map(|(name, Stream(stream, data))| (format!("window-{name}"), stream, data)).collect()
}

pub fn invalid(dictionary: &Dictionary) -> Vec<(&'static str, Bytes)> {
    let in_version_4 = [
        ("version.5", Stream::new(5).stored(STARTS | LAST, b"a").0),
        ("reserved.escape-of-15", single_in(4, ESCAPE, &[0; 64], &[&[15, 0]])),
        (
            "new-stream.version-4",
            [text(KIB, NO_SEED).0, opened(0, NO_SEED).mark(LAST, 0).0].concat(),
        ),
    ];
    let streams = invalid_openings(dictionary).into_iter().chain(invalid_windowed(dictionary));
    let streams = streams.chain(invalid_linked(dictionary));
    streams.map(|(name, stream)| (name, stream.0)).chain(in_version_4).collect()
}

fn openings() -> Vec<(&'static str, Stream)> {
    let mut skipping = text(KIB, NO_SEED).apart(2 * KIB);
    skipping.0.extend(block(SKIPPABLE, 1, skipping.1.len() as u64, b"note", b"note"));
    vec![
        ("empty-chains", opened(KIB, NO_SEED).open(0, NO_SEED).mark(LAST, 0)),
        ("opening-between-marks", Stream::new(4).mark(0, 0).open(0, NO_SEED).mark(LAST, 0)),
        ("other-blocks-between", skipping.mark(0, 0).copy(LAST, 64, TEXT, 64)),
        ("long-chain", link(text(0, NO_SEED).apart(MIB).apart(1), TEXT, Match(64, 65))),
        (
            "opening-drops-recent-offsets",
            link(
                text(KIB, NO_SEED)
                    .with(LINKED, b"012", &flat(&[Literals(b""), Match(3, 65)]))
                    .open(KIB, NO_SEED)
                    .stored(0, TEXT),
                b"///",
                Match(3, 0),
            ),
        ),
        (
            "messages",
            text(KIB, NO_SEED).copy(ENDS_MESSAGE, 64, TEXT, 64).copy(
                ENDS_MESSAGE | LAST,
                64,
                TEXT,
                64,
            ),
        ),
    ]
}

fn invalid_openings(dictionary: &Dictionary) -> Vec<(&'static str, Stream)> {
    let (named, _) = dictionary_seed(dictionary);
    let reference = log_reference();
    let old = reference.as_bytes();
    let patch = reference_seed(old.len(), old);
    let with = |tag: u8, body: &[u8]| Stream::new(4).opening(tag, body).mark(LAST, 0);
    let only = |window: usize, seed: &[u8]| opened(window, seed).mark(LAST, 0);
    let mut damaged = opened(KIB, NO_SEED);
    let window_at = damaged.0.len() - 4;
    damaged.0[window_at] ^= 2;
    vec![
        ("reserved.opening-in-version-3", Stream::new(3).open(KIB, NO_SEED).mark(LAST, 0)),
        ("reserved.opening-that-ends-a-message", with(OPENING | ENDS_MESSAGE, &[1, 0])),
        ("reserved.opening-that-is-last", Stream::new(4).opening(OPENING | LAST, &[1, 0])),
        ("reserved.window-size", only((1 << 30) + KIB, NO_SEED)),
        ("reserved.seed-3", only(KIB, &[3])),
        ("reserved.reference-length", only(KIB, &reference_seed((1 << 30) + 1, old))),
        ("body-too-large.opening", only(KIB, &[&patch[..], &[0]].concat())),
        ("body-length.empty-opening", with(OPENING, b"")),
        ("body-length.opening-without-a-seed", with(OPENING, &[1])),
        ("body-length.opening-cut-in-the-id", only(KIB, &named[..4])),
        ("body-length.opening-cut-in-the-hash", only(KIB, &patch[..12])),
        ("body-length.after-opening", with(OPENING, &[1, 0, 0])),
        ("checksum.opening", damaged.mark(LAST, 0)),
        ("truncated.after-an-opening", opened(KIB, NO_SEED)),
        ("order.mark-after-an-opening", Stream::new(4).mark(0, 0).open(0, NO_SEED).mark(LAST, 1)),
        ("dictionary-needed.in-an-opening", only(KIB, &[1, 1, 2, 3, 4])),
        ("reference-needed.other-hash", only(KIB, &reference_seed(old.len(), TEXT))),
        ("reference-needed.other-length", only(KIB, &reference_seed(old.len() - 1, old))),
        ("reference-needed.empty", only(KIB, &reference_seed(0, b""))),
        ("reference-needed.longest", only(KIB, &reference_seed(1 << 30, old))),
        ("window-limit.just-over", only((1 << 27) + KIB, NO_SEED)),
        ("window-limit.largest", only(1 << 30, NO_SEED)),
    ]
}

fn windowed(dictionary: &Dictionary) -> Vec<(&'static str, Stream)> {
    let (named, strings) = dictionary_seed(dictionary);
    let reference = log_reference();
    let old = reference.as_bytes();
    let patch = reference_seed(old.len(), old);
    // The end of the seed, then so much of the history, and then the block's own start.
    let through = |seed: &[u8], fields: &[u8], reach: usize| {
        let content = [end(seed, 40), end(TEXT, reach)].concat().repeat(3);
        text(KIB, fields).copy(LAST, reach, &content, 40 + reach)
    };
    let far = MIB + 70_000;
    let widths = [&TEXT[..20], b"a", &TEXT[21..41], &[0; 20], b"b", &TEXT[..20], b"c"].concat();
    let matches = [(0, 20, far), (1, 20, 0), (0, 20, 70_000), (1, 20, far + 62)];
    // In a section, a symbol of 255 has no third or fourth byte.
    let narrow = [&b"abcd"[..], &vec![b'd'; 0xF_0000 - 3], b"abcd"].concat();
    let narrow_repeats = [
        &[0, 4, 2, 3][..],
        &stored(b"abcd"),
        &stored(&[4, 0]),
        &stored(&[255, 0]),
        &stored(&[0, 255]),
        &run(0),
        &run(0),
        &stored(&count(0xF_0000 - 3 - 4 - 255)),
    ];
    vec![
        ("reference-history-block", through(old, &patch, 64)),
        ("dictionary-history-block", through(&strings, &named, 64)),
        ("reach-below-the-history", through(old, &patch, 10)),
        ("reach-0", through(old, &patch, 0)),
        ("of-0", opened(0, &patch).copy(0, 0, old, old.len()).copy(LAST, 0, old, old.len())),
        (
            "short-history",
            text(KIB, &patch).windowed(
                LAST,
                KIB,
                &[TEXT, end(old, 64), &old[..64]].concat(),
                &repeats(
                    b"",
                    &[(0, 64, 64), (0, 64, 64 + KIB + 64), (0, 64, 128 + KIB + old.len())],
                ),
            ),
        ),
        ("whole-reach", text_at(KIB, KIB).copy(LAST, KIB, TEXT, KIB)),
        (
            "seed-after-a-long-history",
            opened(KIB, &named).zeros(MIB + KIB).copy(LAST, KIB, &strings, KIB + strings.len()),
        ),
        (
            "offsets-of-every-width",
            text_at(far, 2 * MIB).windowed(LAST, far, &widths, &repeats(b"abc", &matches)),
        ),
        (
            "fourth-byte",
            opened(32 * MIB, &patch).copy(LAST, 0x102_0304, &old[..64], 0x102_0304 + old.len()),
        ),
        (
            "narrow-offset-in-a-section",
            of_literals(&narrow, &styled_section(&narrow_repeats.concat())),
        ),
        ("largest-block", text(KIB, NO_SEED).copy(LAST, 64, &TEXT.repeat(MIB / 64), 64)),
        ("body-as-long-as-its-block", zeros_after(opened(0, NO_SEED), 16)),
        ("deepest", of_literals(&[0; KIB], &nested(8))),
        ("whole-budget", spending(&run(0))),
    ]
}

fn invalid_windowed(dictionary: &Dictionary) -> Vec<(&'static str, Stream)> {
    let (named, strings) = dictionary_seed(dictionary);
    let reference = log_reference();
    let old = reference.as_bytes();
    let patch = reference_seed(old.len(), old);
    let plain = || text(KIB, NO_SEED);
    let copy = repeats(b"", &[(0, 64, 64)]);
    let rest = [&64u32.to_le_bytes(), &copy[..]].concat();
    let with_body = |body: &[u8]| plain().with(WINDOWED | LAST, TEXT, body);
    let with_repeats = |repeats: &[u8]| plain().windowed(LAST, 64, TEXT, repeats);
    let wide = repeats(b"", &[(0, 64, MIB)]);
    let ended = [plain().mark(LAST, 0).0, Stream::new(4).0].concat();
    vec![
        ("reserved.windowed-in-version-3", zeros_after(Stream::new(3).stored(STARTS, TEXT), 64)),
        ("reserved.empty-windowed", plain().with(WINDOWED | LAST, b"", b"")),
        ("block-too-large.windowed", plain().copy(LAST, 64, &vec![b'/'; MIB + 1], 1)),
        ("body-too-large.windowed", zeros_after(plain(), 15)),
        ("chain.windowed-never-started", zeros_after(Stream::new(4), 64)),
        ("chain.windowed-without-an-opening", zeros_after(Stream::new(4).stored(STARTS, TEXT), 64)),
        ("chain.windowed-after-a-new-chain", zeros_after(plain().stored(STARTS, TEXT), 64)),
        ("chain.opening-of-an-earlier-stream", zeros_after(Stream(ended, Vec::new()), 64)),
        ("checksum.seal-of-another-length", with_body(&plain().seal(LAST, 65, &rest))),
        ("checksum.seal-of-another-position", with_body(&Stream::new(4).seal(LAST, 64, &rest))),
        ("checksum.seal-of-another-tag", with_body(&plain().seal(0, 64, &rest))),
        ("checksum.windowed-content", plain().windowed(LAST, 64, &[0; 64], &copy)),
        ("body-length.empty-windowed", with_body(b"")),
        ("body-length.windowed-cut-in-the-reach", with_body(&plain().seal(LAST, 64, &[0; 3]))),
        ("body-length.windowed-without-repeats", with_repeats(b"")),
        ("body-length.after-windowed", with_repeats(&[&copy[..], &[0]].concat())),
        (
            "body-length.fourth-bytes-missing",
            text_at(MIB, MIB).windowed(LAST, MIB, TEXT, &wide[..wide.len() - 2]),
        ),
        ("offset.reach-past-the-window", plain().copy(LAST, KIB + 1, TEXT, 64)),
        (
            "offset.reach-in-a-window-of-0",
            opened(0, NO_SEED).windowed(LAST, 1, &[0; 64], &all_literals(64, &run(0))),
        ),
        ("offset.past-the-reach", plain().copy(LAST, 63, TEXT, 64)),
        (
            "offset.before-a-short-history",
            text(KIB, &patch).copy(LAST, KIB, &[end(old, 1), TEXT].concat(), 65),
        ),
        (
            "offset.from-the-seed-into-nothing",
            text(KIB, &patch).copy(LAST, 65, &[end(old, 63), &TEXT[..1]].concat(), 65 + 63),
        ),
        ("offset.before-the-reference", text(KIB, &patch).copy(LAST, 64, TEXT, 65 + old.len())),
        ("offset.before-the-strings", text(KIB, &named).copy(LAST, 64, TEXT, 65 + strings.len())),
        ("offset.history-before-an-opening", plain().open(KIB, NO_SEED).copy(LAST, 64, TEXT, 64)),
        (
            "offset.seed-before-an-opening",
            opened(0, &patch).open(0, NO_SEED).copy(LAST, 0, end(old, 64), 64),
        ),
        ("offset.widest", plain().copy(LAST, 64, TEXT, 1 << 32)),
        ("offset.out-of-a-section", of_literals(TEXT, &styled_section(&copy))),
        ("match-length.windowed", with_repeats(&repeats(b"", &[(0, 65, 64)]))),
        ("literals.too-few-in-windowed", with_repeats(&repeats(b"", &[(0, 63, 64)]))),
        ("depth.windowed", of_literals(&[0; KIB], &nested(9))),
        ("budget.windowed", spending(&nested(2))),
    ]
}

fn linked(dictionary: &Dictionary) -> Vec<(&'static str, Stream)> {
    let (named, strings) = dictionary_seed(dictionary);
    let far = MIB + 5;
    let recent = [
        Literals(b""),
        Far(3, far),
        Literals(b"x"),
        Match(3, 2),
        Literals(b""),
        Match(3, 1),
        Literals(b"y"),
        Match(3, 0),
    ];
    let within = [Literals(b"abc\0"), Match(NEAR, 0), Literals(b""), Far(3, NEAR + 4)];
    vec![
        ("link-past-a-window-of-0", link(text_at(NEAR, 0), TEXT, Match(64, NEAR + 1))),
        ("nearest-far-link", link(text_at(NEAR + 1, LONG), TEXT, Far(64, NEAR + 1))),
        ("farthest-short-link", link(text_at(245_758, LONG), TEXT, Match(64, 245_759))),
        ("link-over-the-whole-window", link(text_at(2 * MIB, 2 * MIB), TEXT, Far(64, 2 * MIB))),
        (
            "far-recent-offsets",
            text_at(far, 2 * MIB).with(LINKED | LAST, b"012xxxx789ybcd", &flat(&recent)),
        ),
        (
            "far-link-within-its-block",
            opened(LONG, NO_SEED).with(
                LINKED | LAST,
                &[&b"abc"[..], &vec![0; NEAR + 1], b"abc"].concat(),
                &flat(&within),
            ),
        ),
        ("longest-link", long_link(opened(LONG, NO_SEED), 0, LONG)),
        ("link-longer-than-the-window", long_link(opened(KIB, NO_SEED), 0, 1 << 16)),
        (
            "farthest-link-to-the-dictionary",
            link_in_new_codes(
                opened(0, &named).zeros(NEAR - 64),
                end(&strings, 64),
                Match(64, NEAR + 1),
            ),
        ),
        (
            "recent-offsets-outlast-windowed",
            link(
                text(KIB, NO_SEED)
                    .with(LINKED, b"WXY", &flat(&[Literals(b""), Match(3, 7)]))
                    .copy(0, KIB, TEXT, 67),
                b"WXYZ",
                Match(4, 0),
            ),
        ),
    ]
}

fn invalid_linked(dictionary: &Dictionary) -> Vec<(&'static str, Stream)> {
    let (named, strings) = dictionary_seed(dictionary);
    let reference = log_reference();
    let old = reference.as_bytes();
    let patch = reference_seed(old.len(), old);
    let unopened = || opened(MIB, NO_SEED).stored(STARTS, TEXT);
    let with_id = [&[0x3F], &named[1..], &flat_tables(), &packed(&[], &[Literals(b"a")])].concat();
    vec![
        ("reserved.id-after-an-opening", opened(KIB, NO_SEED).with(LINKED | LAST, b"a", &with_id)),
        ("block-too-large.linked-in-a-window", long_link(opened(MIB, NO_SEED), 0, LONG + 1)),
        (
            "block-too-large.linked-in-a-small-window",
            long_link(opened(LONG - KIB, NO_SEED), 0, 65_537),
        ),
        (
            "block-too-large.linked-that-leaves-a-window",
            long_link(opened(MIB, NO_SEED), STARTS, 65_537),
        ),
        (
            "chain.too-long-after-a-window",
            unopened().apart(MIB - 64).with(KEPT | LAST, &[0; 2], &[RUN, 0]),
        ),
        ("offset.far-form-of-a-near-link", link(text_at(NEAR, LONG), TEXT, Far(64, NEAR))),
        ("offset.far-form-of-0", link(text(LONG, NO_SEED), TEXT, Far(64, 0))),
        ("offset.far-link-past-the-window", link(text_at(LONG + 1, LONG), TEXT, Far(64, LONG + 1))),
        (
            "offset.short-link-past-the-window",
            link(text_at(NEAR + 1, NEAR), TEXT, Match(64, NEAR + 2)),
        ),
        ("offset.far-link-before-the-history", link(text_at(LONG, MIB), TEXT, Far(64, LONG + 1))),
        (
            "offset.far-link-without-an-opening",
            link(unopened().zeros(LONG - 64), TEXT, Far(64, LONG)),
        ),
        (
            "offset.far-link-to-the-dictionary",
            link_in_new_codes(
                opened(LONG, &named).zeros(NEAR - 63),
                end(&strings, 64),
                Match(64, NEAR + 2),
            ),
        ),
        (
            "offset.link-out-of-the-seed",
            link_in_new_codes(text(KIB, &named), &[end(&strings, 2), b"0"].concat(), Match(3, 67)),
        ),
        ("offset.link-to-the-reference", link(opened(KIB, &patch), end(old, 64), Match(64, 65))),
        (
            "body-length.far-link-cut-short",
            text_at(LONG, LONG).with(
                LINKED | LAST,
                b"012",
                &flat(&[Literals(b""), Far(3, LONG)])[..6],
            ),
        ),
    ]
}
