//! A block's header and checksum.
//!
//! ```text
//!   tag   [decoded length]   [body length]   CRC-32
//!
//!   tag:  7: last   6: top bit of the kind   5: reserved   4-3: bytes in each length   2-0: kind
//! ```
//!
//! The kinds of chains have counts for their lengths, and so bits 3 and 4 to spare for their [`Role`].

use byteorder::{ByteOrder, LittleEndian};

use crate::chain::{Link, MOST_OPENING_BYTES};
use crate::fields::{Body, Fields, count_bytes, width_of};
use crate::kernel::Crc;
use crate::kind::{Kind, Kinds};
use crate::limits::{MAX_BLOCK_BYTES, MAX_LINKED_BYTES, MAX_LONG_LINKED_BYTES, MAX_PREFACE_BYTES};
use crate::signature::{self, SIGNATURE_BYTES};
use crate::{Corruption, ErrorKind};

const KIND_BITS: u8 = 0b0000_0111;
const WIDTH_SHIFT: u8 = 3;
/// It keeps the first byte of a signature from being a tag.
const RESERVED_BITS: u8 = 0b0010_0000;
const TOP_KIND_BIT: u8 = 0b0100_0000;
const TOP_KIND_SHIFT: u8 = 3;
const LAST_BIT: u8 = 0b1000_0000;
const CHECKSUM_BYTES: usize = 4;
/// A windowed body starts with its seal and its reach, and its repeats follow.
pub(crate) const SEAL_BYTES: usize = 4;
pub(crate) const WINDOWED_FRONT_BYTES: usize = SEAL_BYTES + 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub kind: Kind,
    pub last: bool,
    /// The bytes in each length field, 0 to 3, or else the bits of a role.
    pub width: usize,
    pub decoded_len: usize,
    pub body_len: usize,
    pub checksum: u32,
    /// In the kinds of chains: the last count, and the bytes of each.
    pub count: u32,
    pub count_bytes: [u8; 2],
}

/// What the tag of a block of a chain, or of a mark, says besides its kind.
#[derive(Clone, Copy, Default)]
pub(crate) struct Role {
    pub starts_chain: bool,
    pub ends_message: bool,
}

/// The checksum as far as a block's content takes it.
pub(crate) struct Digest(Crc);

impl Digest {
    pub fn of(content: &[u8]) -> Self {
        let mut hasher = Crc::new();
        hasher.update(content);
        Self(hasher)
    }

    /// The digest of any content with this CRC.
    #[cfg(feature = "std")]
    pub fn with_crc(crc: u32) -> Self {
        Self(Crc::new_with_initial(crc))
    }
}

/// A header, or how many bytes it takes to get further.
pub(crate) enum Parsed {
    Header(Header),
    Needs(usize),
}

impl Header {
    pub const MIN_BYTES: usize = 1 + CHECKSUM_BYTES;
    pub const MAX_BYTES: usize = Self::MIN_BYTES + 2 * crate::limits::LENGTH_BYTES;
    /// The longest opening, with its header.
    pub const MOST_OPENING_BYTES: usize = Self::MIN_BYTES + 1 + MOST_OPENING_BYTES;

    /// The header of `len` stored bytes, without its checksum.
    pub fn stored(len: usize, last: bool) -> Self {
        let width = width_of(len);
        let (count, count_bytes) = Default::default();
        Self {
            kind: Kind::Stored,
            last,
            width,
            decoded_len: len,
            body_len: len,
            checksum: 0,
            count,
            count_bytes,
        }
    }

    /// It announces a message or, if it is `last`, ends a stream without making one.
    pub fn empty_skippable(last: bool) -> Self {
        Self { kind: Kind::Skippable, ..Self::stored(0, last) }
    }

    /// A linked, kept or windowed block. A kept one with no `body_len` is stored.
    pub fn chained(kind: Kind, role: Role, decoded_len: usize, body_len: Option<usize>) -> Self {
        let count = body_len.unwrap_or(0);
        Self {
            kind,
            width: usize::from(role.starts_chain) | usize::from(role.ends_message) << 1,
            body_len: body_len.unwrap_or(decoded_len),
            count: count as u32,
            count_bytes: [decoded_len, count].map(|count| count_bytes(count) as u8),
            ..Self::stored(decoded_len, false)
        }
    }

    /// A mark that has `number` others directly before it.
    pub fn mark(number: u32, ends_message: bool) -> Self {
        let role = Role { starts_chain: false, ends_message };
        let count_bytes = [0, count_bytes(number as usize) as u8];
        Self { count: number, count_bytes, ..Self::chained(Kind::Mark, role, 0, None) }
    }

    pub fn opening(body_len: usize) -> Self {
        let role = Role { starts_chain: true, ends_message: false };
        Self { count_bytes: [0, 1], ..Self::chained(Kind::Opening, role, 0, Some(body_len)) }
    }

    pub fn has_counts(&self) -> bool {
        self.kind.is_of_chains()
    }

