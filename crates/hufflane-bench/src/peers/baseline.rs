//! Storing bytes as they are, and when the Huffman peers do so.

use crate::pieces::PieceCodec;

/// The largest block that huff0 takes. PivCo gets a table at the same interval.
pub const TABLE_INTERVAL: usize = 128 << 10;

/// Hufflane stores a block that a code would shrink by under 1/128, and so decodes it as a copy.
/// The Huffman peers get the same rule.
pub fn is_worth_coding(coded_len: usize, len: usize) -> bool {
    coded_len < len - len / 128
}

/// The name of [`Memcpy`] in a table. It shows what memory allows, and is no peer.
pub const YARDSTICK: &str = "memcpy";

pub struct Memcpy;

impl PieceCodec for Memcpy {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        packed[..piece.len()].copy_from_slice(piece);
        piece.len()
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        piece.copy_from_slice(packed);
    }
}
