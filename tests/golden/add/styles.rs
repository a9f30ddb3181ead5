//! The streams of format 4's styles and parts. What each decodes to is spelled out, or is a formula.

use crate::chain_parts::{KEPT, STARTS, Stream, count};
use crate::parts::{Bytes, LAST, PLANES, section};
use crate::version_2::{REPEATS, SPARSE, run, stored};
use crate::version_3::{ESCAPE, single_in};
use crate::window_parts::{NO_SEED, all_literals, opened};

const SHORTER: u8 = 1;
const TO_FRONT: u8 = 2;
const DIFFERENCES: u8 = 4;
const X86: u8 = 1 << 3;
/// What stands before the style, unless the body is windowed.
const MARKER: &[u8] = &[0xFF; 3];
const PARTS: u8 = 20;
/// Part of no instruction that either machine changes.
const FILLER: u8 = 0xCC;
const LETTERS: &[u8] = b"abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

const fn arm64(head: usize) -> u8 {
    (4 + head as u8) << 3
}

#[derive(Clone, Copy)]
enum Offset {
    /// An offset of at most 256.
    New(usize),
    /// A symbol below 16.
    Listed(u8),
}
use Offset::{Listed, New};

/// A body of repeats with fewer than 128 literals. A match is its run, the number of bytes that it
/// copies, and its offset.
fn styled(style: u8, literals: &[u8], matches: &[(u8, usize, Offset)]) -> Bytes {
    let [mut runs, mut lengths, mut symbols, mut low, mut long] = [const { Bytes::new() }; 5];
    for &(run, len, offset) in matches {
        let length = len - if style & SHORTER == 0 { 4 } else { 3 };
        runs.push(run);
        lengths.push(length.min(255) as u8);
        long.extend(length.checked_sub(255).into_iter().flat_map(count));
        match offset {
            Listed(symbol) => symbols.push(symbol),
            New(offset) => {
                symbols.push(16);
                low.push((offset - 1) as u8);
            }
        }
    }
    let sections = [literals, &runs, &lengths, &symbols, &low, &long].map(|bytes| match bytes {
        [] => Bytes::new(),
        [first, rest @ ..] if rest.iter().all(|byte| byte == first) => run(*first),
        _ => stored(bytes),
    });
    [vec![style, literals.len() as u8, matches.len() as u8, long.len() as u8], sections.concat()]
        .concat()
}

/// A section of repeats that are all literals.
fn unmatched(style: u8, literals: &[u8]) -> Bytes {
    styled_section(&styled(style, literals, &[]))
}

/// The body of an escape to parts, from the length and the section of each.
fn parts(parts: &[(usize, &[u8])]) -> Bytes {
    let fields = parts.iter().flat_map(|&(len, section)| [&count(len), section].concat());
    [PARTS].into_iter().chain(fields).collect()
}

/// A stream of one block.
fn single(kind: u8, content: &[u8], body: &[&[u8]]) -> Stream {
    Stream(single_in(4, kind, content, body), content.to_vec())
}

fn styled_block(content: &[u8], body: &[&[u8]]) -> Stream {
    single(REPEATS, content, &[MARKER, &body.concat()])
}

pub fn styled_section(body: &[u8]) -> Bytes {
    section(REPEATS, &[MARKER, body].concat())
}

/// A sparse block that has this section for its others, of which there are none.
fn as_empty_section(section: &[u8]) -> Stream {
    single(SPARSE, &[b'-'; 32], &[b"-", &run(0), section])
}

/// A chain whose history is `LETTERS`.
fn after_letters() -> Stream {
    opened(1024, NO_SEED).stored(0, LETTERS)
}

/// Parts that are so many sections deep.
fn nested_parts(depth: usize) -> Stream {
    let inner = (1..depth).fold(run(b'a'), |inner, _| section(ESCAPE, &parts(&[(100, &inner)])));
    single(ESCAPE, &[b'a'; 100], &[&parts(&[(100, &inner)])])
}

