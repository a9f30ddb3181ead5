//! Counting bytes, and estimating sizes from the counts.

use core::cell::Cell;

use super::sampling::count_by_position;
use crate::block::encode::writer::SectionWriter;
use crate::block::entropy::{estimate_bytes, overhead_bytes};
use crate::block::layout::POSITIONS;
use crate::code::Counts;
use crate::kernel::{Kernels, Prefetch, Tally, log2};

/// What the counts of a sample say.
pub(crate) struct ByteStats<'a> {
    pub histograms: Option<&'a Histograms>,
    /// The sample's counts or, where the section has them, the exact ones.
    pub counts: &'a Counts,
    /// They are of one line in so many.
    pub counts_stride: usize,
    pub tally: Tally,
    /// The estimated size in a plain code.
    pub plain_bytes: f32,
}

impl ByteStats<'_> {
    /// A length that no plain form is likely to get below, if there are counts by position.
    pub fn least_plain_bytes(&self, writer: &SectionWriter) -> Option<f32> {
        /// Rotating moves one bit of an element, which has at least two bytes.
        const MOST_BITS_BY_ROTATING: f32 = 0.5;
        let histograms = self.histograms.filter(|_| writer.is_block())?;
        let bits = |plane: usize| source_bits(histograms.plane(writer.kernels(), POSITIONS, plane));
        // In pairs, the second byte may follow from the first.
        let paired =
            |bits: f32| if bits <= writer.effort.most_paired_bits { bits / 2.0 } else { bits };
        let least: f32 =
            (0..POSITIONS).map(|plane| paired(bits(plane) - MOST_BITS_BY_ROTATING).max(0.0)).sum();
        Some(least / POSITIONS as f32 / 8.0 * writer.data.len() as f32)
    }

    /// The narrowest elements whose bytes have counts as telling as those of any wider ones.
    pub fn width(&self, writer: &SectionWriter) -> usize {
        /// Fewer bytes in each plane look more regular by up to so many bits.
        const LUCK: f32 = 0.15;
        let Some(histograms) = self.histograms else { return 1 };
        let bits = |width: usize| histograms.element_bits(writer.kernels(), width) / width as f32;
        let least = bits(POSITIONS);
        [1, 2, 4].into_iter().find(|&width| bits(width) < least + LUCK).unwrap_or(POSITIONS)
    }

    /// The histograms, if the counts clearly depend on the position, as those of wider elements do.
    pub fn uneven(&self) -> Option<&Histograms> {
        // A few lines of a log can fall into step with the positions, which more lines even out. Text
        // stays under 0.1 bits in a full sample, and the noisiest floats are above 0.5.
        let least_bits = (320.0 / self.tally.total as f32).clamp(0.1, 0.5);
        self.histograms
            .filter(|histograms| histograms.most_saved_by_planes(self.tally.distinct) > least_bits)
    }
}

/// The counts of some or all of a run of bytes.
#[repr(C, align(64))]
pub(crate) struct Histograms {
    by_position: [Counts; POSITIONS],
    pub counts: Counts,
    /// Chi-squared of the positions' counts against each other.
    unevenness: f32,
    /// Holds the tag of an `Option`, so that `Some(EMPTY)` is all zeros.
    _niche: bool,
}

impl Histograms {
    /// Filled in place, since moving 9 KiB would cost more than counting a short message.
    pub const EMPTY: Self =
        Self { by_position: [[0; 256]; _], counts: [0; 256], unevenness: 0.0, _niche: false };

    /// Sums up what has been added.
    pub fn pool(&mut self, kernels: Kernels) {
        self.unevenness = kernels.pool(&self.by_position, &mut self.counts);
    }

    /// Counts each byte by its position.
    pub fn add(&mut self, data: &[u8], ahead: &Cell<Prefetch>) {
        count_by_position(data, &mut self.by_position, ahead);
    }

    pub fn at(&self, position: usize) -> &Counts {
        &self.by_position[position]
    }

    /// How many bytes were counted.
    pub fn len(&self) -> u32 {
        self.counts.iter().sum()
    }

    /// The tally of byte `plane` of elements that are `width` bytes wide.
    pub fn plane(&self, kernels: Kernels, width: usize, plane: usize) -> Tally {
        kernels.tally(&self.by_position[plane..], width)
    }

    /// The entropy of an element of `width` bytes, if those have nothing to do with each other.
    pub fn element_bits(&self, kernels: Kernels, width: usize) -> f32 {
        (0..width).map(|plane| source_bits(self.plane(kernels, width, plane))).sum()
    }

    /// A generous guess at the bits a byte that planes could save, when this many byte values occur.
    pub fn most_saved_by_planes(&self, distinct: u32) -> f32 {
        let by_chance = ((POSITIONS - 1) as u32 * distinct) as f32;
        // Chi-squared is between one and two times the information, in nats, in the position.
        (self.unevenness - by_chance) * core::f32::consts::LOG2_E / self.len() as f32
    }
}

pub(crate) fn tally(kernels: Kernels, counts: &Counts) -> Tally {
    kernels.tally(core::slice::from_ref(counts), 1)
}

/// The entropy of each byte of a sample.
pub(crate) fn entropy_bits(tally: Tally) -> f32 {
    log2(tally.total as f32) - tally.log_sum / tally.total as f32
}

/// The same for the source of the sample, which is less regular (Miller and Madow).
pub(crate) fn source_bits(tally: Tally) -> f32 {
    entropy_bits(tally)
        + (tally.distinct as f32 - 1.0) * core::f32::consts::LOG2_E / (2 * tally.total) as f32
}

/// The same as [`estimate_bytes`] for a sparse body, if the commonest byte has at least `least_share` of the sample.
pub(crate) fn sparse_bytes(tally: Tally, len: usize, least_share: f32) -> Option<f32> {
    let (total, highest) = (tally.total as f32, tally.highest as f32);
    (highest >= least_share * total && tally.total > 0).then(|| {
        let others = (len as f32 * (1.0 - highest / total)) as usize;
        let entropy_bytes = entropy_bits(tally) / 8.0 * len as f32;
        // A sparse bitmap's bytes have one bit set or two, and take about 16 values.
        let bitmap_overhead = overhead_bytes(16.0, others.min(len / 8));
        entropy_bytes
            + bitmap_overhead
            + overhead_bytes(tally.distinct as f32, others).min(others as f32)
    })
}

/// About how many bytes a section takes in its best form.
pub(crate) fn section_bytes(tally: Tally, len: usize, may_be_sparse: bool) -> f32 {
    /// Every effort tries a sparse body from this share on.
    const SURELY_SPARSE: f32 = 0.7;
    let sparse = sparse_bytes(tally, len, SURELY_SPARSE).filter(|_| may_be_sparse);
    estimate_bytes(tally, len).min(sparse.unwrap_or(f32::MAX)).min(len as f32)
}

/// Whether every byte equals the next. Nearly always the first few settle it.
pub(crate) fn is_run(data: &[u8]) -> bool {
    data.len() < 2 || data[1..] == data[..data.len() - 1]
}
