//! Lanes in the code of a table that both sides hold.

use super::lanes;
use crate::SharedTable;
use crate::block::entropy::lane_count;
use crate::block::forms::prelude::*;

const TABLE_ID_BYTES: usize = 2;
/// Up to here a table of its own seldom beats a shared one, and counting would double the time.
const UNCOUNTED_BYTES: usize = 512;

/// For short bodies it comes before all forms that count, and for longer ones after the planes.
pub(crate) struct Shared<const IS_SHORT: bool> {
    estimate: Estimate,
}

impl<const IS_SHORT: bool> Form for Shared<IS_SHORT> {
    const KIND: Kind = Kind::Shared;
    const WRITING: Needs = lanes::WRITING;

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let table = writer
            .options
            .table
            .as_ref()
            .filter(|_| IS_SHORT == (writer.data.len() <= UNCOUNTED_BYTES))?;
        if IS_SHORT {
            return Some(Self { estimate: Estimate::UNKNOWN });
        }
        let stats = analysis.stats(writer);
        let bytes_each =
            table.lengths().cost_bits(stats.counts) as f32 / 8.0 / stats.tally.total as f32;
        let bytes = bytes_each * writer.data.len() as f32;
        let has_a_chance = bytes <= writer.effort.most_over_a_code * stats.plain_bytes;
        has_a_chance.then_some(Self { estimate: Estimate::about(bytes) })
    }

    fn estimate(&self, _: &SectionWriter) -> Estimate {
        self.estimate
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, arena: Arena) -> Option<()> {
        let (table, data) = (writer.options.table.as_ref()?, writer.data);
        body.number(table.id() as usize, TABLE_ID_BYTES)?;
        // With no table to read the lanes are all of the time, so they fill a vector sooner.
        let count = lane_count(data.len()).max(if data.len() < 256 { 1 } else { 8 });
        lanes::write(writer, table.encode_table(), count, body, arena)
    }

    fn read(mut reader: SectionReader, out: &mut [u8], _: Arena) -> Result<(), ErrorKind> {
        let needed = reader.fields.number(TABLE_ID_BYTES)? as u32;
        match reader.context.options.table.as_ref() {
            Some(table) if table.id() == needed => {
                Ok(lanes::read(reader.kernels(), table.decode_table(), reader.fields, out)?)
            }
            other => Err(ErrorKind::TableNeeded { needed, given: other.map(SharedTable::id) }),
        }
    }
}
