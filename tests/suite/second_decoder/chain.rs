//! Chains, linked bodies and dictionaries.

use super::code::Code;
use super::input::{Input, Ruled, crc32, require};

/// The codes for literals, runs, lengths and offsets.
type Codes = [Code; 4];

/// How many symbols each of those codes has room for.
const SYMBOLS: [usize; 4] = [256, 128, 128, 128];

/// The largest offset of a linked block that needs no window.
const NEAR: usize = 180_224;

/// In a window, the numbers for offsets from here up are followed by more bits.
const FIRST_FAR: usize = 245_760;

pub struct Dictionary {
    id: usize,
    codes: Codes,
    strings: Vec<u8>,
}

impl Dictionary {
    pub fn load(saved: &[u8]) -> Option<Dictionary> {
        let (content, stated) = saved.split_last_chunk()?;
        let input = &mut Input { rest: content.strip_prefix(b"HFLD\x01")?, if_short: "truncated" };
        let mut next = |size: usize| {
            Code::read(input).ok().filter(|code| code.count == size && code.is_below(size))
        };
        let [literals, runs, lengths, offsets] = SYMBOLS.map(&mut next);
        let codes = [literals?, runs?, lengths?, offsets?];
        let (len, crc) = (input.number(3).ok()?, crc32(&[content]));
        let valid = len <= 131_072 && len == input.rest.len() && *stated == crc.to_le_bytes();
        valid.then(|| Dictionary { id: crc as usize, codes, strings: input.rest.to_vec() })
    }
}

struct Bits<'a> {
    bytes: &'a [u8],
    taken: usize,
}

impl Bits<'_> {
    fn peek(&self, len: usize) -> usize {
        let bit = |at: usize| self.bytes.get(at / 8).map_or(0, |byte| (byte >> (at % 8)) & 1);
        (0..len).map(|k| usize::from(bit(self.taken + k)) << k).sum()
    }

    fn take(&mut self, len: usize) -> Ruled<usize> {
        let value = self.peek(len);
        self.taken += len;
        // Tested at once, or the zeros past the end could break some other rule first.
        require(self.taken <= 8 * self.bytes.len(), "body-length")?;
        Ok(value)
    }

    fn symbol(&mut self, code: &Code) -> Ruled<u8> {
        let (symbol, len) = code.look_up(self.peek(12));
        self.take(len)?;
        Ok(symbol)
    }

    fn number(&mut self, code: &Code) -> Ruled<usize> {
        let s = usize::from(self.symbol(code)?);
        let e = if s < 16 { 0 } else { s / 8 - 1 };
        Ok(((s - 8 * e) << e) + self.take(e)?)
    }
}

pub struct Chain<'a> {
    /// How many bytes of its stream were decoded before it.
    pub start: usize,
    /// W, if it started with an opening.
    pub window: Option<usize>,
    /// A dictionary's strings or a reference, for windowed blocks.
    pub seed: &'a [u8],
    /// The dictionary's strings, and then the history.
    bytes: Vec<u8>,
    /// How many of those bytes are the dictionary's.
    strings: usize,
    codes: Codes,
    last: usize,
    older: usize,
}

impl<'a> Chain<'a> {
    pub fn new(start: usize, window: Option<usize>) -> Chain<'a> {
        let codes = SYMBOLS.map(Code::flat);
        Chain { start, window, seed: &[], bytes: Vec::new(), strings: 0, codes, last: 1, older: 1 }
    }

    pub fn use_dictionary(&mut self, id: usize, given: Option<&'a Dictionary>) -> Ruled<()> {
        let found = given.filter(|found| found.id == id).ok_or("dictionary-needed")?;
        self.seed = &found.strings;
        self.bytes = found.strings.clone();
        self.strings = found.strings.len();
        self.codes = found.codes.clone();
        Ok(())
    }

    pub fn history(&self) -> &[u8] {
        &self.bytes[self.strings..]
    }

    pub fn keep(&mut self, decoded: &[u8]) {
        self.bytes.extend(decoded);
    }

    /// Reads the preface, if there is one, and gives the bits.
    fn preface<'b>(
        &mut self,
        body: &'b [u8],
        starts: bool,
        dictionary: Option<&'a Dictionary>,
    ) -> Ruled<Bits<'b>> {
        let input = &mut Input { rest: body, if_short: "body-length" };
        let head = input.number(1)?;
        if head & 1 == 0 {
            return Ok(Bits { bytes: body, taken: 1 });
        }
        let has_id = head & 0x20 != 0;
        require(head >> 6 == 0 && (starts || !has_id), "reserved")?;
        if has_id {
            self.use_dictionary(input.number(4)?, dictionary)?;
        }
        for i in (0..4).filter(|i| (head >> (i + 1)) & 1 == 1) {
            self.codes[i] = Code::read(input)?;
            require(self.codes[i].is_below(SYMBOLS[i]), "reserved")?;
        }
        Ok(Bits { bytes: input.rest, taken: 0 })
    }

    pub fn linked(
        &mut self,
        body: &[u8],
        n: usize,
        starts: bool,
        dictionary: Option<&'a Dictionary>,
    ) -> Ruled<Vec<u8>> {
        let mut bits = self.preface(body, starts, dictionary)?;
        let Chain { window, bytes, strings, codes, last, older, .. } = self;
        let [literals, runs, lengths, offsets] = &*codes;
        let end = bytes.len() + n;
        while bytes.len() < end {
            let run = bits.number(runs)?;
            require(bytes.len() + run <= end, "literals")?;
            for _ in 0..run {
                bytes.push(bits.symbol(literals)?);
            }
            if bytes.len() == end {
                break;
            }
            let length = 3 + bits.number(lengths)?;
            match bits.number(offsets)? {
                0 => {}
                1 => std::mem::swap(last, older),
                named if named >= FIRST_FAR && window.is_some() => {
                    (*older, *last) = (*last, ((named - FIRST_FAR) << 18) + bits.take(18)?);
                    require(*last > NEAR, "offset")?;
                }
                named => (*older, *last) = (*last, named - 1),
            }
            require(bytes.len() + length <= end, "match-length")?;
            require(*last <= bytes.len(), "offset")?;
            let from = bytes.len() - *last;
            let in_window = window.is_some_and(|window| *last <= window) && from >= *strings;
            require(*last <= NEAR || in_window, "offset")?;
            require(from >= *strings || from + length <= *strings, "offset")?;
            for at in from..from + length {
                bytes.push(bytes[at]);
            }
        }
        require(bits.taken.div_ceil(8) == bits.bytes.len(), "body-length")?;
        Ok(bytes[end - n..].to_vec())
    }
}
