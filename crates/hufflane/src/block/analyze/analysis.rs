//! What is known of a section's bytes. Each thing is looked for when a form first asks, and only once.

use super::lags::Lags;
use super::sampling::{add_counts, for_each_batch, sampled_lines};
use super::stats::{ByteStats, Histograms, tally};
use super::structure::{self, Structure};
use crate::block::encode::writer::SectionWriter;
use crate::block::entropy::estimate_bytes;
use crate::block::layout::Layout;
use crate::code::Counts;
use crate::kernel::Tally;
use crate::kind::Kind;

pub(crate) struct Analysis {
    /// Only a block, or a section of elements, has a use for counts by position.
    histograms: Option<Histograms>,
    counts: Option<Counts>,
    summary: Option<(Tally, f32)>,
    lags: Option<Option<Lags>>,
    structure: Option<Option<Structure>>,
}

impl Analysis {
    pub fn new() -> Self {
        Self { histograms: None, counts: None, summary: None, lags: None, structure: None }
    }

    #[inline]
    pub fn stats<'a>(&'a mut self, writer: &SectionWriter<'a>) -> ByteStats<'a> {
        let len = writer.data.len();
        let stride = writer.sample_stride() << usize::from(writer.chooses_from_half());
        if self.summary.is_none() {
            self.count(writer, stride);
        }
        let sampled =
            self.histograms.as_ref().map(|histograms| &histograms.counts).or(self.counts.as_ref());
        let (counts, counts_stride) =
            writer.counts.map_or((sampled.expect("they are counted"), stride), |all| (all, 1));
        let (tally, plain_bytes) = *self.summary.get_or_insert_with(|| {
            let tally = tally(writer.kernels(), counts);
            // The bytes are no run, whatever the sample says, so each takes a bit at least.
            (tally, estimate_bytes(tally, len).max(len as f32 / 8.0))
        });
        ByteStats {
            histograms: self.histograms.as_ref(),
            counts,
            counts_stride,
            tally,
            plain_bytes,
        }
    }

    #[inline(never)]
    fn count(&mut self, writer: &SectionWriter, stride: usize) {
        /// A shorter block has too few bytes at each position to tell anything from.
        const FEWEST_UNEVEN: usize = 256;
        /// Up to here, clearing and summing eight tables takes longer than waiting on one.
        const FEW_BYTES: usize = 1024;
        let is_few = writer.data.len() <= FEW_BYTES * stride;
        let has_positions = writer.is_block() || writer.shape.width.is_some_and(|width| width > 1);
        let needs_positions = writer.is_block()
            && writer.effort.block_forms.has(Kind::Planes)
            && writer.data.len() >= FEWEST_UNEVEN;
        if needs_positions
            || writer.options.planes.forced_width().is_some()
            || has_positions && !is_few
        {
            // Cleared where it stays: `insert` would clear 9 KiB elsewhere and then copy them.
            self.histograms = const { Some(Histograms::EMPTY) };
            let histograms = self.histograms.as_mut().expect("it was just set");
            for_each_batch(writer.data, stride, |batch| histograms.add(batch, writer.ahead));
            return histograms.pool(writer.kernels());
        }
        let counts = self.counts.insert([0; 256]);
        let mut count =
            |bytes: &[u8]| bytes.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        match (is_few, stride) {
            (true, 1) => count(writer.data),
            (true, _) => sampled_lines(writer.data, stride).for_each(|line| count(line)),
            (false, _) => add_counts(writer, writer.data, stride, counts),
        }
    }

    /// `None` if the bytes are too few.
    pub fn lags(&mut self, writer: &SectionWriter) -> Option<&Lags> {
        let step = writer.shape.width.unwrap_or(1);
        self.lags.get_or_insert_with(|| Lags::measure(writer.kernels(), writer.data, step)).as_ref()
    }

    /// `None` if the bytes do not look like numbers. A section's elements are what its shape says.
    #[inline]
    pub fn structure(&mut self, writer: &SectionWriter) -> Option<Structure> {
        if self.structure.is_none() {
            self.structure = Some(self.find_structure(writer));
        }
        self.structure.flatten()
    }

    fn find_structure(&mut self, writer: &SectionWriter) -> Option<Structure> {
        if !writer.is_block() {
            let layout = Layout { width: writer.shape.width?, head: 0 };
            let lag = self.lags(writer).map_or(layout.width, Lags::best);
            return Some(Structure::of_elements(layout, lag, writer.shape.row_length));
        }
        if !structure::is_worth_a_look(writer, &self.stats(writer)) {
            return None;
        }
        let lags = self.lags(writer).cloned();
        structure::find(writer, &self.stats(writer), lags.as_ref())
    }
}
