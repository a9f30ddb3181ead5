//! A block's header and checksum.
//!
//! ```text
//!   tag   [decoded length]   [body length]   CRC-32
//!
//!   tag:  7: last   6: top bit of the kind   5: reserved   4-3: bytes in each length   2-0: kind
//! ```

use byteorder::{ByteOrder, LittleEndian};

use crate::Corruption;
use crate::fields::{Fields, width_of};
use crate::kind::Kind;
use crate::limits::{MAX_BLOCK_BYTES, NEWEST_VERSION};

const KIND_BITS: u8 = 0b0000_0111;
const WIDTH_SHIFT: u8 = 3;
/// It keeps the first byte of a signature from being a tag.
const RESERVED_BITS: u8 = 0b0010_0000;
const TOP_KIND_BIT: u8 = 0b0100_0000;
const TOP_KIND_SHIFT: u8 = 3;
const LAST_BIT: u8 = 0b1000_0000;
const CHECKSUM_BYTES: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Header {
    pub kind: Kind,
    pub last: bool,
    /// The bytes in each length field, 0 to 3.
    pub width: usize,
    pub decoded_len: usize,
    pub body_len: usize,
    pub checksum: u32,
}

/// The checksum as far as a block's content takes it.
pub(crate) struct Digest(crc32fast::Hasher);

impl Digest {
    pub fn of(content: &[u8]) -> Self {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(content);
        Self(hasher)
    }

    /// The digest of any content with this CRC.
    #[cfg(feature = "std")]
    pub fn with_crc(crc: u32) -> Self {
        Self(crc32fast::Hasher::new_with_initial(crc))
    }
}

/// A header, or how many bytes it takes to get further.
pub(super) enum Parsed {
    Header(Header),
    Needs(usize),
}

impl Header {
    pub const MIN_BYTES: usize = 1 + CHECKSUM_BYTES;
    #[cfg(feature = "std")]
    pub const MAX_BYTES: usize = Self::MIN_BYTES + 2 * crate::limits::LENGTH_BYTES;

    /// The header of `len` stored bytes, without its checksum.
    pub fn stored(len: usize, last: bool) -> Self {
        let width = width_of(len);
        Self { kind: Kind::Stored, last, width, decoded_len: len, body_len: len, checksum: 0 }
    }

    /// In the other kinds one length implies the other.
    fn has_both_lengths(&self) -> bool {
        !matches!(self.kind, Kind::Stored | Kind::Run | Kind::Skippable)
    }

    pub fn len(&self) -> usize {
        Self::MIN_BYTES + (self.width << usize::from(self.has_both_lengths()))
    }

    pub fn block_len(&self) -> usize {
        self.len() + self.body_len
    }

    fn tag(&self) -> u8 {
        let kind = self.kind as u8 & KIND_BITS | (self.kind as u8) << TOP_KIND_SHIFT & TOP_KIND_BIT;
        kind | (self.width as u8) << WIDTH_SHIFT | if self.last { LAST_BIT } else { 0 }
    }

    /// The checksum of this block, when its stream has decoded to `position` bytes before it.
    pub fn checksum_of(&self, Digest(mut hasher): Digest, position: u64) -> u32 {
        let mut place = [self.tag(); 9];
        LittleEndian::write_u64(&mut place, position);
        hasher.update(&place);
        hasher.finalize()
    }

    /// Writes the header, with its checksum, to the start of `out`.
    pub fn write(&self, content: Digest, position: u64, out: &mut [u8]) {
        let (fields, checksum) = out[..self.len()].split_at_mut(self.len() - CHECKSUM_BYTES);
        let first = if self.kind == Kind::Skippable { self.body_len } else { self.decoded_len };
        fields[0] = self.tag();
        for (field, len) in fields[1..].chunks_mut(self.width.max(1)).zip([first, self.body_len]) {
            LittleEndian::write_uint(field, len as u64, self.width);
        }
        LittleEndian::write_u32(checksum, self.checksum_of(content, position));
    }

    /// The header that `input` starts with, if it is whole and valid in any version.
    pub fn starting(input: &[u8]) -> Option<Self> {
        match Self::parse(input, NEWEST_VERSION) {
            Ok(Parsed::Header(header)) => Some(header),
            _ => None,
        }
    }

    pub(super) fn parse(input: &[u8], version: u8) -> Result<Parsed, Corruption> {
        let Some(&tag) = input.first() else { return Ok(Parsed::Needs(Self::MIN_BYTES)) };
        if tag & RESERVED_BITS != 0 {
            return Err(Corruption::Reserved);
        }
        let mut header = Self {
            kind: Kind::from_number(
                usize::from(tag & KIND_BITS | (tag & TOP_KIND_BIT) >> TOP_KIND_SHIFT),
                version,
            )?,
            width: usize::from(tag >> WIDTH_SHIFT & 3),
            ..Self::stored(0, tag & LAST_BIT != 0)
        };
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
}
