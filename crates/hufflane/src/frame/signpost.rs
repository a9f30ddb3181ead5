//! Signposts, by which a reader finds its way in a log that has no end yet, and so no index.
//!
//! Each says where it stands, and points to some earlier ones. The last is found by its magic, so a few small reads
//! from the end lead to any place. The pointers are those of a Fenwick tree: to the signposts whose numbers are
//! the count of all earlier ones, less one low bit after another.

use byteorder::{ByteOrder, LittleEndian};

use super::index::Entry;
use crate::fields::Body;
use crate::header::{Digest, Header};
use crate::kind::Kind;
use crate::limits::CHAIN_BYTES;

/// The most bytes between two, coded or decoded. No chain may cross one, and chains restart so often anyway.
pub(crate) const SPACING: u64 = CHAIN_BYTES as u64;
pub(crate) const MAGIC: [u8; 8] = *b"\xB7HLsigns";
/// Its length field always has two bytes, so that the magic tells where the block starts.
pub(crate) const HEADER_BYTES: usize = Header::MIN_BYTES + 2;
/// The magic, two entries, the version, the flags and the count.
const FIXED_BYTES: usize = MAGIC.len() + 4 * 8 + 2 + 4;
pub(crate) const MOST_BYTES: usize = HEADER_BYTES + FIXED_BYTES + 8 * u32::BITS as usize;

/// The signposts before some place.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Earlier {
    count: u32,
    /// One for each bit of the count, the nearest first, and then zeros.
    offsets: [u64; u32::BITS as usize],
}

impl Earlier {
    fn offsets(&self) -> &[u64] {
        &self.offsets[..self.count.count_ones() as usize]
    }

    /// After one more, at `offset`.
    fn with(&self, offset: u64) -> Self {
        let (kept, mut offsets) = (&self.offsets()[self.count.trailing_ones() as usize..], [0; _]);
        offsets[0] = offset;
        offsets[1..][..kept.len()].copy_from_slice(kept);
        Self { count: self.count + 1, offsets }
    }
}

/// Its entries count from the start of the log, over all streams.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signpost {
    pub at: Entry,
    pub stream_start: Entry,
    pub version: u8,
    /// Whether it stands inside an announced message.
    pub is_in_message: bool,
    earlier: Earlier,
}

impl Signpost {
    fn header(&self) -> Header {
        let body_len = FIXED_BYTES + 8 * self.earlier.offsets().len();
        Header { kind: Kind::Skippable, width: 2, body_len, ..Header::stored(0, false) }
    }

    /// Returns its length, unless `output` is too short.
    pub fn write(&self, output: &mut [u8]) -> Option<usize> {
        let header = self.header();
        let (front, rest) = output.get_mut(..header.block_len())?.split_at_mut(HEADER_BYTES);
        let (mut body, Self { at, stream_start, .. }) = (Body::new(rest), self);
        body.bytes(&MAGIC)?;
        let numbers = [at.encoded, at.decoded, stream_start.encoded, stream_start.decoded];
        body.bytes(numbers.map(u64::to_le_bytes).as_flattened())?;
        body.bytes(&[self.version, self.is_in_message.into()])?;
        body.bytes(&self.earlier.count.to_le_bytes())?;
        LittleEndian::write_u64_into(self.earlier.offsets(), body.spare());
        header.write(Digest::of(rest), at.decoded - stream_start.decoded, front);
        Some(header.block_len())
    }
}

#[cfg(feature = "std")]
impl Signpost {
    /// The sound signpost that `bytes` start with, if it says that it stands at `offset`.
    pub fn read(bytes: &[u8], offset: u64) -> Option<Self> {
        let fields = &mut crate::fields::Fields(bytes.get(HEADER_BYTES..)?.strip_prefix(&MAGIC)?);
        let mut entry = || -> Option<Entry> {
            let [encoded, decoded] = [(); 2].map(|()| fields.wide_number(8).ok());
            Some(Entry { encoded: encoded?, decoded: decoded? })
        };
        let (at, stream_start) = (entry()?, entry()?);
        let [version, flags, count] = [1, 1, 4].map(|width| fields.number(width).ok());
        let mut earlier = Earlier { count: count? as u32, offsets: [0; _] };
        let offsets = &mut earlier.offsets[..earlier.count.count_ones() as usize];
        LittleEndian::read_u64_into(fields.bytes(8 * offsets.len()).ok()?, offsets);
        let this =
            Self { at, stream_start, version: version? as u8, is_in_message: flags? != 0, earlier };
        // No real input decodes to 2^63 bytes, and below that no position can overflow.
        let is_sound = at.encoded == offset
            && stream_start.encoded < offset
            && (stream_start.decoded..=i64::MAX as u64).contains(&at.decoded)
            && (1..=crate::limits::NEWEST_VERSION).contains(&this.version)
            && earlier.count < u32::MAX
            && core::iter::once(&offset).chain(earlier.offsets()).is_sorted_by(|a, b| a > b);
        let mut written = [0; MOST_BYTES];
        let len = this.write(Some(&mut written).filter(|_| is_sound)?)?;
        bytes.starts_with(&written[..len]).then_some(this)
    }

    /// The offsets of those that it points to, the nearest first.
    pub fn earlier(&self) -> &[u64] {
        self.earlier.offsets()
    }

    /// The place just before it.
    pub fn position(&self) -> super::Position {
        let Self { at: Entry { encoded, decoded }, version, .. } = *self;
        let in_stream = Some(decoded - self.stream_start.decoded);
        super::Position { encoded, decoded, in_stream, version, ..Default::default() }
    }
}

/// What a writer must know of its log to put up the next signpost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Trail {
    /// Where its stream starts in the log.
    pub stream_start: Entry,
    /// Whether it gets signposts. A stream that is written in one go has an index instead.
    pub is_live: bool,
    last: Entry,
    earlier: Earlier,
}

impl Trail {
    /// `entry` of the stream, counted from the start of the log.
    pub fn in_log(&self, entry: Entry) -> Entry {
        let Entry { decoded, encoded } = self.stream_start;
        Entry { decoded: decoded + entry.decoded, encoded: encoded + entry.encoded }
    }

    /// Whether `len` more bytes at this place of the stream would be too far from the last signpost.
    #[inline]
    pub fn is_far(&self, place: Entry, len: usize) -> bool {
        let Entry { decoded, encoded } = self.in_log(place);
        let behind = (decoded - self.last.decoded).max(encoded - self.last.encoded);
        behind.saturating_add(len as u64) > SPACING
    }

    /// Whether a signpost should stand before them. One that is only just behind will do.
    #[inline]
    pub fn is_due(&self, place: Entry, len: usize) -> bool {
        self.is_live
            && self.is_far(place, len.min(SPACING as usize - 2 * MOST_BYTES))
            && self.earlier.count < u32::MAX - 1
    }

    /// The signpost for a place in the stream.
    pub fn signpost(&self, place: Entry, version: u8, is_in_message: bool) -> Signpost {
        let Self { stream_start, earlier, .. } = *self;
        Signpost { at: self.in_log(place), stream_start, version, is_in_message, earlier }
    }

    pub fn pass(&mut self, signpost: &Signpost) {
        (self.last, self.earlier) = (signpost.at, signpost.earlier.with(signpost.at.encoded));
    }
}
