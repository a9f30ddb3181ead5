//! Finding out, from a sample, whether bytes are numbers and what predicts each one best.
//!
//! [`lags`] says cheaply whether neighbours are alike at all, and at what distance. Only then are a
//! few models tried on the sample, and judged by the entropy of their residues' planes.

mod lags;

use lags::Lags;

use super::effort::MOST_TRIAL_RUN_BYTES;
use super::elements::Layout;
use super::job::Job;
use super::part::Part;
use super::survey::{Outlook, Survey, golden_places, section_bytes};
use crate::kernel::Differences;

/// Neighbours are alike if their differences are this much shorter than those of unrelated bytes.
const ALIKE: f32 = 0.94;
/// So few runs of the sample turn most other data away.
const GLANCED_RUNS: usize = 4;
/// In a shorter message, looking for single-byte numbers would take a tenth of the time.
const FEWEST_EVEN_BYTES: usize = 8 << 10;
/// Another sum, or more planes, must save 1%.
const WORTH_MORE_WORK: f32 = 0.99;
/// A width is tried if its best lag is within a tenth, and this many bits, of the best of all. The
/// sample's own noise is about as large.
const LIKELY: (f32, f32) = (1.1, 0.05);

#[derive(Clone, Copy)]
pub(super) struct Prediction {
    pub layout: Layout,
    pub model: Differences,
    /// The estimated size.
    pub bytes: f32,
}

/// The best prediction for the job, if it beats the planes of the elements as they are.
pub(super) fn search(job: &Job, outlook: &mut Outlook) -> Option<Prediction> {
    if job.part == Part::INTEGERS {
        return Some(for_integers(job, job.shape.width?));
    }
    if job.data.len() < 2 * lags::FEWEST_BYTES {
        return None;
    }
    let seen = outlook.of(job);
    let is_hurried = job.screens().trusts_counts;
    let is_uneven = seen.uneven().is_some();
    if !is_uneven && job.data.len() < FEWEST_EVEN_BYTES && job.shape.width.is_none() && is_hurried {
        return None;
    }
    let plain_bits = 8.0 * seen.plain_bytes / job.data.len() as f32;
    let shows_locality = |lags: &Lags| -> bool {
        // A difference takes about two bits more than its length, for its sign and that length itself.
        let bits = lags.least_bits();
        bits < ALIKE * lags.unrelated_bits() && (is_uneven || bits + bits.min(2.0) < plain_bits)
    };
    let mut lags = Lags::measure(
        job.kernels(),
        job.data,
        if is_hurried { GLANCED_RUNS } else { lags::MOST_RUNS },
    );
    let mut is_local = shows_locality(&lags);
    if is_local && is_hurried {
        lags = Lags::measure(job.kernels(), job.data, lags::MOST_RUNS);
        is_local = shows_locality(&lags);
    }
    let bits = lags.least_bits();
    let has_rows = job.shape.row_length.is_some();
    if !is_local && !is_uneven && !has_rows {
        return None;
    }

    let trial = Trial { job, starts: lags.starts() };
    let widths =
        [1, 2, 4, 8].into_iter().filter(|&width| job.shape.width.is_none_or(|told| told == width));
    let best = if is_local {
        let likely = widths.filter(|&width| {
            job.shape.width.is_some() || lags.best(width).1 <= LIKELY.0 * bits + LIKELY.1
        });
        let first_differences = likely.flat_map(|width| {
            let lag = lags.best(width).0;
            let head =
                lags::head(job.kernels().costs_by_position(job.data, lags.starts(), lag), width);
            let heads = [0].into_iter().chain((head > 0).then_some(head));
            heads.map(move |head| (Layout { width, head }, lag / width))
        });
        trial.refine(smallest(
            first_differences.map(|(layout, stride)| trial.run(layout, [stride, 0])),
        )?)
    } else {
        let layouts = widths.map(|width| Layout { width, head: 0 });
        smallest(layouts.flat_map(|layout| {
            let scaled = (layout.width > 1
                && has_small_steps(layout, job.data)
                && factor(layout, job.data, 0) > 1)
                .then(|| trial.run(layout, [0, 0]));
            let row = job.shape.row_length.filter(|_| job.shape.width.is_some());
            scaled.into_iter().chain(row.and_then(|row| trial.by_rows(layout, row)))
        }))?
    };
    let plain = trial.as_they_are(best.layout);
    (best.bytes < plain * job.screens().worth_predicting).then_some(best)
}

/// The integers of decimals can take no other form, so they always get a prediction.
fn for_integers(job: &Job, width: usize) -> Prediction {
    let layout = Layout { width, head: 0 };
    if job.data.len() < lags::FEWEST_BYTES {
        let trial = Trial { job, starts: &[0] };
        return smallest([[0, 0], [1, 0]].into_iter().map(|strides| trial.run(layout, strides)))
            .expect("there are two");
    }
    let lags = Lags::measure(job.kernels(), job.data, lags::MOST_RUNS);
    let trial = Trial { job, starts: lags.starts() };
    let (level, sloped) =
        (trial.run(layout, [0, 0]), trial.run(layout, [lags.best(width).0 / width, 0]));
    if sloped.bytes < level.bytes * WORTH_MORE_WORK { trial.refine(sloped) } else { level }
}

/// The smallest, where each must clearly beat those before it.
fn smallest(predictions: impl Iterator<Item = Prediction>) -> Option<Prediction> {
    predictions
        .reduce(|best, next| if next.bytes < best.bytes * WORTH_MORE_WORK { next } else { best })
}

