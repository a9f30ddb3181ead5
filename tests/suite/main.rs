//! Tests across the crates and the manual.

mod golden;
mod imports;
mod second_decoder;
