//! Drawing a sample of whole cache lines, and the loops that count its bytes.

use core::cell::Cell;
use core::ops::AddAssign;

use crate::block::encode::writer::SectionWriter;
use crate::code::Counts;
use crate::kernel::{ESCAPE_SLACK, LINE_BYTES, Prefetch};

/// So many bytes stay in the first cache beside their tables, and overflow no counter of 16 bits.
pub(crate) const BATCH: usize = 4096;

/// One line in every `stride`. Steps of the golden ratio fall in with no record length.
#[inline]
pub(crate) fn sampled_lines(data: &[u8], stride: usize) -> impl Iterator<Item = &[u8; LINE_BYTES]> {
    data.as_chunks::<LINE_BYTES>().0.chunks(stride).scan(0_u16, |phase, lines| {
        let line = &lines[(usize::from(*phase) * lines.len()) >> 16];
        *phase = phase.wrapping_add(40_503);
        Some(line)
    })
}

/// Calls `visit` with those lines side by side, or for a stride of 1 with all bytes, a batch at a time.
/// Gathered first, the lines all wait for the cache together.
#[inline]
pub(crate) fn for_each_batch(data: &[u8], stride: usize, mut visit: impl FnMut(&[u8])) {
    if stride == 1 {
        return data.chunks(BATCH).for_each(visit);
    }
    let (mut lines, mut batch) =
        (sampled_lines(data, stride), [[0; LINE_BYTES]; BATCH / LINE_BYTES]);
    while let count @ 1.. = batch.iter_mut().zip(&mut lines).map(|(to, line)| *to = *line).count() {
        visit(batch[..count].as_flattened());
    }
}

/// Counts each byte in the table of its position, which also keeps equal neighbours off one counter.
#[inline(never)]
pub(crate) fn count_by_position<T: AddAssign + From<u8>>(
    data: &[u8],
    tables: &mut [[T; 256]; 8],
    ahead: &Cell<Prefetch>,
) {
    let mut count = |bytes: &[u8]| {
        tables
            .iter_mut()
            .zip(bytes)
            .for_each(|(table, &byte)| table[usize::from(byte)] += 1.into());
    };
    let ((lines, rest), mut stretches) = (data.as_chunks::<LINE_BYTES>(), ahead.get());
    for line in lines {
        stretches.fetch::<4>();
        line.as_chunks::<8>().0.iter().for_each(|word| count(word));
    }
    rest.chunks(8).for_each(count);
    ahead.set(stretches);
}

/// Adds that sample of `data` to the counts.
#[inline(never)]
pub(crate) fn add_counts(writer: &SectionWriter, data: &[u8], stride: usize, counts: &mut Counts) {
    let kernels = writer.kernels();
    for_each_batch(data, stride, |batch| {
        let (mut counted, mut tables) = (batch, [[0; 256]; 8]);
        let mut others;
        // Zeros would wait on each other's counters, and most planes and bitmaps have many.
        if 2 * kernels.count_from(1, batch) < batch.len() {
            others = [0; BATCH + ESCAPE_SLACK];
            let bitmap = &mut [0; BATCH / 8][..batch.len().div_ceil(8)];
            let count = kernels.pack_sparse(0, batch, bitmap, &mut others);
            counted = &others[..count];
        }
        count_by_position(counted, &mut tables, writer.ahead);
        kernels.add_tables(&tables, counts);
        counts[0] += (batch.len() - counted.len()) as u32;
    });
}

/// Places below `len` by steps of the golden ratio, so that any first few are spread evenly.
pub(crate) fn golden_places(len: usize) -> impl Iterator<Item = usize> + Clone {
    (1_u32..)
        .map(move |step| ((u64::from(step.wrapping_mul(0x9E37_79B9)) * len as u64) >> 32) as usize)
}
