//! A run: one byte, repeated.

use super::prelude::*;
use crate::block::analyze::stats::is_run;

pub(super) struct Run;

impl Form for Run {
    const KIND: Kind = Kind::Run;

    fn plan(writer: &SectionWriter, _: &mut Analysis) -> Option<Self> {
        is_run(writer.data).then_some(Self)
    }

    fn estimate(&self, _: &SectionWriter) -> Estimate {
        Estimate::about(1.0)
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, _: Arena) -> Option<()> {
        body.bytes(writer.data.get(..1)?)
    }

    fn read(reader: SectionReader, out: &mut [u8], _: Arena) -> Result<(), ErrorKind> {
        let &[byte] = reader.fields.0 else { return Err(Corruption::BodyLength.into()) };
        out.fill(byte);
        Ok(())
    }
}
