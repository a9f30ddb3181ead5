//! The rounds of a priced parse. Each takes its prices from the sections that the last one made of a sample.

use super::streams::{SECTIONS, offset_bytes};
use super::style::Style;
use super::styled::{Styled, counts_of};
use crate::arena::Arena;
use crate::code::Counts;
use crate::error::OutOfMemory;
use crate::kernel::{FAR_SYMBOLS, Kernels, LONG_LENGTH, RECENT_OFFSETS, WIDE_SYMBOL, log2};
use crate::lz::Prefixed;
use crate::lz::priced::{self, BIT, Pricing};

/// A third round would save 0.1%.
const SAMPLED_ROUNDS: usize = 2;
/// The sample is strips of so many bytes, up to a quarter of the longest block.
const STRIP_BYTES: usize = 8 << 10;
const MOST_STRIPS: usize = 32;

/// Parses `text` into new streams. If the format `has_styles`, it chooses what `style` leaves open.
pub(super) fn parse<'a, 'b: 'a>(
    kernels: Kernels,
    (text, is_windowed): (Prefixed<'a>, bool),
    (style, has_styles): (Style, bool),
    arena: &mut Arena<'b>,
) -> Result<Styled<'a>, OutOfMemory> {
    let mut style = Style { has_short_matches: has_styles, moves_to_front: has_styles, ..style };
    let candidates = priced::search(kernels, text, style.shortest(), arena)?;
    let (path, block) =
        (arena.take_items(priced::path_bytes(text.len()) / 8)?, text.first..text.bytes.len());
    let mut prices = Prices::guessed(counts_of(kernels, &text.bytes[block.clone()]), style);
    for _ in 0..SAMPLED_ROUNDS {
        let mut sample = Styled::new(text, (is_windowed, style), &mut arena.lend())?;
        for start in block.clone().step_by(STRIP_BYTES.max(text.len() / MOST_STRIPS)) {
            let strip = start..block.end.min(start + STRIP_BYTES);
            priced::parse(kernels, (text, &candidates, strip), &prices, path, &mut sample);
        }
        if has_styles {
            sample.choose_literals(kernels);
        }
        let counts = sample.sections().map(|section| counts_of(kernels, section));
        style = sample.style();
        style.moves_to_front &= reuses_older_offsets(&counts[SYMBOLS]);
        prices = Prices::of(&counts, style);
    }
    let mut streams = Styled::new(text, (is_windowed, style), arena)?;
    priced::parse(kernels, (text, &candidates, block), &prices, path, &mut streams);
    Ok(streams)
}

/// Whether moving them to the front saves enough to pay for the time to decode that.
fn reuses_older_offsets(symbols: &Counts) -> bool {
    /// Below this share of the matches, it seldom saves 2%, and it takes an eighth of that time.
    const LEAST_SHARE: f32 = 0.15;
    let sum = |counts: &[u32]| counts.iter().sum::<u32>() as f32;
    sum(&symbols[1..RECENT_OFFSETS]) >= LEAST_SHARE * sum(symbols)
}

const LITERALS: usize = 0;
const RUNS: usize = 1;
const LENGTHS: usize = 2;
/// The bytes of offsets follow it, from the lowest up.
const SYMBOLS: usize = 3;

struct Prices {
    /// For each byte of each section.
    tables: [[u16; 256]; SECTIONS],
    style: Style,
}

impl Prices {
    fn of(counts: &[Counts; SECTIONS], style: Style) -> Self {
        /// No section's form codes a byte in much less, and no code is longer.
        const FEWEST_BITS: f32 = 0.5;
        const MOST_BITS: f32 = 14.0;
        let tables = counts.each_ref().map(|counts| {
            // Each byte gets half a count more, so that one which the sample lacks can still be chosen.
            let total_log = log2(counts.iter().sum::<u32>() as f32 + 128.0);
            counts.map(|count| {
                ((total_log - log2(count as f32 + 0.5)).clamp(FEWEST_BITS, MOST_BITS) * BIT as f32)
                    as u16
            })
        });
        Self { tables, style }
    }

    /// Before any parse: short runs, short matches and near offsets are the commonest.
    fn guessed(literals: Counts, style: Style) -> Self {
        let mut counts = [[0; 256]; SECTIONS];
        counts[LITERALS] = literals;
        counts[RUNS] = core::array::from_fn(|run| 20_000 / (1 + run * run) as u32);
        counts[LENGTHS] = core::array::from_fn(|length| 20_000 / (8 + length * length) as u32);
        counts[SYMBOLS] = core::array::from_fn(|symbol| match symbol {
            ..RECENT_OFFSETS => 2000 / (1 + symbol),
            RECENT_OFFSETS..FAR_SYMBOLS => 1000 / (1 + symbol - RECENT_OFFSETS),
            FAR_SYMBOLS..WIDE_SYMBOL => 1000 / (1 + symbol - FAR_SYMBOLS),
            _ => 3000,
        } as u32);
        Self::of(&counts, style)
    }

    #[inline(always)]
    fn of_byte(&self, section: usize, byte: usize) -> u32 {
        self.tables[section][byte % 256].into()
    }
}

impl Pricing for Prices {
    #[inline(always)]
    fn shortest(&self) -> usize {
        self.style.shortest()
    }

    #[inline(always)]
    fn moves_to_front(&self) -> bool {
        self.style.moves_to_front
    }

    #[inline(always)]
    fn literal(&self, byte: u8, earlier: u8) -> u32 {
        self.of_byte(
            LITERALS,
            byte.wrapping_sub(if self.style.has_differences { earlier } else { 0 }).into(),
        )
    }

    #[inline(always)]
    fn run(&self, len: usize) -> u32 {
        self.of_byte(RUNS, len.min(LONG_LENGTH))
    }

    fn length(&self, len: usize) -> u32 {
        /// For the time to decode a match. The prices flatter matches a little, so it costs only 0.1% of the size.
        const TOLL: u32 = 2 * BIT;
        self.of_byte(LENGTHS, (len - self.shortest()).min(LONG_LENGTH)) + TOLL
    }

    #[inline(always)]
    fn recent_offset(&self, back: usize) -> u32 {
        self.of_byte(SYMBOLS, back)
    }

    #[inline(always)]
    fn new_offset(&self, offset: usize) -> u32 {
        let (symbol, count) = offset_bytes(offset);
        let byte = |number: usize| {
            self.of_byte(SYMBOLS + 1 + number, (offset - 1) >> (8 * number))
                * u32::from(number < count)
        };
        // The fourth byte is nearly always the same.
        self.of_byte(SYMBOLS, symbol) + byte(0) + byte(1) + byte(2)
    }
}