/// Tries models on the sample.
struct Trial<'a> {
    job: &'a Job<'a>,
    starts: &'a [usize],
}

impl Trial<'_> {
    /// The best of first differences and what may be done after or in place of them.
    fn refine(&self, first: Prediction) -> Prediction {
        let (job, layout, stride) = (self.job, first.layout, first.model.strides[0]);
        let found = || -> Option<usize> {
            lags::row_length(job.kernels(), layout.elements(job.data), layout.width)
        };
        let rows = [job.shape.row_length, job.screens().finds_rows.then(found).flatten()];
        let rows = rows.into_iter().flatten().filter(|&row| row != stride).flat_map(|row| {
            let both = self.fits(layout, row).then(|| self.run(layout, [stride, row]));
            self.by_rows(layout, row).into_iter().chain(both)
        });
        let level = (first.model.factor > 1).then(|| self.run(layout, [0, 0]));
        let others = level.into_iter().chain([self.run(layout, [stride, stride])]).chain(rows);
        smallest([first].into_iter().chain(others)).unwrap_or(first)
    }

    /// The first row has none above it, so with fewer than two others it would cost more than it saves.
    fn fits(&self, layout: Layout, row: usize) -> bool {
        row < self.job.data.len() / layout.width / 2
    }

    fn by_rows(&self, layout: Layout, row: usize) -> Option<Prediction> {
        self.fits(layout, row).then(|| self.run(layout, [row, 0]))
    }

    fn run(&self, layout: Layout, strides: [usize; 2]) -> Prediction {
        let data = layout.elements(self.job.data);
        let base = if strides[0] == 0 { middle(layout, data) } else { element(layout, data, 0) };
        let factor = factor(layout, self.job.data, strides[0]);
        let model = Differences { width: layout.width, strides, base, factor };
        let bytes = self
            .estimate(layout, |start, run| self.job.kernels().residues(&model, data, start, run));
        Prediction { layout, model, bytes }
    }

    fn as_they_are(&self, layout: Layout) -> f32 {
        let data = layout.elements(self.job.data);
        self.estimate(layout, |start, run| run.copy_from_slice(&data[start..][..run.len()]))
    }

    /// The size of the planes of what `fill` makes of the elements from each start of the sample.
    #[inline(never)]
    fn estimate(&self, layout: Layout, fill: impl Fn(usize, &mut [u8])) -> f32 {
        let (kernels, len) = (self.job.kernels(), layout.elements(self.job.data).len());
        let wanted = self.job.screens().trial_run_bytes;
        let run_bytes = wanted.min(len / self.starts.len()) & !7;
        let (mut survey, mut buffer) = (Survey::EMPTY, [0; MOST_TRIAL_RUN_BYTES]);
        for &start in self.starts {
            let run = &mut buffer[..run_bytes];
            fill(start.min((len - run_bytes) & !7), run);
            survey.add(run, 1, |word| word);
        }
        let plane_bytes = |plane: usize| -> f32 {
            section_bytes(survey.plane(kernels, layout.width, plane), len / layout.width, true)
        };
        (0..layout.width).map(plane_bytes).sum()
    }
}

fn element(layout: Layout, elements: &[u8], index: usize) -> u64 {
    let bytes = &elements[index * layout.width..];
    match bytes.first_chunk() {
        Some(&eight) => u64::from_le_bytes(eight) & (u64::MAX >> (64 - 8 * layout.width)),
        None => {
            bytes[..layout.width].iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte))
        }
    }
}

/// An element's bits as a signed number.
fn signed(layout: Layout, bits: u64) -> i64 {
    let unused = 64 - 8 * layout.width;
    (bits << unused) as i64 >> unused
}

/// The median of nine elements, which a few outliers do not move.
fn middle(layout: Layout, elements: &[u8]) -> u64 {
    let mut few = [0; 9];
    for (value, index) in few.iter_mut().zip(golden_places(elements.len() / layout.width)) {
        *value = element(layout, elements, index);
    }
    few.sort_unstable_by_key(|&bits| signed(layout, bits));
    few[few.len() / 2]
}

/// The sizes of the differences at `stride`, or for 0 from the first element, all over the data.
fn steps(layout: Layout, data: &[u8], stride: usize) -> impl Iterator<Item = u64> {
    let elements = layout.elements(data);
    golden_places(elements.len() / layout.width - stride).map(move |index| {
        let before = element(layout, elements, if stride == 0 { 0 } else { index });
        signed(layout, element(layout, elements, index + stride).wrapping_sub(before))
            .unsigned_abs()
    })
}

/// Whether elements use well under their width, as integers do and floats of either sign do not.
fn has_small_steps(layout: Layout, data: &[u8]) -> bool {
    // Each step of such floats passes by chance one time in two at most, and twelve seldom do.
    steps(layout, data, 0).take(12).all(|step| step >> (8 * layout.width - 3) == 0)
}

/// The greatest common divisor of a sample of the differences, or 1 if too few of them are not 0.
fn factor(layout: Layout, data: &[u8], stride: usize) -> u64 {
    /// Half as many steps are all even by chance once in 65,536 times.
    const ENOUGH: usize = 32;
    let (mut divisor, mut count) = (0, 0);
    for mut step in
        steps(layout, data, stride).take(8 * ENOUGH).filter(|&step| step != 0).take(ENOUGH)
    {
        while divisor != 0 {
            (step, divisor) = (divisor, step % divisor);
        }
        (divisor, count) = (step, count + 1);
        if divisor == 1 {
            break;
        }
    }
    if count < ENOUGH / 2 { 1 } else { divisor }
}
