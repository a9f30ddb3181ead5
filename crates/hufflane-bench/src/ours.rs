//! Hufflane as a contender.

use std::io::{Read, Write};

use hufflane::{
    Backend, Compressor, DecodeOptions, Decompressor, EncodeOptions, HuffmanReader, HuffmanWriter,
    Level, SharedTable,
};

use crate::pieces::{Cut, PieceCodec, Pieces};
use crate::race::{Entry, entry};

/// Each piece is a whole stream, with its signature and checksums.
pub struct OneShot(Compressor, Decompressor);

impl OneShot {
    /// `None` if this CPU lacks the back end.
    pub fn on(backend: Backend, level: Level) -> Option<Self> {
        let encode = EncodeOptions::new().level(level).backend(backend).ok()?;
        Some(Self::with(encode, DecodeOptions::new().backend(backend).ok()?))
    }

    pub fn new() -> Self {
        Self::with(EncodeOptions::new(), DecodeOptions::new())
    }

    pub fn sharing(table: &SharedTable) -> Self {
        Self::with(
            EncodeOptions::new().table(table.clone()),
            DecodeOptions::new().table(table.clone()),
        )
    }

    fn with(encode: EncodeOptions, decode: DecodeOptions) -> Self {
        Self(Compressor::with_options(encode), Decompressor::with_options(decode))
    }
}

impl PieceCodec for OneShot {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        self.0.compress_into(piece, packed).expect("there is room")
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        self.1.decompress_into(packed, piece).expect("the stream is valid");
    }
}

/// Hufflane on whole inputs, if this CPU has the back end.
pub fn entry_on(backend: Backend, level: Level) -> Option<Entry> {
    let name = format!("Hufflane {level:?} {backend}");
    OneShot::on(backend, level).map(|codec| entry(&name, Pieces::new(codec, Cut::Whole)))
}

/// A new writer or reader over a slice for each piece, called with 1 MiB at a time.
pub struct Adapters;

const CALL_BYTES: usize = 1 << 20;

impl PieceCodec for Adapters {
    fn pack(&mut self, piece: &[u8], packed: &mut [u8]) -> usize {
        let room = packed.len();
        let mut writer = HuffmanWriter::new(packed);
        piece
            .chunks(CALL_BYTES)
            .try_for_each(|call| writer.write_all(call))
            .expect("there is room");
        room - writer.finish().expect("there is room").len()
    }

    fn unpack(&mut self, packed: &[u8], piece: &mut [u8]) {
        let mut reader = HuffmanReader::new(packed);
        piece
            .chunks_mut(CALL_BYTES)
            .try_for_each(|call| reader.read_exact(call))
            .expect("the stream is valid");
    }
}