/// So many literals in 80 bytes, of which the first 20 are each followed by a match of 3 bytes.
fn all_shortest(literals: usize) -> Stream {
    let content = Vec::from_iter(LETTERS[..20].iter().flat_map(|&letter| [letter; 4]));
    styled_block(&content, &[&styled(SHORTER, &LETTERS[..literals], &[(1, 3, Listed(0)); 20])])
}

pub fn valid() -> Vec<(String, Bytes, Bytes)> {
    let styles = [shorter_matches(), moves_to_front(), differences(), x86(), arm(), combined()];
    let styles = styles.concat().into_iter().map(|(name, one)| (format!("style-{name}"), one));
    let parts = in_parts().into_iter().map(|(name, one)| (format!("parts-{name}"), one));
    styles.chain(parts).map(|(name, Stream(stream, data))| (name, stream, data)).collect()
}

fn shorter_matches() -> Vec<(&'static str, Stream)> {
    let content = [&b"abcabc-"[..], &b"c-".repeat(150), b"z"].concat();
    let body = styled(SHORTER, b"abc-z", &[(3, 3, New(3)), (1, 300, New(2))]);
    vec![
        ("shorter-matches", styled_block(&content, &[&body])),
        ("shortest-matches-only", all_shortest(20)),
    ]
}

fn moves_to_front() -> Vec<(&'static str, Stream)> {
    // Each case is an offset and the number that it must come to, which the bytes after `xyz` show.
    let echoes = |cases: &[(Offset, usize)]| {
        let echo =
            |&(_, d): &(Offset, usize)| [&b"xyz"[..], &b"xyz"[3 - d..].repeat(12 / d)].concat();
        let matches = Vec::from_iter(cases.iter().map(|&(offset, _)| (3, 12, offset)));
        let body = styled(TO_FRONT, &b"xyz".repeat(cases.len()), &matches);
        styled_block(&Vec::from_iter(cases.iter().flat_map(echo)), &[&body])
    };
    let (three, two) = ((New(3), 3), (New(2), 2));
    // Fifteen entries of 1 move to the front, which brings the 3 to the back.
    let fifteen = [&[three][..], &[(Listed(15), 1); 15], &[(Listed(15), 3), (Listed(0), 3)]];
    vec![
        ("front-symbol-0", echoes(&[three, two, (Listed(0), 2), (Listed(1), 3)])),
        // The last match finds the earlier entry where it was.
        ("front-symbol-1", echoes(&[three, two, (Listed(1), 3), (Listed(0), 3), (Listed(2), 3)])),
        ("front-symbol-15", echoes(&fifteen.concat())),
    ]
}

fn differences() -> Vec<(&'static str, Stream)> {
    let mixed = [&b"acb"[..], &b"acb".repeat(10), b"bdabdabda", b"cc"].concat();
    let matches = [(3, 30, New(3)), (3, 6, Listed(0))];
    let mixed_body = styled(DIFFERENCES, b"a\x02\xFF\x01\x01\xFF\x01\xFF", &matches);
    // A row of d bytes comes five times, and each later row is 7 more than the one before.
    let rows = |d: usize| {
        let byte = |i: usize| (7 * (i % d + 1 + (i / d).saturating_sub(4))) as u8;
        let body = styled(DIFFERENCES, &vec![7; d + 100], &[(d as u8, 4 * d, New(d))]);
        styled_block(&Vec::from_iter((0..5 * d + 100).map(byte)), &[&body])
    };
    let counting = Vec::from_iter(1..=32);
    let counting_body = styled(DIFFERENCES, &[1; 32], &[]);
    // The last run starts 41 bytes in, so only its fifth literal has a byte 45 before it.
    let crossing = [b"A", &LETTERS[8..48], b"wxyzBjk"].concat();
    let crossing_body = styled(DIFFERENCES, b"Awxyz\x01\x01\x01", &[(1, 40, New(45))]);
    vec![
        ("differences", styled_block(&mixed, &[&mixed_body])),
        ("differences-at-offset-1", rows(1)),
        ("differences-at-offset-3", rows(3)),
        ("differences-at-offset-20", rows(20)),
        (
            "differences-after-a-block",
            Stream::new(4).stored(STARTS, b"earlier").with(
                KEPT | LAST,
                &counting,
                &[&[REPEATS], MARKER, &counting_body[..]].concat(),
            ),
        ),
        (
            "differences-after-a-part",
            single(
                ESCAPE,
                &[&[b'-'; 8], &counting[..]].concat(),
                &[&parts(&[(8, &run(b'-')), (32, &styled_section(&counting_body))])],
            ),
        ),
        (
            "differences-in-a-window",
            after_letters().windowed(0, 1024, &crossing, &crossing_body).windowed(
                LAST,
                1024,
                &counting,
                &counting_body,
            ),
        ),
    ]
}

