//! A second decoder, written from `docs/format.md` alone, to show that the page is enough.
//!
//! It must share no code with the `hufflane` crate, and it follows the page rather than being fast.

use hufflane::{EncodeOptions, Level};
use hufflane_tests::{pack, samples};

use crate::golden;

/// A value, or the page's name for the rule that the input breaks.
type Ruled<T> = Result<T, &'static str>;

const STORED: usize = 0;
const RUN: usize = 1;
const CODED: usize = 2;
const SHARED: usize = 3;
const PAIRS: usize = 4;
const PLANES: usize = 5;
const SKIPPABLE: usize = 7;

fn require(holds: bool, rule: &'static str) -> Ruled<()> {
    if holds { Ok(()) } else { Err(rule) }
}

fn crc32(parts: &[&[u8]]) -> u32 {
    !parts.iter().copied().flatten().fold(!0, |crc, &byte| {
        (0..8).fold(crc ^ u32::from(byte), |crc, _| (crc >> 1) ^ ((crc & 1) * 0xEDB8_8320))
    })
}

/// Unread bytes. Running out of them breaks a different rule in a file, a body and the words.
struct Input<'a> {
    rest: &'a [u8],
    if_short: &'static str,
}

impl<'a> Input<'a> {
    fn take(&mut self, len: usize) -> Ruled<&'a [u8]> {
        self.rest.split_off(..len).ok_or(self.if_short)
    }

    fn number(&mut self, len: usize) -> Ruled<usize> {
        Ok(self.take(len)?.iter().rev().fold(0, |high, &byte| (high << 8) | usize::from(byte)))
    }
}

struct Code {
    symbols: [u8; 256],
    /// LEN, BASE and MASK.
    slots: [(usize, usize, usize); 64],
}

impl Code {
    /// Takes the length and the value of each symbol that has a code.
    fn new(mut lengths: Vec<(usize, u8)>) -> Ruled<Code> {
        require(lengths.iter().all(|(len, _)| (1..=12).contains(len)), "code-length")?;
        lengths.sort_unstable();
        let mut code = Code { symbols: [0; 256], slots: [(6, 0, 0); 64] };
        for (entry, &(_, symbol)) in code.symbols.iter_mut().zip(&lengths) {
            *entry = symbol;
        }
        let (mut place, mut first) = (0u8, 0);
        for alike in lengths.chunk_by(|a, b| a.0 == b.0) {
            let len = alike[0].0;
            let mask = (1 << len.saturating_sub(6)) - 1;
            for p in 0..(alike.len() * 64).div_ceil(1 << len) {
                require(place < 64, "code-space")?;
                let slot = usize::from(place.reverse_bits() >> 2);
                code.slots[slot] = (len, first + (p << len) / 64, mask);
                place += 1;
            }
            first += alike.len();
        }
        require(place > 0, "code-space")?;
        Ok(code)
    }

    fn read(input: &mut Input) -> Ruled<Code> {
        let head = input.number(1)?;
        let (shortest, width) = (head & 15, head >> 4);
        require(width <= 4, "reserved")?;
        let groups = input.number(4)?;
        let mut symbols = Vec::new();
        for g in (0..32u8).filter(|g| (groups >> g) & 1 == 1) {
            let present = input.number(1)?;
            symbols.extend((0..8u8).filter(|i| (present >> i) & 1 == 1).map(|i| 8 * g + i));
        }
        let excesses = input.take((width * symbols.len()).div_ceil(8))?;
        let bit = |at: usize| usize::from(excesses[at / 8] >> (at % 8)) & 1;
        let excess = |i: usize| (0..width).map(|k| bit(i * width + k) << k).sum::<usize>();
        Code::new(symbols.iter().enumerate().map(|(i, &s)| (shortest + excess(i), s)).collect())
    }
}

struct Table {
    id: usize,
    code: Code,
}

impl Table {
    fn load(saved: &[u8]) -> Option<Table> {
        let (content, stated) = saved.split_at_checked(133)?;
        let nibbles = content.strip_prefix(b"HFLT\x01")?;
        let crc = crc32(&[content]);
        let len = |s: u8| usize::from(nibbles[usize::from(s / 2)] >> (s % 2 * 4)) & 15;
        let code = Code::new((0..=255).map(|s| (len(s), s)).collect()).ok()?;
        (stated == crc.to_le_bytes()).then_some(Table { id: crc as usize & 0xFFFF, code })
    }
}

