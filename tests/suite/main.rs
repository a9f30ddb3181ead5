//! Tests across the crates and the manual.

mod golden;
mod second_decoder;
