//! Telling from a file's first bytes how it is packed or encoded, and getting UTF-8 out of it.

use std::io::{self, Cursor, Read};

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;
use hufflane::{DecodeOptions, HuffmanReader};

use super::error::{ReadError, ReadErrorKind};

pub(super) type Bytes<'a> = Box<dyn Read + 'a>;

/// What a file's first bytes show it to be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Signature {
    /// A Hufflane stream.
    Hufflane,
    /// gzip data.
    Gzip,
    /// xz data.
    Xz,
    /// zstd data.
    Zstd,
    /// bzip2 data.
    Bzip2,
    /// A zip archive, as a workbook is too.
    Zip,
    /// UTF-32 with its byte-order mark.
    Utf32,
    /// UTF-16 with its byte-order mark.
    Utf16,
    /// None of those.
    Plain,
}

impl Signature {
    /// The longest start by which a file is told.
    pub const BYTES: usize = 6;

    /// From the first [`BYTES`](Self::BYTES) of a file, or all of a shorter one.
    pub fn of(start: &[u8]) -> Self {
        match start {
            [0xB7] | [0xB7, 0x4C, ..] => Self::Hufflane,
            [0x1F, 0x8B, ..] => Self::Gzip,
            [0xFD, b'7', b'z', b'X', b'Z', 0, ..] => Self::Xz,
            // The second is a frame to skip, with which pzstd starts.
            [0x28, 0xB5, 0x2F, 0xFD, ..] | [0x50..=0x5F, 0x2A, 0x4D, 0x18, ..] => Self::Zstd,
            [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A', ..] => Self::Bzip2,
            [b'P', b'K', 3, 4, ..] => Self::Zip,
            [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => Self::Utf32,
            [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] => Self::Utf16,
            _ => Self::Plain,
        }
    }
}

/// Text has no NUL, so where they stand tells UTF-16 that lacks its mark.
fn unmarked_utf16(start: &[u8]) -> Option<&'static Encoding> {
    match start {
        [1..=255, 0, 1..=255, 0, ..] => Some(UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(UTF_16BE),
        _ => None,
    }
}

/// The first bytes, and a reader that still has them.
fn peek(mut reader: Bytes) -> io::Result<(Vec<u8>, Bytes)> {
    let mut start = Vec::new();
    reader.by_ref().take(Signature::BYTES as u64).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

pub(super) fn to_utf8(reader: Bytes) -> Result<Bytes, ReadError> {
    let (mut start, mut reader) = peek(reader)?;
    if Signature::of(&start) == Signature::Hufflane {
        let options = DecodeOptions::new().zero_padding(true);
        (start, reader) = peek(Box::new(HuffmanReader::with_options(reader, options)))?;
    }
    let what = match Signature::of(&start) {
        Signature::Gzip => "gzip data; unpack it first",
        Signature::Xz => "xz data; unpack it first",
        Signature::Zstd => "zstd data; unpack it first",
        Signature::Bzip2 => "bzip2 data; unpack it first",
        Signature::Zip => "a zip archive or a workbook; unpack it, or save it as CSV",
        Signature::Utf32 => "UTF-32; save it as UTF-8",
        Signature::Hufflane | Signature::Utf16 | Signature::Plain => {
            let mut decoder = DecodeReaderBytesBuilder::new();
            return Ok(Box::new(
                decoder
                    .encoding(unmarked_utf16(&start))
                    .utf8_passthru(true)
                    .strip_bom(true)
                    .build(reader),
            ));
        }
    };
    Err(ReadError::new(ReadErrorKind::Encoding, None, format!("this is {what}")))
}
