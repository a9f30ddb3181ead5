//! Columns: lines of text cut into cells, and each column written in the coding that suits it.
//!
//! A *cell* is some bytes between its column's prefix, such as a key, and its last byte, such as a comma.
//! Each record has a *route*, which lists the columns of its cells in turn. So the decoder knows nothing
//! of separators, quotes or keys, and any way of cutting the bytes is exact.
//!
//! The encoder finds the [`syntax`] from a sample, cuts by it in [`split`], and picks each column's coding
//! from an [`estimate`]. Routes, cells and the spellings of [`numerals`] are all lists of [`words`]. The
//! decoder puts whole cells in a [`pool`], those with numbers through the [`speller`], and joins them.

mod estimate;
mod marks;
mod names;
mod numerals;
mod pool;
mod read;
mod speller;
mod split;
mod syntax;
mod wire;
mod words;
mod write;

use syntax::Syntax;

use super::prelude::*;

pub(super) struct Columns(Syntax);

impl Form for Columns {
    const KIND: Kind = Kind::Columns;
    const SECTIONS: &[SectionSpec] = write::SECTIONS;
    const WRITING: Needs = Needs::holding(write::WRITING);
    /// Their need depends on the number of cells, and the decoder starts again if it has too little.
    const READING: Needs = Needs::NOTHING;

    fn plan(writer: &SectionWriter, _: &mut Analysis) -> Option<Self> {
        Syntax::of(writer.data).map(Self)
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, arena: Arena) -> Option<()> {
        write::write(writer, &self.0, body, arena)
    }

    fn read(reader: SectionReader, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind> {
        read::read(reader, out, arena)
    }
}
