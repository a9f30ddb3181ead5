//! A run: one byte, repeated.

use crate::block::prelude::*;
use crate::block::survey::is_run;

pub(super) struct Run;

impl Form for Run {
    const KIND: Kind = Kind::Run;

    fn plan(job: &Job, _: &mut Outlook) -> Option<Self> {
        is_run(job.data).then_some(Self)
    }

    fn estimate(&self, _: &Job) -> Estimate {
        Estimate::about(1.0)
    }

    fn write(&self, job: &Job, body: &mut Body, _: Arena) -> Option<()> {
        body.bytes(job.data.get(..1)?)
    }

    fn read(source: Source, out: &mut [u8], _: Arena) -> Result<(), ErrorKind> {
        let &[byte] = source.fields.0 else { return Err(Corruption::BodyLength.into()) };
        out.fill(byte);
        Ok(())
    }
}
