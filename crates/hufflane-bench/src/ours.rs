//! Hufflane as a contender.

use std::io::{Read, Write};

use hufflane::{
    Backend, Compressor, DecodeOptions, Decompressor, EncodeOptions, HuffmanReader, HuffmanWriter,
    Level,
};

use crate::pieces::{Cut, PieceCodec};
use crate::race::{Entry, OUR_NAME, entry};
use crate::{checksum, flags};

/// Each piece is a whole stream, with its signature and checksums.
pub struct OneShot(Compressor, Decompressor);

impl OneShot {
    pub fn new() -> Self {
        Self::with(EncodeOptions::new(), DecodeOptions::new())
    }

    pub fn with(encode: EncodeOptions, decode: DecodeOptions) -> Self {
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

/// Hufflane as a user of this CPU gets it.
pub fn entry_at(level: Level, cut: Cut) -> Entry {
    entry_on(Backend::best(), level, cut).expect("the CPU has its own best back end")
}

/// Hufflane on each back end that can be timed here, the best first.
pub fn entries_on_backends(level: Level) -> impl Iterator<Item = Entry> {
    let backends = Backend::ALL.iter().rev().filter(|&&backend| !flags::flatters(backend));
    backends.filter_map(move |&backend| entry_on(backend, level, Cut::Whole))
}

fn entry_on(backend: Backend, level: Level, cut: Cut) -> Option<Entry> {
    let encode = EncodeOptions::new().level(level).backend(backend).ok()?;
    let codec = OneShot::with(encode, DecodeOptions::new().backend(backend).ok()?);
    let mut entry = entry(&format!("{OUR_NAME} {level:?} {backend}"), codec, cut);
    entry.surcharge_seconds_per_gigabyte = checksum::surcharge_seconds_per_gigabyte(backend);
    Some(entry)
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
