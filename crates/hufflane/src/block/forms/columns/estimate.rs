//! Which ways are worth writing for a column, from a sample of its cells.

use super::numerals::{Decimal, Fewest, MOST_PLACES, Scaler, take_digits};
use super::split::Cells;
use crate::block::analyze::sampling::golden_places;
use crate::kernel::log2;
use crate::sort;

/// The sample is so many runs of so many cells in a row.
const RUNS: usize = 16;
const RUN: usize = 6;
/// A longer cell is a message, and no number.
const LONGEST_CELL: usize = 128;
/// About the error of the estimates, which see nothing of repeats.
const MARGIN: f32 = 1.15;
/// The many spellings of numbers with a moving point cost more than a sample shows.
const WORTH_DIGITS: f32 = 0.9;

#[derive(Clone, Copy)]
pub(super) enum Choice {
    Text,
    Words,
    Digits,
    /// With so many places.
    Decimal(usize),
}

pub(super) struct ColumnEstimate {
    /// The better way for numbers, and then the other for a column that has too many spellings in it.
    pub numbers: [Option<Choice>; 2],
    /// Whether words may do as well.
    pub has_words: bool,
}

impl ColumnEstimate {
    pub fn at(cells: Cells) -> Self {
        let runs = RUNS.min(cells.len() / RUN);
        let starts = golden_places(cells.len() / RUN).take(runs).map(|run| run * RUN);
        let sample =
            starts.flat_map(|start| start..start + RUN).map(|index| &cells.data[cells.get(index)]);
        let is_prose =
            2 * sample.clone().filter(|cell| cell.len() > LONGEST_CELL).count() > runs * RUN;
        let sample = sample.map(|cell| &cell[..cell.len().min(LONGEST_CELL)]);
        let mut needing = [0; MOST_PLACES + 1];
        for decimal in sample.clone().filter_map(Decimal::find) {
            needing[decimal.places.min(MOST_PLACES)] += 1;
        }
        let Some(places) = needing.iter().rposition(|&count| count > 0).filter(|_| !is_prose)
        else {
            return Self { numbers: [None; 2], has_words: true };
        };
        let copy = |cell: &[u8], out: &mut [u8]| out[..cell.len()].copy_from_slice(cell);
        let mut scaler = Scaler::new(places);
        let [words, digits, decimal] = [
            bits(sample.clone(), cells.len(), |cell, out| {
                copy(cell, out);
                (cell.len(), None)
            }),
            bits(sample.clone(), cells.len(), |cell, out| {
                copy(cell, out);
                (cell.len(), take_digits(&mut out[..cell.len()]))
            }),
            bits(sample, cells.len(), |cell, out| scaler.take(cell, out)),
        ];
        let mut ways = [(decimal, Choice::Decimal(places)), (digits, Choice::Digits)];
        ways.rotate_left((digits < WORTH_DIGITS * decimal).into());
        Self {
            numbers: ways.map(|(bits, choice)| (bits < MARGIN * words).then_some(choice)),
            has_words: words <= MARGIN * ways[0].0,
        }
    }
}

/// About what each of `cells` takes, if `take` turns those of the `sample` into a word and a number.
fn bits<'a>(
    sample: impl Iterator<Item = &'a [u8]>,
    cells: usize,
    mut take: impl FnMut(&[u8], &mut [u8]) -> (usize, Option<i64>),
) -> f32 {
    /// What a byte takes in a list of words, where it is not as in the word before.
    const NEW_BYTE_BITS: f32 = 4.5;
    let (mut words, mut numbers, mut count) = ([0_u32; RUNS * RUN], [0; RUNS * RUN], 0);
    let [mut word, mut before] = [[0; LONGEST_CELL + Fewest::BYTES]; 2];
    let (mut number, mut new_bytes, mut changes) = (0, 0, 0);
    for cell in sample {
        let (len, taken) = take(cell, &mut word);
        let differing = word[..len].iter().zip(&before).filter(|(a, b)| a != b).count();
        number = taken.unwrap_or(number);
        numbers[count] = number;
        words[count] = word[..len]
            .iter()
            .fold(1, |hash, &byte| (hash ^ u32::from(byte)).wrapping_mul(0x0100_0193));
        if count % RUN > 0 && words[count] != words[count - 1] {
            (new_bytes, changes) = (new_bytes + differing.max(1), changes + 1);
        }
        (before, count) = (word, count + 1);
    }
    let pairs = (count / RUN * (RUN - 1)) as f32;
    let new_word_bits = NEW_BYTE_BITS * new_bytes as f32 / changes.max(1) as f32 + 4.0;
    // A word that is the same as the one before costs little, and tells nothing of how many there are.
    let mut distinct = [0; RUNS * RUN];
    let firsts =
        words[..count].chunks(RUN).flat_map(|run| run.chunk_by(|a, b| a == b)).map(|same| same[0]);
    let drawn = distinct.iter_mut().zip(firsts).map(|(slot, word)| *slot = word).count();
    let changing = changes as f32 / pairs;
    // Saying where it changes takes about this much beyond that, at most a third of a bit.
    let word_bits = 1.5 * changing * (1.0 - changing)
        + changing * draw_bits(&mut distinct[..drawn], changing * cells as f32, new_word_bits);
    word_bits + number_bits(&numbers[..count], pairs)
}

/// What each of `draws` words takes, with its share of the list, from a sample of their hashes.
fn draw_bits(sample: &mut [u32], draws: f32, new_word_bits: f32) -> f32 {
    sort::ascending(sample);
    let total = sample.len() as f32;
    let (mut bits, mut singles, mut twins) = (0.0, 0.0, 0.0);
    for count in sample.chunk_by(|a, b| a == b).map(|same| same.len() as f32) {
        bits += if count > 1.0 { count * log2(total / count) } else { 0.0 };
        (singles, twins) = (singles + f32::from(count == 1.0), twins + f32::from(count == 2.0));
    }
    // Chao's estimate of the rare words, of which each is new once.
    let rare_draws = (draws * singles / total).max(1.0);
    let rare = if twins > 0.0 { singles + singles * singles / (2.0 * twins) } else { rare_draws };
    let new = (rare / rare_draws).min(1.0);
    let rare_bits =
        new * new_word_bits + (1.0 - new) * log2(rare.max(1.0) * total / singles.max(1.0));
    (bits + singles * rare_bits) / total
}

/// What a number takes, as a difference or as it is.
fn number_bits(numbers: &[i64], pairs: f32) -> f32 {
    let steps = |lag: usize| numbers.iter().zip(&numbers[lag..]).map(|(a, b)| a.abs_diff(*b));
    let factor = steps(1).fold(0, |mut a, mut b| {
        while b != 0 {
            (a, b) = (b, a % b);
        }
        a
    });
    let bits = |step: u64| if step == 0 { 0.0 } else { log2((step / factor) as f32) + 2.0 };
    let near =
        steps(1).enumerate().filter(|(index, _)| index % RUN < RUN - 1).map(|(_, step)| bits(step));
    near.sum::<f32>() / pairs
}
