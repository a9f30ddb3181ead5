//! Runs a codec that packs one buffer at a time over an input cut into pieces.

use anyhow::{Result, ensure};

use crate::contender::{Contender, Turn};
use crate::timer::quickest;

/// A codec for one buffer.
pub trait PieceCodec {
    /// `packed` has at least [`room_for`] the piece. Returns the bytes used.
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize;
    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]);
    /// A longer piece is cut again, into pieces of this length.
    fn longest_piece(&self) -> usize {
        usize::MAX
    }
    /// How many bytes of `packed` the size figure leaves out.
    fn uncounted_bytes(&self, _packed: &[u8]) -> usize {
        0
    }
}

/// More than any peer needs for `len` bytes.
pub fn room_for(len: usize) -> usize {
    2 * len + 4096
}

/// How the input is cut.
#[derive(Clone, Copy)]
pub enum Cut {
    Whole,
    Every(usize),
    Lines,
}

impl Cut {
    pub fn pieces(self, input: &[u8]) -> Vec<&[u8]> {
        match self {
            Self::Whole => vec![input],
            Self::Every(len) => input.chunks(len).collect(),
            Self::Lines => input.split_inclusive(|&byte| byte == b'\n').collect(),
        }
    }
}

/// The lengths of the pieces are kept aside and cost the codec nothing.
pub struct Pieces<C> {
    codec: C,
    cut: Cut,
    packed: Vec<u8>,
    /// Of each piece, unpacked and packed.
    lengths: Vec<(usize, usize)>,
}

impl<C: PieceCodec> Pieces<C> {
    pub fn new(codec: C, cut: Cut) -> Self {
        Self { codec, cut, packed: Vec::new(), lengths: Vec::new() }
    }

    fn encode(&mut self, input: &[u8]) {
        let (mut from, mut to) = (0, 0);
        for (len, packed_len) in &mut self.lengths {
            let end = to + room_for(*len);
            // Tiny pieces can more than double.
            if self.packed.len() < end {
                self.packed.resize(end, 0);
            }
            *packed_len = self.codec.pack(&input[from..][..*len], &mut self.packed[to..end]);
            from += *len;
            to += *packed_len;
        }
    }

    fn packed_bytes(&self) -> usize {
        let (mut from, mut uncounted) = (0, 0);
        for &(_, packed_len) in &self.lengths {
            uncounted += self.codec.uncounted_bytes(&self.packed[from..][..packed_len]);
            from += packed_len;
        }
        from - uncounted
    }

    fn decode(&mut self, output: &mut [u8]) {
        let (mut from, mut to) = (0, 0);
        for &(len, packed_len) in &self.lengths {
            self.codec.unpack(&self.packed[from..][..packed_len], &mut output[to..][..len]);
            from += packed_len;
            to += len;
        }
    }
}

impl<C: PieceCodec> Contender for Pieces<C> {
    fn prepare(&mut self, input: &[u8]) -> Result<()> {
        let longest = self.codec.longest_piece();
        let pieces = self.cut.pieces(input).into_iter().flat_map(|piece| piece.chunks(longest));
        self.lengths = pieces.map(|piece| (piece.len(), 0)).collect();
        // Not zeros, which the system would map only when a timed call first writes them.
        self.packed = vec![u8::MAX; room_for(input.len())];
        Ok(())
    }

    fn turn(&mut self, input: &[u8], output: &mut [u8]) -> Result<Turn> {
        let encode_seconds = quickest(|| self.encode(input));
        output.iter_mut().zip(input).for_each(|(stale, byte)| *stale = !byte);
        let decode_seconds = quickest(|| self.decode(output));
        ensure!(output == input, "the input was not restored");
        Ok(Turn { packed_bytes: self.packed_bytes(), encode_seconds, decode_seconds })
    }
}
