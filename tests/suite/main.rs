//! Tests across the crates and the manual.

mod golden;
