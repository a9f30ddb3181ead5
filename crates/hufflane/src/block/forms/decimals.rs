//! Decimals: floats such as 21.35, as the integers that they are a power of ten away from, and floats
//! such as 16-bit audio over 32,768, as those that they are a power of two away from.
//!
//! Beside each integer stands a correction to the bits that it gives back. That is nearly always 0,
//! and carries NaN, -0.0 and every other misfit with no special case.

use super::prelude::*;
use crate::block::analyze::floats::{DecimalFit, binary_span, decimal_fit};
use crate::block::analyze::sampling::golden_places;
use crate::block::layout::Layout;
use crate::kernel::Scale;
use crate::shape::Shape;

/// Enough to meet, nine times in ten, a number of places that one value in twenty needs.
const SAMPLED: usize = 48;

pub(super) struct Decimals {
    layout: Layout,
    scale: Scale,
    row_length: Option<usize>,
}

/// The decimal places that serve the sample best, if most of it has any.
fn decimal_places(width: usize, sample: impl Iterator<Item = u64>) -> Option<usize> {
    let (mut needing, mut fits, mut misfits) = ([0_usize; Scale::POWERS.len()], 0, 0);
    for bits in sample {
        match decimal_fit(width, bits) {
            DecimalFit::Silent => {}
            DecimalFit::Misfit if misfits >= 2 + fits / 2 => return None,
            DecimalFit::Misfit => misfits += 1,
            DecimalFit::Fit(places) => (needing[places], fits) = (needing[places] + 1, fits + 1),
        }
    }
    // A misfit costs twice what it would as a plain float, and three values show nothing.
    if fits < 3 * misfits + 3 {
        return None;
    }
    // A place costs every value 3.3 bits, and a misfit costs most of its width.
    let cost = |places: usize| -> usize {
        10 * places * fits / 3 + 8 * width * needing[places + 1..].iter().sum::<usize>()
    };
    (0..=Scale::most_places(width, false)).min_by_key(|&places| cost(places))
}

/// The binary places of the one grid that the sample lies on, if it does.
///
/// Any floats lie on the grid of the smallest. But on a true grid about half of the values need the last
/// place, whatever their size, while floats of a fixed precision need it only if they are small.
fn binary_places(width: usize, sample: impl Iterator<Item = u64>) -> Option<usize> {
    let (mut spans, mut count) = ([(0, 0); SAMPLED], 0);
    for (slot, span) in spans.iter_mut().zip(sample.filter_map(|bits| binary_span(width, bits))) {
        (*slot, count) = (span, count + 1);
    }
    let spans = &spans[..count];
    let top = spans.iter().map(|&(highest, _)| highest).max()?;
    let last = spans.iter().map(|&(_, lowest)| lowest).min()?;
    let needing =
        || spans.iter().filter(|&&(_, lowest)| lowest == last).map(|&(highest, _)| highest);
    // Floats of one size have a common factor instead, which costs less time.
    let has_sizes = needing().max()? > needing().min()?;
    // The largest too must have bits to spare, and an integer that the kernels can hold.
    let is_small = top - last < if width == 4 { 23 } else { 49 };
    let places = last.min(0).unsigned_abs() as usize;
    let is_a_grid = 4 * needing().count() >= count && count >= 8 && has_sizes && is_small;
    (is_a_grid && (1..=Scale::most_places(width, true)).contains(&places)).then_some(places)
}

impl Form for Decimals {
    const KIND: Kind = Kind::Decimals;
    const SECTIONS: &[SectionSpec] = &[SectionSpec::INTEGERS, SectionSpec::CORRECTIONS];
    const NARROWEST: usize = 4;
    const WRITING: Needs = Needs::holding(Memory::COPY);
    const READING: Needs = Self::WRITING;

    fn plan(writer: &SectionWriter, analysis: &mut Analysis) -> Option<Self> {
        let structure = analysis.structure(writer)?;
        let (layout, width) = (structure.layout, structure.layout.width);
        let elements = layout.elements(writer.data);
        let last = (elements.len() / width).checked_sub(1).filter(|_| width >= Self::NARROWEST)?;
        let sample = || golden_places(last).take(SAMPLED).map(|index| layout.get(elements, index));
        let binary =
            (writer.options.version() >= 3).then(|| binary_places(width, sample())).flatten();
        let places = binary.or_else(|| decimal_places(width, sample()))?;
        let scale = Scale { width, places, is_binary: binary.is_some() };
        Some(Self { layout, scale, row_length: structure.row_length() })
    }

    fn write(&self, writer: &SectionWriter, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (scale, data) = (self.scale, self.layout.elements(writer.data));
        self.layout.write(scale.is_binary, writer.data, body)?;
        body.number(scale.places, 1)?;
        let shape = Shape { width: Some(scale.width), row_length: self.row_length };
        let integers = arena.take(data.len()).ok()?;
        writer.kernels().round_decimals(scale, data, integers);
        writer.elements(integers, SectionSpec::INTEGERS, shape).write(body, arena.lend())?;
        writer.kernels().correct_decimals(scale, data, integers);
        writer.elements(integers, SectionSpec::CORRECTIONS, shape).write(body, arena.lend())
    }

    fn read(mut reader: SectionReader, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, is_binary, out) = Layout::read(&mut reader, Self::NARROWEST, out)?;
        let places = reader.fields.number(1)?;
        if is_binary && reader.context.version < 3 || places > Scale::most_places(width, is_binary)
        {
            return Err(Corruption::Reserved.into());
        }
        let base = if is_binary { 2 } else { 10 };
        reader.say(format_args!("floats that are integers over {base}^{places}"));
        reader.section_into(out, arena.lend())?;
        let corrections = arena.take(out.len())?;
        let corrections = reader.aside(|reader| reader.section(corrections, arena.lend()))?;
        let scale = Scale { width, places, is_binary };
        match reader.context.rounding {
            None => reader.kernels().join_decimals(scale, corrections, out),
            Some(rounding) => rounding.join_decimals(scale, corrections, out),
        }
        Ok(reader.fields.end()?)
    }
}
