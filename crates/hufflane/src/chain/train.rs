//! Choosing a dictionary's strings and codes from samples.
//!
//! That is a covering problem. Each string of eight bytes is worth the number of other samples that have
//! it, and the dictionary takes, again and again, the segment of a sample whose uncovered strings are
//! worth most. A segment's worth only falls as others are taken, so a heap of stale worths finds the best
//! with few recounts. This greedy rule reaches at least 1 - 1/e of the best cover by such segments.

use alloc::collections::BinaryHeap;
use alloc::vec;
use alloc::vec::Vec;
use core::array::from_fn;
use core::ops::Range;

use super::sender::{arena_bytes, search_alone};
use super::{codes, saved};
use crate::Dictionary;
use crate::arena::Arena;
use crate::kernel::Kernels;
use crate::limits::MAX_DICTIONARY_BYTES;
use crate::lz::hash::word_at;

const STRING_BYTES: usize = 8;
/// A longer segment keeps more of a message in one match, and a shorter one wastes less on what varies.
const SEGMENT_BYTES: usize = 256;
/// Segments start so far apart. Their ends are then trimmed to the byte.
const SEGMENT_STEP: usize = 32;
/// More samples than this make a dictionary no better, and training slower.
const MOST_SAMPLE_BYTES: usize = 8 << 20;
/// A longer sample is taken for several, since a dictionary helps only at the start of a message.
const LONGEST_SAMPLE: usize = 4 << 10;
/// Fewer samples cannot show what will recur, so each of their strings is taken to. The same goes if none does.
const FEWEST_TELLING_SAMPLES: usize = 8;
/// Most strings recur, so these leave few of the most samples' strings sharing a counter.
const COUNTER_BITS: u32 = 22;

impl Dictionary {
    /// Takes up to `max_len` bytes of the strings that recur most in `samples`, and builds codes for
    /// what they leave. The most is 128 KiB, and 16 KiB suits most messages.
    ///
    /// Each sample should be one typical message, and together they should be at least some dozens of
    /// times `max_len`. Of more than 8 MiB, an even share is used, and a mere handful is kept as far as it fits. The result holds pieces of the samples
    /// as they are, so train on nothing that its users may not see.
    pub fn train<S: AsRef<[u8]>>(samples: impl IntoIterator<Item = S>, max_len: usize) -> Self {
        let mut kept = Samples { step: 1, ..Samples::default() };
        for sample in samples {
            sample.as_ref().chunks(LONGEST_SAMPLE).for_each(|piece| kept.offer(piece));
        }
        let (max_len, kernels) = (max_len.min(MAX_DICTIONARY_BYTES), Kernels::best());
        let recurring =
            (kept.ends.len() >= FEWEST_TELLING_SAMPLES).then(|| kept.cover(max_len, false));
        let recurring = recurring.filter(|strings| !strings.is_empty());
        let keeps_all = recurring.is_none();
        let strings = recurring.unwrap_or_else(|| kept.cover(max_len, true));
        let (mut counts, mut memory) = ([[0; 256]; 4], vec![0; arena_bytes(LONGEST_SAMPLE)]);
        // Kept samples are copied whole from their own strings. Without those, they show what literals are like.
        for strings in [&strings[..]].into_iter().chain(keeps_all.then_some(&[][..])) {
            let untrained = saved::prepared(strings, codes::flat_sending(kernels).lengths);
            for sample in kept.ranges().map(|bytes| &kept.bytes[bytes]) {
                let count = |mut arena: Arena| {
                    search_alone(kernels, &untrained, sample, &mut arena)
                        .map(|found| found.count(sample, usize::MAX, &mut counts))
                };
                Arena::run(&mut memory, count)
                    .and_then(|counted| counted)
                    .expect("the arena suits any sample");
            }
        }
        Self::of(saved::prepared(
            &strings,
            from_fn(|place| codes::fitted(kernels, place, &counts[place])),
        ))
    }
}

/// Every `step`th of the samples that were offered.
#[derive(Default)]
struct Samples {
    bytes: Vec<u8>,
    ends: Vec<usize>,
    offered: u64,
    step: u64,
}

