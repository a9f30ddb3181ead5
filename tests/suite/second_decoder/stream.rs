//! Streams and blocks.

use super::bodies::{Context, ESCAPE, Place, RUN, SKIPPABLE, STORED, body, is_known};
use super::chain::{Chain, Dictionary};
use super::code::Table;
use super::feature::Features;
use super::input::{Input, Ruled, crc32, require};
use super::window::{Reference, opening, windowed};

const LINKED: usize = 12;
const KEPT: usize = 13;
const MARK: usize = 14;
/// An opening has this kind too.
const WINDOWED: usize = 15;

/// What a stream may name but does not hold.
#[derive(Clone, Copy, Default)]
pub struct Given<'a> {
    pub table: Option<&'a Table>,
    pub dictionary: Option<&'a Dictionary>,
    pub reference: Option<&'a Reference>,
}

/// What a block needs to know of its stream and of the blocks before it.
pub struct Stream<'a> {
    version: usize,
    given: Given<'a>,
    decoded: usize,
    /// How many marks have come since the last block of another kind.
    marks: usize,
    chain: Option<Chain<'a>>,
    pub features: Features,
}

impl<'a> Stream<'a> {
    pub fn new(version: usize, given: Given<'a>) -> Stream<'a> {
        Stream { version, given, decoded: 0, marks: 0, chain: None, features: Features::new() }
    }

    /// Decodes the next block, and says if it is the last.
    pub fn block(&mut self, input: &mut Input) -> Ruled<(Vec<u8>, bool)> {
        require(!matches!(input.rest, [0xB7, 0x4C, 1..=4, ..]), "new-stream")?;
        let tag = input.number(1)?;
        let kind = (tag & 7) | ((tag >> 3) & 8);
        let known = match kind {
            LINKED..=MARK => self.version >= 3,
            WINDOWED => self.version >= 4,
            _ => is_known(kind, self.version),
        };
        require(known && tag & 0x20 == 0, "reserved")?;
        let starts = tag & 8 != 0;
        let opens = kind == WINDOWED && starts;
        let place = [&(self.decoded as u64).to_le_bytes()[..], &[tag as u8]].concat();
        let (checksum, content) = match kind {
            _ if opens => Self::unread_opening(input, tag)?,
            LINKED | KEPT | WINDOWED => self.in_chain(input, kind, starts, &place)?,
            MARK => self.mark(input, starts)?,
            _ => self.alone(input, kind, (tag >> 3) & 3)?,
        };
        require(checksum == crc32(&[&content, &place]) as usize, "checksum")?;
        // Only now, so that damage is not blamed on a seed or a window.
        if opens {
            let Given { dictionary, reference, .. } = self.given;
            self.chain = Some(opening(&content, self.decoded, dictionary, reference)?);
        }

        let out = if kind == SKIPPABLE || opens { Vec::new() } else { content };
        self.decoded += out.len();
        self.marks = if kind == MARK { self.marks + 1 } else { 0 };
        Ok((out, tag & 0x80 != 0))
    }

    /// Like the three below, reads from after the tag, and gives the checksum and what it covers.
    fn alone(&mut self, input: &mut Input, kind: usize, w: usize) -> Ruled<(usize, Vec<u8>)> {
        let first = input.number(w)?;
        let body_len = match kind {
            STORED | SKIPPABLE => first,
            RUN => 1,
            _ => input.number(w)?,
        };
        let checksum = input.number(4)?;
        require(first <= 1 << 20, "block-too-large")?;
        require(body_len <= first, "body-too-large")?;

        let bytes = input.take(body_len)?;
        let context = &mut Context::new(first, self.version, self.given.table, &mut self.features);
        let content = match kind {
            SKIPPABLE => bytes.to_vec(),
            _ => body(kind, bytes, first, Place::Block, context)?,
        };
        Ok((checksum, content))
    }

    fn mark(&self, input: &mut Input, starts: bool) -> Ruled<(usize, Vec<u8>)> {
        require(!starts, "reserved")?;
        let (before, checksum) = (input.count()?, input.number(4)?);
        require(before == self.marks % (1 << 22), "order")?;
        Ok((checksum, Vec::new()))
    }

    fn unread_opening(input: &mut Input, tag: usize) -> Ruled<(usize, Vec<u8>)> {
        require(tag & 0x90 == 0, "reserved")?;
        let (body_len, checksum) = (input.count()?, input.number(4)?);
        require(body_len <= 16, "body-too-large")?;
        Ok((checksum, input.take(body_len)?.to_vec()))
    }

    fn in_chain(
        &mut self,
        input: &mut Input,
        kind: usize,
        starts: bool,
        place: &[u8],
    ) -> Ruled<(usize, Vec<u8>)> {
        let (n, second, checksum) = (input.count()?, input.count()?, input.number(4)?);
        if starts {
            self.chain = Some(Chain::new(self.decoded, None));
        }
        let chain = self.chain.as_mut().ok_or("chain")?;
        let (most, slack) = match (kind, chain.window) {
            (LINKED, Some(262_144..)) => (1 << 18, 1024),
            (LINKED, _) => (1 << 16, 1024),
            _ => (1 << 20, 0),
        };
        require(n > 0, "reserved")?;
        require(n <= most, "block-too-large")?;
        require(second <= n + slack, "body-too-large")?;
        require(chain.window.is_some() || self.decoded + n - chain.start <= 1 << 20, "chain")?;

        let bytes = input.take(second)?;
        if kind == LINKED {
            return Ok((checksum, chain.linked(bytes, n, starts, self.given.dictionary)?));
        }
        let context = &mut Context::new(n, self.version, self.given.table, &mut self.features);
        let out = match (kind, second) {
            (WINDOWED, _) => windowed(bytes, n, place, chain, context)?,
            (_, 0) => input.take(n)?.to_vec(),
            _ => body(ESCAPE, bytes, n, Place::Block, context)?,
        };
        chain.keep(&out);
        Ok((checksum, out))
    }
}

pub fn decode(file: &[u8], given: Given) -> Ruled<Vec<u8>> {
    let input = &mut Input { rest: file, if_short: "truncated" };
    let (mut out, mut if_foreign) = (Vec::new(), "not-hufflane");
    loop {
        // A byte at a time, because a lone wrong byte is foreign and a lone B7 is truncated.
        require(input.number(1)? == 0xB7 && input.number(1)? == 0x4C, if_foreign)?;
        let version = input.number(1)?;
        require((1..=4).contains(&version), "version")?;
        let mut stream = Stream::new(version, given);
        loop {
            let (bytes, last) = stream.block(input)?;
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
