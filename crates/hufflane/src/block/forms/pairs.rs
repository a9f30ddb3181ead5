//! Pairs: two bytes of a 15-byte alphabet as one symbol.
//!
//! That halves the steps, lets a byte cost less than one bit, and captures what one byte says about
//! the next. Any other byte is *escaped*: it stands in a section of its own.

use crate::block::lanes::overhead_bytes;
use crate::block::pairing::{MOST_LETTERS, paired_bytes, share_of_letters};
use crate::block::prelude::*;
use crate::block::survey::{Seen, is_run};
use crate::kernel::{ESCAPE, ESCAPE_SLACK};
use crate::limits::LENGTH_BYTES;
use crate::table::{Fit, Ranking};

/// Shorter than this, the alphabet and two section headers eat the gain.
const FEWEST_BYTES: usize = 128;
/// Pairs decode faster than a plain code, so they may be this much larger.
const ALLOWANCE: f32 = 1.01;
/// The pairs are half as many as the bytes, and with more escapes than that they would not pay.
const HALF: Part = Part::LEAF.at_most(8);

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
fn coded_bytes(job: &Job, seen: &Seen, ranking: &Ranking) -> f32 {
    /// With more symbols and more bits than these, a code is within a percent of the entropy.
    const FEW_SYMBOLS: u32 = 32;
    const FEW_BITS: f32 = 2.5;
    let len = job.data.len();
    let is_skewed = seen.plain_bytes * 8.0 < FEW_BITS * len as f32;
    if seen.tally.distinct < 2 || (seen.tally.distinct > FEW_SYMBOLS && !is_skewed) {
        return seen.plain_bytes;
    }
    let (_, bits) = ranking.best_census(job.kernels(), Fit::Quick);
    bits as f32 / 8.0 * (len as f32 / seen.tally.total as f32)
        + overhead_bytes(seen.tally.distinct as f32, len)
}

impl Form for Pairs {
    const KIND: Kind = Kind::Pairs;
    const PARTS: &[Part] = &[HALF];
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 8 + 16));
    const READING: Needs = Self::WRITING;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let (seen, len) = (outlook.of(job), job.data.len());
        let Seen { counts, plain_bytes, .. } = seen;
        if len < FEWEST_BYTES || plain_bytes * 8.0 > job.screens().most_paired_bits * len as f32 {
            return None;
        }
        let ranking = Ranking::of(job.kernels(), counts);
        let (symbols, len) = (ranking.symbols.list(), ranking.len.min(MOST_LETTERS));
        let mut letters = [0; MOST_LETTERS];
        letters.iter_mut().zip(ranking.iter()).for_each(|(letter, (at, _))| *letter = symbols[at]);
        let share = share_of_letters(&ranking, seen.tally.total);
        (share >= job.screens().least_paired_share).then(|| Self {
            letters,
            len,
            rival_bytes: coded_bytes(job, &seen, &ranking),
        })
    }

    fn estimate(&self, job: &Job) -> Estimate {
        Estimate::about(paired_bytes(job))
    }

    fn write(&self, job: &Job, body: &mut Body, mut arena: Arena) -> Option<()> {
        if job.screens().trusts_counts {
            body.limit((self.rival_bytes * ALLOWANCE) as usize);
        }
        let mut nibbles = [ESCAPE; 256];
        for (nibble, &letter) in self.letters().iter().enumerate() {
            nibbles[usize::from(letter)] = nibble as u8;
        }
        let (paired, odd_byte) = job.data.split_at(job.data.len() & !1);
        let pairs = arena.take(paired.len() / 2).ok()?;
        let escapes = arena.take(paired.len() + ESCAPE_SLACK).ok()?;
        let escaped = job.kernels().pack_pairs(&nibbles, paired, pairs, escapes);
        if escaped > pairs.len() {
            return None;
        }

        body.number(self.len, 1)?;
        body.bytes(self.letters())?;
        body.bytes(odd_byte)?;
        body.number(escaped, LENGTH_BYTES)?;
        job.section(pairs, HALF).write(body, arena.lend())?;
        let escapes = job.section(&escapes[..escaped], HALF);
        match escaped {
            0 => Some(()),
            // They are few, and a second table would take a sixth of the time on both sides.
            _ if job.screens().trusts_counts && !is_run(escapes.data) => escapes.write_stored(body),
            _ => escapes.write(body, arena.lend()),
        }
    }

    fn read(mut source: Source, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let letters = source.fields.number(1)?;
        if letters > MOST_LETTERS {
            return Err(Corruption::Reserved.into());
        }
        let mut alphabet = [0; 16];
        alphabet[..letters].copy_from_slice(source.fields.bytes(letters)?);
        let (paired, odd_byte) = out.split_at_mut(out.len() & !1);
        odd_byte.copy_from_slice(source.fields.bytes(odd_byte.len())?);
        let escaped = source.fields.number(LENGTH_BYTES)?;
        if escaped > paired.len() {
            return Err(Corruption::EscapeCount.into());
        }

        let pairs = arena.take(paired.len() / 2)?;
        let escapes = arena.take(paired.len() + ESCAPE_SLACK)?;
        let pairs = source.section(pairs, arena.lend())?;
        if escaped > 0 {
            source.section_into(&mut escapes[..escaped], arena.lend())?;
        }
        let kernels = source.kernels();
        source.fields.end()?;
        if kernels.unpack_pairs(&alphabet, pairs, escapes, paired) != escaped {
            return Err(Corruption::EscapeCount.into());
        }
        Ok(())
    }
}
