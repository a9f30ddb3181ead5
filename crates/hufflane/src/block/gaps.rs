//! Finding, from a sample, an element that stands for "missing", and what taking it out would gain.

use super::elements::Layout;
use super::job::Job;
use super::survey::golden_places;
use crate::kernel::{Filler, log2};

/// With 1,024 elements, a fill value in one of 200 is met twice in 24 blocks of 25.
const RUNS: usize = 32;
const RUN: usize = u32::BITS as usize;
/// Fewer elements cannot pay for a bitmap.
const FEWEST_ELEMENTS: usize = 256;

/// Runs of elements from all over the data.
struct Sample<'a> {
    layout: Layout,
    elements: &'a [u8],
    /// The elements from one to the nearest like one.
    stride: usize,
    starts: &'a [usize],
    /// The runs, side by side.
    bytes: &'a [u8],
}

/// The fill value that is best taken out, if any pays, and one of the other elements.
#[inline(never)]
pub(super) fn find(job: &Job, layout: Layout, stride: usize) -> Option<[u64; 2]> {
    let (width, elements) = (layout.width, layout.elements(job.data));
    let room = (elements.len() / width).checked_sub(stride + FEWEST_ELEMENTS)?;
    let runs = (room / (4 * RUN)).clamp(4, RUNS);
    let (mut starts, mut bytes) = ([0; RUNS], [0; RUNS * RUN * 8]);
    let (starts, bytes) = (&mut starts[..runs], &mut bytes[..runs * RUN * width]);
    let places = golden_places(room + FEWEST_ELEMENTS - RUN);
    for ((start, run), place) in
        starts.iter_mut().zip(bytes.chunks_exact_mut(RUN * width)).zip(places)
    {
        *start = stride + place;
        run.copy_from_slice(&elements[*start * width..][..RUN * width]);
    }
    let sample = Sample { layout, elements, stride, starts, bytes };

    // NaN, NaT, -9999 and their like are the ends of the range, one way or another.
    let [lowest, highest, top] = job.kernels().extremes(width, bytes);
    let candidates = [sample.commonest(), 0, lowest, highest, top];
    let distinct =
        (0..candidates.len()).filter(|&index| !candidates[..index].contains(&candidates[index]));
    let gains = distinct.filter_map(|index| sample.gain(job, candidates[index]));
    let best = gains.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.0 > job.screens().least_fill_gain).then_some(best.1)
}

fn bit_length(step: u64) -> u32 {
    64 - step.leading_zeros()
}

/// The bits that it takes to say which `some` of `all` things are meant.
fn choice_bits(some: f32, all: f32) -> f32 {
    let times_log = |count: f32| if count > 0.0 { count * log2(count) } else { 0.0 };
    times_log(all) - times_log(some) - times_log(all - some)
}

