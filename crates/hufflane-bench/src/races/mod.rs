//! One module for each subcommand.

pub mod codec;
pub mod messages;
pub mod stream;
