//! Counting bytes, and estimating sizes from the counts.

use super::coded;
use crate::kernel::{Kernels, Tally, log2};
use crate::table::Counts;

/// The widest element. Counting by position also keeps equal neighbours off the same counter.
pub(super) const POSITIONS: usize = 8;
/// A sample is made of whole cache lines.
const LINE: usize = 64;
/// Counting is slower than coding. One line in 16 costs about 0.2% in size.
const SPARSEST: usize = 16;

/// The counts of some or all of a run of bytes.
#[repr(C, align(64))]
pub(super) struct Survey {
    by_position: [Counts; POSITIONS],
    pub counts: Counts,
    /// Chi-squared of the positions' counts against each other.
    unevenness: f32,
}

/// How many lines to step over so as to count about `wanted` of `len` bytes.
pub(super) fn stride(len: usize, wanted: usize) -> usize {
    (len / wanted).clamp(1, SPARSEST)
}

impl Survey {
    /// Filled in place, since moving 9 KiB would cost more than counting a short message.
    pub const EMPTY: Self = Self { by_position: [[0; 256]; _], counts: [0; 256], unevenness: 0.0 };

    /// Adds one line in every `stride`, after passing each 8 bytes through `transform`.
    pub fn count(
        &mut self,
        kernels: Kernels,
        data: &[u8],
        stride: usize,
        transform: impl Fn(u64) -> u64,
    ) {
        let by_position = &mut self.by_position;
        let mut count = |word: &[u8; POSITIONS]| {
            let bytes = transform(u64::from_le_bytes(*word)).to_le_bytes();
            by_position
                .iter_mut()
                .zip(bytes)
                .for_each(|(counts, byte)| counts[usize::from(byte)] += 1);
        };
        if stride == 1 {
            let (words, rest) = data.as_chunks();
            words.iter().for_each(count);
            by_position
                .iter_mut()
                .zip(rest)
                .for_each(|(counts, &byte)| counts[usize::from(byte)] += 1);
        } else {
            // Steps of the golden ratio fall in with no record length.
            let mut phase = 0_u16;
            for lines in data.as_chunks::<LINE>().0.chunks(stride) {
                lines[(usize::from(phase) * lines.len()) >> 16]
                    .as_chunks()
                    .0
                    .iter()
                    .for_each(&mut count);
                phase = phase.wrapping_add(40_503);
            }
        }
        self.unevenness = kernels.pool(&self.by_position, &mut self.counts);
    }

    /// The tally of byte `plane` of elements that are `width` bytes wide.
    pub fn plane(&self, kernels: Kernels, width: usize, plane: usize) -> Tally {
        kernels.tally(&self.by_position[plane..], width)
    }

    /// A generous guess at the bits a byte that planes could save, when this many byte values occur.
    pub fn most_saved_by_planes(&self, distinct: u32) -> f32 {
        let by_chance = ((POSITIONS - 1) as u32 * distinct) as f32;
        // Chi-squared is between one and two times the information, in nats, in the position.
        (self.unevenness - by_chance) * core::f32::consts::LOG2_E
            / self.counts.iter().sum::<u32>() as f32
    }
}

pub(super) fn tally(kernels: Kernels, counts: &Counts) -> Tally {
    kernels.tally(core::slice::from_ref(counts), 1)
}

/// About how many bytes `len` bytes take as a run or coded, from the tally of a sample of them.
pub(super) fn estimate_bytes(tally: Tally, len: usize) -> f32 {
    if tally.distinct < 2 {
        return 1.0;
    }
    let times_log = |count: u32| -> f32 { count as f32 * log2(count as f32) };
    let (total, distinct) = (tally.total as f32, tally.distinct as f32);
    let bits = if tally.highest * 5 < tally.total * 2 {
        times_log(tally.total) - tally.log_sum
    } else {
        // Above 2/5 the commonest byte's code is one bit long, and it can be no shorter.
        total + times_log(tally.total - tally.highest) - (tally.log_sum - times_log(tally.highest))
    };
    // A sample looks more regular than its source by (k - 1) / (2 ln 2) bits (Miller and Madow),
    // and a code fitted to it loses as much again.
    let luck = (distinct - 1.0) * core::f32::consts::LOG2_E * (1.0 - total / len as f32);
    (bits + luck) / 8.0 * (len as f32 / total) + coded::overhead_bytes(distinct, len)
}
