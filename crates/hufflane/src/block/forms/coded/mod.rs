//! A code of the body's own, and the lanes that carry the bytes in it.

mod lanes;
mod shared;

pub(super) use shared::Shared;

use super::prelude::*;
use crate::block::analyze::sampling::add_counts;
use crate::block::entropy::lane_count;
use crate::code::{CodeLengths, Counts};
use crate::kernel::LINE_BYTES;

/// So few more long codes cost less than the search for the bytes that a sample missed.
const MISSING_NOT_WORTH_A_SEARCH: u16 = 24;
/// The missing values are counted again after so many bytes. Each restart costs as much as 3 KiB do.
const STRETCH_BYTES: usize = 32 << 10;

pub(super) struct Coded {
    /// Of one line in every `stride`.
    counts: Counts,
    stride: usize,
    distinct: u32,
    bytes: f32,
}

impl Coded {
    /// Turns the counts of a sample into weights that give every byte of the section a code.
    fn weights(&self, writer: &SectionWriter) -> Counts {
        /// With fewer values, as in text, the other half of the sample saves only about 0.2%.
        const MANY_VALUES: u32 = 112;
        let (mut counts, mut stride) = (self.counts, self.stride);
        if self.distinct >= MANY_VALUES && writer.chooses_from_half() {
            add_counts(writer, &writer.data[stride / 2 * LINE_BYTES..], stride, &mut counts);
            stride /= 2;
        }
        let mut present = counts.map(|count| count != 0);
        for stretch in writer.data.chunks(STRETCH_BYTES) {
            if present.iter().map(|&seen| u16::from(!seen)).sum::<u16>()
                <= MISSING_NOT_WORTH_A_SEARCH
            {
                present.fill(true);
                break;
            }
            writer.kernels().mark_present(stretch, &mut present);
        }
        core::array::from_fn(|byte| (counts[byte] * stride as u32).max(present[byte].into()))
    }
}

impl Form for Coded {
    const KIND: Kind = Kind::Coded;
    const WRITING: Needs = lanes::WRITING;

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let (stats, worth) = (analysis.stats(writer), writer.effort.worth_coding);
        let pays = writer.data.len() > 1 && stats.plain_bytes < worth * writer.data.len() as f32;
        pays.then_some(Self {
            counts: *stats.counts,
            stride: stats.counts_stride,
            distinct: stats.tally.distinct,
            bytes: stats.plain_bytes,
        })
    }

    fn estimate(&self, _: &SectionWriter) -> Estimate {
        Estimate::about(self.bytes)
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, arena: Arena) -> Option<()> {
        if self.bytes >= body.spare().len() as f32 {
            return None;
        }
        let weights = if self.stride == 1 { &self.counts } else { &self.weights(writer) };
        let lengths = CodeLengths::for_counts(writer.kernels(), weights, writer.effort.fit);
        lengths.write(body)?;
        let count = lane_count(writer.data.len() << usize::from(writer.spec.has_more_lanes));
        lanes::write(writer, &writer.kernels().encode_table(&lengths), count, body, arena)
    }

    fn read(mut reader: SectionReader, out: &mut [u8], _: Arena) -> Result<(), ErrorKind> {
        let kernels = reader.kernels();
        let table = kernels.decode_table(&CodeLengths::read(kernels, &mut reader.fields)?);
        Ok(lanes::read(kernels, &table, reader.fields, out)?)
    }
}
