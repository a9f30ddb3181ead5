//! The parameters that say how hard the encoder works on one block. Their values are in [`levels`](crate::levels).
//!
//! A threshold of infinity turns its test off.

use crate::kind::Kinds;
use crate::lz::Parser;
use crate::table::Fit;

pub(crate) struct Effort {
    /// The forms that are tried for the block, and for any section.
    pub block_forms: Kinds,
    pub section_forms: Kinds,
    /// Whether this is a complete way to write a block, so that one which no form shrinks is stored.
    pub may_store: bool,
    /// Whether every form that comes near the smallest is written. Otherwise the first that fits wins, and
    /// a model is checked only against the forms that are likely to beat it.
    pub compares_all_forms: bool,
    /// A form may take so many times as long as coding its bytes would, whatever comes of it.
    pub free_work: f32,
    /// For each such time more, the other forms must be predicted to be larger than it by this share.
    pub price_of_work: f32,

    /// About how many of a block's bytes are counted to choose its form, and at the least for its code.
    pub block_sample_bytes: usize,
    /// Whether a long block's form is chosen from half of that sample.
    pub halves_sample: bool,
    pub counts_sections_whole: bool,

    /// How closely a code is fitted to its counts.
    pub fit: Fit,
    /// A tree may be larger by this share for each fork that it spares its bytes, on average.
    pub price_of_forks: f32,
    /// How many times the estimated size of lanes a tree may take.
    pub tree_allowance: f32,
    /// The most that a code may leave of its bytes.
    pub worth_coding: f32,
    /// The same for a plane, as estimated before it is split off. Any other is stored unseen.
    pub worth_coding_a_plane: f32,
    /// How many times a plain code's estimate that of a sparse or shared body may be.
    pub most_over_a_code: f32,

    /// The share of the commonest byte from which a body may be sparse.
    pub least_sparse_share: f32,
    /// Pairs are for bytes that take at most so many bits, and of which the commonest 15 values make
    /// up at least this share.
    pub most_paired_bits: f32,
    pub least_paired_share: f32,
    /// How many times a plain code's size a body of pairs may take.
    pub pairs_allowance: f32,
    /// Whether the bytes that pairs escape may have a code of their own.
    pub codes_escapes: bool,

    /// Whether planes, and a layout in a short block, are looked for only if the counts depend on the position.
    pub needs_uneven_counts: bool,
    /// How many distances are scanned for that at which records, channels or rows recur.
    pub scanned_lags: usize,
    /// Whether the length of a row is searched for, which takes longer than all the rest.
    pub finds_rows: bool,
    /// Elements whose lowest byte has more entropy are noise, and get no look for a fill value or a palette.
    pub noise_bits: f32,

    /// The bytes of each run of the sample on which predictions are tried.
    pub trial_run_bytes: usize,
    /// Whether each prediction is judged by its entropy. Otherwise bit lengths pick the one that is.
    pub ranks_by_entropy: bool,
    /// The most that a prediction may leave of the size without one.
    pub worth_predicting: f32,
    /// One that leaves at most this share of the block's own estimate needs no second trial.
    pub clear_gain: f32,

    /// The least share of the size that taking out a fill value must be likely to save.
    pub least_fill_gain: f32,
    /// How many elements are looked at to tell how many distinct ones there are.
    pub distinct_sample: usize,
    /// A palette is for values of which at most so many lie within 8 steps, on average.
    pub most_crowding: f32,
    /// Whether a palette is ruled out in advance where it has many rare values, or its ranks would take long steps.
    pub doubts_palettes: bool,

    /// The search for repeats in a block or in text, and in any other section. The first needs no less memory.
    pub parser: Parser,
    pub plane_parser: Parser,
}

/// 16 such runs are an eighth of a block, and more would not change the choice.
pub(crate) const MOST_TRIAL_RUN_BYTES: usize = 1024;
/// A block of 128 KiB holds only 16 rows that are so long.
pub(crate) const MOST_SCANNED_LAGS: usize = 8192;
