//! Fill values: the compiled loops, built for these instructions.

use crate::kernel::{Filler, compiled};

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn mark_fill(filler: Filler, data: &[u8], bitmap: &mut [u8]) {
    compiled::mark_fill(filler, data, bitmap);
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn close_gaps(width: usize, bitmap: &[u8], data: &[u8], others: &mut [u8]) {
    compiled::close_gaps(width, bitmap, data, others);
}

#[target_feature(enable = "avx2,bmi1,bmi2,popcnt")]
pub fn open_gaps(filler: Filler, bitmap: &[u8], gaps: usize, out: &mut [u8]) {
    compiled::open_gaps(filler, bitmap, gaps, out);
}
