//! Finding where the statistics of a block change.
//!
//! The block is counted in segments. The cut that lowers the estimated size most is made, and each
//! side is searched again. That is greedy, so it may miss the best set of cuts.

use core::ops::Range;

use super::stats::{Histograms, tally};
use crate::block::entropy::{estimate_bytes, lanes_bytes};
use crate::code::Counts;
use crate::kernel::Kernels;

/// Their counts take 33 KiB of the stack, and finer cuts gain next to nothing.
pub(crate) const MOST_SEGMENTS: usize = 32;
/// A shorter piece seldom pays for its table.
const LEAST_SEGMENT_BYTES: usize = 2048;
/// A piece with fewer bytes is one segment, and so is never cut.
pub(crate) const FEWEST_CUT_BYTES: usize = LEAST_SEGMENT_BYTES + 1;
/// Another block costs a header, lanes, and time on both sides.
const LEAST_GAIN_BYTES: f32 = 96.0;

/// The counts of every run of whole segments.
#[repr(C, align(64))]
pub(crate) struct Segments {
    /// The counts of all before each segment.
    before: [Counts; MOST_SEGMENTS + 1],
    segment_bytes: usize,
    len: usize,
}

impl Segments {
    pub const EMPTY: Self = Self { before: [[0; 256]; _], segment_bytes: 0, len: 0 };

    pub fn count(&mut self, kernels: Kernels, data: &[u8]) {
        self.segment_bytes =
            data.len().div_ceil(MOST_SEGMENTS).max(LEAST_SEGMENT_BYTES).next_multiple_of(64);
        self.len = data.len();
        let mut histograms = Histograms::EMPTY;
        for (segment, before) in data.chunks(self.segment_bytes).zip(&mut self.before[1..]) {
            histograms.add(segment, &Default::default());
            histograms.pool(kernels);
            *before = histograms.counts;
        }
    }

    /// The exact counts of `bytes`, whose ends are those of segments.
    #[inline]
    pub fn counts(&self, bytes: Range<usize>) -> Counts {
        let [from, to] =
            [bytes.start, bytes.end].map(|at| &self.before[at.div_ceil(self.segment_bytes)]);
        core::array::from_fn(|byte| to[byte] - from[byte])
    }

    /// The pieces to cut the block into, in order.
    pub fn pieces(&self, kernels: Kernels) -> impl ExactSizeIterator<Item = Range<usize>> {
        let mut cuts = 0;
        self.search(kernels, 0..self.len, &mut cuts);
        let mut start = 0;
        (0..cuts.count_ones() + 1).map(move |_| {
            let end = self.len.min(cuts.trailing_zeros() as usize * self.segment_bytes);
            cuts &= cuts.wrapping_sub(1);
            core::mem::replace(&mut start, end)..end
        })
    }

    /// Sets bit i of `cuts` for a cut before segment i.
    fn search(&self, kernels: Kernels, bytes: Range<usize>, cuts: &mut u64) {
        let size = |bytes: Range<usize>| -> f32 {
            let coded = estimate_bytes(tally(kernels, &self.counts(bytes.clone())), bytes.len());
            // The estimate counts lanes, which come in steps. A cut that only ducks under one would gain little.
            (coded - lanes_bytes(bytes.len())).clamp(0.0, bytes.len() as f32)
        };
        let candidates = bytes.clone().step_by(self.segment_bytes).skip(1);
        let sizes = candidates.map(|cut| (cut, size(bytes.start..cut) + size(cut..bytes.end)));
        if let Some((cut, split_size)) = sizes.min_by(|a, b| a.1.total_cmp(&b.1))
            && split_size + LEAST_GAIN_BYTES < size(bytes.clone())
        {
            *cuts |= 1 << (cut / self.segment_bytes);
            self.search(kernels, bytes.start..cut, cuts);
            self.search(kernels, cut..bytes.end, cuts);
        }
    }
}
