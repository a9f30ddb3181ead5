//! One zstd frame for a whole connection, flushed after each message.

use zstd::zstd_safe::zstd_sys::ZSTD_EndDirective::ZSTD_e_flush;
use zstd::zstd_safe::{CCtx, CParameter, DCtx, InBuffer, OutBuffer};

use crate::pieces::PieceCodec;

/// Pieces must be unpacked once each, in order. It has no checksum.
pub struct ZstdStream(CCtx<'static>, DCtx<'static>);

impl ZstdStream {
    pub fn at(level: i32) -> Self {
        let mut context = CCtx::create();
        context.set_parameter(CParameter::CompressionLevel(level)).expect("the level exists");
        Self(context, DCtx::create())
    }
}

impl PieceCodec for ZstdStream {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let mut output = OutBuffer::around(packed);
        let left = self.0.compress_stream2(&mut output, &mut InBuffer::around(piece), ZSTD_e_flush);
        assert_eq!(left, Ok(0));
        output.pos()
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        let (mut input, mut output) = (InBuffer::around(packed), OutBuffer::around(piece));
        while input.pos() < packed.len() {
            self.1.decompress_stream(&mut output, &mut input).expect("zstd decompresses");
        }
    }
}
