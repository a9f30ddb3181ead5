//! Decoding a body of any kind.

use super::{Kind, LENGTH_BYTES, Nesting, coded, pairs, planes};
use crate::fields::Fields;
use crate::{Corruption, DecodeOptions, ErrorKind};

/// Fills `out` from a block's body. The checksum is the caller's to test.
pub(crate) fn decode(
    options: &DecodeOptions,
    kind: Kind,
    body: &[u8],
    out: &mut [u8],
    arena: &mut [u8],
) -> Result<(), ErrorKind> {
    match (kind, body) {
        (Kind::Stored, _) if body.len() == out.len() => out.copy_from_slice(body),
        (Kind::Run, &[byte]) => out.fill(byte),
        (Kind::Stored | Kind::Run, _) => return Err(Corruption::BodyLength.into()),
        (Kind::Coded | Kind::Shared, _) => {
            coded::read(options.kernels, options.table.as_ref(), kind, Fields(body), out)?;
        }
        (Kind::Pairs, _) => pairs::read(options, Fields(body), out, arena)?,
        (Kind::Planes, _) => planes::read(options, Fields(body), out, arena)?,
        (Kind::Skippable, _) => {}
    }
    Ok(())
}

/// A body inside another.
pub(super) struct Section<'a> {
    kind: Kind,
    body: &'a [u8],
}

impl<'a> Section<'a> {
    pub fn read(fields: &mut Fields<'a>, nesting: Nesting) -> Result<Self, Corruption> {
        let kind = Kind::from_number(fields.number(1)?)?;
        if !nesting.allows(kind) {
            return Err(Corruption::SectionKind);
        }
        let len = fields.number(LENGTH_BYTES)?;
        Ok(Self { kind, body: fields.bytes(len)? })
    }

    pub fn decode(
        self,
        options: &DecodeOptions,
        out: &mut [u8],
        arena: &mut [u8],
    ) -> Result<(), ErrorKind> {
        decode(options, self.kind, self.body, out, arena)
    }

    /// As many decoded bytes as `buffer` holds. Stored ones are not copied into it.
    pub fn bytes(
        self,
        options: &DecodeOptions,
        buffer: &'a mut [u8],
        arena: &mut [u8],
    ) -> Result<&'a [u8], ErrorKind> {
        if self.kind == Kind::Stored && self.body.len() == buffer.len() {
            return Ok(self.body);
        }
        self.decode(options, buffer, arena)?;
        Ok(buffer)
    }
}
