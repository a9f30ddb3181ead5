//! Decimals: floats such as 21.35, as the integers that they are a power of ten away from.
//!
//! Beside each integer stands a correction to the bits that it gives back. That is nearly always 0,
//! and carries NaN, -0.0 and every other misfit with no special case.

use crate::block::elements::Layout;
use crate::block::prelude::*;
use crate::block::survey::{POSITIONS, Survey, golden_places};
use crate::kernel::Scale;
use crate::options::Shape;

/// Enough to meet, nine times in ten, a number of places that one value in twenty needs.
const SAMPLED: usize = 48;
/// A random float is up to one time in four as close to a decimal as these few bits allow.
const MOST_INTEGER_32: f64 = (1 << 21) as f64;
const MOST_INTEGER_64: f64 = (1_u64 << 46) as f64;

pub(super) struct Decimals {
    layout: Layout,
    places: usize,
}

/// For each position in 8 bytes, whether its bytes are mostly those that end a float of everyday
/// size: a sign, and the top of an exponent near the middle of its range.
fn ends_floats(survey: &Survey) -> [bool; POSITIONS] {
    core::array::from_fn(|position| {
        let counts = survey.at(position);
        let everyday: u32 = counts[0x36..0x4A].iter().chain(&counts[0xB6..0xCA]).sum();
        // Zeros, NaNs and the huge values that stand for "missing" say nothing.
        let silent = counts[0] + counts[0x7C..0x81].iter().chain(&counts[0xFC..]).sum::<u32>();
        everyday > 0 && 2 * everyday + silent > survey.len() / POSITIONS as u32
    })
}

/// What a sampled float is.
enum Reading {
    /// It fits any number of places, or none.
    Silent,
    Misfit,
    /// It needs this many places.
    Decimal(usize),
}

fn reading(bytes: &[u8]) -> Reading {
    let (value, most) = match *bytes {
        [a, b, c, d] => (f64::from(f32::from_le_bytes([a, b, c, d])), MOST_INTEGER_32),
        _ => (bytes.try_into().map_or(0.0, f64::from_le_bytes), MOST_INTEGER_64),
    };
    let size = value.abs();
    if size == 0.0 || size.is_nan() || size > 1e19 {
        return Reading::Silent;
    }
    // A value that fits some number of places fits the most that its size leaves room for.
    let powers = &Scale::POWERS[..=Scale::most_places(bytes.len())];
    let Some(mut places) =
        powers.iter().filter(|&power| size * power < most).count().checked_sub(1)
    else {
        return Reading::Misfit;
    };
    let mut integer = (size * powers[places] + 0.5) as i64;
    let back = integer as f64 / powers[places];
    // Sums and products of decimals are often off in the last bit or two, which costs little.
    let fits = if bytes.len() == 4 {
        back as f32 == size as f32
    } else {
        back.to_bits().abs_diff(size.to_bits()) <= 2
    };
    if !fits {
        return Reading::Misfit;
    }
    while places > 0 && integer % 10 == 0 {
        (places, integer) = (places - 1, integer / 10);
    }
    Reading::Decimal(places)
}

impl Decimals {
    fn sample(layout: Layout, data: &[u8]) -> Option<Self> {
        let (elements, width) = (layout.elements(data), layout.width);
        let (mut needing, mut fits, mut misfits) = ([0_usize; Scale::POWERS.len()], 0, 0);
        for index in golden_places(elements.len() / width - 1).take(SAMPLED) {
            match reading(&elements[index * width..][..width]) {
                Reading::Silent => {}
                Reading::Misfit if misfits >= 2 + fits / 2 => return None,
                Reading::Misfit => misfits += 1,
                Reading::Decimal(places) => {
                    (needing[places], fits) = (needing[places] + 1, fits + 1)
                }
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
        let places = (0..=Scale::most_places(width)).min_by_key(|&places| cost(places))?;
        Some(Self { layout, places })
    }
}

impl Form for Decimals {
    const KIND: Kind = Kind::Decimals;
    const PARTS: &[Part] = &[Part::INTEGERS];
    const WRITING: Needs = Needs::holding(Memory::buffers(2, 2 * 16));
    const READING: Needs = Needs::holding(Memory::COPY);

    fn plan(job: &Job, outlook: &mut Outlook) -> Option<Self> {
        let ends = ends_floats(outlook.of(job).uneven()?);
        let widths =
            [8, 4].into_iter().filter(|&width| job.shape.width.is_none_or(|told| told == width));
        widths
            .flat_map(|width| (0..width).map(move |head| Layout { width, head }))
            .filter(|layout| {
                ends.iter()
                    .skip((layout.head + layout.width - 1) % layout.width)
                    .step_by(layout.width)
                    .all(|&end| end)
            })
            .find_map(|layout| Self::sample(layout, job.data))
    }

    fn write(&self, job: &Job, body: &mut Body, mut arena: Arena) -> Option<()> {
        let (width, data) = (self.layout.width, self.layout.elements(job.data));
        self.layout.write(false, job.data, body)?;
        body.number(self.places, 1)?;
        let integers = arena.take(data.len()).ok()?;
        let corrections = arena.take(data.len()).ok()?;
        job.kernels().split_decimals(
            Scale { width, places: self.places },
            data,
            integers,
            corrections,
        );
        let shape = Shape { width: Some(width), ..job.shape };
        [integers, corrections].iter().try_for_each(|section| {
            Job { shape, ..job.section(section, Part::INTEGERS) }.write(body, arena.lend())
        })
    }

    fn read(mut source: Source, out: &mut [u8], mut arena: Arena) -> Result<(), ErrorKind> {
        let (width, flag, out) = Layout::read(&mut source.fields, 4, out)?;
        let places = source.fields.number(1)?;
        if flag || places > Scale::most_places(width) {
            return Err(Corruption::Reserved.into());
        }
        source.section_into(out, arena.lend())?;
        let corrections = arena.take(out.len())?;
        let corrections = source.section(corrections, arena.lend())?;
        source.kernels().join_decimals(Scale { width, places }, corrections, out);
        Ok(source.fields.end()?)
    }
}
