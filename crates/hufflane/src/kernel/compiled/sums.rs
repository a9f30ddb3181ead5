//! Running sums at a lag, where whole rows of that many bytes can be added at once.

use crate::kernel::memory::prefetch_past;
use crate::kernel::{at, at_mut};

/// Each element of `sums` becomes that of `terms` plus the sum `lag` bytes before it, if any.
#[inline(always)]
pub fn running_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) {
    let done = match lag {
        _ if lag == width => one_by_one(width, terms, sums),
        ..=16 => by_rows::<16>(width, lag, terms, sums),
        17..=32 => by_rows::<32>(width, lag, terms, sums),
        33..=64 => by_rows::<64>(width, lag, terms, sums),
        65..=128 => by_rows::<128>(width, lag, terms, sums),
        _ => 0,
    };
    finish_sums(width, lag, terms, sums, done);
}

#[inline(always)]
fn one_by_one(width: usize, terms: &[u8], sums: &mut [u8]) -> usize {
    for_width!(width, |Element, Signed| {
        let mut total: Element = 0;
        for (sum, &term) in sums.as_chunks_mut().0.iter_mut().zip(terms.as_chunks().0) {
            total = total.wrapping_add(Element::from_le_bytes(term));
            *sum = total.to_le_bytes();
        }
    });
    terms.len()
}

/// Keeps a row's totals in `N` bytes of registers. What is stored past the row's end is overwritten
/// by the next row. Returns the bytes done.
#[inline(always)]
fn by_rows<const N: usize>(width: usize, lag: usize, terms: &[u8], sums: &mut [u8]) -> usize {
    let (sums, mut done) = (&mut sums[..terms.len()], 0);
    for_width!(width, |Element, Signed| {
        let mut totals = [0 as Element; N];
        let totals = &mut totals[..N / size_of::<Element>()];
        while done + N <= terms.len() {
            let row = *at::<N>(terms, done);
            for (total, &term) in totals.iter_mut().zip(row.as_chunks().0) {
                *total = total.wrapping_add(Element::from_le_bytes(term));
            }
            for (sum, total) in at_mut::<N>(sums, done).as_chunks_mut().0.iter_mut().zip(&*totals) {
                *sum = total.to_le_bytes();
            }
            prefetch_past(at::<N>(sums, done));
            done += lag;
        }
    });
    done
}

/// Goes on with the running sums from byte `done`.
#[inline(always)]
pub fn finish_sums(width: usize, lag: usize, terms: &[u8], sums: &mut [u8], mut done: usize) {
    if done < lag {
        let first_row = done..lag.min(terms.len());
        sums[first_row.clone()].copy_from_slice(&terms[first_row]);
        done = lag;
    }
    for_width!(width, |Element, Signed| {
        while done < terms.len() {
            let (before, row) = sums.split_at_mut(done);
            let addends =
                before[done - lag..].as_chunks().0.iter().zip(terms[done..].as_chunks().0);
            for (sum, (&above, &term)) in row.as_chunks_mut().0.iter_mut().zip(addends) {
                *sum = Element::from_le_bytes(above)
                    .wrapping_add(Element::from_le_bytes(term))
                    .to_le_bytes();
            }
            done += lag;
        }
    })
}
