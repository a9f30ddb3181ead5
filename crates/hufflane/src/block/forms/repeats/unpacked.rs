//! Decoding repeats in two steps. Only the second needs the bytes before the block.

use crate::arena::Arena;
use crate::block::decode::reader::SectionReader;
use crate::fields::Fields;
use crate::kernel::{
    Copier, FAR_SYMBOLS, Kernels, LITERAL_SLACK, LONG_LENGTH, MIN_MATCH, OFFSET_SLACK, Offsets,
    RECENT_OFFSETS, WIDE_SYMBOL,
};
use crate::kind::Kind;
use crate::past::Past;
use crate::{Corruption, ErrorKind};

/// Offsets are worked out for so many matches at a time, ahead of the copying.
const BATCH: usize = 512;
/// Further into a block, so few matches start before it that a branch for those is cheaper than a choice for all.
const NEAR_THE_PAST: usize = 64 << 10;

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
        let [literal_count, matches, long_bytes] =
            [fields.count()?, fields.count()?, fields.count()?];
        if literal_count + MIN_MATCH * matches > len || long_bytes > 3 * (len / LONG_LENGTH) {
            return Err(Corruption::Literals.into());
        }
        let mut section = |len: usize, slack: usize| -> Result<&'a [u8], ErrorKind> {
            let buffer = arena.take(len + slack)?;
            if len > 0 {
                reader.section_into(&mut buffer[..len], arena.lend())?;
            }
            Ok(buffer)
        };
        let literals = section(literal_count, LITERAL_SLACK)?;
        let [runs, lengths, symbols] =
            [section(matches, 0)?, section(matches, 0)?, section(matches, 0)?];
        let from = |symbol: usize| kernels.count_from(symbol as u8, symbols);
        let (lows, middles) = (
            section(from(RECENT_OFFSETS), OFFSET_SLACK)?,
            section(from(FAR_SYMBOLS), OFFSET_SLACK)?,
        );
        let uppers = match if is_windowed { from(WIDE_SYMBOL) } else { 0 } {
            0 => None,
            wide => Some([section(wide, OFFSET_SLACK)?, section(wide, OFFSET_SLACK)?]),
        };
        let long_lengths = section(long_bytes, 0)?;
        reader.fields.end()?;
        let offsets = Offsets { recent: [1; RECENT_OFFSETS], lows, middles, uppers };
        Ok(Self { literals, runs, lengths, symbols, offsets, long_lengths })
    }

    /// Fills `out`. A windowed body has a `past`.
    #[inline]
    pub fn copy(
        mut self,
        kernels: Kernels,
        past: Option<&Past>,
        out: &mut [u8],
    ) -> Result<(), Corruption> {
        let Self { literals, runs, lengths, symbols, .. } = self;
        let long_lengths = Fields(self.long_lengths);
        let (mut copier, mut offsets) =
            (Copier { literals, long_lengths, literals_used: 0, written: 0 }, [0; BATCH]);
        for ((runs, lengths), symbols) in
            runs.chunks(BATCH).zip(lengths.chunks(BATCH)).zip(symbols.chunks(BATCH))
        {
            kernels.resolve_offsets(&mut self.offsets, symbols, &mut offsets[..symbols.len()]);
            match past.filter(|_| copier.written < NEAR_THE_PAST) {
                None => kernels.copy_matches(&mut copier, past, [runs, lengths], &offsets, out)?,
                Some(past) => {
                    kernels.copy_windowed(&mut copier, past, [runs, lengths], &offsets, out)?
                }
            }
        }
        let (room, rest) = (
            &mut out[copier.written..],
            literals.get(copier.literals_used..literals.len() - LITERAL_SLACK),
        );
        let rest = rest.filter(|rest| rest.len() == room.len() && copier.long_lengths.0.is_empty());
        room.copy_from_slice(rest.ok_or(Corruption::Literals)?);
        Ok(())
    }
}
