//! From the bytes of a file to UTF-8: Hufflane streams, byte-order marks and UTF-16.

use std::io::{Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;
use hufflane::{DecodeOptions, HuffmanReader};

use super::{ReadError, ReadErrorKind};

pub(super) type Bytes<'a> = Box<dyn Read + 'a>;

/// The first bytes, and a reader that still has them.
fn peek(mut reader: Bytes) -> Result<(Vec<u8>, Bytes), ReadError> {
    let mut start = Vec::new();
    reader.by_ref().take(6).read_to_end(&mut start)?;
    Ok((start.clone(), Box::new(Cursor::new(start).chain(reader))))
}

pub(super) fn to_utf8(reader: Bytes) -> Result<Bytes, ReadError> {
    let (mut start, mut reader) = peek(reader)?;
    if start.starts_with(b"\xB7\x4C") {
        let options = DecodeOptions::new().zero_padding(true);
        (start, reader) = peek(Box::new(HuffmanReader::with_options(reader, options)))?;
    }
    let refuse = |what: &str| -> Result<Bytes, ReadError> {
        Err(ReadError::new(ReadErrorKind::Encoding, None, format!("this is {what}")))
    };
    // Text has no NUL, so where they stand tells UTF-16 that lacks its mark.
    let unmarked = match start[..] {
        [0x1F, 0x8B, ..] => return refuse("gzip data; unpack it first"),
        [0xFD, b'7', b'z', b'X', b'Z', 0] => return refuse("xz data; unpack it first"),
        [0x28, 0xB5, 0x2F, 0xFD, ..] => return refuse("zstd data; unpack it first"),
        [b'B', b'Z', b'h', b'1'..=b'9', b'1', b'A'] => {
            return refuse("bzip2 data; unpack it first");
        }
        [b'P', b'K', 3, 4, ..] => {
            return refuse("a zip archive or a workbook; unpack it, or save it as CSV");
        }
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => {
            return refuse("UTF-32; save it as UTF-8");
        }
        [1..=255, 0, 1..=255, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, 1..=255, 0, 1..=255, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    };
    Ok(Box::new(
        DecodeReaderBytesBuilder::new()
            .encoding(unmarked)
            .utf8_passthru(true)
            .strip_bom(true)
            .build(reader),
    ))
}
