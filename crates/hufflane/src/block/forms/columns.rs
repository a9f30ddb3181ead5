//! Columns: lines of text cut into cells, and each column's cells written in the way that suits them.

use crate::block::columns::{self, Syntax};
use crate::block::prelude::*;

pub(super) struct Columns(Syntax);

impl Form for Columns {
    const KIND: Kind = Kind::Columns;
    const PARTS: &[Part] = columns::PARTS;
    const WRITING: Needs = Needs::holding(columns::WRITING);
    /// Their need depends on the number of cells, and the decoder starts again if it has too little.
    const READING: Needs = Needs::NOTHING;

    fn plan(job: &Job, _: &mut Outlook) -> Option<Self> {
        Syntax::of(job.data).map(Self)
    }

    fn write(&self, job: &Job, body: &mut Body, arena: Arena) -> Option<()> {
        columns::write(job, &self.0, body, arena)
    }

    fn read(source: Source, out: &mut [u8], arena: Arena) -> Result<(), ErrorKind> {
        columns::read(source, out, arena)
    }
}