impl Samples {
    fn offer(&mut self, sample: &[u8]) {
        if self.offered.is_multiple_of(self.step) {
            self.add(sample);
        }
        self.offered += 1;
        if self.bytes.len() > MOST_SAMPLE_BYTES {
            let mut half = Self { offered: self.offered, step: 2 * self.step, ..Self::default() };
            self.ranges().step_by(2).for_each(|bytes| half.add(&self.bytes[bytes]));
            *self = half;
        }
    }

    fn add(&mut self, sample: &[u8]) {
        self.bytes.extend_from_slice(sample);
        self.ends.push(self.bytes.len());
    }

    fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        [0].iter().chain(&self.ends).zip(&self.ends).map(|(&start, &end)| start..end)
    }

    /// Where the strings start that lie whole within `bytes`.
    fn starts(bytes: &Range<usize>) -> Range<usize> {
        bytes.start..(bytes.end + 1).saturating_sub(STRING_BYTES)
    }

    fn counter_at(&self, start: usize) -> usize {
        (word_at(&self.bytes, start).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (64 - COUNTER_BITS))
            as usize
    }

    /// For each counter, how many samples have its strings besides the first, which counts too if the cover `keeps_all`.
    fn worths(&self, keeps_all: bool) -> Vec<u32> {
        let (mut worths, mut last_seen) = (vec![0; 1 << COUNTER_BITS], vec![0; 1 << COUNTER_BITS]);
        for (number, sample) in (1_u32..).zip(self.ranges()) {
            for counter in Self::starts(&sample).map(|start| self.counter_at(start)) {
                let seen = core::mem::replace(&mut last_seen[counter], number);
                worths[counter] += u32::from((seen != 0 || keeps_all) && seen != number);
            }
        }
        worths
    }

    /// Takes the worth out of the strings of `segment`, and notes what each had. Returns their sum.
    fn take(
        &self,
        segment: &Range<usize>,
        worths: &mut [u32],
        taken: &mut Vec<(usize, u32)>,
    ) -> u64 {
        taken.clear();
        let worth_at = |start: usize| (start, core::mem::take(&mut worths[self.counter_at(start)]));
        taken.extend(Self::starts(segment).map(worth_at).filter(|&(_, worth)| worth > 0));
        taken.iter().map(|&(_, worth)| u64::from(worth)).sum()
    }

    /// At most `len` bytes. The best come last, where their offsets are shortest.
    fn cover(&self, mut len: usize, keeps_all: bool) -> Vec<u8> {
        let (mut worths, mut taken, mut chosen) = (self.worths(keeps_all), Vec::new(), Vec::new());
        let segments = self.ranges().flat_map(|sample| {
            let last_start =
                sample.end.saturating_sub(SEGMENT_BYTES - SEGMENT_STEP).max(sample.start + 1);
            (sample.start..last_start)
                .step_by(SEGMENT_STEP)
                .map(move |start| (start, sample.end.min(start + SEGMENT_BYTES)))
        });
        // Too high where a segment has a string twice, which the first recount mends.
        let first_worth = |(start, end): (usize, usize)| {
            let worth = |start: usize| u64::from(worths[self.counter_at(start)]);
            (Self::starts(&(start..end)).map(worth).sum::<u64>(), start, end)
        };
        let mut heap: BinaryHeap<(u64, usize, usize)> = segments.map(first_worth).collect();
        while let Some((1.., start, end)) = heap.pop().filter(|_| len >= STRING_BYTES) {
            let worth = self.take(&(start..end), &mut worths, &mut taken);
            if heap.peek().is_some_and(|&(next, ..)| next > worth) {
                taken.iter().for_each(|&(start, worth)| worths[self.counter_at(start)] = worth);
                heap.push((worth, start, end));
            } else if let (Some(&(first, _)), Some(&(last, _))) = (taken.first(), taken.last()) {
                let segment = &self.bytes[first..(last + STRING_BYTES).min(first + len)];
                len -= segment.len();
                chosen.push(segment);
            }
        }
        chosen.reverse();
        chosen.concat()
    }
}
