//! A code of the body's own, and the lanes that carry the bytes in it.

use crate::block::counting::add_counts;
use crate::block::lanes;
use crate::block::prelude::*;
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
    /// Turns the counts of a sample into weights that give every byte of the job a code.
    fn weights(&self, job: &Job) -> Counts {
        /// With fewer values, as in text, the other half of the sample saves only about 0.2%.
        const MANY_VALUES: u32 = 112;
        let (mut counts, mut stride) = (self.counts, self.stride);
        if self.distinct >= MANY_VALUES && job.chooses_from_half() {
            add_counts(job, &job.data[stride / 2 * LINE_BYTES..], stride, &mut counts);
            stride /= 2;
        }
        let mut present = counts.map(|count| count != 0);
        for stretch in job.data.chunks(STRETCH_BYTES) {
            if present.iter().map(|&seen| u16::from(!seen)).sum::<u16>()
                <= MISSING_NOT_WORTH_A_SEARCH
            {
                present.fill(true);
                break;
            }
            job.kernels().mark_present(stretch, &mut present);
        }
        core::array::from_fn(|byte| (counts[byte] * stride as u32).max(present[byte].into()))
    }
}

impl Form for Coded {
    const KIND: Kind = Kind::Coded;
    const WRITING: Needs = lanes::WRITING;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let (seen, worth) = (outlook.of(job), job.screens().worth_coding);
        let pays = job.data.len() > 1 && seen.plain_bytes < worth * job.data.len() as f32;
        pays.then_some(Self {
            counts: *seen.counts,
            stride: seen.counts_stride,
            distinct: seen.tally.distinct,
            bytes: seen.plain_bytes,
        })
    }

    fn estimate(&self, _: &Job) -> Estimate {
        Estimate::about(self.bytes)
    }

    fn write(&self, job: &Job, body: &mut Body, arena: Arena) -> Option<()> {
        if self.bytes >= body.spare().len() as f32 {
            return None;
        }
        let weights = if self.stride == 1 { &self.counts } else { &self.weights(job) };
        let lengths = CodeLengths::for_counts(job.kernels(), weights, job.effort.fit);
        lengths.write(body)?;
        let count = lanes::count_for(job.data.len() << usize::from(job.part.has_more_lanes));
        lanes::write(job, &job.kernels().encode_table(&lengths), count, body, arena)
    }

    fn read(mut source: Source, out: &mut [u8], _: Arena) -> Result<(), ErrorKind> {
        let kernels = source.kernels();
        let table = kernels.decode_table(&CodeLengths::read(kernels, &mut source.fields)?);
        Ok(lanes::read(kernels, &table, source.fields, out)?)
    }
}
