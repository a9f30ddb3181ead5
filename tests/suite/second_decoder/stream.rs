//! Streams and blocks.

use super::bodies::{Context, ESCAPE, Place, RUN, SKIPPABLE, STORED, body, is_known};
use super::chain::{Chain, Dictionary};
use super::code::Table;
use super::input::{Input, Ruled, crc32, require};

const LINKED: usize = 12;
const KEPT: usize = 13;
const MARK: usize = 14;

/// What a block needs to know of its stream and of the blocks before it.
pub struct Stream<'a> {
    version: usize,
    table: Option<&'a Table>,
    dictionary: Option<&'a Dictionary>,
    decoded: usize,
    /// How many marks have come since the last block of another kind.
    marks: usize,
    chain: Option<Chain>,
}

impl<'a> Stream<'a> {
    pub fn new(
        version: usize,
        table: Option<&'a Table>,
        dictionary: Option<&'a Dictionary>,
    ) -> Stream<'a> {
        Stream { version, table, dictionary, decoded: 0, marks: 0, chain: None }
    }

    /// Decodes the next block, and says if it is the last.
    pub fn block(&mut self, input: &mut Input) -> Ruled<(Vec<u8>, bool)> {
        require(!matches!(input.rest, [0xB7, 0x4C, 1..=3, ..]), "new-stream")?;
        let tag = input.number(1)?;
        let kind = (tag & 7) | ((tag >> 3) & 8);
        let of_chains = (LINKED..=MARK).contains(&kind) && self.version >= 3;
        require((of_chains || is_known(kind, self.version)) && tag & 0x20 == 0, "reserved")?;
        let starts = tag & 8 != 0;
        let (checksum, content) = match kind {
            LINKED | KEPT => self.in_chain(input, kind, starts)?,
            MARK => self.mark(input, starts)?,
            _ => self.alone(input, kind, (tag >> 3) & 3)?,
        };
        let crc = crc32(&[&content, &(self.decoded as u64).to_le_bytes(), &[tag as u8]]);
        require(checksum == crc as usize, "checksum")?;

        let out = if kind == SKIPPABLE { Vec::new() } else { content };
        self.decoded += out.len();
        self.marks = if kind == MARK { self.marks + 1 } else { 0 };
        Ok((out, tag & 0x80 != 0))
    }

    /// Like the two below, reads from after the tag, and gives the checksum and what it covers.
    fn alone(&self, input: &mut Input, kind: usize, w: usize) -> Ruled<(usize, Vec<u8>)> {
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
        let context = &mut Context::new(first, self.version, self.table);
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

    fn in_chain(
        &mut self,
        input: &mut Input,
        kind: usize,
        starts: bool,
    ) -> Ruled<(usize, Vec<u8>)> {
        let (n, second, checksum) = (input.count()?, input.count()?, input.number(4)?);
        let (most, slack) = if kind == LINKED { (1 << 16, 1024) } else { (1 << 20, 0) };
        require(n > 0, "reserved")?;
        require(n <= most, "block-too-large")?;
        require(second <= n + slack, "body-too-large")?;
        if starts {
            self.chain = Some(Chain::new(self.decoded));
        }
        let chain = self.chain.as_mut().ok_or("chain")?;
        require(self.decoded + n - chain.start <= 1 << 20, "chain")?;

        if kind == LINKED {
            return Ok((checksum, chain.linked(input.take(second)?, n, starts, self.dictionary)?));
        }
        let context = &mut Context::new(n, self.version, self.table);
        let out = match second {
            0 => input.take(n)?.to_vec(),
            _ => body(ESCAPE, input.take(second)?, n, Place::Block, context)?,
        };
        chain.keep(&out);
        Ok((checksum, out))
    }
}

pub fn decode(
    file: &[u8],
    table: Option<&Table>,
    dictionary: Option<&Dictionary>,
) -> Ruled<Vec<u8>> {
    let input = &mut Input { rest: file, if_short: "truncated" };
    let (mut out, mut if_foreign) = (Vec::new(), "not-hufflane");
    loop {
        // A byte at a time, because a lone wrong byte is foreign and a lone B7 is truncated.
        require(input.number(1)? == 0xB7 && input.number(1)? == 0x4C, if_foreign)?;
        let version = input.number(1)?;
        require((1..=3).contains(&version), "version")?;
        let mut stream = Stream::new(version, table, dictionary);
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
