//! One module for each subcommand.

pub mod codec;
pub mod command;
pub mod framed;
pub mod messages;
pub mod stream;
pub mod words;
