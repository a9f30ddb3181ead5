//! Runs a codec that packs one buffer at a time over an input cut into pieces.

use crate::race::Contender;

/// A codec for one buffer.
pub trait PieceCodec {
    /// `packed` has at least [`room_for`] the piece. Returns the bytes used.
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize;
    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]);
    /// Bytes at the start of `packed` that the size figure leaves out.
    fn uncounted_bytes(&self) -> usize {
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

/// The lengths of the pieces are kept aside and cost the codec nothing.
pub struct Pieces<C> {
    codec: C,
    cut: Cut,
    packed: Vec<u8>,
    lengths: Vec<(usize, usize)>,
}

impl<C> Pieces<C> {
    pub fn new(codec: C, cut: Cut) -> Self {
        Self { codec, cut, packed: Vec::new(), lengths: Vec::new() }
    }
}

impl<C: PieceCodec> Contender for Pieces<C> {
    fn encode(&mut self, mut input: &[u8]) -> usize {
        self.lengths.clear();
        let mut used = 0;
        while !input.is_empty() {
            let len = match self.cut {
                Cut::Whole => input.len(),
                Cut::Every(len) => len.min(input.len()),
                Cut::Lines => {
                    input.iter().position(|&b| b == b'\n').map_or(input.len(), |at| at + 1)
                }
            };
            let end = used + room_for(len);
            if self.packed.len() < end {
                self.packed.resize(end, 0);
            }
            let packed_len = self.codec.pack(&input[..len], &mut self.packed[used..end]);
            self.lengths.push((len, packed_len));
            used += packed_len;
            input = &input[len..];
        }
        used - self.lengths.len() * self.codec.uncounted_bytes()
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
