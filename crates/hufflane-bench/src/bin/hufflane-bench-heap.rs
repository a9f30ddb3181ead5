//! Pipes standard input through the writer or the reader, and reports the peak of the heap.
//!
//! It is a program of its own because the allocator that counts takes over any program that links
//! it. That allocator copies on every `realloc`, which would slow the peers that allocate.

use std::io::{self, Write};
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use hufflane::{HuffmanReader, HuffmanWriter};

/// A part of `hufflane-bench command`.
#[derive(Parser)]
struct Args {
    direction: Direction,
    /// Where to write the peak, in bytes
    report: PathBuf,
}

#[derive(Clone, Copy, ValueEnum)]
enum Direction {
    Compress,
    Restore,
}

fn pipe(direction: Direction, mut input: impl io::Read, mut output: impl Write) -> io::Result<()> {
    match direction {
        Direction::Compress => {
            let mut writer = HuffmanWriter::new(output);
            io::copy(&mut input, &mut writer)?;
            writer.finish()?.flush()
        }
        Direction::Restore => {
            io::copy(&mut HuffmanReader::new(input), &mut output)?;
            output.flush()
        }
    }
}

fn main() -> io::Result<()> {
    let (args, input, output) = (Args::parse(), io::stdin().lock(), io::stdout().lock());
    let mut result = Ok(());
    let heap = allocation_counter::measure(|| result = pipe(args.direction, input, output));
    result?;
    std::fs::write(args.report, heap.bytes_max.to_string())
}
