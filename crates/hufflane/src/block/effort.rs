//! How hard the encoder works on one block. The values are in [`levels`](crate::levels).

use crate::kind::Kinds;
use crate::table::Fit;

pub(crate) struct Effort {
    /// The forms that are tried for the block, and for any section.
    pub block_forms: Kinds,
    pub section_forms: Kinds,
    /// About how many of a block's bytes are counted.
    pub block_sample_bytes: usize,
    pub counts_sections_whole: bool,
    pub rivals: Rivals,
    pub screens: Screens,
    pub fit: Fit,
    /// For a block or for text, and for any other section. The first has the larger table.
    pub matcher: Matcher,
    pub plane_matcher: Matcher,
}

/// Which later forms are still tried once one has been written.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Rivals {
    /// After a model, the plain forms that could be smaller, and the models that are likely to be. So a model never costs much.
    Plain,
    /// All that come near.
    All,
}

/// The search for repeats.
#[derive(Clone, Copy)]
pub(crate) enum Matcher {
    Greedy,
    Lazy,
}

/// The tests by which a form stands aside before it is written.
pub(crate) struct Screens {
    /// Whether a form trusts the counts to say that a simpler one is as good.
    pub trusts_counts: bool,
    /// The most that a code may leave of its bytes.
    pub worth_coding: f32,
    /// The most that a prediction may leave of the size without one.
    pub worth_predicting: f32,
    /// Pairs are for bytes that take at most so many bits, and of which the commonest 15 values make
    /// up at least this share.
    pub most_paired_bits: f32,
    pub least_paired_share: f32,
    /// The share of the commonest byte from which a body may be sparse.
    pub least_sparse_share: f32,
    /// The bytes of each run of the sample on which predictions are tried.
    pub trial_run_bytes: usize,
    /// Whether the length of a row is searched for, which takes longer than all the rest.
    pub finds_rows: bool,
    /// How many distances are scanned for that at which records, channels or rows recur.
    pub scanned_lags: usize,
    /// How many elements are looked at to tell how many distinct ones there are.
    pub distinct_sample: usize,
    /// A palette is for values of which at most so many lie within 8 steps, on average.
    pub most_crowding: f32,
    /// The least share of the size that taking out a fill value must be likely to save.
    pub least_fill_gain: f32,
}

impl Screens {
    pub const FOR_SPEED: Self = Self {
        trusts_counts: true,
        // Stored bytes decode several times as fast, so a code must save 1 part in 128.
        worth_coding: 127.0 / 128.0,
        // Sums cost time, and the sample flatters the best of several models.
        worth_predicting: 0.97,
        // Only what gets faster by it: few escapes, and so little more than a nibble a byte.
        most_paired_bits: 4.25,
        least_paired_share: 0.875,
        // Up to here a one-bit code is within a tenth of the entropy, and quicker.
        least_sparse_share: 0.7,
        // 16 runs then give each of 8 planes 256 bytes, the fewest that say anything.
        trial_run_bytes: 128,
        finds_rows: false,
        // 512 channels of floats. Twice as many would cost weights a twentieth of their speed.
        scanned_lags: 2048,
        // So many show a few twins even where each value is used only three times in a block.
        distinct_sample: 384,
        // Each rank then saves a bit and a half.
        most_crowding: 3.0,
        // It costs a pass each way, and the estimate is rough.
        least_fill_gain: 0.03,
    };

    pub const FOR_SIZE: Self = Self {
        trusts_counts: false,
        worth_coding: 1.0,
        worth_predicting: 1.0,
        most_paired_bits: 8.0,
        // Below a half, most bytes would be written twice: as an escape or a bit, and as themselves.
        least_paired_share: 0.5,
        least_sparse_share: 0.5,
        trial_run_bytes: MOST_TRIAL_RUN_BYTES,
        finds_rows: true,
        scanned_lags: MOST_SCANNED_LAGS,
        distinct_sample: 1024,
        most_crowding: 6.0,
        least_fill_gain: 0.005,
    };
}

/// 16 such runs are an eighth of a block, and more would not change the choice.
pub(super) const MOST_TRIAL_RUN_BYTES: usize = 1024;
/// A block of 128 KiB holds only 16 rows that are so long.
pub(super) const MOST_SCANNED_LAGS: usize = 8192;
