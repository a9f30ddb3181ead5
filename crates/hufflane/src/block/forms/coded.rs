//! A code of the body's own, and the lanes that carry the bytes in it.

use crate::Level;
use crate::block::lanes;
use crate::block::prelude::*;
use crate::block::survey::WORTH_CODING;
use crate::table::{CodeLengths, Counts};

/// So few more long codes cost less than the search for the bytes that a sample missed.
const MISSING_NOT_WORTH_A_SEARCH: usize = 24;

pub(super) struct Coded {
    /// Of one line in every `stride`.
    counts: Counts,
    stride: usize,
    bytes: f32,
}

impl Coded {
    /// Turns the counts of a sample into weights that give every byte of the job a code.
    fn weights(&self, job: &Job) -> Counts {
        let mut present = self.counts.map(|count| count != 0);
        if present.iter().filter(|&&seen| !seen).count() <= MISSING_NOT_WORTH_A_SEARCH {
            present.fill(true);
        } else {
            job.kernels().mark_present(job.data, &mut present);
        }
        core::array::from_fn(|byte| {
            (self.counts[byte] * self.stride as u32).max(present[byte].into())
        })
    }
}

impl Form for Coded {
    const KIND: Kind = Kind::Coded;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let (seen, worth) = (outlook.of(job), if job.is_thorough() { 1.0 } else { WORTH_CODING });
        let pays = job.data.len() > 1 && seen.plain_bytes < worth * job.data.len() as f32;
        pays.then_some(Self {
            counts: *seen.counts,
            stride: seen.counts_stride,
            bytes: seen.plain_bytes,
        })
    }

    fn estimate(&self) -> f32 {
        self.bytes
    }

    fn write(&self, job: &Job, body: &mut Body, arena: &mut [u8]) -> Option<()> {
        if self.bytes >= body.spare().len() as f32 {
            return None;
        }
        let weights = if self.stride == 1 { &self.counts } else { &self.weights(job) };
        let lengths = CodeLengths::for_counts(
            job.kernels(),
            weights,
            if job.is_thorough() { Level::Best } else { Level::Fast },
        );
        lengths.write(body)?;
        // A section is half of its block or less, and can afford the lanes of one twice as long.
        let count = lanes::count_for(job.data.len() << usize::from(job.nesting != Nesting::Block));
        lanes::write(
            job.kernels(),
            &job.kernels().encode_table(&lengths),
            job.data,
            count,
            body,
            arena,
        )
    }

    fn read(mut source: Source, out: &mut [u8], _: &mut [u8]) -> Result<(), ErrorKind> {
        let kernels = source.kernels();
        let table = kernels.decode_table(&CodeLengths::read(kernels, &mut source.fields)?);
        Ok(lanes::read(kernels, &table, source.fields, out)?)
    }
}
