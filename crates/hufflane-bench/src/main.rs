//! Races Hufflane against its peers. docs/performance.md has the method and the results.

mod chart;
mod checksum;
mod connection;
mod contender;
mod corpus;
mod element;
mod flags;
mod losses;
mod memory;
mod ours;
mod peers;
mod pieces;
mod process;
mod race;
mod races;
mod table;
mod through_c;
mod timer;
mod worst;

use clap::Parser;

/// Races Hufflane against its peers. Run it in release mode on a quiet machine.
#[derive(Parser)]
enum Race {
    /// Every back end against huff0, PivCo, zstd, zlib and memcpy
    Codec(races::codec::Args),
    /// The default level against huff0 and PivCo, on an input that no cache holds
    Long(races::long::Args),
    /// For each kind of data, Hufflane beside zstd and a specialist
    Choose(races::choose::Args),
    /// Arrays of numbers, or binary files, against huff0, pcodec and the smallest peer
    Arrays(races::arrays::Args),
    /// The levels that look for repeats against zstd and lz4
    Repeats(races::repeats::Args),
    /// Every level against zstd -1 to -19 and xz, on large files
    Levels(races::levels::Args),
    /// Windows and patches against zstd with --long, with --patch-from and as a flushed stream
    Windows(races::windows::Args),
    /// Best on tables and logs against zstd -3 and zstd -19
    Tables(races::tables::Args),
    /// The commit that is checked out against a release
    Release(races::release::Args),
    /// Short messages against huff0
    Messages(races::messages::Args),
    /// A line to a message, with history and with a dictionary, against zstd and deflate
    Lines(races::lines::Args),
    /// The reader and writer against the one-shot calls, on long inputs
    Stream(races::stream::Args),
    /// Calls through the C library against those in Rust
    Calls(races::calls::Args),
    /// Prefix codes over the words of a book, against three crates
    Words(races::words::Args),
    /// The tokio codec over loopback TCP
    Framed(races::framed::Args),
    /// The hufflane command against lz4, its memory, and a range
    Command(races::command::Args),
    /// Seeking in and reopening long logs, a feed with join points, and a line's delay through the command
    Live(races::live::Args),
    /// The Horn solver against minisat and cadical
    Horn(races::horn::Args),
    /// Set covers or vertex covers against the best known
    Covers(races::covers::Args),
    /// Spanning trees against petgraph, and the greedy covers on large inputs
    Graphs(races::graphs::Args),
    /// Streams that are made to be slow to decode, and data that is made to be slow to search
    Slow(races::slow::Args),
}

fn main() -> anyhow::Result<()> {
    match Race::parse() {
        Race::Codec(args) => races::codec::run(&args),
        Race::Long(args) => races::long::run(&args),
        Race::Choose(args) => races::choose::run(&args),
        Race::Arrays(args) => races::arrays::run(&args),
        Race::Repeats(args) => races::repeats::run(&args),
        Race::Levels(args) => races::levels::run(&args),
        Race::Windows(args) => races::windows::run(&args),
        Race::Tables(args) => races::tables::run(&args),
        Race::Release(args) => races::release::run(&args),
        Race::Messages(args) => races::messages::run(&args),
        Race::Lines(args) => races::lines::run(&args),
        Race::Stream(args) => races::stream::run(&args),
        Race::Calls(args) => races::calls::run(&args),
        Race::Words(args) => races::words::run(&args),
        Race::Framed(args) => races::framed::run(&args),
        Race::Command(args) => races::command::run(&args),
        Race::Live(args) => races::live::run(&args),
        Race::Horn(args) => races::horn::run(&args),
        Race::Covers(args) => races::covers::run(&args),
        Race::Graphs(args) => races::graphs::run(&args),
        Race::Slow(args) => races::slow::run(&args),
    }
}