fn lanes(input: &mut Input, n: usize, code: &Code) -> Ruled<Vec<u8>> {
    let log = input.number(1)?;
    require(log <= 8, "reserved")?;
    let count = 1 << log;
    require(n >= 2 * count, "lane-start")?;
    let spare = input.take((n - 2 * count) % count)?;
    let mut states = (0..count).map(|_| input.number(2)).collect::<Ruled<Vec<usize>>>()?;
    for state in &mut states {
        *state |= input.number(2)? << 16;
    }
    require(states.iter().all(|state| state >> 16 != 0), "lane-start")?;

    let mut words = Input { rest: input.take(input.rest.len())?, if_short: "lane-end" };
    let mut out = Vec::new();
    for j in 0..n - 2 * count - spare.len() {
        let x = &mut states[j % count];
        let (len, base, mask) = code.slots[*x & 63];
        out.push(code.symbols[(base + ((*x >> 6) & mask)) % 256]);
        *x >>= len;
        if *x < 65536 {
            *x = (*x << 16) | words.number(2)?;
        }
    }
    require(words.rest.is_empty() && states.iter().all(|state| state >> 16 == 1), "lane-end")?;
    out.extend(states.iter().flat_map(|&state| (state as u16).to_le_bytes()));
    out.extend(spare);
    Ok(out)
}

fn section(input: &mut Input, n: usize, allowed: &[usize]) -> Ruled<Vec<u8>> {
    let kind = input.number(1)?;
    require(kind != 6 && kind < 8, "reserved")?;
    require(allowed.contains(&kind), "section-kind")?;
    let len = input.number(3)?;
    body(kind, input.take(len)?, n, None)
}

fn pairs(input: &mut Input, n: usize) -> Ruled<Vec<u8>> {
    const KINDS: &[usize] = &[STORED, RUN, CODED];
    let size = input.number(1)?;
    require(size <= 15, "reserved")?;
    let alphabet = input.take(size)?;
    let odd = input.take(n % 2)?;
    let e = input.number(3)?;
    // Tested before the sections, so that a false count cannot claim 16 MiB.
    require(e <= n / 2 * 2, "escape-count")?;
    let pairs = section(input, n / 2, KINDS)?;
    let escaped = if e == 0 { Vec::new() } else { section(input, e, KINDS)? };

    let (mut escaped, mut out) = (escaped.into_iter(), Vec::new());
    for nibble in pairs.iter().flat_map(|pair| [pair & 15, pair >> 4]) {
        out.push(match nibble {
            15 => escaped.next().ok_or("escape-count")?,
            _ => alphabet.get(usize::from(nibble)).copied().unwrap_or(0),
        });
    }
    require(escaped.next().is_none(), "escape-count")?;
    out.extend(odd);
    Ok(out)
}

fn planes(input: &mut Input, n: usize) -> Ruled<Vec<u8>> {
    let layout = input.number(1)?;
    let (width, rotated, h) = (1 << (layout & 3), layout & 4 != 0, layout >> 3);
    require(width > 1 && h < width, "reserved")?;
    require(h <= n, "body-length")?;
    let mut out = input.take(h)?.to_vec();
    let tail = input.take((n - h) % width)?;
    let count = (n - h) / width;
    let planes = (0..width).map(|_| section(input, count, &[STORED, RUN, CODED, PAIRS]));
    let planes = planes.collect::<Ruled<Vec<Vec<u8>>>>()?;
    for i in 0..count {
        let mut element = planes.iter().rev().fold(0, |x, plane| (x << 8) | u64::from(plane[i]));
        if rotated {
            element = (element >> 1) | ((element & 1) << (8 * width - 1));
        }
        out.extend(&element.to_le_bytes()[..width]);
    }
    out.extend(tail);
    Ok(out)
}

fn body(kind: usize, bytes: &[u8], n: usize, table: Option<&Table>) -> Ruled<Vec<u8>> {
    let input = &mut Input { rest: bytes, if_short: "body-length" };
    let out = match kind {
        STORED => input.take(n)?.to_vec(),
        RUN => input.take(1)?.repeat(n),
        CODED => {
            let code = Code::read(input)?;
            lanes(input, n, &code)?
        }
        SHARED => {
            let id = input.number(2)?;
            lanes(input, n, &table.filter(|table| table.id == id).ok_or("table-needed")?.code)?
        }
        PAIRS => pairs(input, n)?,
        PLANES => planes(input, n)?,
        _ => unreachable!("blocks and sections test their kind"),
    };
    require(input.rest.is_empty(), "body-length")?;
    Ok(out)
}

