//! The rivals, each called the way that makes it fastest.

mod baseline;
mod huff0;
mod pcodec;
mod pivco;
mod shared_huff0;
mod shuffle;
mod worker;
mod zlib;
mod zstd_stream;

pub use baseline::{Memcpy, YARDSTICK};
pub use huff0::{Huff0, Streams};
pub use pcodec::pcodec;
pub use pivco::PivCo;
pub use shared_huff0::SharedHuff0;
pub use shuffle::Shuffled;
pub use worker::Worker;
pub use zlib::{DeflateStream, Zlib};
pub use zstd_stream::ZstdStream;

use liblzma::stream::{Action, Check, Status, Stream};

use crate::pieces::PieceCodec;

/// zstd, with its contexts reused.
pub struct Zstd(zstd::bulk::Compressor<'static>, zstd::bulk::Decompressor<'static>);

impl Zstd {
    pub fn at(level: i32) -> Self {
        Self(zstd::bulk::Compressor::new(level).expect("the level exists"), Default::default())
    }

    /// As `zstd --long` does, it finds repeats up to 128 MiB back.
    pub fn with_long_window(level: i32) -> std::io::Result<Self> {
        let mut this = Self::at(level);
        this.0.long_distance_matching(true)?;
        this.0.window_log(27)?;
        Ok(this)
    }

    /// The dictionary is prepared once on each side.
    pub fn with_dictionary(level: i32, dictionary: &[u8]) -> std::io::Result<Self> {
        use zstd::bulk::{Compressor, Decompressor};
        Ok(Self(
            Compressor::with_dictionary(level, dictionary)?,
            Decompressor::with_dictionary(dictionary)?,
        ))
    }
}

impl PieceCodec for Zstd {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        self.0.compress_to_buffer(piece, packed).expect("zstd compresses")
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        self.1.decompress_to_buffer(packed, piece).expect("zstd decompresses");
    }
}

/// The C library's block format at its default speed.
pub struct Lz4;

impl PieceCodec for Lz4 {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        lz4::block::compress_to_buffer(piece, None, false, packed).expect("lz4 compresses")
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        lz4::block::decompress_to_buffer(packed, Some(piece.len() as i32), piece)
            .expect("lz4 decompresses");
    }
}

/// The C library at the preset that the `xz` command takes by default.
pub struct Xz;

impl PieceCodec for Xz {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let mut stream = Stream::new_easy_encoder(6, Check::Crc32).expect("the preset exists");
        assert_eq!(stream.process(piece, packed, Action::Finish), Ok(Status::StreamEnd));
        stream.total_out() as usize
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        let mut stream = Stream::new_stream_decoder(u64::MAX, 0).expect("there is memory");
        assert_eq!(stream.process(packed, piece, Action::Finish), Ok(Status::StreamEnd));
    }
}

#[cfg(test)]
mod tests;
