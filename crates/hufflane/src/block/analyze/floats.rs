//! Telling from a few values whether elements are floats, and how many places they have.

use super::sampling::golden_places;
use super::stats::Histograms;
use crate::block::encode::writer::SectionWriter;
use crate::block::layout::{Layout, POSITIONS};
use crate::kernel::Scale;

/// A random float is up to one time in four as close to a decimal as these few bits allow.
const MOST_INTEGER_32: f64 = (1 << 21) as f64;
const MOST_INTEGER_64: f64 = (1_u64 << 46) as f64;

/// Whether this is the top byte of a float of everyday size: a sign, and the top of an exponent near the
/// middle of its range. That is 10^-6 to 10^6 in 4 bytes, and 10^-14 to 10^14 in 8.
#[inline]
pub(crate) fn is_everyday(width: usize, top: u8) -> bool {
    matches!((width, top & 127), (4, 0x36..0x4A) | (8, 0x3D..0x43))
}

/// What a sampled float is.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum DecimalFit {
    /// It fits any number of places, or none.
    Silent,
    /// It needs this many places.
    Fit(usize),
    Misfit,
}

/// The size of the float with these bits, unless that says nothing.
fn size(width: usize, bits: u64) -> Option<f64> {
    let value =
        if width == 4 { f64::from(f32::from_bits(bits as u32)) } else { f64::from_bits(bits) };
    Some(value.abs()).filter(|&size| size != 0.0 && size <= 1e19)
}

/// Small integers look like floats below this, and no power of ten brings those back.
const LEAST_SIZE: f64 = 1e-30;

pub(crate) fn decimal_fit(width: usize, bits: u64) -> DecimalFit {
    let Some(size) = size(width, bits) else { return DecimalFit::Silent };
    if size < LEAST_SIZE {
        return DecimalFit::Misfit;
    }
    // A value that fits some number of places fits the most that its size leaves room for.
    let most = if width == 4 { MOST_INTEGER_32 } else { MOST_INTEGER_64 };
    let powers = &Scale::POWERS[..=Scale::most_places(width, false)];
    let Some(mut places) =
        powers.iter().filter(|&power| size * power < most).count().checked_sub(1)
    else {
        return DecimalFit::Misfit;
    };
    let mut integer = (size * powers[places] + 0.5) as i64;
    let back = integer as f64 / powers[places];
    // Sums and products of decimals are often off in the last bit or two, which costs little.
    let fits = if width == 4 {
        back as f32 == size as f32
    } else {
        back.to_bits().abs_diff(size.to_bits()) <= 2
    };
    if !fits {
        return DecimalFit::Misfit;
    }
    while places > 0 && integer % 10 == 0 {
        (places, integer) = (places - 1, integer / 10);
    }
    DecimalFit::Fit(places)
}

/// The powers of two of a float's highest and lowest bit that is set, unless it says nothing.
pub(crate) fn binary_span(width: usize, bits: u64) -> Option<(i32, i32)> {
    const FRACTION_BITS: u32 = f64::MANTISSA_DIGITS - 1;
    let bits = size(width, bits).filter(|&size| size >= LEAST_SIZE)?.to_bits();
    let highest = (bits >> FRACTION_BITS) as i32 - 1023;
    Some((highest, highest - FRACTION_BITS.saturating_sub(bits.trailing_zeros()) as i32))
}

/// Where the data's little-endian floats are, if they are decimals. Their bytes change in no steady
/// order, and only their exponents give them away.
pub(crate) fn decimal_layout(writer: &SectionWriter, histograms: &Histograms) -> Option<Layout> {
    /// Floats of full precision pass for so many decimals once in thousands of times.
    const ENOUGH: usize = 6;
    let ends: [bool; POSITIONS] =
        core::array::from_fn(|position| ends_floats(histograms, position));
    // The narrower first, since two decimals near 32 side by side are one of twice the width.
    let widths =
        [4, 8].into_iter().filter(|&width| writer.shape.width.is_none_or(|told| told == width));
    let layouts = widths.flat_map(|width| (0..width).map(move |head| Layout { width, head }));
    let has_decimals = |layout: &Layout| -> bool {
        let elements = layout.elements(writer.data);
        let places = golden_places(elements.len() / layout.width).take(16 * ENOUGH);
        let readings = places.map(|index| decimal_fit(layout.width, layout.get(elements, index)));
        let telling = readings.filter(|&reading| reading != DecimalFit::Silent).take(ENOUGH + 1);
        let counted = telling.scan(0, |misfits, reading| {
            *misfits += usize::from(reading == DecimalFit::Misfit);
            (*misfits < 2).then_some(())
        });
        counted.count() > ENOUGH
    };
    layouts
        .filter(|&Layout { width, head }| {
            ends.iter().skip((head + width - 1) % width).step_by(width).all(|&end| end)
        })
        .find(has_decimals)
}

/// Whether the bytes at this position in 8 are mostly the top ones of floats.
fn ends_floats(histograms: &Histograms, position: usize) -> bool {
    let counts = histograms.at(position);
    let everyday: u32 = counts[0x36..0x4A].iter().chain(&counts[0xB6..0xCA]).sum();
    // Zeros, NaNs and the huge values that stand for "missing" say nothing.
    let silent = counts[0] + counts[0x7C..0x81].iter().chain(&counts[0xFC..]).sum::<u32>();
    everyday > 0 && 2 * everyday + silent > histograms.len() / POSITIONS as u32
}
