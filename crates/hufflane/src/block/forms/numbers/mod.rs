//! Numbers: the differences between elements, less any common factor, as planes.

mod prediction;

use super::elements::{PLANES, read_planes, take_planes};
use super::prelude::*;
use crate::block::layout::{Layout, POSITIONS};
use crate::kernel::{Differences, Kernels, Twist};
use crate::sort;
use prediction::Prediction;

/// Residues go to and from planes this many bytes at a time, while they are in the first cache.
const TILE_BYTES: usize = 8192;

pub(super) struct Numbers(Prediction);

impl Form for Numbers {
    const KIND: Kind = Kind::Numbers;
    const SECTIONS: &[SectionSpec] = &[SectionSpec::PLANE];
    const WRITING: Needs = Needs { held: PLANES, passing: Memory::fixed(TILE_BYTES) };
    /// A tile grows to the shorter of two lags, which our encoder keeps within a quarter of the bytes.
    const READING: Needs = Needs {
        held: PLANES,
        passing: Memory::buffers(2, 2 * 4).plus(Memory::fixed(2 * TILE_BYTES)),
    };

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        prediction::search(writer, analysis).map(Self)
    }

    fn estimate(&self, writer: &SectionWriter) -> Estimate {
        // The sample shows nothing of repeats in the planes.
        if writer.is_block() && writer.section_forms.has(Kind::Repeats) {
            Estimate::UNKNOWN
        } else {
            Estimate::at_most(self.0.bytes)
        }
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let Prediction { layout, model, .. } = self.0;
        let (kernels, width, data) = (writer.kernels(), layout.width, layout.elements(writer.data));
        layout.write(model.factor > 1, writer.data, body)?;
        model.strides.iter().try_for_each(|&stride| body.count(stride))?;
        body.bytes(&model.base.to_le_bytes()[..width])?;
        body.bytes(&model.factor.to_le_bytes()[..if model.factor > 1 { width } else { 0 }])?;

        let mut planes = take_planes(&mut arena, width, data.len() / width).ok()?;
        if width == 1 {
            kernels.residues(&model, data, 0, planes[0]);
        } else {
            for start in (0..data.len()).step_by(TILE_BYTES) {
                let tile = arena.lend().take(TILE_BYTES.min(data.len() - start)).ok()?;
                writer.fetch_ahead();
                kernels.residues(&model, data, start, tile);
                let mut rests = planes
                    .each_mut()
                    .map(|plane| plane.get_mut(start / width..).unwrap_or_default());
                kernels.split_planes(tile, 0, &mut rests[..width]);
            }
        }
        planes[..width].iter().try_for_each(|plane| {
            writer.section(plane, SectionSpec::PLANE).write(body, arena.lend())
        })
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, has_factor, out) = Layout::read(&mut reader, 1, out)?;
        let (kernels, fields) = (reader.kernels(), &mut reader.fields);
        let strides = [fields.count()?, fields.count()?];
        let base = fields.wide_number(width)?;
        let factor = if has_factor { fields.wide_number(width)? } else { 1 };
        if factor == 0 || (strides[0] == 0 && strides[1] != 0) {
            return Err(Corruption::Reserved.into());
        }
        let model = Differences { width, strides, base, factor };
        tell(&reader, &model);

        let buffers = take_planes(&mut arena, width, out.len() / width)?;
        let planes: [&[u8]; POSITIONS] = read_planes(reader, buffers, width, arena.lend())?;
        restore(kernels, &model, &planes[..width], out, arena)
    }
}

fn tell(reader: &SectionReader, model: &Differences) {
    if model.factor > 1 {
        reader.say(format_args!("in steps of {}", model.factor));
    }
    match model.strides {
        [0, _] => reader.say(format_args!("distances from a middle value")),
        [1, 0] => reader.say(format_args!("differences")),
        [1, 1] => reader.say(format_args!("second differences")),
        [apart, 0] => reader.say(format_args!("differences {apart} apart")),
        [near, far] if near == far => reader.say(format_args!("second differences {near} apart")),
        [near, far] => reader.say(format_args!("differences {near} apart, in rows of {far}")),
    }
}

/// Joins and sums a tile at a time, so that `out` is written once and all else stays in the cache.
fn restore(
    kernels: Kernels,
    model: &Differences,
    planes: &[&[u8]],
    out: &mut [u8],
    mut arena: Arena,
) -> Result<(), ErrorKind> {
    let (width, len) = (model.width, out.len());
    // The order of the sums makes no difference. The longer lag goes last, where `out` holds all
    // that it reaches back to, and a lag past the end changes nothing.
    let mut lags =
        model.strides.map(|stride| Some(stride * width).filter(|&lag| 0 < lag && lag < len));
    sort::ascending(&mut lags);
    let tile_len = lags[0].unwrap_or(0).max(TILE_BYTES).min(len);
    let terms = arena.take(tile_len)?;
    let sums = arena.take(tile_len)?;
    for start in (0..len).step_by(tile_len.max(1)) {
        let (before, rest) = out.split_at_mut(start);
        let tile = &mut rest[..tile_len.min(len - start)];
        let rests: [&[u8]; POSITIONS] =
            core::array::from_fn(|plane| &planes[plane % width][start / width..]);
        let join = |differences: &mut [u8]| {
            if model.factor == 1 {
                return kernels.join_planes(&rests[..width], Twist::Zigzag, differences);
            }
            kernels.join_planes(&rests[..width], Twist::Rotation(0), differences);
            kernels.unfold(model, differences);
        };
        let Some(last_lag) = lags[1] else {
            join(tile);
            kernels.add_base(model, tile);
            continue;
        };
        let mut terms = &mut terms[..tile.len()];
        join(terms);
        if let Some(lag) = lags[0] {
            if start > 0 {
                kernels.add_row(width, &sums[tile_len - lag..], terms);
            }
            kernels.running_sums(width, lag, terms, &mut sums[..terms.len()]);
            // The next tile needs the end of these sums as they are, and the last sum changes their start.
            if last_lag + lag <= tile_len {
                terms = &mut sums[..tile.len()];
            } else {
                terms.copy_from_slice(&sums[..tile.len()]);
            }
        }
        // The last sum carries the base from its first row to all the others.
        let (first_row, later) = terms.split_at_mut(last_lag.saturating_sub(start).min(tile.len()));
        kernels.add_base(model, first_row);
        kernels.add_row(width, &before[start.saturating_sub(last_lag)..], later);
        kernels.running_sums(width, last_lag, terms, tile);
    }
    Ok(())
}