impl Sample<'_> {
    /// The commonest of the runs' first elements.
    fn commonest(&self) -> u64 {
        let mut firsts = [0; RUNS];
        let firsts = &mut firsts[..self.starts.len()];
        for (run, first) in firsts.iter_mut().enumerate() {
            *first = self.layout.get(self.bytes, run * RUN);
        }
        let count = |value: u64| firsts.iter().filter(|&&first| first == value).count();
        // One that is common enough to matter is nearly always among the first few.
        firsts.iter().copied().take(12).max_by_key(|&value| count(value)).unwrap_or(0)
    }

    /// Each element with the one a stride before it, from the first `len` of each run.
    fn pairs(&self, len: usize) -> impl Iterator<Item = [u64; 2]> {
        let indices = self.starts.iter().flat_map(move |&start| start..start + len);
        indices
            .map(|index| [index, index - self.stride].map(|at| self.layout.get(self.elements, at)))
    }

    /// How many elements are a gap while the one a stride before is not, or the other way round.
    fn edges(&self, job: &Job, value: u64) -> f32 {
        let mut bitmap = [0; RUNS * RUN / 8];
        job.kernels().mark_fill(
            Filler { width: self.layout.width, value },
            self.bytes,
            &mut bitmap,
        );
        // A run is too short for a long stride, and the next element must stand in.
        let shift = if self.stride <= RUN / 2 { self.stride } else { 1 };
        let runs = bitmap.as_chunks().0.iter().map(|&run| u32::from_le_bytes(run));
        let edges: u32 = runs.map(|run| ((run ^ run << shift) >> shift).count_ones()).sum();
        edges as f32 * RUN as f32 / (RUN - shift) as f32
    }

    /// The share of the size that is likely to be saved, with the value and another element.
    fn gain(&self, job: &Job, value: u64) -> Option<(f32, [u64; 2])> {
        /// A value that is no further from the rest than this many bits must be common to matter.
        const FAR_BITS: u32 = 5;
        const COMMON: usize = 16;
        /// What a lone byte costs in a plane of zeros: its place, and mostly its value.
        const OUTLIER_BITS: f32 = 10.0;
        let (layout, total) = (self.layout, self.starts.len() * RUN);
        let gaps = job.kernels().count_fill(Filler { width: layout.width, value }, self.bytes);
        if gaps < 2 {
            return None;
        }
        let is_common = COMMON * gaps >= total;
        // Where few are gaps, one pair of each run tells how the others step.
        let plain = self.pairs(if is_common { 4 } else { 1 }).filter(|pair| !pair.contains(&value));
        let (mut count, mut zeros, mut any, mut step_bits, mut jump_bits, mut other) =
            (0, 0, 0, 0, 0, None);
        let mut nearest = u64::MAX;
        for [own, before] in plain {
            let (step, jump) = (layout.distance(own, before), layout.distance(own, value));
            (count, zeros, any, other) =
                (count + 1, zeros + u32::from(step == 0), any | step, Some(own));
            (step_bits, jump_bits) = (step_bits + bit_length(step), jump_bits + bit_length(jump));
            nearest = nearest.min(jump);
        }
        // Lone elements among gaps have no steps, and cost their whole width.
        let other =
            other.or_else(|| self.pairs(RUN).map(|[own, _]| own).find(|&own| own != value))?;
        let factor_bits = if any == 0 { 0.0 } else { any.trailing_zeros() as f32 };
        let [step_bits, jump_bits] = match (count, count - zeros) {
            (0, _) => [8.0 * layout.width as f32; 2],
            (_, moves) => [step_bits as f32 / moves.max(1) as f32, jump_bits as f32 / count as f32],
        };
        if !is_common && (bit_length(nearest) as f32) < step_bits + FAR_BITS as f32 {
            return None;
        }
        let (step_bits, jump_bits) = ((step_bits - factor_bits).max(0.0) + 1.0, jump_bits + 1.0);

        let edges = self.edges(job, value);
        let (total, gaps, still) = (total as f32, gaps as f32, zeros as f32 / count.max(1) as f32);
        let planes = |bits: f32| (bits as usize).div_ceil(8).min(layout.width) as f32;
        let jump = (planes(jump_bits) - planes(step_bits)).max(0.0) * OUTLIER_BITS
            + (jump_bits - step_bits).clamp(0.0, 8.0);
        // Within a gap the differences are 0, which each plane that is not all zeros must say again.
        let (present, within) = (total - gaps, (gaps - edges / 2.0).max(0.0));
        let mixed =
            choice_bits(within + still * present, total) - choice_bits(still * present, present);
        let mixed = if self.stride == 1 { planes(step_bits) * mixed } else { 0.0 };
        let bitmap = choice_bits(gaps, total).min(choice_bits(edges, total) + total / 64.0);
        let size = present * (1.0 - still) * (step_bits + 1.0)
            + choice_bits(still * present, present)
            + bitmap;
        Some(((edges * jump + mixed - bitmap) / size, [value, other]))
    }
}
