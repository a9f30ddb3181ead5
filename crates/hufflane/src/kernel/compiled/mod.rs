//! Loops that the compiler vectorises well. Each back end builds them for its own instructions.

/// Expands `$body` for the unsigned type `$element` and the signed type `$signed` of `$width` bytes.
macro_rules! for_width {
    ($width:expr, |$element:ident, $signed:ident| $body:expr) => {
        match $width {
            1 => for_width!(@ $element = u8, $signed = i8, $body),
            2 => for_width!(@ $element = u16, $signed = i16, $body),
            4 => for_width!(@ $element = u32, $signed = i32, $body),
            _ => for_width!(@ $element = u64, $signed = i64, $body),
        }
    };
    (@ $element:ident = $unsigned:ty, $signed:ident = $twin:ty, $body:expr) => {{
        type $element = $unsigned;
        #[allow(dead_code, reason = "not every body has a use for it")]
        type $signed = $twin;
        $body
    }};
}

mod calls;
mod decimals;
mod digits;
mod fields;
mod fill;
mod knapsack;
mod numbers;
mod palette;
mod periods;
mod planes;
mod repeats;
mod sums;
mod tally;

pub(crate) use calls::Machine;
pub(super) use calls::{make_absolute, make_relative};
pub(crate) use decimals::Scale;
pub(super) use decimals::{correct_decimals, join_decimals, round_decimals};
pub(crate) use digits::EIGHT_DIGITS;
pub(super) use digits::spell_digits;
pub(super) use fields::{put_field, take_field};
pub(crate) use fill::Filler;
pub(super) use fill::{
    bridge_gaps, close_gaps, count_fill, extremes, fill_gaps, mark_bytes, mark_fill, open_gaps,
};
pub(crate) use knapsack::{Cuts, Knapsack, Prices, RAW, SHARE_BITS};
pub(super) use knapsack::{search_quickly, search_slowly};
pub(crate) use numbers::Differences;
pub(super) use numbers::{add_base, add_row, byte_cost, residue_bits, residues, unfold};
pub(super) use palette::look_up_ranks;
pub(crate) use periods::{ECHO_RUN, LAG_TILE};
pub(super) use periods::{add_byte_costs, count_echoes};
pub(crate) use planes::Twist;
pub(super) use planes::{join_planes, split_planes};
pub(crate) use repeats::{Copier, LITERAL_SLACK, MATCH_BATCH};
pub(super) use repeats::{copy_matches, copy_with_differences, move_to_front};
#[cfg(vectors)]
pub(super) use sums::finish_sums;
pub(super) use sums::running_sums;
pub(crate) use tally::{Tally, log2};
pub(super) use tally::{add_tables, count_from, count_ones, pool, tally};
