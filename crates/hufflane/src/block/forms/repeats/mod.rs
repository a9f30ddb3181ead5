//! Repeats: literals, and matches that copy earlier bytes of the same body.

mod probe;
mod streams;

use streams::Streams;

use super::prelude::*;
use crate::block::analyze::stats::entropy_bits;
use crate::fields::Fields;
use crate::kernel::{
    Copier, FAR_SYMBOLS, LITERAL_SLACK, LONG_LENGTH, MIN_MATCH, OFFSET_SLACK, Offsets,
    RECENT_OFFSETS,
};

/// Shorter than this, the counts and the sections' headers eat the gain.
const FEWEST_BYTES: usize = 32;
/// Offsets are worked out for so many matches at a time, ahead of the copying.
const BATCH: usize = 512;

pub(super) struct Repeats {
    /// About what a literal will cost.
    literal_bits: f32,
    is_even: bool,
}

impl Repeats {
    fn probe(&self, writer: &SectionWriter) -> f32 {
        probe::likely_bytes(writer.kernels(), writer.data, self.literal_bits, self.is_even)
    }
}

impl Form for Repeats {
    const KIND: Kind = Kind::Repeats;
    const SECTIONS: &[SectionSpec] = &[SectionSpec::STREAM];
    const WRITING: Needs = Needs::holding(Streams::MEMORY);
    /// A match of four bytes has up to five in the sections, and the long lengths add 3 in 255.
    const READING: Needs = Needs::holding(Memory::buffers(7, 20 + 1));

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let tally = (writer.data.len() >= FEWEST_BYTES).then(|| analysis.stats(writer).tally)?;
        // A sample of one byte value has no entropy, but the literals will cost something.
        let this = Self {
            literal_bits: entropy_bits(tally).max(0.1),
            is_even: writer.is_block() && 5 * tally.highest <= tally.total,
        };
        // For a block, whoever cuts the chunk has asked the probe already.
        (writer.is_block() || this.probe(writer) < writer.data.len() as f32).then_some(this)
    }

    fn estimate(&self, writer: &SectionWriter) -> Estimate {
        // In a plane, matches are often far cheaper than the probe takes them to be.
        if writer.is_block() { Estimate::at_most(self.probe(writer)) } else { Estimate::UNKNOWN }
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (parser, mut streams) = (writer.parser(), Streams::new(writer.data, &mut arena).ok()?);
        let table = arena.lend().take(parser.table_bytes(writer.data.len())).ok()?;
        parser.parse_block(writer.kernels(), writer.data, self.literal_bits, table, &mut streams);
        let sections @ [literals, runs, .., long_lengths] = streams.sections();
        if runs.is_empty() {
            return None;
        }
        [literals, runs, long_lengths].iter().try_for_each(|section| body.count(section.len()))?;
        let mut sections = sections.into_iter().filter(|section| !section.is_empty());
        sections.try_for_each(|section| {
            writer.section(section, SectionSpec::STREAM).write(body, arena.lend())
        })
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (kernels, fields) = (reader.kernels(), &mut reader.fields);
        let [literal_count, matches, long_bytes] =
            [fields.count()?, fields.count()?, fields.count()?];
        if literal_count + MIN_MATCH * matches > out.len()
            || long_bytes > 3 * (out.len() / LONG_LENGTH)
        {
            return Err(Corruption::Literals.into());
        }
        let mut section = |len: usize, slack: usize| -> Result<&[u8], ErrorKind> {
            let buffer = arena.take(len + slack)?;
            if len > 0 {
                reader.section_into(&mut buffer[..len], arena.lend())?;
            }
            Ok(buffer)
        };
        let literals = section(literal_count, LITERAL_SLACK)?;
        let [runs, lengths, symbols] =
            [section(matches, 0)?, section(matches, 0)?, section(matches, 0)?];
        let lows = section(kernels.count_from(RECENT_OFFSETS as u8, symbols), OFFSET_SLACK)?;
        let middles = section(kernels.count_from(FAR_SYMBOLS as u8, symbols), OFFSET_SLACK)?;
        let long_lengths = Fields(section(long_bytes, 0)?);
        reader.fields.end()?;

        let mut state = Offsets { recent: [1; RECENT_OFFSETS], lows, middles };
        let (mut copier, mut offsets) =
            (Copier { literals, long_lengths, literals_used: 0, written: 0 }, [0; BATCH]);
        for ((runs, lengths), symbols) in
            runs.chunks(BATCH).zip(lengths.chunks(BATCH)).zip(symbols.chunks(BATCH))
        {
            kernels.resolve_offsets(&mut state, symbols, &mut offsets[..symbols.len()]);
            kernels.copy_matches(&mut copier, [runs, lengths], &offsets, out)?;
        }
        let (room, rest) =
            (&mut out[copier.written..], literals[..literal_count].get(copier.literals_used..));
        let rest = rest.filter(|rest| rest.len() == room.len() && copier.long_lengths.0.is_empty());
        room.copy_from_slice(rest.ok_or(Corruption::Literals)?);
        Ok(())
    }
}