/// Decodes the block that follows `before` decoded bytes of its stream, and says if it is the last.
fn block(input: &mut Input, before: usize, table: Option<&Table>) -> Ruled<(Vec<u8>, bool)> {
    let tag = input.number(1)?;
    let (kind, w) = (tag & 7, (tag >> 3) & 3);
    require(kind != 6 && tag & 0x60 == 0, "reserved")?;
    let first = input.number(w)?;
    let body_len = match kind {
        STORED | SKIPPABLE => first,
        RUN => 1,
        _ => input.number(w)?,
    };
    let checksum = input.take(4)?;
    require(first <= 1 << 20, "block-too-large")?;
    require(body_len <= first, "body-too-large")?;

    let bytes = input.take(body_len)?;
    let out = if kind == SKIPPABLE { Vec::new() } else { body(kind, bytes, first, table)? };
    let content = if kind == SKIPPABLE { bytes } else { &out };
    let crc = crc32(&[content, &(before as u64).to_le_bytes(), &[tag as u8]]);
    require(checksum == crc.to_le_bytes(), "checksum")?;
    Ok((out, tag & 0x80 != 0))
}

fn decode(file: &[u8], table: Option<&Table>) -> Ruled<Vec<u8>> {
    let input = &mut Input { rest: file, if_short: "truncated" };
    let (mut out, mut if_foreign) = (Vec::new(), "not-hufflane");
    loop {
        // A byte at a time, because a lone wrong byte is foreign and a lone B7 is truncated.
        require(input.number(1)? == 0xB7 && input.number(1)? == 0x4C, if_foreign)?;
        require(input.number(1)? == 1, "version")?;
        let start = out.len();
        loop {
            let (bytes, last) = block(input, out.len() - start, table)?;
            out.extend(bytes);
            if last {
                break;
            }
        }
        if input.rest.is_empty() {
            return Ok(out);
        }
        if_foreign = "trailing-data";
    }
}

#[test]
fn it_decodes_every_valid_stream() {
    let table = Table::load(&golden::saved_table()).unwrap();
    for golden in golden::valid() {
        golden.check(&decode(&golden.stream, Some(&table)).expect(&golden.name));
    }
}

#[test]
fn it_refuses_every_invalid_stream_by_its_rule() {
    let table = Table::load(&golden::saved_table()).unwrap();
    let mut wrong = Vec::new();
    for (name, rule, stream) in golden::invalid() {
        let found = decode(&stream, Some(&table)).err();
        if found != Some(rule.as_str()) {
            wrong.push((name, found));
        }
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn it_decodes_the_worked_example() {
    assert_eq!(decode(&golden::worked_example(), None), Ok(b"abracadabra".repeat(3)));
}

#[test]
fn the_index_points_at_blocks() -> Ruled<()> {
    let golden = golden::valid().into_iter().find(|golden| golden.name == "index.hfl").unwrap();
    let stream = &golden.stream[..];

    // Where the blocks really are, found from the front.
    let input = &mut Input { rest: &stream[3..], if_short: "truncated" };
    let (mut blocks, mut decoded) = (Vec::new(), 0);
    while !input.rest.is_empty() {
        blocks.push((decoded, stream.len() - input.rest.len()));
        decoded += block(input, decoded, None)?.0.len();
    }

    // What the index says, found from the end as a reader would.
    let footer_at = stream.len() - 28;
    let footer = &mut Input { rest: &stream[footer_at..], if_short: "truncated" };
    assert_eq!((footer.number(8)?, footer.number(8)?), (decoded, stream.len()));
    let count = footer.number(4)?;
    assert_eq!(footer.rest, b"\xB7HLindex");
    assert!((1..=4096).contains(&count));

    let index_at = footer_at - 16 * count - 8;
    assert_eq!(blocks.last(), Some(&(decoded, index_at)));
    let index = &mut Input { rest: &stream[index_at..], if_short: "truncated" };
    assert_eq!(index.number(1)?, 0x80 | (3 << 3) | SKIPPABLE);
    assert_eq!(index.number(3)?, 16 * count + 28);
    index.take(4)?; // The checksum, which the walk has tested.
    let entries = (0..count).map(|_| Ok((index.number(8)?, index.number(8)?)));
    let entries = entries.collect::<Ruled<Vec<(usize, usize)>>>()?;
    assert!(entries.is_sorted_by(|a, b| a < b), "{entries:?}");
    assert!(entries.iter().all(|entry| blocks.contains(entry)), "{entries:?} in {blocks:?}");
    Ok(())
}

#[test]
fn it_decodes_what_the_encoder_writes_now() {
    for (name, sample) in samples::ALL {
        // Odd lengths leave spare bytes and tails, and the longest needs a second block.
        for len in [0, 1, 33, 191, 1000, 20_003, 140_001] {
            let data = sample(len, len as u64);
            for level in [Level::Fast, Level::Best] {
                let decoded = decode(&pack(&data, EncodeOptions::new().level(level)), None);
                let same = decoded.map(|decoded| decoded == data);
                assert_eq!(same, Ok(true), "{name}, {len} bytes, {level:?}");
            }
        }
    }
}
