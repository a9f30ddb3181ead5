//! How many distinct elements there are, from a sample, and the list of them all.

use super::elements::Layout;
use super::job::Job;
use super::prediction::factor;
use super::survey::golden_places;

/// Fibonacci hashing, whose top bits depend on every bit of an element.
#[inline(always)]
fn hash(element: u64) -> u64 {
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

/// Whether the values are few, and so far apart that their ranks take fewer bits than they do.
#[inline(never)]
pub(super) fn suit_a_palette(job: &Job, layout: Layout, is_local: bool) -> bool {
    /// What passes a first look gets a closer one, since a palette that does not pay takes long to write.
    const CLOSE_LOOK: usize = 1024;
    // Only a smooth signal of wide elements is likely to use many thousands of values.
    let glance = job.screens().distinct_sample / if is_local && layout.width > 2 { 1 } else { 4 };
    [glance, CLOSE_LOOK].into_iter().all(|sampled| are_few_and_apart(job, layout, sampled))
}

fn are_few_and_apart(job: &Job, layout: Layout, sampled: usize) -> bool {
    /// The list costs about as much as one use of each value gains.
    const FEWEST_USES: f32 = 3.0;
    let elements = layout.elements(job.data);
    let count = elements.len() / layout.width;
    let sample =
        golden_places(count).take(sampled.min(count / 4)).map(|index| layout.get(elements, index));
    let Some(values) = estimate(sample.clone())
        .filter(|&values| values > 1.0 && FEWEST_USES * values <= count as f32)
    else {
        return false;
    };
    // Differences divide a common factor out at less cost, and planes pass over bytes that seldom change.
    let first = layout.get(elements, count / 2);
    let mut zeros = [0; 16];
    let steps = sample.clone().map(|element| element.wrapping_sub(first)).filter(|&step| step != 0);
    zeros.iter_mut().zip(steps).for_each(|(zeros, step)| *zeros = step.trailing_zeros());
    zeros.sort_unstable();
    let shift = (factor(layout, job.data, 0).ilog2().max(zeros[2]) + 3).min(63);
    let crowds = estimate(sample.map(|element| element >> shift)).unwrap_or(values);
    values <= job.screens().most_crowding * crowds
}

/// A hash table that gives each distinct element a number, in the order in which they are met.
pub(super) struct Numbering<'a, const W: usize> {
    /// A number plus 1, or 0.
    slots: &'a mut [[u8; 2]],
    values: &'a mut [[u8; W]],
    count: usize,
}

impl<'a, const W: usize> Numbering<'a, W> {
    /// The bytes of `slots` for each of the `values`, so that at least half stay empty.
    pub const SLOT_BYTES: usize = 4;

    pub fn new(slots: &'a mut [u8], values: &'a mut [u8]) -> Self {
        slots.fill(0);
        Self { slots: slots.as_chunks_mut().0, values: values.as_chunks_mut().0, count: 0 }
    }

    /// `None` if the values are too many, or are made to collide.
    #[inline(always)]
    pub fn number(&mut self, element: [u8; W]) -> Option<u16> {
        /// In a table that is half empty, chance all but never makes so long a search.
        const MOST_PROBES: usize = 96;
        let mut slot = (((hash(widen(element)) >> 32) * self.slots.len() as u64) >> 32) as usize;
        for _ in 0..MOST_PROBES {
            let Some(number) = u16::from_le_bytes(self.slots[slot]).checked_sub(1) else {
                *self.values.get_mut(self.count)? = element;
                self.count += 1;
                self.slots[slot] = (self.count as u16).to_le_bytes();
                return Some(self.count as u16 - 1);
            };
            if self.values[usize::from(number)] == element {
                return Some(number);
            }
            slot = if slot + 1 == self.slots.len() { 0 } else { slot + 1 };
        }
        None
    }

    pub fn values(&self) -> &[[u8; W]] {
        &self.values[..self.count]
    }
}

#[inline(always)]
pub(super) fn widen<const W: usize>(element: [u8; W]) -> u64 {
    let mut bytes = [0; 8];
    bytes[..W].copy_from_slice(&element);
    u64::from_le_bytes(bytes)
}
