//! How many distinct elements there are, from a sample.

use super::elements::Layout;
use super::job::Job;
use super::outlook::Outlook;
use super::prediction::{factor, steps};
use super::structure::Structure;
use super::survey::golden_places;

/// Fibonacci hashing, whose top bits depend on every bit of an element.
#[inline(always)]
pub(super) fn hash(element: u64) -> u64 {
    (element ^ element >> 32).wrapping_mul(0x9E37_79B9_7F4A_7C15)
}

/// Chao's estimate of the distinct values that a sample was drawn from, if it has twins enough to tell.
fn estimate(sample: impl Iterator<Item = u64>) -> Option<f32> {
    const SLOTS: usize = 2048;
    /// With fewer, there may as well be no end to the values.
    const FEWEST_TWINS: usize = 4;
    // A slot has a value's hash above its count. A value that finds another there is left out.
    let (mut slots, mut reached) = ([0_u32; SLOTS], [0_usize; 4]);
    for element in sample {
        let hash = hash(element);
        let (slot, mark) = (&mut slots[(hash >> 53) as usize], (hash >> 21) as u32 & !3);
        let count = if *slot == 0 || *slot & !3 == mark { (*slot & 3) + 1 } else { 4 };
        *slot = if count < 4 { mark | count } else { *slot };
        reached[count as usize % 4] += 1;
    }
    let [_, distinct, twice, thrice] = reached;
    let (singles, twins) = ((distinct - twice) as f32, (twice - thrice) as f32);
    (twice >= FEWEST_TWINS.min(distinct))
        .then_some(distinct as f32 + singles * singles / (2.0 * (twins + 1.0)))
}

/// The layout in which the values are few, and so far apart that their ranks take fewer bits than they do.
#[inline(never)]
pub(super) fn suit_a_palette(job: &Job, outlook: &mut Outlook, found: Structure) -> Option<Layout> {
    /// What passes a first look gets a closer one, since a palette that does not pay takes long to write.
    const CLOSE_LOOK: usize = 1024;
    /// The list costs about as much as one use of each value gains.
    const FEWEST_USES: f32 = 3.0;
    let (mut layout, is_smooth) = (found.layout, found.is_local);
    if is_smooth && has_fine_steps(job, layout, found.stride()) {
        return None;
    }
    // Only wide elements gain from a palette of many thousands of values.
    let glance = job.screens().distinct_sample / if layout.width > 2 { 1 } else { 4 };
    let values = |layout: Layout, sampled: usize| estimate(sample(job, layout, sampled));
    let mut glanced = values(layout, glance);
    // Values that are drawn at random show where they start only by how few they are.
    let aligned = Layout { head: 0, ..layout };
    if let Some(fewer) = (layout.head > 0).then(|| values(aligned, glance)).flatten()
        && glanced.is_none_or(|values| fewer < values)
    {
        (layout, glanced) = (aligned, Some(fewer));
    }
    let mut most = (job.data.len() / layout.width) as f32 / FEWEST_USES;
    glanced.filter(|&values| values > 1.0 && values <= most)?;
    if let Some(survey) = (!is_smooth).then(|| outlook.of(job).survey).flatten() {
        // Ranks must save a bit on the planes, which already pass over what seldom occurs.
        let bits = survey.element_bits(job.kernels(), layout.width).min(17.0);
        most = most.min((1 << (bits + 0.5) as u32) as f32 / 2.0);
    }
    let suits =
        |sampled: usize, values: f32| values <= most && are_apart(job, layout, sampled, values);
    (suits(glance, glanced?) && suits(CLOSE_LOOK, values(layout, CLOSE_LOOK)?)).then_some(layout)
}

fn sample(job: &Job, layout: Layout, most: usize) -> impl Iterator<Item = u64> + Clone {
    let elements = layout.elements(job.data);
    let count = elements.len() / layout.width;
    golden_places(count).take(most.min(count / 4)).map(move |index| layout.get(elements, index))
}

/// Whether neighbours often differ by the least that they can, so that ranks would be no closer.
fn has_fine_steps(job: &Job, layout: Layout, stride: usize) -> bool {
    /// Fewer may be seams in the data. So many are met where one step in 20 is fine.
    const ENOUGH: usize = 3;
    const SAMPLED: usize = 128;
    if job.data.len() / layout.width <= stride + 1 {
        return false;
    }
    let unit = factor(layout, job.data, stride);
    // Two bytes in the other order step by 256.
    let is_fine = |&step: &u64| step == unit || layout.width == 2 && step == 256;
    steps(layout, job.data, stride).take(SAMPLED).filter(is_fine).nth(ENOUGH - 1).is_some()
}

fn are_apart(job: &Job, layout: Layout, sampled: usize, values: f32) -> bool {
    // Differences divide a common factor out at less cost, and planes pass over bytes that seldom change.
    let sample = sample(job, layout, sampled);
    let (first, mut zeros) = (sample.clone().next().unwrap_or(0), [0; 16]);
    let steps = sample.clone().map(|element| element.wrapping_sub(first)).filter(|&step| step != 0);
    zeros.iter_mut().zip(steps).for_each(|(zeros, step)| *zeros = step.trailing_zeros());
    zeros.sort_unstable();
    let shift = (factor(layout, job.data, 0).ilog2().max(zeros[2]) + 3).min(63);
    let crowds = estimate(sample.map(|element| element >> shift)).unwrap_or(values);
    values <= job.screens().most_crowding * crowds
}
