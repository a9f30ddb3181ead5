//! Sparse: one common byte, a bitmap of where the others are, and those others.
//!
//! A code spends a bit on every byte. The bitmap's own code spends as little as one on eight, and a
//! bitmap that is sparse in its turn one on 64.

use crate::block::elements::read_bitmap;
use crate::block::prelude::*;
use crate::block::survey::sparse_bytes;
use crate::kernel::ESCAPE_SLACK;

pub(super) struct Sparse {
    common: u8,
    bytes: f32,
}

/// With more others than this, a plain code does better.
const OTHERS: Part = Part::LEAF.at_most(8);

impl Form for Sparse {
    const KIND: Kind = Kind::Sparse;
    const PARTS: &[Part] = &[Part::BITMAP, OTHERS];
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 2 + 16));
    const READING: Needs = Self::WRITING;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let seen = outlook.of(job);
        let bytes = sparse_bytes(seen.tally, job.data.len(), job.screens().least_sparse_share)?;
        let common = seen.counts.iter().position(|&count| count == seen.tally.highest)? as u8;
        (bytes < seen.plain_bytes || !job.screens().trusts_counts).then_some(Self { common, bytes })
    }

    fn estimate(&self, _: &Job) -> Estimate {
        Estimate::at_most(self.bytes)
    }

    fn write(&self, job: &Job, body: &mut Body, mut arena: Arena) -> Option<()> {
        let len = job.data.len();
        let bitmap = arena.take(len.div_ceil(8)).ok()?;
        let others = arena.take(len + ESCAPE_SLACK).ok()?;
        let count = job.kernels().pack_sparse(self.common, job.data, bitmap, others);
        if count > len / 2 {
            return None;
        }
        body.bytes(&[self.common])?;
        let part = if job.part == Part::BITMAP { Part::LEAF } else { Part::BITMAP };
        job.section(bitmap, part).write(body, arena.lend())?;
        job.section(&others[..count], OTHERS).write(body, arena.lend())
    }

    fn read(mut source: Source, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let common = source.fields.number(1)? as u8;
        let bitmap = read_bitmap(&mut source, out.len(), &mut arena)?;
        let count = source.kernels().count_ones(bitmap);
        let others = arena.take(count + ESCAPE_SLACK)?;
        source.section_into(&mut others[..count], arena.lend())?;
        source.kernels().unpack_sparse(common, bitmap, others, out);
        Ok(source.fields.end()?)
    }
}