    pub fn role(&self) -> Role {
        let bits = if self.has_counts() { self.width } else { 0 };
        Role { starts_chain: bits & 1 != 0, ends_message: bits & 2 != 0 }
    }

    pub fn announces_message(&self) -> bool {
        self.kind == Kind::Skippable && self.body_len == 0 && !self.last
    }

    /// Whether only a stream that is flushed, or carries messages, has such a block.
    #[cfg(feature = "std")]
    pub fn shows_flushes(&self, has_window: bool) -> bool {
        let is_in_short_chain = self.link().is_some() && !has_window;
        !self.last
            && self.kind != Kind::Opening
            && (self.decoded_len == 0 || is_in_short_chain || self.role().ends_message)
    }

    /// Where it stands in its chain, if it is part of one.
    pub fn link(&self) -> Option<Link> {
        let link = Link { starts_chain: self.role().starts_chain, may_go_on: !self.last };
        (self.has_counts() && self.kind != Kind::Mark).then_some(link)
    }

    /// Whether it can be checked only after the earlier blocks of its chain. A windowed block has a seal for that.
    pub fn needs_history(&self) -> bool {
        self.kind == Kind::Linked && self.goes_on()
    }

    /// Whether it is part of a chain that started before it.
    pub fn goes_on(&self) -> bool {
        self.link().is_some_and(|link| !link.starts_chain)
    }

    /// The kind that its body has. A kept block's starts with its own, as an escape's does.
    pub fn body_kind(&self) -> Kind {
        match self.kind {
            Kind::Kept if self.count == 0 => Kind::Stored,
            Kind::Kept => Kind::Escape,
            Kind::Mark => Kind::Stored,
            Kind::Opening => Kind::Skippable,
            kind => kind,
        }
    }

    /// In the other kinds one length implies the other.
    fn has_both_lengths(&self) -> bool {
        !matches!(self.kind, Kind::Stored | Kind::Run | Kind::Skippable)
    }

    pub fn len(&self) -> usize {
        Self::MIN_BYTES
            + match self.has_counts() {
                true => usize::from(self.count_bytes[0] + self.count_bytes[1]),
                false => self.width << usize::from(self.has_both_lengths()),
            }
    }

    pub fn block_len(&self) -> usize {
        self.len() + self.body_len
    }

    fn tag(&self) -> u8 {
        let number = if self.kind == Kind::Opening { Kind::Windowed } else { self.kind } as u8;
        let kind = number & KIND_BITS | number << TOP_KIND_SHIFT & TOP_KIND_BIT;
        kind | (self.width as u8) << WIDTH_SHIFT | if self.last { LAST_BIT } else { 0 }
    }

    /// The checksum of this block, when its stream has decoded to `position` bytes before it.
    pub fn checksum_of(&self, Digest(mut hasher): Digest, position: u64) -> u32 {
        let mut place = [self.tag(); 9];
        LittleEndian::write_u64(&mut place, position);
        hasher.update(&place);
        hasher.finalize()
    }

    /// The seal of a windowed block at `position`, from the digest of its body after the seal.
    pub fn seal_of(&self, Digest(mut hasher): Digest, position: u64) -> u32 {
        hasher.update(&(self.decoded_len as u32).to_le_bytes());
        self.checksum_of(Digest(hasher), position)
    }

    /// Tests the seal of a windowed `body`.
    pub fn check_seal(&self, body: &[u8], position: u64) -> Result<(), ErrorKind> {
        let stored = LittleEndian::read_u32(body);
        match self.seal_of(Digest::of(&body[SEAL_BYTES..]), position) {
            computed if computed == stored => Ok(()),
            computed => Err(ErrorKind::ChecksumMismatch { stored, computed }),
        }
    }

    /// Fills in the front of a windowed `body` whose repeats are written.
    pub fn seal(&self, reach: usize, position: u64, body: &mut [u8]) {
        LittleEndian::write_u32(&mut body[SEAL_BYTES..], reach as u32);
        let seal = self.seal_of(Digest::of(&body[SEAL_BYTES..]), position);
        LittleEndian::write_u32(body, seal);
    }

    /// The reach of a windowed `body`, and its repeats.
    pub fn split_windowed(body: &[u8]) -> (usize, &[u8]) {
        (LittleEndian::read_u32(&body[SEAL_BYTES..]) as usize, &body[WINDOWED_FRONT_BYTES..])
    }

    /// Writes the header, with its checksum, to the start of `out`.
    pub fn write(&self, content: Digest, position: u64, out: &mut [u8]) {
        let (fields, checksum) = out[..self.len()].split_at_mut(self.len() - CHECKSUM_BYTES);
        let first = if self.kind == Kind::Skippable { self.body_len } else { self.decoded_len };
        fields[0] = self.tag();
        if self.has_counts() {
            let mut counts = Body::new(&mut fields[1..]);
            for (count, width) in [first, self.count as usize].into_iter().zip(self.count_bytes) {
                (width > 0).then(|| counts.count_in(count, width.into()));
            }
        } else {
            for (field, len) in
                fields[1..].chunks_mut(self.width.max(1)).zip([first, self.body_len])
            {
                LittleEndian::write_uint(field, len as u64, self.width);
            }
        }
        LittleEndian::write_u32(checksum, self.checksum_of(content, position));
    }

