//! The ways in which a chunk can be written, from which the levels choose.

use crate::arena::Memory;
use crate::block::{Effort, MOST_SCANNED_LAGS, MOST_TRIAL_RUN_BYTES, entropy};
use crate::kind::{Kind, Kinds};
use crate::lz::{Lazy, Parser};
use crate::table::Fit;

/// An effort, and the blocks that it is applied to.
pub(super) struct Pass {
    pub effort: Effort,
    pub blocking: Blocking,
    /// What the forms need for one block.
    pub memory: Memory,
}

/// How a chunk is cut into blocks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Blocking {
    /// It is one block, so that repeats can reach across it.
    Whole,
    /// Each piece of it is a block.
    Pieces,
    /// Each piece is the smallest of a quick block, one block, and several that are cut where the statistics change.
    Adaptive,
}

const fn pass(blocking: Blocking, effort: Effort) -> Pass {
    Pass { memory: effort.memory(), effort, blocking }
}

/// The first form that is predicted, from a sample, to shrink each piece.
pub(super) static QUICK: Pass = pass(Blocking::Pieces, FOR_SPEED);
/// One code for the whole chunk, as a yardstick.
pub(super) static PLAIN: Pass =
    pass(Blocking::Whole, Effort { block_forms: entropy::KINDS, ..FOR_SPEED });
/// Repeats alone, with each parser.
pub(super) static GREEDY: Pass = pass(Blocking::Whole, repeats_alone(FOR_SPEED));
pub(super) static LAZY: Pass = pass(Blocking::Whole, repeats_alone(FOR_SIZE));
pub(super) static PRICED: Pass = pass(Blocking::Whole, repeats_alone(FOR_LEAST));
/// Every form that has a chance, but not repeats.
pub(super) static THOROUGH: Pass = pass(Blocking::Adaptive, FOR_SIZE);
/// The same forms, with repeats inside their sections.
pub(super) static NESTED: Pass = pass(Blocking::Whole, nested(FOR_SIZE));
pub(super) static PRICED_NESTED: Pass = pass(Blocking::Whole, nested(FOR_LEAST));
/// Columns alone. A lazy parse of their indexes gains only 0.3%.
pub(super) static COLUMNS: Pass =
    pass(Blocking::Whole, columns_alone(Effort { plane_parser: Parser::Greedy, ..FOR_SIZE }));
pub(super) static PRICED_COLUMNS: Pass = pass(Blocking::Whole, columns_alone(FOR_LEAST));

const REPEATS: Kinds = Kinds::of(&[Kind::Repeats]);
const TEXT: Kinds = Kinds::of(&[Kind::Columns]);
const PARTS: Kinds = Kinds::of(&[Kind::Parts]);

const fn nested(effort: Effort) -> Effort {
    Effort { section_forms: Kinds::ALL, ..effort }
}

const fn columns_alone(effort: Effort) -> Effort {
    Effort { block_forms: TEXT, may_store: false, finds_rows: false, ..nested(effort) }
}

/// Of the counts, a parser needs only a rough price for a literal.
const fn repeats_alone(effort: Effort) -> Effort {
    Effort {
        block_forms: REPEATS,
        may_store: false,
        block_sample_bytes: 512,
        halves_sample: false,
        ..effort
    }
}

pub(crate) const FOR_SPEED: Effort = Effort {
    block_forms: Kinds::ALL.without(REPEATS).without(TEXT).without(PARTS),
    section_forms: Kinds::ALL.without(REPEATS).without(PARTS),
    may_store: true,
    compares_all_forms: false,
    // Enough for records of 72 bytes, and for a palette that needs no sorting.
    free_work: 3.0,
    price_of_work: 0.25,
    // Counting is slower than coding, and a code from so few bytes is only 0.2% longer.
    block_sample_bytes: 8192,
    halves_sample: true,
    counts_sections_whole: false,
    fit: Fit::Quick,
    // Text then passes two forks, and is about as large as in lanes.
    price_of_forks: 0.015,
    // Most trees are within a percent of lanes, and this is for the speed of the others.
    tree_allowance: 1.035,
    // Stored bytes decode several times as fast, so a code must save 1 part in 128.
    worth_coding: 127.0 / 128.0,
    worth_coding_a_plane: 127.0 / 128.0,
    most_over_a_code: 1.0,
    // Up to here a one-bit code is within a tenth of the entropy, and quicker.
    least_sparse_share: 0.7,
    // Only what gets faster by it: few escapes, and so little more than a nibble a byte.
    most_paired_bits: 4.25,
    least_paired_share: 0.875,
    // Pairs decode faster than a plain code.
    pairs_allowance: 1.01,
    // They are few, and a second table would take a sixth of the time on both sides.
    codes_escapes: false,
    needs_uneven_counts: true,
    // 512 channels of floats. Twice as many would cost weights a twentieth of their speed.
    scanned_lags: 2048,
    finds_rows: false,
    // An element with a share of 3% takes this much from 8 bits, and so do 4,000 distinct ones.
    noise_bits: 7.95,
    // 16 runs then give each of 8 planes 256 bytes, the fewest that say anything.
    trial_run_bytes: 128,
    ranks_by_entropy: false,
    // Sums cost time, and the sample flatters the best of several models.
    worth_predicting: 0.97,
    // The block's own counts are of other places than the trial, which seldom makes such a difference.
    clear_gain: 0.75,
    // It costs a pass each way, and the estimate is rough.
    least_fill_gain: 0.03,
    // So many show a few twins even where each value is used only three times in a block.
    distinct_sample: 384,
    // Each rank then saves a bit and a half.
    most_crowding: 3.0,
    doubts_palettes: true,
    parser: Parser::Greedy,
    plane_parser: Parser::Greedy,
};

/// After a match of the nice length, a better one would save under 3%.
const LAZY_PARSER: Parser = Parser::Lazy(Lazy { nice_len: 64, inserted: 8, patience_log: 7 });

pub(crate) const FOR_SIZE: Effort = Effort {
    section_forms: Kinds::ALL.without(REPEATS),
    compares_all_forms: true,
    free_work: 12.0,
    price_of_work: 0.05,
    halves_sample: false,
    counts_sections_whole: true,
    fit: Fit::Close,
    price_of_forks: 0.008,
    tree_allowance: 1.0,
    worth_coding: 1.0,
    worth_coding_a_plane: f32::INFINITY,
    most_over_a_code: f32::INFINITY,
    // Below a half, most bytes would be written twice: as an escape or a bit, and as themselves.
    least_sparse_share: 0.5,
    most_paired_bits: 8.0,
    least_paired_share: 0.5,
    pairs_allowance: f32::INFINITY,
    codes_escapes: true,
    needs_uneven_counts: false,
    scanned_lags: MOST_SCANNED_LAGS,
    finds_rows: true,
    noise_bits: f32::INFINITY,
    trial_run_bytes: MOST_TRIAL_RUN_BYTES,
    ranks_by_entropy: true,
    worth_predicting: 1.0,
    clear_gain: 0.0,
    least_fill_gain: 0.005,
    distinct_sample: 1024,
    most_crowding: 6.0,
    doubts_palettes: false,
    parser: LAZY_PARSER,
    plane_parser: LAZY_PARSER,
    ..FOR_SPEED
};

const FOR_LEAST: Effort =
    Effort { parser: Parser::Priced, plane_parser: Parser::Priced, ..FOR_SIZE };
