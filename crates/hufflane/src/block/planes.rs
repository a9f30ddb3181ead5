//! Planes: byte k of every 2, 4 or 8-byte element, as a section of its own.

use super::choose::{Job, WORTH_CODING, write_section, write_stored_section};
use super::coded::overhead_bytes;
use super::decode::Section;
use super::survey::{POSITIONS, Survey, estimate_bytes};
use super::{Nesting, SECTION_HEADER_BYTES};
use crate::fields::{Body, Fields};
use crate::kernel::{Kernels, Tally};
use crate::scratch::carve;
use crate::{Corruption, DecodeOptions, EncodeOptions, ErrorKind, Planes};

/// A shorter plane cannot pay for a table, and its counts say little.
const FEWEST_ELEMENTS: usize = 256;
/// More planes are slower, so they must save 1.5%.
const WORTH_MORE_PLANES: f32 = 0.985;
/// Rotating is free, so it need only beat the noise of the sample.
const WORTH_ROTATING: f32 = 0.998;

const ROTATED: usize = 1 << 2;
const HEAD_SHIFT: usize = 3;

/// How a block is cut into planes.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    width: usize,
    /// 1 moves a float's sign out of the way, so that its exponent has the top byte to itself.
    rotation: u32,
    /// The bytes before the first element.
    head: usize,
    /// The estimated size of each plane, and its length if coding it would not pay.
    plane_bytes: [f32; POSITIONS],
}

impl Layout {
    /// The planes for `data`, if they are forced or beat `plain_bytes`. The survey has this stride.
    pub fn choose(
        options: &EncodeOptions,
        data: &[u8],
        (survey, stride): (&Survey, usize),
        tally: Tally,
        plain_bytes: f32,
    ) -> Option<Self> {
        let estimate = |survey: &Survey, width: usize| -> Self {
            Self::estimate(options.kernels, survey, width, data.len())
        };
        let straight = match options.planes {
            Planes::Off => return None,
            Planes::Two => estimate(survey, 2),
            Planes::Four => estimate(survey, 4),
            Planes::Eight => estimate(survey, 8),
            Planes::Auto => {
                let saved_bits = survey.most_saved_by_planes(tally.distinct) * data.len() as f32;
                // Two sections and a second set of lanes, even if no byte value is in both tables.
                let added_bytes =
                    2.0 * SECTION_HEADER_BYTES as f32 + overhead_bytes(0.0, data.len());
                if saved_bits / 8.0 < added_bytes.max(plain_bytes * (1.0 - WORTH_MORE_PLANES)) {
                    return None;
                }

                let (mut best, mut best_bytes) = (None, plain_bytes.min(data.len() as f32));
                for width in
                    [2, 4, 8].into_iter().filter(|width| data.len() / width >= FEWEST_ELEMENTS)
                {
                    let layout = estimate(survey, width);
                    if layout.bytes() < best_bytes * WORTH_MORE_PLANES {
                        (best, best_bytes) = (Some(layout), layout.bytes());
                    }
                }
                best?
            }
        };

        // Rotating gives each byte the top bit of the one before, wherever the elements start. Only
        // an element's first byte differs, so the cheapest plane is put last, furthest from that.
        let mut shifted = Survey::EMPTY;
        // Half the sample will do, now that the width is known.
        shifted.count(options.kernels, data, if stride > 1 { 2 * stride } else { 1 }, |word| {
            word.rotate_left(1)
        });
        let mut rotated = estimate(&shifted, straight.width);
        let planes = &mut rotated.plane_bytes[..rotated.width];
        let cheapest = (0..planes.len()).min_by(|&a, &b| planes[a].total_cmp(&planes[b]))?;
        rotated.head = (cheapest + 1) % planes.len();
        planes.rotate_left(rotated.head);
        rotated.rotation = 1;
        let pays =
            rotated.bytes() < straight.bytes() * WORTH_ROTATING && rotated.head <= data.len();
        Some(if pays { rotated } else { straight })
    }

    fn estimate(kernels: Kernels, survey: &Survey, width: usize, len: usize) -> Self {
        let elements = len.div_ceil(width);
        let mut plane_bytes = [0.0; POSITIONS];
        for (plane, bytes) in plane_bytes[..width].iter_mut().enumerate() {
            *bytes =
                estimate_bytes(survey.plane(kernels, width, plane), elements).min(elements as f32);
        }
        Self { width, rotation: 0, head: 0, plane_bytes }
    }

    fn bytes(&self) -> f32 {
        self.plane_bytes.iter().sum::<f32>() + (self.width * SECTION_HEADER_BYTES) as f32
    }
}

/// Buffers for `width` planes, with empty ones after them, and the rest of the arena.
fn carve_planes(
    mut arena: &mut [u8],
    width: usize,
    elements: usize,
) -> ([&mut [u8]; POSITIONS], &mut [u8]) {
    let mut planes: [&mut [u8]; POSITIONS] = Default::default();
    for plane in &mut planes[..width] {
        (*plane, arena) = carve(arena, elements);
    }
    (planes, arena)
}

pub(super) fn write(
    options: &EncodeOptions,
    data: &[u8],
    layout: &Layout,
    body: &mut Body,
    arena: &mut [u8],
) -> Option<()> {
    let Layout { width, rotation, head, plane_bytes } = *layout;
    let elements = (data.len() - head) / width;
    let (whole, tail) = data[head..].split_at(elements * width);
    body.number(width.ilog2() as usize | (rotation as usize * ROTATED) | head << HEAD_SHIFT, 1)?;
    body.bytes(&data[..head])?;
    body.bytes(tail)?;

    let (mut planes, arena) = carve_planes(arena, width, elements);
    options.kernels.split_planes(whole, rotation, &mut planes[..width]);
    for (plane, estimate) in planes[..width].iter().zip(plane_bytes) {
        if estimate < elements as f32 * WORTH_CODING {
            write_section(Job::section(options, plane, Nesting::Plane), body, arena)?;
        } else {
            write_stored_section(plane, body)?;
        }
    }
    Some(())
}

pub(super) fn read(
    options: &DecodeOptions,
    mut fields: Fields,
    out: &mut [u8],
    arena: &mut [u8],
) -> Result<(), ErrorKind> {
    let layout = fields.number(1)?;
    let (width, rotation, head) =
        (1 << (layout & 3), u32::from(layout & ROTATED != 0), layout >> HEAD_SHIFT);
    if width == 1 || head >= width {
        return Err(Corruption::Reserved.into());
    }
    let (head, rest) = out.split_at_mut_checked(head).ok_or(Corruption::BodyLength)?;
    let elements = rest.len() / width;
    let (whole, tail) = rest.split_at_mut(elements * width);
    head.copy_from_slice(fields.bytes(head.len())?);
    tail.copy_from_slice(fields.bytes(tail.len())?);

    let (buffers, arena) = carve_planes(arena, width, elements);
    let mut planes: [&[u8]; POSITIONS] = Default::default();
    for (plane, buffer) in planes[..width].iter_mut().zip(buffers) {
        *plane = Section::read(&mut fields, Nesting::Plane)?.bytes(options, buffer, arena)?;
    }
    fields.end()?;
    options.kernels.join_planes(&planes[..width], rotation, whole);
    Ok(())
}
