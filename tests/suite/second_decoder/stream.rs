//! Streams and blocks.

use super::bodies::{Context, Place, RUN, SKIPPABLE, STORED, body, is_known};
use super::code::Table;
use super::input::{Input, Ruled, crc32, require};

/// Decodes the block that follows `before` decoded bytes of its stream, and says if it is the last.
pub fn block(
    input: &mut Input,
    before: usize,
    version: usize,
    table: Option<&Table>,
) -> Ruled<(Vec<u8>, bool)> {
    let tag = input.number(1)?;
    let (kind, w) = ((tag & 7) | ((tag >> 3) & 8), (tag >> 3) & 3);
    require(is_known(kind, version) && tag & 0x20 == 0, "reserved")?;
    let first = input.number(w)?;
    let body_len = match kind {
        STORED | SKIPPABLE => first,
        RUN => 1,
        _ => input.number(w)?,
    };
    let checksum = input.take(4)?;
    require(first <= 1 << 20, "block-too-large")?;
    require(body_len <= first, "body-too-large")?;

    let bytes = input.take(body_len)?;
    let out = match kind {
        SKIPPABLE => Vec::new(),
        _ => body(kind, bytes, first, Place::Block, &mut Context::new(first, version, table))?,
    };
    let content = if kind == SKIPPABLE { bytes } else { &out };
    let crc = crc32(&[content, &(before as u64).to_le_bytes(), &[tag as u8]]);
    require(checksum == crc.to_le_bytes(), "checksum")?;
    Ok((out, tag & 0x80 != 0))
}

pub fn decode(file: &[u8], table: Option<&Table>) -> Ruled<Vec<u8>> {
    let input = &mut Input { rest: file, if_short: "truncated" };
    let (mut out, mut if_foreign) = (Vec::new(), "not-hufflane");
    loop {
        // A byte at a time, because a lone wrong byte is foreign and a lone B7 is truncated.
        require(input.number(1)? == 0xB7 && input.number(1)? == 0x4C, if_foreign)?;
        let version = input.number(1)?;
        require((1..=3).contains(&version), "version")?;
        let start = out.len();
        loop {
            let (bytes, last) = block(input, out.len() - start, version, table)?;
            out.extend(bytes);
            if last {
                break;
            }
        }
        if input.rest.is_empty() {
            return Ok(out);
        }
        if_foreign = "trailing-data";
    }
}
