//! Loops that the compiler vectorises well. Each back end compiles them for its own instructions.

use crate::table::Counts;

/// Defines a back end's copies of these kernels, with its features enabled.
#[cfg(x86_vectors)]
macro_rules! compile_for {
    ($features:literal) => {
        #[target_feature(enable = $features)]
        pub(super) fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) {
            super::vectorised::split_planes(data, rotation, planes);
        }

        #[target_feature(enable = $features)]
        pub(super) fn join_planes(planes: &[&[u8]], rotation: u32, out: &mut [u8]) {
            super::vectorised::join_planes(planes, rotation, out);
        }

        #[target_feature(enable = $features)]
        pub(super) fn tally(tables: &[crate::table::Counts], step: usize) -> super::Tally {
            super::vectorised::tally(tables, step)
        }

        #[target_feature(enable = $features)]
        pub(super) fn pool(
            tables: &[crate::table::Counts; 8],
            pooled: &mut crate::table::Counts,
        ) -> f32 {
            super::vectorised::pool(tables, pooled)
        }
    };
}
#[cfg(x86_vectors)]
pub(super) use compile_for;

/// Rotates each little-endian element of `data` left, and gives its byte k to plane k.
/// There are 2, 4 or 8 planes, each with a byte for every element.
#[inline(always)]
pub(super) fn split_planes(data: &[u8], rotation: u32, planes: &mut [&mut [u8]]) {
    macro_rules! split {
        ($element:ty, $($plane:ident)+) => {{
            let elements = data.as_chunks().0;
            $(let $plane = &mut $plane[..elements.len()];)+
            for (index, &bytes) in elements.iter().enumerate() {
                let rotated = <$element>::from_le_bytes(bytes).rotate_left(rotation);
                [$($plane[index]),+] = rotated.to_le_bytes();
            }
        }};
    }
    match planes {
        [a, b] => split!(u16, a b),
        [a, b, c, d] => split!(u32, a b c d),
        [a, b, c, d, e, f, g, h] => split!(u64, a b c d e f g h),
        _ => unreachable!("elements have 2, 4 or 8 bytes"),
    }
}

/// Undoes [`split_planes`].
#[inline(always)]
pub(super) fn join_planes(planes: &[&[u8]], rotation: u32, out: &mut [u8]) {
    macro_rules! join {
        ($element:ty, $($plane:ident)+) => {{
            let elements = out.as_chunks_mut().0;
            $(let $plane = &$plane[..elements.len()];)+
            for (index, bytes) in elements.iter_mut().enumerate() {
                let rotated = <$element>::from_le_bytes([$($plane[index]),+]);
                *bytes = rotated.rotate_right(rotation).to_le_bytes();
            }
        }};
    }
    match planes {
        [a, b] => join!(u16, a b),
        [a, b, c, d] => join!(u32, a b c d),
        [a, b, c, d, e, f, g, h] => join!(u64, a b c d e f g h),
        _ => unreachable!("elements have 2, 4 or 8 bytes"),
    }
}

/// What a size estimate needs to know of some counts.
#[derive(Clone, Copy)]
pub(crate) struct Tally {
    pub total: u32,
    pub distinct: u32,
    pub highest: u32,
    /// The sum of `count * log2(count)`.
    pub log_sum: f32,
}

/// Tallies the sum of every `step`th table.
#[inline(always)]
pub(super) fn tally(tables: &[Counts], step: usize) -> Tally {
    let mut counts = [0; 256];
    for table in tables.iter().step_by(step) {
        counts.iter_mut().zip(table).for_each(|(sum, count)| *sum += count);
    }
    Tally {
        total: counts.iter().sum(),
        distinct: counts.iter().map(|&count| u32::from(count != 0)).sum(),
        highest: counts.iter().copied().fold(0, u32::max),
        log_sum: sum_over_bytes(|byte| float(counts[byte]) * log2(float(counts[byte]))),
    }
}

/// Sums eight tables of like totals into `pooled`, and returns Pearson's chi-squared for how much
/// they differ.
#[inline(always)]
pub(super) fn pool(tables: &[Counts; 8], pooled: &mut Counts) -> f32 {
    sum_over_bytes(|byte| {
        let (mut sum, mut squares) = (0, 0.0);
        for table in tables {
            sum += table[byte];
            squares += float(table[byte]) * float(table[byte]);
        }
        pooled[byte] = sum;
        8.0 * squares / float(sum.max(1)) - float(sum)
    })
}

/// By way of `i32`, which every instruction set converts in one step.
#[inline(always)]
fn float(count: u32) -> f32 {
    count as i32 as f32
}

/// Sums in a fixed order, so that every back end rounds alike and makes the same choices.
#[inline(always)]
fn sum_over_bytes(mut term: impl FnMut(usize) -> f32) -> f32 {
    let mut terms = [0.0_f32; 256];
    terms.iter_mut().enumerate().for_each(|(byte, slot)| *slot = term(byte));
    let mut sums = [0.0_f32; 16];
    for row in terms.as_chunks::<16>().0 {
        sums.iter_mut().zip(row).for_each(|(sum, term)| *sum += term);
    }
    sums.iter().sum()
}

/// Within 0.0002 of log2, exact at powers of two, and finite at 0.
#[inline(always)]
pub(crate) fn log2(value: f32) -> f32 {
    const FRACTION_BITS: u32 = f32::MANTISSA_DIGITS - 1;
    let bits = value.to_bits();
    let exponent = ((bits >> FRACTION_BITS) as i32 - 127) as f32;
    let t = f32::from_bits(bits & ((1 << FRACTION_BITS) - 1) | 1.0_f32.to_bits()) - 1.0;
    // log2(1 + t) - t is 0 at both ends; the parabola fits what is left at t = 0.15, 0.5 and 0.85.
    exponent + t + t * (1.0 - t) * (0.43887 + t * (-0.23801 + t * 0.07992))
}
