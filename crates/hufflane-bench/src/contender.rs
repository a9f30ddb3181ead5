//! What a race asks of a codec.

use anyhow::Result;

/// A codec in a race on one input.
pub trait Contender {
    /// Does once what is no part of the codec's work, and is not timed: cuts `input`, and maps buffers.
    fn prepare(&mut self, input: &[u8]) -> Result<()>;
    /// Packs the input, restores it and checks the result. `output` is as long, and is there to be used.
    fn turn(&mut self, input: &[u8], output: &mut [u8]) -> Result<Turn>;
}

pub struct Turn {
    pub packed_bytes: usize,
    pub encode_seconds: f64,
    pub decode_seconds: f64,
}
