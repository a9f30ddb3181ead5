//! A body to decode, and reading the sections in it.

use core::cell::Cell;

use super::kind::{Kind, LENGTH_BYTES, Nesting, SHORTENING_SHIFT};
use crate::fields::Fields;
use crate::kernel::Kernels;
use crate::{Corruption, DecodeOptions, ErrorKind};

/// What all the bodies of one block share.
pub(super) struct Context<'a> {
    pub options: &'a DecodeOptions,
    pub version: u8,
    /// The bytes that have been decoded, at all levels of nesting.
    pub work: Cell<usize>,
    pub decode: Decode,
}

/// Fills a buffer from a body of some kind, with an arena.
pub(super) type Decode = fn(Kind, Source, &mut [u8], &mut [u8]) -> Result<(), ErrorKind>;

pub(super) struct Source<'a> {
    pub context: &'a Context<'a>,
    pub nesting: Nesting,
    pub fields: Fields<'a>,
}

impl<'a> Source<'a> {
    pub fn kernels(&self) -> Kernels {
        self.context.options.kernels
    }

    /// Fills `out` from the next section.
    pub fn section_into(
        &mut self,
        nesting: Nesting,
        out: &mut [u8],
        arena: &mut [u8],
    ) -> Result<(), ErrorKind> {
        let (kind, section) = self.next_section(nesting, out.len())?;
        (self.context.decode)(kind, section, out, arena)
    }

    /// The next section's bytes, as many as `buffer` holds. Stored ones are not copied into it.
    pub fn section<'b>(
        &mut self,
        nesting: Nesting,
        buffer: &'b mut [u8],
        arena: &mut [u8],
    ) -> Result<&'b [u8], ErrorKind>
    where
        'a: 'b,
    {
        let (kind, section) = self.next_section(nesting, buffer.len())?;
        if kind == Kind::Stored && section.fields.0.len() == buffer.len() {
            return Ok(section.fields.0);
        }
        (self.context.decode)(kind, section, buffer, arena)?;
        Ok(buffer)
    }

    fn next_section(
        &mut self,
        nesting: Nesting,
        decoded_len: usize,
    ) -> Result<(Kind, Self), Corruption> {
        let (tag, version) = (self.fields.number(1)?, self.context.version);
        let shortening = if version == 1 { 0 } else { tag >> SHORTENING_SHIFT & 3 };
        let kind = Kind::from_number(tag ^ shortening << SHORTENING_SHIFT, version)?;
        if !nesting.allows(kind) {
            return Err(Corruption::SectionKind);
        }
        let len = match (LENGTH_BYTES - shortening, kind) {
            (0, Kind::Stored) => decoded_len,
            (0, Kind::Run) => 1,
            (0, _) => return Err(Corruption::Reserved),
            (width, _) => self.fields.number(width)?,
        };
        Ok((kind, Self { context: self.context, nesting, fields: Fields(self.fields.bytes(len)?) }))
    }
}
