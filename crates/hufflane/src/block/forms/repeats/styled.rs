//! Streams in any style, for the parsers that can afford one.

use core::ops::Range;

use super::streams::{COPY, SECTIONS, Streams};
use super::style::Style;
use crate::arena::{Arena, Memory};
use crate::block::analyze::stats::{Histograms, section_bytes, tally};
use crate::code::Counts;
use crate::error::OutOfMemory;
use crate::kernel::{Kernels, at, at_mut};
use crate::lz::{Prefixed, Sink};

pub(super) struct Styled<'a> {
    streams: Streams<'a>,
    style: Style,
    text: Prefixed<'a>,
    /// The literals again, as differences.
    differences: &'a mut [u8],
    count: usize,
    last_offset: usize,
}

pub(super) fn counts_of(kernels: Kernels, bytes: &[u8]) -> Counts {
    let mut histograms = Histograms::EMPTY;
    histograms.add(bytes, &Default::default());
    histograms.pool(kernels);
    histograms.counts
}

impl<'a> Styled<'a> {
    /// What the differences take.
    pub const MEMORY: Memory = Memory::COPY.plus(Memory::fixed(COPY));
    /// What short matches add: seven bytes for every three, and not for every four.
    pub const SHORT_MEMORY: Memory = Memory::buffers(7, 10);

    pub fn new<'b: 'a>(
        text: Prefixed<'a>,
        (is_windowed, style): (bool, Style),
        arena: &mut Arena<'b>,
    ) -> Result<Self, OutOfMemory> {
        let streams = Streams::new(text, (is_windowed, style), arena)?;
        Ok(Self {
            streams,
            style,
            text,
            differences: arena.take(text.len() + COPY)?,
            count: 0,
            last_offset: 1,
        })
    }

    /// Takes the differences for the literals, if they save enough to pay for the time to decode them.
    pub fn choose_literals(&mut self, kernels: Kernels) {
        /// Of all the sections, at about three bytes for each match.
        const LEAST_GAIN: f32 = 0.005;
        let [literals, runs, ..] = self.streams.sections();
        let size = |bytes: &[u8]| {
            section_bytes(tally(kernels, &counts_of(kernels, bytes)), bytes.len(), true)
        };
        let (plain, differences) = (size(literals), size(&self.differences[..self.count]));
        self.style.has_differences =
            plain - differences > LEAST_GAIN * (plain + 3.0 * runs.len() as f32);
    }

    pub fn style(&self) -> Style {
        self.style
    }

    pub fn sections(&self) -> [&[u8]; SECTIONS] {
        let mut sections = self.streams.sections();
        if self.style.has_differences {
            sections[0] = &self.differences[..self.count];
        }
        sections
    }

    #[inline(always)]
    fn push_differences(&mut self, Range { start, end }: Range<usize>) {
        let (Prefixed { bytes, first, .. }, offset) = (self.text, self.last_offset);
        if start >= first + offset && end - start <= COPY && start + COPY <= bytes.len() {
            let (later, earlier) = (at::<COPY>(bytes, start), at::<COPY>(bytes, start - offset));
            *at_mut::<COPY>(self.differences, self.count) =
                core::array::from_fn(|index| later[index].wrapping_sub(earlier[index]));
        } else {
            for (difference, place) in self.differences[self.count..].iter_mut().zip(start..end) {
                let earlier = if place >= first + offset { bytes[place - offset] } else { 0 };
                *difference = bytes[place].wrapping_sub(earlier);
            }
        }
        self.count += end - start;
    }
}

impl Sink for Styled<'_> {
    #[inline(always)]
    fn push(&mut self, anchor: usize, bytes: Range<usize>, offset: usize) {
        self.push_differences(anchor..bytes.start);
        self.last_offset = offset;
        self.streams.add((self.style.shortest(), self.style.moves_to_front), anchor, bytes, offset);
    }

    fn push_literals(&mut self, bytes: Range<usize>) {
        self.push_differences(bytes.clone());
        self.streams.push_literals(bytes);
    }
}
