//! Pairs: two bytes of a 15-byte alphabet as one symbol.
//!
//! That halves the steps, lets a byte cost less than one bit, and captures what one byte says about
//! the next. Any other byte is *escaped*: it stands in a section of its own.

use super::choose::{Job, is_run, write_section, write_stored_section};
use super::decode::Section;
use super::{LENGTH_BYTES, Nesting};
use crate::fields::{Body, Fields};
use crate::kernel::{ESCAPE, ESCAPE_SLACK};
use crate::scratch::carve;
use crate::table::{Counts, occurring};
use crate::{Corruption, DecodeOptions, EncodeOptions, ErrorKind, Level};

const MOST_LETTERS: usize = ESCAPE as usize;
/// Shorter than this, the alphabet and two section headers eat the gain.
const FEWEST_BYTES: usize = 128;

/// The commonest byte values, commonest first.
pub(super) struct Alphabet {
    letters: [u8; MOST_LETTERS],
    len: usize,
}

impl Alphabet {
    /// The alphabet to try on `len` bytes that a plain code takes to `plain_bytes`, if any.
    pub fn choose(counts: &Counts, len: usize, plain_bytes: f32, level: Level) -> Option<Self> {
        // `Fast` pairs only what gets faster by it: few escapes, so little more than a nibble a byte.
        let (most_bits, least_eighths) = if level == Level::Fast { (4.25, 7) } else { (8.0, 4) };
        if len < FEWEST_BYTES || plain_bytes * 8.0 > most_bits * len as f32 {
            return None;
        }
        let mut keys = [0; 256];
        let keys = occurring(counts, &mut keys);
        let len = keys.len().min(MOST_LETTERS);
        if len < keys.len() {
            keys.select_nth_unstable(len);
        }
        keys[..len].sort_unstable();
        let mut alphabet = Self { letters: [0; _], len };
        alphabet.letters.iter_mut().zip(keys).for_each(|(letter, key)| *letter = *key as u8);
        let covered: u32 =
            alphabet.letters().iter().map(|&letter| counts[usize::from(letter)]).sum();
        (covered * 8 >= counts.iter().sum::<u32>() * least_eighths).then_some(alphabet)
    }

    fn letters(&self) -> &[u8] {
        &self.letters[..self.len]
    }
}

pub(super) fn write(
    options: &EncodeOptions,
    data: &[u8],
    alphabet: &Alphabet,
    body: &mut Body,
    arena: &mut [u8],
) -> Option<()> {
    let mut nibbles = [ESCAPE; 256];
    for (nibble, &letter) in alphabet.letters().iter().enumerate() {
        nibbles[usize::from(letter)] = nibble as u8;
    }
    let (paired, odd_byte) = data.split_at(data.len() & !1);
    let (pairs, arena) = carve(arena, paired.len() / 2);
    let (escapes, arena) = carve(arena, paired.len() + ESCAPE_SLACK);
    let escaped = options.kernels.pack_pairs(&nibbles, paired, pairs, escapes);

    body.number(alphabet.len, 1)?;
    body.bytes(alphabet.letters())?;
    body.bytes(odd_byte)?;
    body.number(escaped, LENGTH_BYTES)?;
    write_section(Job::section(options, pairs, Nesting::Leaf), body, arena)?;
    match &escapes[..escaped] {
        [] => Some(()),
        // They are few, and a second table would take a sixth of the time on both sides.
        escapes if options.level == Level::Fast && !is_run(escapes) => {
            write_stored_section(escapes, body)
        }
        escapes => write_section(Job::section(options, escapes, Nesting::Leaf), body, arena),
    }
}

pub(super) fn read(
    options: &DecodeOptions,
    mut fields: Fields,
    out: &mut [u8],
    arena: &mut [u8],
) -> Result<(), ErrorKind> {
    let letters = fields.number(1)?;
    if letters > MOST_LETTERS {
        return Err(Corruption::Reserved.into());
    }
    let mut alphabet = [0; 16];
    alphabet[..letters].copy_from_slice(fields.bytes(letters)?);
    let (paired, odd_byte) = out.split_at_mut(out.len() & !1);
    odd_byte.copy_from_slice(fields.bytes(odd_byte.len())?);
    let escaped = fields.number(LENGTH_BYTES)?;
    if escaped > paired.len() {
        return Err(Corruption::EscapeCount.into());
    }

    let (pairs, arena) = carve(arena, paired.len() / 2);
    let (escapes, arena) = carve(arena, paired.len() + ESCAPE_SLACK);
    let pairs = Section::read(&mut fields, Nesting::Leaf)?.bytes(options, pairs, arena)?;
    if escaped > 0 {
        Section::read(&mut fields, Nesting::Leaf)?.decode(
            options,
            &mut escapes[..escaped],
            arena,
        )?;
    }
    fields.end()?;
    if options.kernels.unpack_pairs(&alphabet, pairs, escapes, paired) != escaped {
        return Err(Corruption::EscapeCount.into());
    }
    Ok(())
}
