//! Finding out, from a sample, how a block's numbers are laid out. Every form for elements starts here.
//!
//! [`period`] finds the distance at which bytes are most alike. [`profile`] tells from the places within
//! that whether it spans elements that are all of one kind, such as channels, or the unlike fields of a
//! record. [`fields`] then finds where the numbers start and end, and their byte order.

pub(crate) mod fields;
mod period;
mod profile;

use fields::RecordSample;

use super::floats;
use super::lags::{Lags, MOST_STRIDE};
use super::stats::{ByteStats, Histograms, source_bits};
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::Layout;

/// With fewer, the headers and tables of the fields eat what they gain.
const FEWEST_RECORDS: usize = 100;

#[derive(Clone, Copy)]
pub(crate) struct Structure {
    /// The best reading as little-endian elements.
    pub layout: Layout,
    /// The distance in bytes to the nearest like value: an element, a frame of channels or a record.
    pub period: usize,
    /// A longer distance in bytes at which values are alike too.
    pub row: Option<usize>,
    /// Whether values are more alike at one of those distances than unrelated ones are.
    pub is_local: bool,
    /// Whether, besides, some byte of the elements takes all values evenly. No element can then be
    /// common, and the distinct ones are thousands.
    pub is_noise: bool,
    /// The width of records whose fields may do better than those elements.
    pub record: Option<usize>,
    /// Whether such a record has unlike fields.
    pub is_mixed: bool,
    /// About what a byte takes as a difference at the better of those distances.
    pub difference_bits: f32,
}

impl Structure {
    pub fn of_elements(layout: Layout, period: usize, row_length: Option<usize>) -> Self {
        let row = row_length.map(|row| row.saturating_mul(layout.width));
        Self {
            layout,
            period,
            row,
            is_local: true,
            is_noise: false,
            record: None,
            is_mixed: false,
            difference_bits: 0.0,
        }
    }

    /// The period in elements, of which it need not be a multiple if the bytes are records.
    pub fn stride(&self) -> usize {
        self.period >> self.period.trailing_zeros().min(self.layout.width.ilog2())
    }

    /// The longest distance worth a prediction, in elements of `width` bytes.
    pub fn far_stride(&self, width: usize) -> Option<usize> {
        let far = self.row.or((self.period > MOST_STRIDE * width).then_some(self.period))?;
        far.is_multiple_of(width).then_some(far / width)
    }

    pub fn row_length(&self) -> Option<usize> {
        self.far_stride(self.layout.width)
    }
}

fn is_told(writer: &SectionWriter) -> bool {
    writer.shape.width.is_some() || writer.options.stated.record_width.is_some()
}

/// The first test, which must cost short messages next to nothing.
#[inline]
pub(crate) fn is_worth_a_look(writer: &SectionWriter, stats: &ByteStats) -> bool {
    /// In a shorter message, looking for single-byte numbers would take a tenth of the time.
    const FEWEST_EVEN_BYTES: usize = 8 << 10;
    writer.data.len() >= FEWEST_EVEN_BYTES
        || is_told(writer)
        || !writer.effort.needs_uneven_counts
        || stats.uneven().is_some()
}

#[inline(never)]
pub(crate) fn find(
    writer: &SectionWriter,
    stats: &ByteStats,
    lags: Option<&Lags>,
) -> Option<Structure> {
    let decimals = stats.uneven().and_then(|histograms| floats::decimal_layout(writer, histograms));
    let found = lags.and_then(|lags| from_lags(writer, stats, lags, decimals));
    found.or_else(|| {
        decimals.map(|layout| Structure::of_elements(layout, layout.width, writer.shape.row_length))
    })
}

fn from_lags(
    writer: &SectionWriter,
    stats: &ByteStats,
    lags: &Lags,
    decimals: Option<Layout>,
) -> Option<Structure> {
    /// Neighbours are alike if their differences are this much shorter than those of unrelated bytes.
    const ALIKE: f32 = 0.94;
    let (stated, len, is_uneven) =
        (&writer.options.stated, writer.data.len(), stats.uneven().is_some());
    let is_text = !is_uneven
        && stats.counts[..9].iter().chain(&stats.counts[14..27]).all(|&count| count == 0);
    let found @ period::Period { row, bits, .. } = period::find(writer, lags, !is_text);

    // A difference takes about two bits more than its length, for its sign and that length itself.
    let difference_bits = bits + bits.min(2.0);
    let beats_a_code = difference_bits < 8.0 * stats.plain_bytes / len as f32;
    let is_local = bits < ALIKE * lags.unrelated_bits() && (is_uneven || beats_a_code);
    if !is_local && !is_uneven && !is_told(writer) && writer.shape.row_length.is_none() {
        return None;
    }
    let (period, grain) = profile::grain(writer, stats, &found);
    let (layout, record) = match (decimals, RecordSample::new(writer, period, grain.width)) {
        (Some(layout), _) => (layout, None),
        (None, Some(sample)) => {
            let (layout, is_beaten) = sample.elements(writer, grain.starts, is_local);
            (layout, is_beaten.then_some(grain.width))
        }
        (None, None) => (Layout { width: 1, head: 0 }, None),
    };
    let period = if grain.is_mixed { period } else { period.next_multiple_of(layout.width) };
    let may_cut = period <= fields::WIDEST_RECORD && len / period >= FEWEST_RECORDS;
    let is_mixed = may_cut
        && (stated
            .fields
            .as_ref()
            .is_some_and(|fields| fields.iter().any(|field| *field != fields[0]))
            || grain.is_mixed
            || profile::has_unlike_floats(writer, period, layout));
    let row = writer
        .shape
        .row_length
        .map_or(row, |row| Some(row.saturating_mul(writer.shape.width.unwrap_or(layout.width))));
    let record = if is_mixed { Some(period) } else { record };
    let is_even = |histograms: &Histograms| {
        source_bits(histograms.plane(writer.kernels(), layout.width, layout.head))
            > writer.effort.noise_bits
    };
    let is_noise = !is_local && stats.histograms.is_some_and(is_even);
    Some(Structure { layout, period, row, is_local, is_noise, record, is_mixed, difference_bits })
}
