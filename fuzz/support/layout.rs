//! From a file to its blocks and back, as `docs/format.md` lays them out.

use std::ops::Range;

use hufflane::DecodeOptions;
use hufflane::raw::{Kind, Scratch, Step, StreamDecoder};

use crate::MAGIC;
use crate::body::{Body, kind_numbered, take_count, take_number};

pub const SIGNATURE: &[u8] = b"\xB7\x4C\x04";
pub const INDEX_MAGIC: &[u8] = b"\xB7HLindex";
const CHECKSUM_BYTES: usize = 4;
const LAST_BIT: u8 = 0x80;
const STARTS_BIT: u8 = 0x08;
const CHAINED: [Kind; 5] = [Kind::Linked, Kind::Kept, Kind::Mark, Kind::Windowed, Kind::Opening];
/// Their headers have one count, and they decode to nothing.
const WITHOUT_DATA: [Kind; 2] = [Kind::Mark, Kind::Opening];

pub struct Block {
    /// Where it is in the file, from its tag to the end of its body.
    pub place: Range<usize>,
    /// How many bytes the earlier blocks of its stream decode to.
    pub position: u64,
    pub body: Body,
}

pub(crate) fn width_of(len: usize) -> usize {
    len.max(1).ilog2() as usize / 8 + 1
}

/// The blocks of all streams, as far as the headers can be followed.
pub fn blocks(wire: &[u8]) -> Vec<Block> {
    let (mut rest, mut open_at) = (wire, None);
    let next = || -> Option<Block> {
        if open_at.is_none() {
            rest = rest.strip_prefix(MAGIC)?.get(1..)?;
        }
        let start = wire.len() - rest.len();
        let tag = *rest.split_off_first()?;
        let (number, width) = (tag & 7 | tag >> 3 & 8, usize::from(tag >> 3 & 3));
        let chained = CHAINED.into_iter().find(|&kind| kind as u8 == number);
        let kind = match chained.or(kind_numbered(number))? {
            Kind::Windowed if tag & STARTS_BIT != 0 => Kind::Opening,
            kind => kind,
        };
        let mut take = || {
            if chained.is_some() { take_count(&mut rest) } else { take_number(&mut rest, width) }
        };
        let first = take().filter(|&len| len <= 1 << 20 || kind == Kind::Mark)?;
        let (decoded_len, len) = match kind {
            Kind::Stored => (first, first),
            Kind::Run => (first, 1),
            Kind::Skippable | Kind::Opening => (0, first),
            Kind::Mark => (0, 0),
            Kind::Kept => (first, Some(take()?).filter(|&len| len > 0).unwrap_or(first)),
            _ => (first, take()?),
        };
        let bytes = rest.split_off(..CHECKSUM_BYTES + len)?[CHECKSUM_BYTES..].to_vec();
        let position = open_at.unwrap_or(0);
        open_at = (tag & LAST_BIT == 0).then_some(position + decoded_len as u64);
        let place = start..wire.len() - rest.len();
        Some(Block { place, position, body: Body { kind, decoded_len, bytes } })
    };
    std::iter::from_fn(next).collect()
}

/// Appends a block with a checksum of 0. A skippable one has the widest length, as an index must.
pub fn push_block(wire: &mut Vec<u8>, body: &Body, is_last: bool) {
    let (kind, len) = (body.kind as u8, body.bytes.len());
    let (lens, width) = match body.kind {
        Kind::Skippable => (&[len][..], 3),
        Kind::Stored => (&[len][..], width_of(len)),
        Kind::Run => (&[body.decoded_len][..], width_of(body.decoded_len)),
        _ => (&[body.decoded_len, len][..], width_of(body.decoded_len.max(len))),
    };
    let tag = kind & 7 | (kind & 8) << 3 | if is_last { LAST_BIT } else { 0 };
    if CHAINED.contains(&body.kind) {
        // Without openings, a stream has one chain, from its first block on.
        let starts = match body.kind {
            Kind::Opening | Kind::Windowed => body.kind == Kind::Opening,
            _ => wire.len() == SIGNATURE.len(),
        };
        wire.push(tag | if starts { STARTS_BIT } else { 0 });
        let second = if body.kind == Kind::Kept && len >= body.decoded_len { 0 } else { len };
        let skipped = usize::from(WITHOUT_DATA.contains(&body.kind));
        for count in [body.decoded_len, second].into_iter().skip(skipped) {
            wire.extend([count as u8 | 0x80, (count >> 7) as u8 | 0x80, (count >> 14) as u8]);
        }
    } else {
        wire.push(tag | (width as u8) << 3);
        lens.iter().for_each(|len| wire.extend(&len.to_le_bytes()[..width]));
    }
    wire.extend([0; CHECKSUM_BYTES]);
    wire.extend(&body.bytes);
}

/// One stream, with checksums of 0.
pub fn stream(bodies: &[Body]) -> Vec<u8> {
    let mut wire = SIGNATURE.to_vec();
    for (number, body) in (1..).zip(bodies) {
        push_block(&mut wire, body, number == bodies.len());
    }
    wire
}

/// Gives a block the checksum that it needs if it decodes to `decoded`, and any seal.
pub fn seal_block(wire: &mut [u8], block: &Block, decoded: &[u8]) {
    let (Body { kind, decoded_len, bytes }, tag) = (&block.body, wire[block.place.start]);
    let checksum = |covered: &[u8]| -> [u8; CHECKSUM_BYTES] {
        crc32fast::hash(&[covered, &block.position.to_le_bytes(), &[tag]].concat()).to_le_bytes()
    };
    let start = block.place.end - bytes.len();
    let covered = if matches!(kind, Kind::Skippable | Kind::Opening) { bytes } else { decoded };
    wire[start - CHECKSUM_BYTES..start].copy_from_slice(&checksum(covered));
    if *kind == Kind::Windowed && bytes.len() >= CHECKSUM_BYTES {
        let seal =
            checksum(&[&bytes[CHECKSUM_BYTES..], &(*decoded_len as u32).to_le_bytes()].concat());
        wire[start..][..CHECKSUM_BYTES].copy_from_slice(&seal);
    }
}

/// `wire` with the right checksum on each block up to the first that does not decode.
pub fn sealed(wire: &[u8], options: DecodeOptions) -> Vec<u8> {
    let (mut decoder, mut scratch) = (StreamDecoder::new(options), Scratch::new());
    let (mut sealed, mut decoded) = (wire.to_vec(), Vec::new());
    for block in blocks(wire) {
        decoded.resize(block.body.decoded_len, 0);
        let unread = &wire[decoder.total_in() as usize..];
        let step = decoder.decode(unread, &mut decoded, &mut scratch);
        // Even one that fails, since a decoder may test a seal or an opening's checksum first.
        seal_block(&mut sealed, &block, &decoded);
        if !matches!(step, Ok(Step::Block { .. })) {
            break;
        }
    }
    sealed
}
