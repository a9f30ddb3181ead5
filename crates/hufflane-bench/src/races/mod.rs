//! One module for each subcommand.

pub mod arrays;
pub mod calls;
pub mod choose;
pub mod codec;
pub mod command;
pub mod covers;
pub mod framed;
pub mod graphs;
pub mod horn;
pub mod levels;
pub mod lines;
pub mod live;
pub mod long;
pub mod messages;
pub mod release;
pub mod repeats;
pub mod slow;
pub mod stream;
pub mod tables;
pub mod windows;
pub mod words;
