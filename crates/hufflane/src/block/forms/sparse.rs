//! Sparse: one common byte, a bitmap of where the others are, and those others.
//!
//! A code spends a bit on every byte. The bitmap's own code spends as little as one on eight, and a
//! bitmap that is sparse in its turn one on 64.

use super::elements::read_bitmap;
use super::prelude::*;
use crate::block::analyze::stats::sparse_bytes;
use crate::kernel::ESCAPE_SLACK;

pub(super) struct Sparse {
    common: u8,
    bytes: f32,
}

/// With more others than this, a plain code does better.
const OTHERS: SectionSpec = SectionSpec::LEAF.at_most(8);

impl Form for Sparse {
    const KIND: Kind = Kind::Sparse;
    const SECTIONS: &[SectionSpec] = &[SectionSpec::BITMAP, OTHERS];
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 2 + 16));
    const READING: Needs = Self::WRITING;

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let stats = analysis.stats(writer);
        let bytes = sparse_bytes(stats.tally, writer.data.len(), writer.effort.least_sparse_share)?;
        let common = stats.counts.iter().position(|&count| count == stats.tally.highest)? as u8;
        (bytes < writer.effort.most_over_a_code * stats.plain_bytes)
            .then_some(Self { common, bytes })
    }

    fn estimate(&self, _: &SectionWriter) -> Estimate {
        Estimate::at_most(self.bytes)
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let len = writer.data.len();
        let bitmap = arena.take(len.div_ceil(8)).ok()?;
        let others = arena.take(len + ESCAPE_SLACK).ok()?;
        let count = writer.kernels().pack_sparse(self.common, writer.data, bitmap, others);
        if count > len / 2 {
            return None;
        }
        body.bytes(&[self.common])?;
        let spec = if writer.spec == SectionSpec::BITMAP {
            SectionSpec::LEAF
        } else {
            SectionSpec::BITMAP
        };
        writer.section(bitmap, spec).write(body, arena.lend())?;
        writer.section(&others[..count], OTHERS).write(body, arena.lend())
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let common = reader.fields.number(1)? as u8;
        let bitmap = read_bitmap(&mut reader, out.len(), &mut arena)?;
        let count = reader.kernels().count_ones(bitmap);
        let others = arena.take(count + ESCAPE_SLACK)?;
        reader.section_into(&mut others[..count], arena.lend())?;
        reader.kernels().unpack_sparse(common, bitmap, others, out);
        Ok(reader.fields.end()?)
    }
}
