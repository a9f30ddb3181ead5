//! Blocks and sections, put together byte by byte.

pub type Bytes = Vec<u8>;

pub const SIGNATURE: &[u8] = b"\xB7\x4C\x01";
pub const LAST: u8 = 0x80;
pub const STORED: u8 = 0;
pub const RUN: u8 = 1;
pub const CODED: u8 = 2;
pub const SHARED: u8 = 3;
pub const PAIRS: u8 = 4;
pub const PLANES: u8 = 5;
pub const SKIPPABLE: u8 = 7;

/// A block with a right checksum. `content` is what it decodes to, or a skippable block's body.
pub fn block(kind_and_last: u8, width: usize, position: u64, content: &[u8], body: &[u8]) -> Bytes {
    let tag = kind_and_last | (width as u8) << 3;
    let second = if (CODED..SKIPPABLE).contains(&(tag & 7)) || tag & 0x40 != 0 { width } else { 0 };
    let checksum = crc32fast::hash(&[content, &position.to_le_bytes(), &[tag]].concat());
    [
        &[tag],
        &content.len().to_le_bytes()[..width],
        &body.len().to_le_bytes()[..second],
        &checksum.to_le_bytes(),
        body,
    ]
    .concat()
}

pub fn single(kind: u8, content: &[u8], body: &[&[u8]]) -> Bytes {
    [SIGNATURE, &block(kind | LAST, 2, 0, content, &body.concat())].concat()
}

pub fn section(kind: u8, body: &[u8]) -> Bytes {
    [&[kind], &body.len().to_le_bytes()[..3], body].concat()
}
