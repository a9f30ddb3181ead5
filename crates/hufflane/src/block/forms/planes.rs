//! Planes: byte k of every 2, 4 or 8-byte element, as a section of its own.

use crate::block::counting::{BATCH, for_each_batch};
use crate::block::elements::{Layout, PLANES, read_planes, take_planes};
use crate::block::job::SECTION_HEADER_BYTES;
use crate::block::lanes::overhead_bytes;
use crate::block::pairing::paired_planes;
use crate::block::prelude::*;
use crate::block::survey::{POSITIONS, Seen, Survey, section_bytes};
use crate::kernel::Twist;

/// A shorter plane cannot pay for a table, and its counts say little.
const FEWEST_ELEMENTS: usize = 256;
/// More planes are slower, so they must save 1.5%.
const WORTH_MORE_PLANES: f32 = 0.985;
/// Rotating is free, so it need only beat the noise of the sample.
const WORTH_ROTATING: f32 = 0.998;

#[derive(Clone, Copy)]
pub(super) struct Planes {
    layout: Layout,
    /// Moves a float's sign out of the way, so that its exponent has the top byte to itself.
    is_rotated: bool,
    /// The estimated size of each plane, and its length if coding it would not pay.
    plane_bytes: [f32; POSITIONS],
}

fn may_be_sparse(job: &Job) -> bool {
    job.section_forms.has(Kind::Sparse)
}

impl Planes {
    fn bytes(&self) -> f32 {
        self.plane_bytes.iter().sum::<f32>() + (self.layout.width * SECTION_HEADER_BYTES) as f32
    }

    fn of_width(job: &Job, survey: &Survey, width: usize) -> Self {
        let (elements, mut plane_bytes) = (job.data.len().div_ceil(width), [0.0; POSITIONS]);
        for (plane, bytes) in plane_bytes[..width].iter_mut().enumerate() {
            job.fetch_ahead();
            *bytes = section_bytes(
                survey.plane(job.kernels(), width, plane),
                elements,
                may_be_sparse(job),
            );
        }
        Self { layout: Layout { width, head: 0 }, is_rotated: false, plane_bytes }
    }

    /// The width that pays best, if any does.
    fn of_best_width(job: &Job, seen: &Seen) -> Option<Self> {
        let len = job.data.len();
        let survey = if job.screens().trusts_counts { seen.uneven() } else { seen.survey }?;
        let saved_bits = survey.most_saved_by_planes(seen.tally.distinct) * len as f32;
        // Two sections and a second set of lanes, even if no byte value is in both tables.
        let added_bytes = 2.0 * SECTION_HEADER_BYTES as f32 + overhead_bytes(0.0, len);
        if saved_bits / 8.0 < added_bytes.max(seen.plain_bytes * (1.0 - WORTH_MORE_PLANES)) {
            return None;
        }
        let whole_bytes = section_bytes(seen.tally, len, may_be_sparse(job));
        let (mut best, mut best_bytes) = (None, whole_bytes);
        for width in [2, 4, 8].into_iter().filter(|width| len / width >= FEWEST_ELEMENTS) {
            let planes = Self::of_width(job, survey, width);
            if planes.bytes() < best_bytes * WORTH_MORE_PLANES {
                (best, best_bytes) = (Some(planes), planes.bytes());
            }
        }
        best
    }

    /// Rotating gives each byte the top bit of the one before, wherever the elements start. Only an
    /// element's first byte differs, so the cheapest plane is put last, furthest from that.
    fn rotated(job: &Job, stride: usize, width: usize) -> Option<Self> {
        let mut shifted = Survey::EMPTY;
        // Half the sample will do, now that the width is known.
        for_each_batch(job.data, if stride > 1 { 2 * stride } else { 1 }, |batch| {
            let mut words = [[0; POSITIONS]; BATCH / POSITIONS];
            let (whole, rest) = batch.as_chunks();
            for (turned, &word) in words.iter_mut().zip(whole) {
                *turned = u64::from_le_bytes(word).rotate_left(1).to_le_bytes();
            }
            shifted.add(words[..whole.len()].as_flattened(), job.ahead);
            shifted.add(rest, job.ahead);
        });
        let mut plane_bytes = Self::of_width(job, &shifted, width).plane_bytes;
        let cheapest = (0..width).min_by(|&a, &b| plane_bytes[a].total_cmp(&plane_bytes[b]))?;
        let head = (cheapest + 1) % width;
        plane_bytes[..width].rotate_left(head);
        (head <= job.data.len()).then_some(Self {
            layout: Layout { width, head },
            is_rotated: true,
            plane_bytes,
        })
    }
}

