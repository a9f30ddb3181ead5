//! Planes: byte k of every 2, 4 or 8-byte element, as a section of its own.

use super::elements::{PLANES, read_planes, take_planes};
use super::prelude::*;
use crate::block::analyze::pairing::paired_planes;
use crate::block::analyze::sampling::{BATCH, for_each_batch};
use crate::block::analyze::stats::{ByteStats, Histograms, section_bytes};
use crate::block::encode::writer::SECTION_HEADER_BYTES;
use crate::block::entropy::overhead_bytes;
use crate::block::layout::{Layout, POSITIONS};
use crate::kernel::Twist;

/// A shorter plane cannot pay for a table, and its counts say little.
const FEWEST_ELEMENTS: usize = 256;
/// More planes are slower, so they must save 1.5%.
const WORTH_MORE_PLANES: f32 = 0.985;
/// Rotating is free, so it need only beat the noise of the sample.
const WORTH_ROTATING: f32 = 0.998;

#[derive(Clone, Copy)]
pub(super) struct BytePlanes {
    layout: Layout,
    /// Moves a float's sign out of the way, so that its exponent has the top byte to itself.
    is_rotated: bool,
    /// The estimated size of each plane, and its length if coding it would not pay.
    plane_bytes: [f32; POSITIONS],
}

fn may_be_sparse(writer: &SectionWriter) -> bool {
    writer.section_forms.has(Kind::Sparse)
}

impl BytePlanes {
    fn bytes(&self) -> f32 {
        self.plane_bytes.iter().sum::<f32>() + (self.layout.width * SECTION_HEADER_BYTES) as f32
    }

    fn of_width(writer: &SectionWriter, histograms: &Histograms, width: usize) -> Self {
        let (elements, mut plane_bytes) = (writer.data.len().div_ceil(width), [0.0; POSITIONS]);
        for (plane, bytes) in plane_bytes[..width].iter_mut().enumerate() {
            writer.fetch_ahead();
            *bytes = section_bytes(
                histograms.plane(writer.kernels(), width, plane),
                elements,
                may_be_sparse(writer),
            );
        }
        Self { layout: Layout { width, head: 0 }, is_rotated: false, plane_bytes }
    }

    /// The width that pays best, if any does.
    fn of_best_width(writer: &SectionWriter, stats: &ByteStats) -> Option<Self> {
        let len = writer.data.len();
        let histograms =
            if writer.effort.needs_uneven_counts { stats.uneven() } else { stats.histograms }?;
        let saved_bits = histograms.most_saved_by_planes(stats.tally.distinct) * len as f32;
        // Two sections and a second set of lanes, even if no byte value is in both tables.
        let added_bytes = 2.0 * SECTION_HEADER_BYTES as f32 + overhead_bytes(0.0, len);
        if saved_bits / 8.0 < added_bytes.max(stats.plain_bytes * (1.0 - WORTH_MORE_PLANES)) {
            return None;
        }
        let whole_bytes = section_bytes(stats.tally, len, may_be_sparse(writer));
        let (mut best, mut best_bytes) = (None, whole_bytes);
        for width in [2, 4, 8].into_iter().filter(|width| len / width >= FEWEST_ELEMENTS) {
            let planes = Self::of_width(writer, histograms, width);
            if planes.bytes() < best_bytes * WORTH_MORE_PLANES {
                (best, best_bytes) = (Some(planes), planes.bytes());
            }
        }
        best
    }

    /// Rotating gives each byte the top bit of the one before, wherever the elements start. Only an
    /// element's first byte differs, so the cheapest plane is put last, furthest from that.
    fn rotated(writer: &SectionWriter, stride: usize, width: usize) -> Option<Self> {
        let mut shifted = Histograms::EMPTY;
        // Half the sample will do, now that the width is known.
        for_each_batch(writer.data, if stride > 1 { 2 * stride } else { 1 }, |batch| {
            let mut words = [[0; POSITIONS]; BATCH / POSITIONS];
            let (whole, rest) = batch.as_chunks();
            for (turned, &word) in words.iter_mut().zip(whole) {
                *turned = u64::from_le_bytes(word).rotate_left(1).to_le_bytes();
            }
            shifted.add(words[..whole.len()].as_flattened(), writer.ahead);
            shifted.add(rest, writer.ahead);
        });
        let mut plane_bytes = Self::of_width(writer, &shifted, width).plane_bytes;
        let cheapest = (0..width).min_by(|&a, &b| plane_bytes[a].total_cmp(&plane_bytes[b]))?;
        let head = (cheapest + 1) % width;
        plane_bytes[..width].rotate_left(head);
        (head <= writer.data.len()).then_some(Self {
            layout: Layout { width, head },
            is_rotated: true,
            plane_bytes,
        })
    }
}