/// Some bytes before the step for machine code, and the same bytes after it.
type Change<'a> = (&'a [u8], &'a [u8]);

/// A block of machine code, with a gap in the middle that makes it longer than its body.
fn code(style: u8, front: Change, gap: usize, back: Change) -> Stream {
    let literals = [front.0, &[FILLER], back.0].concat();
    let body = styled(style, &literals, &[(front.0.len() as u8 + 1, gap - 1, New(1))]);
    styled_block(&[front.1, &vec![FILLER; gap], back.1].concat(), &[&body])
}

fn call(distance: i32) -> Bytes {
    [&[0xE8], &distance.to_le_bytes()[..]].concat()
}

fn x86() -> Vec<(&'static str, Stream)> {
    let in_a_row = |changes: &[Change]| {
        let (before, after): (Vec<&[u8]>, Vec<&[u8]>) = changes.iter().copied().unzip();
        code(X86, (&before.concat(), &after.concat()), 32, (b"", b""))
    };
    let kept = |bytes: &'static [u8]| (bytes, bytes);
    // Six calls of one target, of which five are copies.
    let calls = |target: i32| Vec::from_iter((0..6).flat_map(|k| call(target - 5 * k)));
    let copied_calls = styled(X86, &call(100), &[(5, 25, New(5))]);
    let twice = Vec::from_iter((0..6).flat_map(|k| call(100 - 10 * k)));
    vec![
        (
            "x86-marks",
            in_a_row(&[
                (b"\x8B\x05\x40\0\0\0", b"\x8B\x05\x3F\0\0\0"),
                (b"\x8D\x3D\x40\0\0\0", b"\x8D\x3D\x39\0\0\0"),
                (b"\xE8\x40\0\0\0", b"\xE8\x34\0\0\0"),
                kept(b"\xE9\x40\0\0\0"),
                kept(b"\x89\x05\x40\0\0\0"),
                kept(b"\x8B\x04\x40\0\0\0"),
                kept(b"\x8B\x45\x40\0\0\0"),
                kept(b"\x8D\x85\x40\0\0\0"),
                kept(b"\xE8\x40\0\0\x01"),
                kept(b"\xE8\x40\0\0\xFE"),
            ]),
        ),
        (
            "x86-overlapping-marks",
            in_a_row(&[
                kept(b"\x90"),
                // The turn for byte 2 brings about the 00 that the turn for byte 1 needs.
                (b"\xE8\xE8\0\0\x01\0", b"\xE8\xE7\xFE\xFF\0\0"),
                // The turn for byte 8 takes away the FF that the turn for byte 7 needs.
                (b"\xE8\xE8\0\0\xFF\0", b"\xE8\xE8\xF8\xFF\xFE\0"),
                // The calls at bytes 13 and 16 share one byte of their targets.
                (b"\xE8\x40\0\xE8\x10\0\0\0", b"\xE8\x33\0\xE8\0\0\0\0"),
                // The call at byte 21 changes the 8B of a load that has had its turn.
                (b"\xE8\x8B\x05\x16\0\0\0", b"\xE8\x76\x05\xFF\xFF\xFF\xFF"),
            ]),
        ),
        (
            "x86-negative",
            in_a_row(&[
                (&call(-1), &call(-1)),
                (&call(4), &call(-1)),
                (&call(-100), &call(-110)),
                (&call(15 - (1 << 24)), &call(-(1 << 24))),
                // One less than the lowest distance is the highest.
                (&call(19 - (1 << 24)), &call((1 << 24) - 1)),
            ]),
        ),
        ("x86-first-and-last", code(X86, (&call(9), &call(9)), 32, (&call(40), &call(3)))),
        ("x86-mark-too-late", code(X86, kept(b"\x05\x09\0\0\0"), 32, kept(b"\xE8\x40\0\0"))),
        (
            "x86-shorter-than-a-call",
            single(
                ESCAPE,
                &[&b"\x90\xE8\x40\0"[..], &[0; 32]].concat(),
                &[&parts(&[(4, &unmatched(X86, b"\x90\xE8\x40\0")), (32, &run(0))])],
            ),
        ),
        ("x86-empty", as_empty_section(&unmatched(X86, b""))),
        ("x86-copied-calls", styled_block(&calls(100), &[&copied_calls])),
        // The second block copies decoded bytes, and its step counts from its own first byte.
        (
            "x86-in-a-window",
            after_letters().windowed(0, 1024, &calls(100), &copied_calls).windowed(
                LAST,
                1024,
                &twice,
                &styled(X86, b"", &[(0, 30, New(30))]),
            ),
        ),
    ]
}

