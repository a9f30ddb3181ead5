//! Sparse: one common byte, a bitmap of where the others are, and those others.
//!
//! A code spends a bit on every byte. The bitmap's own code spends as little as one on eight, and a
//! bitmap that is sparse in its turn one on 64.

use crate::block::prelude::*;
use crate::block::survey::sparse_bytes;
use crate::kernel::ESCAPE_SLACK;

pub(super) struct Sparse {
    common: u8,
    bytes: f32,
}

fn bitmap_nesting(own: Nesting) -> Nesting {
    if own == Nesting::Bitmap { Nesting::Leaf } else { Nesting::Bitmap }
}

impl Form for Sparse {
    const KIND: Kind = Kind::Sparse;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let seen = outlook.of(job);
        let least_share = if job.is_thorough() { 0.5 } else { 0.7 };
        let bytes = sparse_bytes(seen.tally, job.data.len(), least_share)?;
        let common = seen.counts.iter().position(|&count| count == seen.tally.highest)? as u8;
        (bytes < seen.plain_bytes || job.is_thorough()).then_some(Self { common, bytes })
    }

    fn estimate(&self) -> f32 {
        self.bytes
    }

    fn write(&self, job: &Job, body: &mut Body, arena: &mut [u8]) -> Option<()> {
        let len = job.data.len();
        let (bitmap, arena) = carve(arena, len.div_ceil(8));
        let (others, arena) = carve(arena, len + ESCAPE_SLACK);
        let count = job.kernels().pack_sparse(self.common, job.data, bitmap, others);
        if count > len / 2 {
            return None;
        }
        body.bytes(&[self.common])?;
        job.section(bitmap, bitmap_nesting(job.nesting)).write(body, arena)?;
        job.section(&others[..count], Nesting::Leaf).write(body, arena)
    }

    fn read(mut source: Source, out: &mut [u8], arena: &mut [u8]) -> Result<(), ErrorKind> {
        let common = source.fields.number(1)? as u8;
        let (bitmap, arena) = carve(arena, out.len().div_ceil(8));
        let bitmap = source.section(bitmap_nesting(source.nesting), bitmap, arena)?;
        if bitmap.get(out.len() / 8).is_some_and(|last| last >> (out.len() % 8) != 0) {
            return Err(Corruption::Bitmap.into());
        }
        let count = source.kernels().count_ones(bitmap);
        let (others, arena) = carve(arena, count + ESCAPE_SLACK);
        source.section_into(Nesting::Leaf, &mut others[..count], arena)?;
        source.kernels().unpack_sparse(common, bitmap, others, out);
        Ok(source.fields.end()?)
    }
}
