//! Between one field of every record, and little-endian elements side by side.

use crate::kernel::{at, at_mut};
use crate::shape::{ByteOrder, Field};

/// Calls `$function` with the field's width, that of its element, and whether it is big-endian.
macro_rules! for_field {
    ($field:expr, $function:ident $arguments:tt) => {
        match ($field.width, $field.order == ByteOrder::Big) {
            (1, _) => $function::<1, 1, false> $arguments,
            (2, false) => $function::<2, 2, false> $arguments,
            (2, true) => $function::<2, 2, true> $arguments,
            (3, false) => $function::<3, 4, false> $arguments,
            (3, true) => $function::<3, 4, true> $arguments,
            (4, false) => $function::<4, 4, false> $arguments,
            (4, true) => $function::<4, 4, true> $arguments,
            (_, false) => $function::<8, 8, false> $arguments,
            (_, true) => $function::<8, 8, true> $arguments,
        }
    };
}

/// Fills `elements` with the field that stands at the start of `records`, and then every `step` bytes.
/// One of 3 bytes gets a fourth that extends its sign.
#[inline(always)]
pub fn take_field(field: Field, step: usize, records: &[u8], elements: &mut [u8]) {
    for_field!(field, take(step, records, elements))
}

/// Undoes [`take_field`], and leaves the other fields as they are.
#[inline(always)]
pub fn put_field(field: Field, step: usize, elements: &[u8], records: &mut [u8]) {
    for_field!(field, put(step, elements, records))
}

#[inline(always)]
fn swapped<const W: usize, const IS_BIG: bool>(mut bytes: [u8; W]) -> [u8; W] {
    if IS_BIG {
        // As a number, since the compiler reverses an array a byte at a time.
        for_width!(W, |Element, Signed| {
            let number = Element::from_be_bytes(*at(&bytes, 0));
            *at_mut(&mut bytes, 0) = number.to_le_bytes();
        })
    }
    bytes
}

#[inline(always)]
fn take<const F: usize, const W: usize, const IS_BIG: bool>(
    step: usize,
    records: &[u8],
    elements: &mut [u8],
) {
    let elements = elements.as_chunks_mut::<W>().0;
    let element = |field: &[u8; F]| -> [u8; W] {
        if F == W {
            return swapped::<W, IS_BIG>(*at(field, 0));
        }
        let [low, middle, high] =
            if IS_BIG { [2, 1, 0] } else { [0, 1, 2] }.map(|at| i32::from(field[at]));
        *at(&(low | middle << 8 | i32::from(high as i8) << 16).to_le_bytes(), 0)
    };
    let Some((last, others)) = elements.split_last_mut() else { return };
    // Each loop has its own steps, which the compiler must see to turn it into shuffles.
    if step == F {
        others.iter_mut().zip(records.as_chunks().0).for_each(|(out, field)| *out = element(field));
    } else {
        others
            .iter_mut()
            .zip(records.chunks_exact(step))
            .for_each(|(out, record)| *out = element(at(record, 0)));
    }
    *last = element(at(records, others.len() * step));
}

#[inline(always)]
fn put<const F: usize, const W: usize, const IS_BIG: bool>(
    step: usize,
    elements: &[u8],
    records: &mut [u8],
) {
    let put = |out: &mut [u8; F], element: &[u8; W]| {
        if F == W {
            return *out = *at(&swapped::<W, IS_BIG>(*element), 0);
        }
        let number = u32::from_le_bytes(*at(element, 0));
        for (at, out) in out.iter_mut().enumerate() {
            *out = (number >> (8 * if IS_BIG { F - 1 - at } else { at })) as u8;
        }
    };
    let elements = elements.as_chunks::<W>().0;
    let Some((last, others)) = elements.split_last() else { return };
    if step == F {
        records
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(others)
            .for_each(|(out, element)| put(out, element));
    } else {
        records
            .chunks_exact_mut(step)
            .zip(others)
            .for_each(|(record, element)| put(at_mut(record, 0), element));
    }
    put(at_mut(records, others.len() * step), last);
}
