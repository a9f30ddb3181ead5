//! Counting bytes, and estimating sizes from the counts.

use core::cell::Cell;

use super::counting::{add_counts, count_by_position, for_each_batch, sampled_lines};
use super::effort::Screens;
use super::job::Job;
use super::lanes;
use crate::code::Counts;
use crate::kernel::{Ahead, Kernels, Tally, log2};
use crate::kind::Kind;

/// The widest element. Counting by position also keeps equal neighbours off the same counter.
pub(super) const POSITIONS: usize = 8;
/// A shorter block has too few bytes at each position to tell anything from.
const FEWEST_UNEVEN: usize = 256;

/// Counts a job's bytes when it is first asked.
pub(super) struct Counter {
    /// Only a block, or a section of elements, has a use for counts by position.
    survey: Option<Survey>,
    counts: Option<Counts>,
    summary: Option<(Tally, f32)>,
}

pub(super) struct Seen<'a> {
    pub survey: Option<&'a Survey>,
    /// The sample's counts or, where the job has them, the exact ones.
    pub counts: &'a Counts,
    /// They are of one line in so many.
    pub counts_stride: usize,
    pub tally: Tally,
    /// The estimated size in a plain code.
    pub plain_bytes: f32,
}

impl Counter {
    pub fn new() -> Self {
        Self { survey: None, counts: None, summary: None }
    }

    #[inline]
    pub fn of<'a>(&'a mut self, job: &Job<'a>) -> Seen<'a> {
        let len = job.data.len();
        let stride = job.sample_stride() << usize::from(job.chooses_from_half());
        if self.summary.is_none() {
            self.count(job, stride);
        }
        let sampled = self.survey.as_ref().map(|survey| &survey.counts).or(self.counts.as_ref());
        let (counts, counts_stride) =
            job.counts.map_or((sampled.expect("they are counted"), stride), |all| (all, 1));
        let (tally, plain_bytes) = *self.summary.get_or_insert_with(|| {
            let tally = tally(job.kernels(), counts);
            // The bytes are no run, whatever the sample says, so each takes a bit at least.
            (tally, estimate_bytes(tally, len).max(len as f32 / 8.0))
        });
        Seen { survey: self.survey.as_ref(), counts, counts_stride, tally, plain_bytes }
    }

    #[inline(never)]
    fn count(&mut self, job: &Job, stride: usize) {
        /// Up to here, clearing and summing eight tables takes longer than waiting on one.
        const FEW_BYTES: usize = 1024;
        let is_few = job.data.len() <= FEW_BYTES * stride;
        let has_positions = job.is_block() || job.shape.width.is_some_and(|width| width > 1);
        let needs_positions = job.is_block()
            && job.effort.block_forms.has(Kind::Planes)
            && job.data.len() >= FEWEST_UNEVEN;
        if needs_positions
            || job.options.planes.forced_width().is_some()
            || has_positions && !is_few
        {
            // Cleared where it stays: `insert` would clear 9 KiB elsewhere and then copy them.
            self.survey = const { Some(Survey::EMPTY) };
            let survey = self.survey.as_mut().expect("it was just set");
            for_each_batch(job.data, stride, |batch| survey.add(batch, job.ahead));
            return survey.pool(job.kernels());
        }
        let counts = self.counts.insert([0; 256]);
        let mut count =
            |bytes: &[u8]| bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        match (is_few, stride) {
            (true, 1) => count(job.data),
            (true, _) => sampled_lines(job.data, stride).for_each(|line| count(line)),
            (false, _) => add_counts(job, job.data, stride, counts),
        }
    }
}

impl Seen<'_> {
    /// A length that no plain form is likely to get below, if there are counts by position.
    pub fn least_plain_bytes(&self, job: &Job) -> Option<f32> {
        /// Rotating moves one bit of an element, which has at least two bytes.
        const MOST_BITS_BY_ROTATING: f32 = 0.5;
        let survey = self.survey.filter(|_| job.is_block())?;
        let bits = |plane: usize| source_bits(survey.plane(job.kernels(), POSITIONS, plane));
        // In pairs, the second byte may follow from the first.
        let paired =
            |bits: f32| if bits <= job.screens().most_paired_bits { bits / 2.0 } else { bits };
        let least: f32 =
            (0..POSITIONS).map(|plane| paired(bits(plane) - MOST_BITS_BY_ROTATING).max(0.0)).sum();
        Some(least / POSITIONS as f32 / 8.0 * job.data.len() as f32)
    }

    /// The narrowest elements whose bytes have counts as telling as those of any wider ones.
    pub fn width(&self, job: &Job) -> usize {
        /// Fewer bytes in each plane look more regular by up to so many bits.
        const LUCK: f32 = 0.15;
        let Some(survey) = self.survey else { return 1 };
        let bits = |width: usize| survey.element_bits(job.kernels(), width) / width as f32;
        let least = bits(POSITIONS);
        [1, 2, 4].into_iter().find(|&width| bits(width) < least + LUCK).unwrap_or(POSITIONS)
    }

    /// The survey, if the counts clearly depend on the position, as those of wider elements do.
    pub fn uneven(&self) -> Option<&Survey> {
        // A few lines of a log can fall into step with the positions, which more lines even out. Text
        // stays under 0.1 bits in a full sample, and the noisiest floats are above 0.5.
        let least_bits = (320.0 / self.tally.total as f32).clamp(0.1, 0.5);
        self.survey.filter(|survey| survey.most_saved_by_planes(self.tally.distinct) > least_bits)
    }
}

