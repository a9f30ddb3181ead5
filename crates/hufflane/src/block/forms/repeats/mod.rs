//! Repeats: literals, and matches that copy earlier bytes of the same body.
//!
//! A block that has a [`Lead`] copies from before itself too, which makes its body a *windowed* one.

mod probe;
mod streams;
mod unpacked;

use streams::Streams;
pub(crate) use unpacked::Unpacked;

use super::prelude::*;
use crate::block::analyze::stats::entropy_bits;
use crate::lz::{Lead, Prefixed, StoredLead};

/// Shorter than this, the counts and the sections' headers eat the gain.
const FEWEST_BYTES: usize = 32;
/// What a far match takes: its offset, its symbol and its two lengths.
const FAR_MATCH_BYTES: f32 = 5.0;

/// What writing a block of `len` bytes takes besides, if it has a lead.
pub(crate) const fn lead_arena_bytes(len: usize) -> usize {
    Streams::WIDE_MEMORY.plus(Memory::COPY).bytes(len) + StoredLead::most_prefix_bytes(len)
}

/// `data` directly after the prefix of its lead.
fn prefixed<'a, 'b: 'a>(
    data: &'a [u8],
    lead: Option<Lead<'a>>,
    arena: &mut Arena<'b>,
) -> Option<Prefixed<'a>> {
    let (prefix, far) = lead.map(|lead| (lead.prefix, lead.far)).unwrap_or_default();
    if prefix.is_empty() {
        return Some(Prefixed { bytes: data, first: 0, far });
    }
    let bytes = arena.take(prefix.len() + data.len()).ok()?;
    bytes[..prefix.len()].copy_from_slice(prefix);
    bytes[prefix.len()..].copy_from_slice(data);
    Some(Prefixed { bytes, first: prefix.len(), far })
}

pub(super) struct Repeats {
    /// About what a literal will cost.
    literal_bits: f32,
    is_even: bool,
}

impl Repeats {
    fn probe(&self, writer: &SectionWriter) -> f32 {
        /// With less than this share left, the far matches settle it, whatever the rest is like.
        const LITTLE_LEFT: f32 = 1.0 / 16.0;
        let (len, far) =
            (writer.data.len() as f32, writer.lead.map(|lead| lead.far).unwrap_or_default());
        let left = 1.0 - far.covered_bytes() as f32 / len;
        let alone = match left < LITTLE_LEFT {
            true => len * self.literal_bits / 8.0,
            false => {
                probe::likely_bytes(writer.kernels(), writer.data, self.literal_bits, self.is_even)
            }
        };
        if far.len() == 0 {
            return alone;
        }
        // Where the probe finds nothing, what is left still gets a code.
        left * alone.min(len * self.literal_bits / 8.0) + FAR_MATCH_BYTES * far.len() as f32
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
        let (parser, text) = (writer.parser(), prefixed(writer.data, writer.lead, &mut arena)?);
        let mut streams = Streams::new(text, writer.lead.is_some(), &mut arena).ok()?;
        let table = arena.lend().take(parser.table_bytes(text.parsed_len())).ok()?;
        parser.parse_block(writer.kernels(), text, self.literal_bits, table, &mut streams);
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

    fn read(reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let kernels = reader.kernels();
        Ok(Unpacked::read(reader, out.len(), &mut arena)?.copy(kernels, None, out)?)
    }
}
