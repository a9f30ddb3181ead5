//! A place that one reader finds and another goes to.

use byteorder::{ByteOrder, LittleEndian};

use crate::frame::Position;
use crate::limits::NEWEST_VERSION;

/// A decoded position, with the place of its block in the compressed input.
///
/// One reader finds it with [`bookmark`](crate::HuffmanReader::bookmark). Any other reader of the
/// same input can then [`seek_bookmark`](crate::HuffmanReader::seek_bookmark) without reading an
/// index or a header on the way, which spares the workers of a cluster doing so one by one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bookmark {
    /// Its block, or the start of the chain that this needs.
    pub(super) block: Position,
    pub(super) position: u64,
    /// Whether another stream starts at `block`. Input that is cut just there would look complete.
    pub(super) starts_a_stream: bool,
}

const IS_PADDED: u8 = 1;
const STARTS_A_STREAM: u8 = 2;

impl Bookmark {
    /// The bookmark as bytes, to send to another process.
    pub fn to_bytes(self) -> alloc::vec::Vec<u8> {
        let Position { encoded, decoded, in_stream, version, is_padded, chain: _ } = self.block;
        let numbers = [self.position, encoded, decoded, in_stream.unwrap_or(0)];
        let flags =
            u8::from(is_padded) * IS_PADDED + u8::from(self.starts_a_stream) * STARTS_A_STREAM;
        [&[version, flags], numbers.map(u64::to_le_bytes).as_flattened()].concat()
    }

    /// Takes back what [`to_bytes`](Self::to_bytes) gave, or returns `None` if it is something else.
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let &[version @ ..=NEWEST_VERSION, flags @ ..=STARTS_A_STREAM, ref fields @ ..] = bytes
        else {
            return None;
        };
        let mut numbers = [0; 4];
        LittleEndian::read_u64_into(
            Some(fields).filter(|fields| fields.len() == 32)?,
            &mut numbers,
        );
        let [position, encoded, decoded, in_stream] = numbers;
        let block = Position {
            encoded,
            decoded,
            in_stream: (version > 0).then_some(in_stream),
            version,
            is_padded: flags == IS_PADDED,
            chain: None,
        };
        let is_sound =
            in_stream <= decoded && decoded <= position && encoded.max(decoded) <= i64::MAX as u64;
        is_sound.then_some(Self { block, position, starts_a_stream: flags == STARTS_A_STREAM })
    }
}