/// The counts of some or all of a run of bytes.
#[repr(C, align(64))]
pub(super) struct Survey {
    by_position: [Counts; POSITIONS],
    pub counts: Counts,
    /// Chi-squared of the positions' counts against each other.
    unevenness: f32,
    /// Holds the tag of an `Option`, so that `Some(EMPTY)` is all zeros.
    _niche: bool,
}

impl Survey {
    /// Filled in place, since moving 9 KiB would cost more than counting a short message.
    pub const EMPTY: Self =
        Self { by_position: [[0; 256]; _], counts: [0; 256], unevenness: 0.0, _niche: false };

    /// Sums up what has been added.
    pub fn pool(&mut self, kernels: Kernels) {
        self.unevenness = kernels.pool(&self.by_position, &mut self.counts);
    }

    /// Counts each byte by its position.
    pub fn add(&mut self, data: &[u8], ahead: &Cell<Ahead>) {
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

pub(super) fn tally(kernels: Kernels, counts: &Counts) -> Tally {
    kernels.tally(core::slice::from_ref(counts), 1)
}

/// About how many bytes `len` bytes take as a run or coded, from the tally of a sample of them.
pub(super) fn estimate_bytes(tally: Tally, len: usize) -> f32 {
    if tally.distinct < 2 {
        return 1.0;
    }
    let times_log = |count: u32| -> f32 { count as f32 * log2(count as f32) };
    let (total, distinct) = (tally.total as f32, tally.distinct as f32);
    let bits = if tally.highest * 5 < tally.total * 2 {
        times_log(tally.total) - tally.log_sum
    } else {
        // Above 2/5 the commonest byte's code is one bit long, and it can be no shorter.
        total + times_log(tally.total - tally.highest) - (tally.log_sum - times_log(tally.highest))
    };
    // A sample looks more regular than its source by (k - 1) / (2 ln 2) bits (Miller and Madow),
    // and a code fitted to it loses as much again.
    let luck = (distinct - 1.0) * core::f32::consts::LOG2_E * (1.0 - total / len as f32);
    (bits + luck) / 8.0 * (len as f32 / total) + lanes::overhead_bytes(distinct, len)
}

/// The entropy of each byte of a sample.
pub(super) fn entropy_bits(tally: Tally) -> f32 {
    log2(tally.total as f32) - tally.log_sum / tally.total as f32
}

/// The same for the source of the sample, which is less regular (Miller and Madow).
pub(super) fn source_bits(tally: Tally) -> f32 {
    entropy_bits(tally)
        + (tally.distinct as f32 - 1.0) * core::f32::consts::LOG2_E / (2 * tally.total) as f32
}

/// The same as [`estimate_bytes`] for a sparse body, if the commonest byte has at least `least_share` of the sample.
pub(super) fn sparse_bytes(tally: Tally, len: usize, least_share: f32) -> Option<f32> {
    let (total, highest) = (tally.total as f32, tally.highest as f32);
    (highest >= least_share * total && tally.total > 0).then(|| {
        let others = (len as f32 * (1.0 - highest / total)) as usize;
        let entropy_bytes = entropy_bits(tally) / 8.0 * len as f32;
        // A sparse bitmap's bytes have one bit set or two, and take about 16 values.
        let bitmap_overhead = lanes::overhead_bytes(16.0, others.min(len / 8));
        entropy_bytes
            + bitmap_overhead
            + lanes::overhead_bytes(tally.distinct as f32, others).min(others as f32)
    })
}

/// About how many bytes a section takes in its best form.
pub(super) fn section_bytes(tally: Tally, len: usize, may_be_sparse: bool) -> f32 {
    let sparse =
        sparse_bytes(tally, len, Screens::FOR_SPEED.least_sparse_share).filter(|_| may_be_sparse);
    estimate_bytes(tally, len).min(sparse.unwrap_or(f32::MAX)).min(len as f32)
}

/// Whether every byte equals the next. Nearly always the first few settle it.
pub(super) fn is_run(data: &[u8]) -> bool {
    data.len() < 2 || data[1..] == data[..data.len() - 1]
}

/// Places below `len` by steps of the golden ratio, so that any first few are spread evenly.
pub(super) fn golden_places(len: usize) -> impl Iterator<Item = usize> + Clone {
    (1_u32..)
        .map(move |step| ((u64::from(step.wrapping_mul(0x9E37_79B9)) * len as u64) >> 32) as usize)
}
