//! Repeats: literals, and matches that copy earlier bytes of the same body.
//!
//! A block that has a [`Lead`] copies from before itself too, which makes its body a *windowed* one.

mod machine;
mod pricing;
mod probe;
mod streams;
mod style;
mod styled;
mod unpacked;

use streams::{SECTIONS, Streams};
use style::Style;
use styled::Styled;
pub(crate) use unpacked::Unpacked;

use super::prelude::*;
use crate::block::analyze::stats::entropy_bits;
use crate::error::OutOfMemory;
use crate::kernel::Machine;
use crate::lz::far::FarMatches;
use crate::lz::{self, Parser, Prefixed};

/// Shorter than this, the counts and the sections' headers eat the gain.
const FEWEST_BYTES: usize = 32;
/// What a far match takes: its offset, its symbol and its two lengths.
const FAR_MATCH_BYTES: f32 = 5.0;

/// What `parser` takes to write `len` bytes, beyond what the form declares. Only a whole block can have a lead.
pub(crate) fn search_arena_bytes(
    parser: Parser,
    len: usize,
    is_block: bool,
    has_lead: bool,
) -> usize {
    let (has_lead, is_styled) = (is_block && has_lead, !matches!(parser, Parser::Greedy));
    let prefix_len = if has_lead { parser.most_prefix_bytes(len) } else { 0 };
    let needs = [
        (has_lead, Streams::WIDE_MEMORY.bytes(len)),
        (has_lead || (is_block && is_styled), Memory::COPY.bytes(prefix_len + len)),
        (has_lead && is_styled, Memory::COPY.bytes(FarMatches::bytes_for(len))),
        (is_styled, Styled::MEMORY.bytes(len)),
        (matches!(parser, Parser::Priced), Styled::SHORT_MEMORY.bytes(len)),
    ];
    let buffers = needs.into_iter().filter_map(|(is_needed, bytes)| is_needed.then_some(bytes));
    buffers.sum::<usize>() + parser.table_bytes(len, prefix_len)
}

/// The bytes directly after the prefix of their lead, and with the addresses of any `machine` made absolute.
fn text_of<'a, 'b: 'a>(
    writer: &SectionWriter<'a>,
    machine: Option<Machine>,
    arena: &mut Arena<'b>,
) -> Result<Prefixed<'a>, OutOfMemory> {
    let data = writer.data;
    let (prefix, mut far) = writer
        .lead
        .map(|lead| (lead.prefix_for(writer.parser(), data.len()), lead.far))
        .unwrap_or_default();
    if prefix.is_empty() && machine.is_none() {
        return Ok(Prefixed { bytes: data, first: 0, far });
    }
    let (bytes, first) = (arena.take(prefix.len() + data.len())?, prefix.len());
    bytes[..first].copy_from_slice(prefix);
    bytes[first..].copy_from_slice(data);
    if let Some(machine) = machine {
        writer.kernels().make_absolute(machine, &mut bytes[first..]);
        if far.len() > 0 {
            far = far.unchanged(
                data,
                &bytes[first..],
                arena.take(FarMatches::bytes_for(data.len()))?,
            );
        }
    }
    Ok(Prefixed { bytes, first, far })
}

fn write_sections(
    writer: &SectionWriter,
    (style, sections): (Style, [&[u8]; SECTIONS]),
    body: &mut Body,
    mut arena: Arena,
) -> Option<()> {
    let [literals, runs, .., long_lengths] = sections;
    if runs.is_empty() {
        return None;
    }
    style.write(writer.lead.is_some(), body)?;
    [literals, runs, long_lengths].iter().try_for_each(|section| body.count(section.len()))?;
    let mut sections = sections.into_iter().filter(|section| !section.is_empty());
    sections.try_for_each(|section| {
        writer.section(section, SectionSpec::STREAM).write(body, arena.lend())
    })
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
    /// A match of four bytes has up to five in the sections, and the long lengths add 3 in 255. Shorter or wider
    /// ones have more, but are never most of what this encoder writes.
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
        let (kernels, parser, is_windowed) =
            (writer.kernels(), writer.parser(), writer.lead.is_some());
        // A style would take the greedy parser a fifth longer.
        let has_styles =
            Style::is_in_version(writer.options.version()) && !matches!(parser, Parser::Greedy);
        let far = writer.lead.map(|lead| lead.far).unwrap_or_default();
        let machine =
            (has_styles && writer.is_block()).then(|| machine::of(writer.data, far)).flatten();
        let (text, style) =
            (text_of(writer, machine, &mut arena).ok()?, Style { machine, ..Style::default() });
        let mut streams = match parser {
            Parser::Greedy => {
                let mut streams = Streams::new(text, (is_windowed, style), &mut arena).ok()?;
                let table = arena.lend().take(parser.table_bytes_for(text)).ok()?;
                lz::parse_greedily(kernels, text, self.literal_bits, table, &mut streams);
                return write_sections(writer, (style, streams.sections()), body, arena);
            }
            Parser::Lazy(lazy) => {
                let mut streams = Styled::new(text, (is_windowed, style), &mut arena).ok()?;
                let table = arena.lend().take(parser.table_bytes_for(text)).ok()?;
                lz::parse_lazily(kernels, (text, lazy), self.literal_bits, table, &mut streams);
                streams
            }
            Parser::Priced => {
                pricing::parse(kernels, (text, is_windowed), (style, has_styles), &mut arena)
                    .ok()?
            }
        };
        if has_styles {
            streams.choose_literals(kernels);
        }
        write_sections(writer, (streams.style(), streams.sections()), body, arena)
    }

    fn read(reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let kernels = reader.kernels();
        Ok(Unpacked::read(reader, out.len(), &mut arena)?.copy(kernels, None, out)?)
    }
}
