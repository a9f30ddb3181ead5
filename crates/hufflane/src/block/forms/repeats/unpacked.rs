//! Decoding repeats in two steps. Only the second needs the bytes before the block.

use super::style::Style;
use crate::arena::Arena;
use crate::block::decode::reader::SectionReader;
use crate::fields::Fields;
use crate::kernel::{
    Copier, FAR_SYMBOLS, Kernels, LITERAL_SLACK, LONG_LENGTH, MATCH_BATCH, Machine, OFFSET_SLACK,
    Offsets, RECENT_OFFSETS, WIDE_SYMBOL,
};
use crate::kind::Kind;
use crate::past::Past;
use crate::{Corruption, ErrorKind};

/// The decoded sections of a body.
#[derive(Clone, Copy)]
pub(crate) struct Unpacked<'a> {
    /// With their slack.
    literals: &'a [u8],
    runs: &'a [u8],
    lengths: &'a [u8],
    symbols: &'a [u8],
    offsets: Offsets<'a>,
    long_lengths: &'a [u8],
    style: Style,
}

/// What a section goes to, as an outline has it.
#[derive(Clone, Copy)]
enum Purpose {
    Literals,
    Lengths,
    Offsets,
}

fn narrate(reader: &mut SectionReader, style: Style) {
    let Some(narrator) = reader.block_narrator() else { return };
    narrator.name(format_args!(
        "{}",
        match style.machine {
            None => "repeats",
            Some(Machine::X86) => "repeats in x86-64 code",
            Some(Machine::Arm64 { .. }) => "repeats in arm64 code",
        }
    ));
    if style.machine.is_some() {
        narrator.say(format_args!("absolute addresses"));
    }
    for (purpose, name, way) in [
        (
            Purpose::Literals,
            "literals",
            style.has_differences.then_some("differences from the bytes at the last offset"),
        ),
        (Purpose::Lengths, "lengths", style.has_short_matches.then_some("matches from 3 bytes")),
        (
            Purpose::Offsets,
            "offsets",
            style.moves_to_front.then_some("used ones move to the front"),
        ),
    ] {
        reader.part(purpose as usize, |_| {
            narrator.name(format_args!("{name}"));
            way.inspect(|way| narrator.say(format_args!("{way}")));
        });
    }
}

impl<'a> Unpacked<'a> {
    /// Reads a body that stands for `len` bytes.
    #[inline]
    pub(crate) fn read(
        mut reader: SectionReader,
        len: usize,
        arena: &mut Arena<'a>,
    ) -> Result<Self, ErrorKind> {
        let (kernels, is_windowed, fields) =
            (reader.kernels(), reader.kind == Kind::Windowed, &mut reader.fields);
        let style = Style::read(fields, reader.context.version, is_windowed)?;
        let [literal_count, matches, long_bytes] =
            [fields.count()?, fields.count()?, fields.count()?];
        if literal_count + style.shortest() * matches > len || long_bytes > 3 * (len / LONG_LENGTH)
        {
            return Err(Corruption::Literals.into());
        }
        narrate(&mut reader, style);
        let mut section =
            |purpose: Purpose, len: usize, slack: usize| -> Result<&'a [u8], ErrorKind> {
                let buffer = arena.take(len + slack)?;
                if len > 0 {
                    reader.part(purpose as usize, |reader| {
                        reader.aside(|reader| reader.section_into(&mut buffer[..len], arena.lend()))
                    })?;
                }
                Ok(buffer)
            };
        let literals = section(Purpose::Literals, literal_count, LITERAL_SLACK)?;
        let (runs, lengths) =
            (section(Purpose::Lengths, matches, 0)?, section(Purpose::Lengths, matches, 0)?);
        let symbols = section(Purpose::Offsets, matches, 0)?;
        let from = |symbol: usize| kernels.count_from(symbol as u8, symbols);
        let mut offset_bytes = |count: usize| section(Purpose::Offsets, count, OFFSET_SLACK);
        let (lows, middles) =
            (offset_bytes(from(RECENT_OFFSETS))?, offset_bytes(from(FAR_SYMBOLS))?);
        let wide = if is_windowed { from(WIDE_SYMBOL) } else { 0 };
        let uppers =
            if wide == 0 { None } else { Some([offset_bytes(wide)?, offset_bytes(wide)?]) };
        let long_lengths = section(Purpose::Lengths, long_bytes, 0)?;
        reader.fields.end()?;
        let offsets = Offsets { recent: [1; RECENT_OFFSETS], lows, middles, uppers };
        Ok(Self { literals, runs, lengths, symbols, offsets, long_lengths, style })
    }

    /// Fills `out`. A windowed body has a `past`.
    #[inline]
    pub fn copy(
        mut self,
        kernels: Kernels,
        past: Option<&Past>,
        out: &mut [u8],
    ) -> Result<(), Corruption> {
        let Self { literals, runs, lengths, symbols, style, .. } = self;
        let mut copier = Copier {
            literals,
            long_lengths: Fields(self.long_lengths),
            shortest: style.shortest(),
            literals_used: 0,
            written: 0,
            last_offset: style.has_differences.then_some(1),
        };
        let (mut offsets, mut moving) = ([0; MATCH_BATCH], self.offsets.recent);
        for ((runs, lengths), symbols) in runs
            .chunks(MATCH_BATCH)
            .zip(lengths.chunks(MATCH_BATCH))
            .zip(symbols.chunks(MATCH_BATCH))
        {
            let (offsets, lengths) = (&mut offsets[..symbols.len()], [runs, lengths]);
            kernels.resolve_offsets(&mut self.offsets, symbols, offsets);
            if style.moves_to_front {
                kernels.move_to_front(&mut moving, symbols, offsets);
            }
            match style.has_differences {
                true => kernels.copy_with_differences(&mut copier, past, lengths, offsets, out)?,
                false => kernels.copy_matches(&mut copier, past, lengths, offsets, out)?,
            }
        }
        copier.finish(out)?;
        style.machine.inspect(|&machine| kernels.make_relative(machine, out));
        Ok(())
    }
}
