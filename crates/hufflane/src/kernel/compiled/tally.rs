//! Summing up counts, for estimates of size.

use crate::code::Counts;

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
pub fn tally(tables: &[Counts], step: usize) -> Tally {
    let mut sums;
    let mut counts = &tables[0];
    if tables.len() > step {
        sums = *counts;
        for table in tables[step..].iter().step_by(step) {
            sums.iter_mut().zip(table).for_each(|(sum, count)| *sum += count);
        }
        counts = &sums;
    }
    let (ascii, others) = counts.split_first_chunk::<128>().expect("there are 256");
    if others.iter().fold(0, |any, count| any | count) == 0 {
        tally_of(ascii)
    } else {
        tally_of(counts)
    }
}

#[inline(always)]
fn tally_of<const BYTES: usize>(counts: &[u32; BYTES]) -> Tally {
    Tally {
        total: counts.iter().sum(),
        distinct: counts.iter().map(|&count| u32::from(count != 0)).sum(),
        highest: counts.iter().copied().fold(0, u32::max),
        log_sum: sum_over_bytes::<BYTES>(|byte| float(counts[byte]) * log2(float(counts[byte]))),
    }
}

/// Sums eight tables of like totals into `pooled`, and returns Pearson's chi-squared for how much
/// they differ.
#[inline(always)]
pub fn pool(tables: &[Counts; 8], pooled: &mut Counts) -> f32 {
    sum_over_bytes::<256>(|byte| {
        let (mut sum, mut squares) = (0, 0.0);
        for table in tables {
            sum += table[byte];
            squares += float(table[byte]) * float(table[byte]);
        }
        pooled[byte] = sum;
        8.0 * squares / float(sum.max(1)) - float(sum)
    })
}

/// Adds eight tables to `counts`. Together they have fewer than 65,536.
#[inline(always)]
pub fn add_tables(tables: &[[u16; 256]; 8], counts: &mut Counts) {
    for (byte, count) in counts.iter_mut().enumerate() {
        *count += u32::from(tables.iter().map(|table| table[byte]).sum::<u16>());
    }
}

/// By way of `i32`, which every instruction set converts in one step.
#[inline(always)]
fn float(count: u32) -> f32 {
    count as i32 as f32
}

/// Sums in a fixed order, so that every back end rounds alike and makes the same choices.
#[inline(always)]
fn sum_over_bytes<const BYTES: usize>(mut term: impl FnMut(usize) -> f32) -> f32 {
    let mut terms = [0.0_f32; BYTES];
    terms.iter_mut().enumerate().for_each(|(byte, slot)| *slot = term(byte));
    let mut sums = [0.0_f32; 16];
    for row in terms.as_chunks::<16>().0 {
        sums.iter_mut().zip(row).for_each(|(sum, term)| *sum += term);
    }
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|at| (sums[at] + sums[at + 8]) + (sums[at + 4] + sums[at + 12]));
    (a + c) + (b + d)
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

/// The bits that are set.
#[inline(always)]
pub fn count_ones(bitmap: &[u8]) -> usize {
    let (words, rest) = bitmap.as_chunks();
    let whole: u32 = words.iter().map(|&word| u64::from_le_bytes(word).count_ones()).sum();
    (whole + rest.iter().map(|byte| byte.count_ones()).sum::<u32>()) as usize
}

/// The bytes that are at least `least`.
#[inline(always)]
pub fn count_from(least: u8, bytes: &[u8]) -> usize {
    let (rows, rest) = bytes.as_chunks::<64>();
    let mut count = rest.iter().filter(|&&byte| byte >= least).count();
    for rows in rows.chunks(255) {
        let mut columns = [0_u8; 64];
        for row in rows {
            columns
                .iter_mut()
                .zip(row)
                .for_each(|(column, &byte)| *column += u8::from(byte >= least));
        }
        count += columns.iter().map(|&column| usize::from(column)).sum::<usize>();
    }
    count
}
