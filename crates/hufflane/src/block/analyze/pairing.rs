//! What coding two bytes at a time would gain, which the counts of single bytes do not show.

use super::sampling::{BATCH, add_counts, for_each_batch, sampled_lines};
use super::stats::tally;
use crate::block::encode::writer::SectionWriter;
use crate::block::entropy::estimate_bytes;
use crate::block::layout::{Layout, POSITIONS};
use crate::code::Counts;
use crate::kernel::ESCAPE;
use crate::table::Ranking;

/// Every nibble but the escape.
pub(crate) const MOST_LETTERS: usize = ESCAPE as usize;
/// The counts of pairs are spread thinly, so they need more than a section's sample.
const SAMPLE_BYTES: usize = 4096;

/// The share of some counts that their commonest values have, as many as pairs have letters.
pub(crate) fn share_of_letters(ranking: &Ranking, total: u32) -> f32 {
    ranking.iter().take(MOST_LETTERS).map(|(_, count)| count).sum::<u32>() as f32 / total as f32
}

fn stride(data: &[u8]) -> usize {
    (data.len() / SAMPLE_BYTES).max(1)
}

/// Pairs that share a hash only make an estimate lower.
#[inline(always)]
fn hashed([first, second]: [u8; 2]) -> u8 {
    first.wrapping_mul(45).wrapping_add(second)
}

/// About what a code for the pairs of the section's bytes takes. Escaped bytes make it more.
pub(crate) fn paired_bytes(writer: &SectionWriter) -> f32 {
    let mut pairs = [0; 256];
    for_each_batch(writer.data, stride(writer.data), |batch| {
        let (mut hashes, whole) = ([0; BATCH / 2], batch.as_chunks().0);
        hashes.iter_mut().zip(whole).for_each(|(hash, &pair)| *hash = hashed(pair));
        add_counts(writer, &hashes[..whole.len()], 1, &mut pairs);
    });
    estimate_bytes(tally(writer.kernels(), &pairs), writer.data.len() / 2)
}

/// The same for each plane that has few enough values to be paired, and infinity for any other.
#[inline(never)]
pub(crate) fn paired_planes(
    writer: &SectionWriter,
    layout: Layout,
    is_rotated: bool,
) -> [f32; POSITIONS] {
    /// The share in this sample may be so much below that in the plane's own.
    const NOISE: f32 = 0.05;
    let (data, mut singles) = (layout.elements(writer.data), [[0; 256]; POSITIONS]);
    let note = |plane: usize, byte: u8| singles[plane][usize::from(byte)] += 1;
    let pairs: &[Counts] = match layout.width {
        2 => &count::<2>(data, is_rotated, note),
        4 => &count::<4>(data, is_rotated, note),
        _ => &count::<8>(data, is_rotated, note),
    };
    let mut bytes = [f32::INFINITY; POSITIONS];
    for ((bytes, pairs), singles) in bytes.iter_mut().zip(pairs).zip(&singles) {
        let tally = tally(writer.kernels(), pairs);
        let share = || share_of_letters(&Ranking::of(writer.kernels(), singles), tally.total);
        if tally.distinct < 2 || share() + NOISE >= writer.effort.least_paired_share {
            *bytes = estimate_bytes(tally, data.len() / layout.width / 2);
        }
    }
    bytes
}

/// The counts of a hash of each plane's pairs, in a sample. `note` gets the first byte of each.
#[inline]
fn count<const WIDTH: usize>(
    data: &[u8],
    is_rotated: bool,
    mut note: impl FnMut(usize, u8),
) -> [Counts; WIDTH] {
    let mut counts = [[0; 256]; WIDTH];
    let turned = |element: [u8; WIDTH]| -> [u8; WIDTH] {
        let rotated = |at: usize| element[at] << 1 | element[(at + WIDTH - 1) % WIDTH] >> 7;
        if is_rotated { core::array::from_fn(rotated) } else { element }
    };
    for line in sampled_lines(data, stride(data)) {
        for pair in line.as_chunks::<WIDTH>().0.as_chunks::<2>().0 {
            let [first, second] = pair.map(turned);
            for (plane, counts) in counts.iter_mut().enumerate() {
                note(plane, first[plane]);
                counts[usize::from(hashed([first[plane], second[plane]]))] += 1;
            }
        }
    }
    counts
}
