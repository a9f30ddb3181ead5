//! Lanes in the code of a table that both sides hold.

use crate::SharedTable;
use crate::block::lanes;
use crate::block::prelude::*;

const TABLE_ID_BYTES: usize = 2;
/// Up to here a table of its own seldom beats a shared one, and counting would double the time.
const UNCOUNTED_BYTES: usize = 512;

/// For short bodies it comes before all forms that count, and for longer ones after the planes.
pub(super) struct Shared<const IS_SHORT: bool> {
    estimate: Estimate,
}

impl<const IS_SHORT: bool> Form for Shared<IS_SHORT> {
    const KIND: Kind = Kind::Shared;
    const WRITING: Needs = lanes::WRITING;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let table = job
            .options
            .table
            .as_ref()
            .filter(|_| IS_SHORT == (job.data.len() <= UNCOUNTED_BYTES))?;
        if IS_SHORT {
            return Some(Self { estimate: Estimate::UNKNOWN });
        }
        let seen = outlook.of(job);
        let bytes_each =
            table.lengths().cost_bits(seen.counts) as f32 / 8.0 / seen.tally.total as f32;
        let bytes = bytes_each * job.data.len() as f32;
        let has_a_chance = bytes <= seen.plain_bytes || !job.screens().trusts_counts;
        has_a_chance.then_some(Self { estimate: Estimate::about(bytes) })
    }

    fn estimate(&self, _: &Job) -> Estimate {
        self.estimate
    }

    fn write(&self, job: &Job, body: &mut Body, arena: Arena) -> Option<()> {
        let (table, data) = (job.options.table.as_ref()?, job.data);
        body.number(table.id() as usize, TABLE_ID_BYTES)?;
        // With no table to read the lanes are all of the time, so they fill a vector sooner.
        let count = lanes::count_for(data.len()).max(if data.len() < 256 { 1 } else { 8 });
        lanes::write(job, table.encode_table(), count, body, arena)
    }

    fn read(mut source: Source, out: &mut [u8], _: Arena) -> Result<(), ErrorKind> {
        let needed = source.fields.number(TABLE_ID_BYTES)? as u32;
        match source.context.options.table.as_ref() {
            Some(table) if table.id() == needed => {
                Ok(lanes::read(source.kernels(), table.decode_table(), source.fields, out)?)
            }
            other => Err(ErrorKind::TableNeeded { needed, given: other.map(SharedTable::id) }),
        }
    }
}
