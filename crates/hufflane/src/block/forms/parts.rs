//! Parts: the bytes cut where their statistics change, so that each stretch gets a code of its own.

use super::prelude::*;
use crate::block::analyze::segments::{MOST_SEGMENTS, Segments};

/// Fewer bytes could hardly pay for a second table.
const FEWEST_BYTES: usize = 4 << 10;

const PART: SectionSpec = SectionSpec {
    forms: SectionSpec::STREAM.forms.without(Kinds::of(&[Kind::Parts])),
    ..SectionSpec::STREAM
};

pub(super) struct Parts {
    /// Those after the last part are 0.
    lens: [u32; MOST_SEGMENTS],
}

impl Form for Parts {
    const KIND: Kind = Kind::Parts;
    const SECTIONS: &[SectionSpec] = &[PART];

    #[inline(never)]
    fn plan(writer: &SectionWriter, _: &mut Analysis) -> Option<Self> {
        if writer.data.len() < FEWEST_BYTES {
            return None;
        }
        let (mut segments, mut lens) = (Segments::EMPTY, [0; _]);
        segments.count(writer.kernels(), writer.data);
        lens.iter_mut()
            .zip(segments.pieces(writer.kernels()))
            .for_each(|(len, part)| *len = part.len() as u32);
        (lens[1] > 0).then_some(Self { lens })
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let mut rest = writer.data;
        self.lens.iter().take_while(|&&len| len > 0).try_for_each(|&len| {
            body.count(len as usize)?;
            writer.section(rest.split_off(..len as usize)?, PART).write(body, arena.lend())
        })
    }

    fn read(
        mut reader: SectionReader,
        mut out: &mut [u8],
        mut arena: Arena,
    ) -> Result<(), ErrorKind> {
        while !out.is_empty() {
            let len = reader.fields.count()?;
            let part =
                out.split_off_mut(..len).filter(|_| len > 0).ok_or(Corruption::BodyLength)?;
            reader.aside(|reader| reader.section_into(part, arena.lend()))?;
        }
        Ok(reader.fields.end()?)
    }
}