fn words(words: &[u32]) -> Bytes {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

fn arm() -> Vec<(&'static str, Stream)> {
    // The instructions 0 to 4 are three of `BL`, a `B` and an `ADRP`.
    let front = [
        (0x9400_0009, 0x9400_0009),
        (0x9400_0000, 0x97FF_FFFF),
        (0x97FF_FFFF, 0x97FF_FFFD),
        (0x1400_0009, 0x1400_0009),
        (0x9000_0025, 0x9000_0025),
    ];
    // The instructions 1023 to 1028 are three of `ADRP`, an `ADR`, an `ADD` and a `BL`.
    let back = [
        (0x9000_0025, 0x9000_0025),
        (0x9000_0025, 0xF000_0005),
        (0x9000_0005, 0xF0FF_FFE5),
        (0x1000_0025, 0x1000_0025),
        (0x9100_0025, 0x9100_0025),
        (0x9400_0409, 0x9400_0005),
    ];
    let with_head = |head: usize| {
        let (before, after): (Vec<u32>, Vec<u32>) = front.into_iter().unzip();
        let front = [before, after].map(|all| [vec![0x94; head], words(&all)].concat());
        let (before, after): (Vec<u32>, Vec<u32>) = back.into_iter().unzip();
        let back = [before, after].map(|all| [words(&all), vec![0x94; 3 - head]].concat());
        code(arm64(head), (&front[0], &front[1]), 4 * (1023 - 5), (&back[0], &back[1]))
    };
    // The next part would complete a `BL`, if the step went past the body's end.
    let short = |head: usize, n: usize| {
        let body = parts(&[(n, &unmatched(arm64(head), &vec![0x94; n])), (32, &run(0x94))]);
        single(ESCAPE, &vec![0x94; n + 32], &[&body])
    };
    vec![
        ("arm64-head-0", with_head(0)),
        ("arm64-head-1", with_head(1)),
        ("arm64-head-2", with_head(2)),
        ("arm64-head-3", with_head(3)),
        ("arm64-shorter-than-its-head", short(3, 2)),
        ("arm64-instruction-cut-short", short(1, 8)),
        ("arm64-empty", as_empty_section(&unmatched(arm64(3), b""))),
    ]
}

fn combined() -> Vec<(&'static str, Stream)> {
    let all = SHORTER | TO_FRONT | DIFFERENCES;
    // The symbol 1 moves an offset of 1 to the front, so that it then finds the first offset.
    let matches = |d: u8, zeros: usize| {
        let len = usize::from(d);
        [(d, len, New(len)), (0, zeros, Listed(1)), (d, 10 * len, Listed(1))]
    };
    let text_body = styled(all, b"a\x01\x01\x15\x01\x01\0\xFF\0", &matches(3, 3));
    let text = [&b"abcabcccc"[..], &b"xyz".repeat(11), b"xxz"].concat();

    let x86_literals = b"\xE8\x28\xF0\0\0\xE8\x38\xE0\0\0\0\x01\0\0\0";
    let x86_body = styled(all | X86, x86_literals, &matches(5, 3));
    let calls = Vec::from_iter((0..11).flat_map(|k| call(0x20 - 13 - 5 * k)));
    let x86_code = [call(0x10), call(0x10 - 5), vec![0; 3], calls, call(0x21 - 68)].concat();

    // The match at an offset of 1 gives 94949494, which is a `BL` too.
    let arm_literals = b"\x40\xC0\0\x94\xBC\xB0\0\x94\x01\0\0\0";
    let arm_body = styled(all | arm64(0), arm_literals, &matches(4, 4));
    let calls = Vec::from_iter((3..14).map(|k| 0x9400_0050 - k));
    let first = [0x9400_0040, 0x9400_0040 - 1, 0x9494_9494 - 2];
    let arm_code = words(&[&first[..], &calls, &[0x9400_0051 - 14]].concat());

    let ones = styled_section(&styled(DIFFERENCES, &[1; 32], &[]));
    let sums = Vec::from_iter((1..=32_u32).map(|i| (i * (i + 1) / 2) as u8));
    let planes = Vec::from_iter((1..=32).flat_map(|i| [i, 1]));
    vec![
        ("all-without-a-machine", styled_block(&text, &[&text_body])),
        ("all-for-x86", styled_block(&x86_code, &[&x86_body])),
        ("all-for-arm64", styled_block(&arm_code, &[&arm_body])),
        ("all-in-a-window", after_letters().windowed(LAST, 1024, &x86_code, &x86_body)),
        // The second plane takes on no style from the first.
        ("in-a-section", single(PLANES, &planes, &[b"\x01", &ones, &unmatched(0, &[1; 32])])),
        ("within-a-style", styled_block(&sums, &[&[DIFFERENCES, 32, 0, 0], &ones])),
    ]
}

fn in_parts() -> Vec<(&'static str, Stream)> {
    let content = [&[b'a'; 300][..], b"b", &[b'c'; 20]].concat();
    let three = parts(&[(300, &run(b'a')), (1, &stored(b"b")), (20, &run(b'c'))]);
    let as_literals = all_literals(content.len(), &section(ESCAPE, &three));
    vec![
        ("block", single(ESCAPE, &content, &[&three])),
        ("kept", Stream::new(4).with(KEPT | STARTS | LAST, &content, &three)),
        ("section", styled_block(&content, &[&as_literals])),
        // A whole block cannot show this, as its escape would be longer than n.
        ("empty", as_empty_section(&section(ESCAPE, &parts(&[])))),
        ("deepest", nested_parts(8)),
    ]
}

pub fn invalid() -> Vec<(&'static str, Bytes)> {
    const A: [u8; 32] = [b'a'; 32];
    let a = &run(b'a')[..];
    let machine = |number: u8| styled_block(&A, &[&styled(number << 3, &A, &[])]).0;
    let escaped = |body: &[u8]| single(ESCAPE, &A, &[body]).0;
    let whole = parts(&[(32, a)]);
    let plane_of =
        |version: u8, kind: u8| single_in(version, PLANES, &A, &[b"\x01", &section(kind, b"a"), a]);
    vec![
        ("reserved.machine-2", machine(2)),
        ("reserved.machine-3", machine(3)),
        ("reserved.machine-8", machine(8)),
        // Its low four bits are those of x86-64.
        ("reserved.machine-17", machine(17)),
        ("literals.too-many-for-shorter-matches", all_shortest(21).0),
        ("body-length.part-of-0", escaped(&parts(&[(0, a), (32, a)]))),
        ("body-length.part-too-long", escaped(&parts(&[(16, a), (17, a)]))),
        ("body-length.part-missing", escaped(&parts(&[(31, a)]))),
        ("body-length.after-parts", escaped(&[&whole[..], &[0]].concat())),
        ("body-length.after-no-parts", as_empty_section(&section(ESCAPE, &parts(&[(0, a)]))).0),
        ("depth.parts", nested_parts(9).0),
        ("reserved.parts-in-version-3", single_in(3, ESCAPE, &A, &[&whole])),
        ("reserved.escape-of-21", escaped(&[&[21], &whole[1..]].concat())),
        ("section-kind.linked-in-version-3", plane_of(3, 12)),
        ("section-kind.windowed", plane_of(4, 15)),
    ]
}
