//! Finding, from a sample, an element that stands for "missing", and what taking it out would gain.

use crate::block::analyze::floats::{DecimalFit, decimal_fit};
use crate::block::analyze::sampling::golden_places;
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::Layout;
use crate::kernel::{Filler, log2};

/// With 1,024 elements, a fill value in one of 200 is met twice in 24 blocks of 25.
const RUNS: usize = 32;
const RUN: usize = u32::BITS as usize;
/// Fewer elements cannot pay for a bitmap.
const FEWEST_ELEMENTS: usize = 256;

/// Runs of elements from all over the data.
struct GapSample<'a> {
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
pub(super) fn find(writer: &SectionWriter, layout: Layout, stride: usize) -> Option<[u64; 2]> {
    let (width, elements) = (layout.width, layout.elements(writer.data));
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
    let sample = GapSample { layout, elements, stride, starts, bytes };

    // NaN, NaT, -9999 and their like are the ends of the range, one way or another.
    let [lowest, highest, top] = writer.kernels().extremes(width, bytes);
    let candidates = [sample.commonest(), 0, lowest, highest, top];
    let distinct =
        (0..candidates.len()).filter(|&index| !candidates[..index].contains(&candidates[index]));
    let gains = distinct.filter_map(|index| sample.gain(writer, candidates[index]));
    let best = gains.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (best.0 > writer.effort.least_fill_gain).then_some(best.1)
}

fn bit_length(step: u64) -> u32 {
    64 - step.leading_zeros()
}

/// The bits that it takes to say which `some` of `all` things are meant.
fn choice_bits(some: f32, all: f32) -> f32 {
    let times_log = |count: f32| if count > 0.0 { count * log2(count) } else { 0.0 };
    times_log(all) - times_log(some) - times_log(all - some)
}

/// A summary of the distances that are not 0.
struct Sizes {
    moves: u32,
    bit_lengths: u32,
    least: u64,
    /// The bits that are set in any.
    any: u64,
}

impl Sizes {
    fn of(distances: impl Iterator<Item = u64>) -> Self {
        let none = Self { moves: 0, bit_lengths: 0, least: u64::MAX, any: 0 };
        distances.filter(|&size| size != 0).fold(none, |sum, size| Self {
            moves: sum.moves + 1,
            bit_lengths: sum.bit_lengths + bit_length(size),
            least: sum.least.min(size),
            any: sum.any | size,
        })
    }

    fn bits(&self) -> f32 {
        self.bit_lengths as f32 / self.moves.max(1) as f32
    }
}