    /// Writes the header and `body` to `out`, which has just their length, and returns that.
    pub fn write_block(&self, body: &[u8], content: &[u8], position: u64, out: &mut [u8]) -> usize {
        self.write(Digest::of(content), position, out);
        out[self.len()..].copy_from_slice(body);
        out.len()
    }

    /// The header that `input` starts with, if it is whole and valid in any version.
    #[cfg(feature = "std")]
    pub fn starting(input: &[u8]) -> Option<Self> {
        match Self::parse(input, crate::limits::NEWEST_VERSION) {
            Ok(Parsed::Header(header)) => Some(header),
            _ => None,
        }
    }

    pub(crate) fn parse(input: &[u8], version: u8) -> Result<Parsed, Corruption> {
        let Some(&tag) = input.first() else { return Ok(Parsed::Needs(Self::MIN_BYTES)) };
        if tag & RESERVED_BITS != 0 {
            return match signature::check(input, false, false) {
                Ok(()) if input.len() < SIGNATURE_BYTES => Ok(Parsed::Needs(Self::MIN_BYTES)),
                Ok(()) => Err(Corruption::NewStream),
                Err(_) => Err(Corruption::Reserved),
            };
        }
        let mut header = Self {
            kind: Kind::from_number(
                usize::from(tag & KIND_BITS | (tag & TOP_KIND_BIT) >> TOP_KIND_SHIFT),
                version,
            )?,
            width: usize::from(tag >> WIDTH_SHIFT & 3),
            ..Self::stored(0, tag & LAST_BIT != 0)
        };
        if header.has_counts() {
            return header.with_counts(&input[1..], version);
        }
        let Some(rest) = input.get(1..header.len()) else { return Ok(Parsed::Needs(header.len())) };

        let mut fields = Fields(rest);
        let mut length = || -> Result<usize, Corruption> {
            if header.width == 0 { Ok(0) } else { fields.number(header.width) }
        };
        let first = length()?;
        (header.decoded_len, header.body_len) = match header.kind {
            Kind::Stored => (first, first),
            Kind::Run => (first, 1),
            Kind::Skippable => (0, first),
            _ => (first, length()?),
        };
        if first > MAX_BLOCK_BYTES {
            return Err(Corruption::BlockTooLarge);
        }
        if header.body_len > first {
            return Err(Corruption::BodyTooLarge);
        }
        header.checksum = fields.number(CHECKSUM_BYTES)? as u32;
        Ok(Parsed::Header(header))
    }

    /// Reads what follows the tag of a block of a chain, or of a mark.
    fn with_counts(mut self, rest: &[u8], version: u8) -> Result<Parsed, Corruption> {
        let Role { starts_chain, ends_message } = self.role();
        match self.kind {
            Kind::Mark if starts_chain => return Err(Corruption::Reserved),
            Kind::Windowed if starts_chain && (ends_message || self.last) => {
                return Err(Corruption::Reserved);
            }
            Kind::Windowed if starts_chain => self.kind = Kind::Opening,
            _ => {}
        }
        let is_empty = matches!(self.kind, Kind::Mark | Kind::Opening);
        let (mut fields, mut counts) = (Fields(rest), [0; 2]);
        for (count, width) in counts.iter_mut().zip(&mut self.count_bytes).skip(is_empty.into()) {
            let before = fields.0.len();
            let Ok(read) = fields.count() else {
                return Ok(Parsed::Needs(Self::MIN_BYTES + rest.len() + 1));
            };
            (*count, *width) = (read, (before - fields.0.len()) as u8);
        }
        let Ok(checksum) = fields.number(CHECKSUM_BYTES) else {
            return Ok(Parsed::Needs(self.len()));
        };
        (self.decoded_len, self.count, self.checksum) =
            (counts[0], counts[1] as u32, checksum as u32);
        self.body_len = if self.body_kind() == Kind::Stored { counts[0] } else { counts[1] };
        let most = match self.kind {
            Kind::Linked if Kinds::in_version(version).has(Kind::Opening) => MAX_LONG_LINKED_BYTES,
            Kind::Linked => MAX_LINKED_BYTES,
            _ => MAX_BLOCK_BYTES,
        };
        if self.decoded_len > most {
            return Err(Corruption::BlockTooLarge);
        }
        let most_over = match self.kind {
            Kind::Linked => MAX_PREFACE_BYTES,
            Kind::Opening => MOST_OPENING_BYTES,
            _ => 0,
        };
        if self.body_len > self.decoded_len + most_over {
            return Err(Corruption::BodyTooLarge);
        }
        if self.decoded_len == 0 && !is_empty {
            return Err(Corruption::Reserved);
        }
        if self.kind == Kind::Windowed && self.body_len < WINDOWED_FRONT_BYTES {
            return Err(Corruption::BodyLength);
        }
        Ok(Parsed::Header(self))
    }
}
