//! The one door to the entropy stage: which kinds are part of it, and what it costs.
//!
//! Nothing else in the encoder names those kinds. The estimates are for lanes, and a tree takes about as much.

use crate::kernel::{MAX_LANES, Tally, log2};
use crate::kind::{Kind, Kinds};

/// The kinds that code bytes by their own frequencies. They have no sections, and may stand in any.
pub(crate) const KINDS: Kinds = Kinds::of(&[Kind::Coded]);

/// Whether a body of this kind is decoded by the entropy stage alone.
pub(crate) fn decodes(kind: Kind) -> bool {
    KINDS.has(kind) || kind == Kind::Shared
}

/// About how many bytes `len` bytes take as a run or coded, from the tally of a sample of them.
pub(crate) fn estimate_bytes(tally: Tally, len: usize) -> f32 {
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
    (bits + luck) / 8.0 * (len as f32 / total) + overhead_bytes(distinct, len)
}

/// More lanes are faster, and each costs about two bytes: 2% of a short body, 1% of a long one.
pub(crate) fn lane_count(len: usize) -> usize {
    const STEPS: [usize; MAX_LANES.ilog2() as usize] =
        [192, 256, 768, 2048, 4096, 12_288, 40_000, 100_000];
    1 << STEPS.iter().filter(|&&step| len >= step).count()
}

/// About what the table and the lanes add to the codes of `len` bytes.
pub(crate) fn overhead_bytes(distinct: f32, len: usize) -> f32 {
    // Six bytes of fields, and for each symbol three bits of length and its share of the bitmap.
    8.0 + 0.6 * distinct + lanes_bytes(len)
}

pub(crate) fn lanes_bytes(len: usize) -> f32 {
    2.0 * lane_count(len) as f32
}