impl GapSample<'_> {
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
    fn pairs(&self, len: usize) -> impl Iterator<Item = [u64; 2]> + Clone {
        let indices = self.starts.iter().flat_map(move |&start| start..start + len);
        indices
            .map(|index| [index, index - self.stride].map(|at| self.layout.get(self.elements, at)))
    }

    /// How many elements are a gap while the one a stride before is not, or the other way round, and the
    /// jumps at some of those places.
    fn edges(&self, writer: &SectionWriter, value: u64) -> (f32, Sizes) {
        /// A run is too short for a long stride, so a part of each is compared one by one.
        const PART: usize = 4;
        const MEASURED: usize = 16;
        let jump = |[a, b]: [u64; 2]| self.layout.distance(a, b);
        if self.stride > RUN / 2 {
            let edges = self.pairs(RUN / PART).filter(|&[a, b]| (a == value) != (b == value));
            let jumps = Sizes::of(edges.map(jump));
            return ((PART as u32 * jumps.moves) as f32, jumps);
        }
        let (mut bitmap, shift) = ([0; RUNS * RUN / 8], self.stride);
        writer.kernels().mark_fill(
            Filler { width: self.layout.width, value },
            self.bytes,
            &mut bitmap,
        );
        let runs = bitmap.as_chunks().0.iter().map(|&run| u32::from_le_bytes(run));
        let edges = runs.map(|run| (run ^ run << shift) >> shift);
        let firsts = edges.clone().enumerate().filter(|&(_, edges)| edges != 0).take(MEASURED);
        let places = firsts.map(|(run, edges)| run * RUN + edges.trailing_zeros() as usize);
        let jumps = places
            .map(|place| jump([place, place + shift].map(|at| self.layout.get(self.bytes, at))));
        let count: u32 = edges.map(u32::count_ones).sum();
        (count as f32 * RUN as f32 / (RUN - shift) as f32, Sizes::of(jumps))
    }

    /// The share of the size that is likely to be saved, with the value and another element.
    fn gain(&self, writer: &SectionWriter, value: u64) -> Option<(f32, [u64; 2])> {
        /// A value that is no further from the rest than this many bits must be common to matter.
        const FAR_BITS: u32 = 5;
        const COMMON: usize = 16;
        /// About what measurements that are kept to a few places step by.
        const DECIMAL_STEP_BITS: f32 = 8.0;
        /// Fewer steps say less of their size than the spread of the values does.
        const FEWEST_MOVES: u32 = 8;
        /// What a lone byte costs in a plane of zeros: its place, and mostly its value.
        const OUTLIER_BITS: f32 = 10.0;
        /// For the sections of the bitmap, with their tables and lanes.
        const HEADER_BITS: f32 = 8.0 * 80.0;
        let (layout, total) = (self.layout, self.starts.len() * RUN);
        let gaps = writer.kernels().count_fill(Filler { width: layout.width, value }, self.bytes);
        if gaps < 2 {
            return None;
        }
        let is_common = COMMON * gaps >= total;
        // Where few are gaps, one pair of each run tells how the others step.
        let plain = self.pairs(if is_common { 4 } else { 1 }).filter(|pair| !pair.contains(&value));
        let mut steps = Sizes::of(plain.clone().map(|[own, before]| layout.distance(own, before)));
        let count = plain.clone().count() as f32;
        let still = (count - steps.moves as f32) / count.max(1.0);
        let (edges, jumps) = self.edges(writer, value);
        // Lone elements among gaps have no steps, and cost their whole width.
        let others = plain.map(|[own, _]| own);
        let other =
            others.clone().chain(self.pairs(RUN).map(|[own, _]| own)).find(|&own| own != value)?;
        if steps.moves < FEWEST_MOVES {
            steps = Sizes::of(others.clone().map(|own| layout.distance(own, other)));
        }
        let [step_bits, jump_bits] = if count == 0.0 {
            [8.0 * layout.width as f32; 2]
        } else {
            [steps.bits(), jumps.bits()]
        };
        if !is_common && (bit_length(jumps.least) as f32) < step_bits + FAR_BITS as f32 {
            return None;
        }
        // A common factor is divided out, and out of the jumps too if they have it.
        let [step_bits, jump_bits] = [(step_bits, steps.any), (jump_bits, steps.any | jumps.any)]
            .map(|(bits, any)| (bits - (any.trailing_zeros() % 64) as f32).max(0.0) + 1.0);
        // Decimals become integers, with far shorter steps.
        let is_decimal = |own: u64| decimal_fit(layout.width, own) != DecimalFit::Misfit;
        let are_decimals = layout.width >= 4
            && others.step_by(4).take(6).filter(|&own| !is_decimal(own)).count() < 2;
        let spared = if are_decimals { (step_bits - DECIMAL_STEP_BITS).max(0.0) } else { 0.0 };
        let (step_bits, jump_bits) = (step_bits - spared, jump_bits - spared);

        let (total, gaps) = (total as f32, gaps as f32);
        let planes = |bits: f32| (bits as usize).div_ceil(8).min(layout.width) as f32;
        let excess = (jump_bits - step_bits).clamp(0.0, 8.0);
        let jump = excess
            + (planes(jump_bits) - planes(step_bits)).max(0.0) * OUTLIER_BITS.min(2.0 * excess);
        // Within a gap the differences are 0, which each plane that is not all zeros must say again.
        let (present, within) = (total - gaps, (gaps - edges / 2.0).max(0.0));
        let mixed =
            choice_bits(within + still * present, total) - choice_bits(still * present, present);
        // Where the others too stay as they are for long, a gap is just one more such stretch.
        let mixed = if self.stride == 1 && still < 0.75 { planes(step_bits) * mixed } else { 0.0 };
        let bitmap = choice_bits(gaps, total).min(choice_bits(edges, total) + total / 8.0)
            + HEADER_BITS * total * layout.width as f32 / self.elements.len() as f32;
        let size = present * (1.0 - still) * (step_bits + 1.0)
            + choice_bits(still * present, present)
            + bitmap;
        Some(((edges * jump + mixed - bitmap) / size, [value, other]))
    }
}