impl Form for BytePlanes {
    const KIND: Kind = Kind::Planes;
    const SECTIONS: &[SectionSpec] = &[SectionSpec::PLANE];
    const NARROWEST: usize = 2;
    const WRITING: Needs = Needs::holding(PLANES);
    const READING: Needs = Self::WRITING;

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let stats = analysis.stats(writer);
        let known = writer.shape.width.filter(|_| !writer.is_block());
        let straight = match writer.options.planes.forced_width().or(known) {
            Some(1) => return None,
            Some(width) => Self::of_width(writer, stats.histograms?, width),
            None => Self::of_best_width(writer, &stats)?,
        };
        let rotated = Self::rotated(
            writer,
            stats.counts_stride.max(writer.sample_stride()),
            straight.layout.width,
        );
        rotated
            .filter(|rotated| rotated.bytes() < straight.bytes() * WORTH_ROTATING)
            .or(Some(straight))
    }

    fn estimate(&self, writer: &SectionWriter) -> Estimate {
        /// With up to 30% of others a plane may be sparse, and then takes no more bits than this.
        const MOST_SPARSE_BITS: f32 = 3.3;
        let width = self.layout.width;
        let (one_bit_each, mut paired) = ((writer.data.len() / width).max(1) as f32 / 8.0, None);
        let least = (0..width).map(|plane| {
            let (bytes, bits) = (self.plane_bytes[plane], self.plane_bytes[plane] / one_bit_each);
            if bits <= MOST_SPARSE_BITS && may_be_sparse(writer) {
                return 0.0;
            }
            if bits > writer.effort.most_paired_bits {
                return bytes;
            }
            bytes.min(
                paired.get_or_insert_with(|| paired_planes(writer, self.layout, self.is_rotated))
                    [plane],
            )
        });
        Estimate { likely: self.bytes(), ..Estimate::about(least.sum()) }
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (width, data) = (self.layout.width, self.layout.elements(writer.data));
        self.layout.write(self.is_rotated, writer.data, body)?;
        let count = data.len() / width;
        let is_coded = |plane: usize| {
            self.plane_bytes[plane] < count as f32 * writer.effort.worth_coding_a_plane
        };
        // The low planes of floats are noise, and go straight to where they are stored.
        let stored = (0..width).take_while(|&plane| !is_coded(plane)).count();
        let mut planes = take_planes(&mut arena, width, count).ok()?;
        let mut targets = planes.each_mut().map(|plane| &mut **plane);
        let in_place =
            writer.section(&data[..count], SectionSpec::PLANE).claim_stored(stored, body)?;
        targets.iter_mut().zip(in_place).for_each(|(target, room)| *target = room);
        writer.kernels().split_planes(data, self.is_rotated.into(), &mut targets[..width]);
        (stored..width).try_for_each(|plane| {
            let section = writer.section(planes[plane], SectionSpec::PLANE);
            if is_coded(plane) {
                section.write(body, arena.lend())
            } else {
                section.write_stored(body)
            }
        })
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, is_rotated, out) = Layout::read(&mut reader, 2, out)?;
        reader.say(format_args!("a code for each byte"));
        let (kernels, buffers) =
            (reader.kernels(), take_planes(&mut arena, width, out.len() / width)?);
        let planes = read_planes(reader, buffers, width, arena)?;
        kernels.join_planes(&planes[..width], Twist::Rotation(is_rotated.into()), out);
        Ok(())
    }
}
