//! Rows of 8 or 16 lanes, which short bodies have.
//!
//! Here each row waits for the one before, so what counts is the longest chain of steps. A count of
//! the code bits in each high half tells sooner than the lanes do which of them move a word.

mod decode;
mod encode;

pub use decode::decode;
pub use encode::encode;