impl Form for Planes {
    const KIND: Kind = Kind::Planes;
    const PARTS: &[Part] = &[Part::PLANE];
    const NARROWEST: usize = 2;
    const WRITING: Needs = Needs::holding(PLANES);
    const READING: Needs = Self::WRITING;

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let seen = outlook.of(job);
        let known = job.shape.width.filter(|_| !job.is_block());
        let straight = match job.options.planes.forced_width().or(known) {
            Some(1) => return None,
            Some(width) => Self::of_width(job, seen.survey?, width),
            None => Self::of_best_width(job, &seen)?,
        };
        let rotated =
            Self::rotated(job, seen.counts_stride.max(job.sample_stride()), straight.layout.width);
        rotated
            .filter(|rotated| rotated.bytes() < straight.bytes() * WORTH_ROTATING)
            .or(Some(straight))
    }

    fn estimate(&self, job: &Job) -> Estimate {
        /// With up to 30% of others a plane may be sparse, and then takes no more bits than this.
        const MOST_SPARSE_BITS: f32 = 3.3;
        let width = self.layout.width;
        let (one_bit_each, mut paired) = ((job.data.len() / width).max(1) as f32 / 8.0, None);
        let least = (0..width).map(|plane| {
            let (bytes, bits) = (self.plane_bytes[plane], self.plane_bytes[plane] / one_bit_each);
            if bits <= MOST_SPARSE_BITS && may_be_sparse(job) {
                return 0.0;
            }
            if bits > job.screens().most_paired_bits {
                return bytes;
            }
            bytes.min(
                paired.get_or_insert_with(|| paired_planes(job, self.layout, self.is_rotated))
                    [plane],
            )
        });
        Estimate { likely: self.bytes(), ..Estimate::about(least.sum()) }
    }

    fn write(&self, job: &Job, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (width, data) = (self.layout.width, self.layout.elements(job.data));
        self.layout.write(self.is_rotated, job.data, body)?;
        let (count, screens) = (data.len() / width, job.screens());
        let is_coded = |plane: usize| {
            self.plane_bytes[plane] < count as f32 * screens.worth_coding || !screens.trusts_counts
        };
        // The low planes of floats are noise, and go straight to where they are stored.
        let stored = (0..width).take_while(|&plane| !is_coded(plane)).count();
        let mut planes = take_planes(&mut arena, width, count).ok()?;
        let mut targets = planes.each_mut().map(|plane| &mut **plane);
        let in_place = job.section(&data[..count], Part::PLANE).claim_stored(stored, body)?;
        targets.iter_mut().zip(in_place).for_each(|(target, room)| *target = room);
        job.kernels().split_planes(data, self.is_rotated.into(), &mut targets[..width]);
        (stored..width).try_for_each(|plane| {
            let section = job.section(planes[plane], Part::PLANE);
            if is_coded(plane) {
                section.write(body, arena.lend())
            } else {
                section.write_stored(body)
            }
        })
    }

    fn read(mut source: Source, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, is_rotated, out) = Layout::read(&mut source, 2, out)?;
        source.say(format_args!("a code for each byte"));
        let (kernels, buffers) =
            (source.kernels(), take_planes(&mut arena, width, out.len() / width)?);
        let planes = read_planes(source, buffers, width, arena)?;
        kernels.join_planes(&planes[..width], Twist::Rotation(is_rotated.into()), out);
        Ok(())
    }
}
