//! Pairs: two bytes of a 15-byte alphabet as one symbol.
//!
//! That halves the steps, lets a byte cost less than one bit, and captures what one byte says about
//! the next. Any other byte is *escaped*: it stands in a section of its own.

use super::prelude::*;
use crate::block::analyze::pairing::{MOST_LETTERS, paired_bytes, share_of_letters};
use crate::block::analyze::stats::{ByteStats, is_run};
use crate::block::entropy::overhead_bytes;
use crate::kernel::{ESCAPE, ESCAPE_SLACK};
use crate::limits::LENGTH_BYTES;
use crate::table::{Fit, Ranking};

/// Shorter than this, the alphabet and two section headers eat the gain.
const FEWEST_BYTES: usize = 128;
/// The pairs are half as many as the bytes, and with more escapes than that they would not pay.
const HALF: SectionSpec = SectionSpec::LEAF.at_most(8);

pub(super) struct Pairs {
    /// The commonest byte values, commonest first.
    letters: [u8; MOST_LETTERS],
    len: usize,
    /// The size in a plain code.
    rival_bytes: f32,
}

impl Pairs {
    fn letters(&self) -> &[u8] {
        &self.letters[..self.len]
    }
}

/// With few symbols, or few common ones, a code can be well above their entropy. So it is built.
fn coded_bytes(writer: &SectionWriter, stats: &ByteStats, ranking: &Ranking) -> f32 {
    /// With more symbols and more bits than these, a code is within a percent of the entropy.
    const FEW_SYMBOLS: u32 = 32;
    const FEW_BITS: f32 = 2.5;
    let len = writer.data.len();
    let is_skewed = stats.plain_bytes * 8.0 < FEW_BITS * len as f32;
    if stats.tally.distinct < 2 || (stats.tally.distinct > FEW_SYMBOLS && !is_skewed) {
        return stats.plain_bytes;
    }
    let (_, bits) = ranking.best_census(writer.kernels(), Fit::Quick);
    bits as f32 / 8.0 * (len as f32 / stats.tally.total as f32)
        + overhead_bytes(stats.tally.distinct as f32, len)
}

impl Form for Pairs {
    const KIND: Kind = Kind::Pairs;
    const SECTIONS: &[SectionSpec] = &[HALF];
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 8 + 16));
    const READING: Needs = Self::WRITING;

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let (stats, len) = (analysis.stats(writer), writer.data.len());
        let ByteStats { counts, plain_bytes, .. } = stats;
        if len < FEWEST_BYTES || plain_bytes * 8.0 > writer.effort.most_paired_bits * len as f32 {
            return None;
        }
        let ranking = Ranking::of(writer.kernels(), counts);
        let (symbols, len) = (ranking.symbols.list(), ranking.len.min(MOST_LETTERS));
        let mut letters = [0; MOST_LETTERS];
        letters.iter_mut().zip(ranking.iter()).for_each(|(letter, (at, _))| *letter = symbols[at]);
        let share = share_of_letters(&ranking, stats.tally.total);
        (share >= writer.effort.least_paired_share).then(|| Self {
            letters,
            len,
            rival_bytes: coded_bytes(writer, &stats, &ranking),
        })
    }

    fn estimate(&self, writer: &SectionWriter) -> Estimate {
        Estimate::about(paired_bytes(writer))
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        body.limit((self.rival_bytes * writer.effort.pairs_allowance) as usize);
        let mut nibbles = [ESCAPE; 256];
        for (nibble, &letter) in self.letters().iter().enumerate() {
            nibbles[usize::from(letter)] = nibble as u8;
        }
        let (paired, odd_byte) = writer.data.split_at(writer.data.len() & !1);
        let pairs = arena.take(paired.len() / 2).ok()?;
        let escapes = arena.take(paired.len() + ESCAPE_SLACK).ok()?;
        let escaped = writer.kernels().pack_pairs(&nibbles, paired, pairs, escapes);
        if escaped > pairs.len() {
            return None;
        }

        body.number(self.len, 1)?;
        body.bytes(self.letters())?;
        body.bytes(odd_byte)?;
        body.number(escaped, LENGTH_BYTES)?;
        writer.section(pairs, HALF).write(body, arena.lend())?;
        let escapes = writer.section(&escapes[..escaped], HALF);
        match escaped {
            0 => Some(()),
            _ if !writer.effort.codes_escapes && !is_run(escapes.data) => {
                escapes.write_stored(body)
            }
            _ => escapes.write(body, arena.lend()),
        }
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let letters = reader.fields.number(1)?;
        if letters > MOST_LETTERS {
            return Err(Corruption::Reserved.into());
        }
        let mut alphabet = [0; 16];
        alphabet[..letters].copy_from_slice(reader.fields.bytes(letters)?);
        let (paired, odd_byte) = out.split_at_mut(out.len() & !1);
        odd_byte.copy_from_slice(reader.fields.bytes(odd_byte.len())?);
        let escaped = reader.fields.number(LENGTH_BYTES)?;
        if escaped > paired.len() {
            return Err(Corruption::EscapeCount.into());
        }

        let pairs = arena.take(paired.len() / 2)?;
        let escapes = arena.take(paired.len() + ESCAPE_SLACK)?;
        let pairs = reader.section(pairs, arena.lend())?;
        if escaped > 0 {
            reader.section_into(&mut escapes[..escaped], arena.lend())?;
        }
        let kernels = reader.kernels();
        reader.fields.end()?;
        if kernels.unpack_pairs(&alphabet, pairs, escapes, paired) != escaped {
            return Err(Corruption::EscapeCount.into());
        }
        Ok(())
    }
}
