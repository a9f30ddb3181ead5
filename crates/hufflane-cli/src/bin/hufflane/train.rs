//! `--train`: making a shared table, and loading one.

use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use hufflane::SharedTable;
use hufflane_cli::messages::{name_of, say};

use crate::args::Args;
use crate::output::{Destination, Guard};
use crate::source::Source;

/// A table from fewer samples than were named would be a wrong table, so any error ends this.
pub fn run(args: &Args, guard: &Guard, paths: impl Iterator<Item = Result<PathBuf>>) -> Result<()> {
    let destination = Destination::of(args.output.as_deref());
    let (mut failure, mut total) = (Ok(()), 0);
    let open = |path: Result<PathBuf>| -> Result<Source> {
        let path = path?;
        let source = Source::open_data(args, &path).with_context(|| name_of(&path))?;
        destination.check_is_not(source.identity()).with_context(|| name_of(&path))?;
        Ok(source)
    };
    let pieces = paths
        .map(open)
        .flat_map(pieces_of)
        .map_while(|piece| piece.map_err(|error| failure = Err(error)).ok());
    let table = SharedTable::train(pieces.inspect(|piece| total += piece.len() as u64));
    failure?;
    ensure!(total > 0, "the samples are empty");

    let mut target = guard.open(destination, None)?;
    target.check_takes_binary(args)?;
    target.write_all(&table.to_bytes())?;
    if args.verbose {
        say(format_args!(
            "table {:04x}, trained on {total} bytes, in {}",
            table.id(),
            target.name()
        ));
    }
    target.commit(args, None)
}

/// A source as pieces of bounded size.
fn pieces_of(source: Result<Source>) -> impl Iterator<Item = Result<Vec<u8>>> {
    let mut source = Some(source);
    std::iter::from_fn(move || {
        let read = source.take()?.and_then(|open| {
            let mut piece = Vec::new();
            if open.reader(true).take(1 << 20).read_to_end(&mut piece).context(open.name())? > 0 {
                source = Some(Ok(open));
            }
            Ok(piece)
        });
        Some(read)
    })
}

pub fn load(source: &Source) -> Result<SharedTable> {
    // Far more than any table, so that a large file given by mistake is not read whole.
    let mut saved = Vec::new();
    source.reader(true).take(64 << 10).read_to_end(&mut saved)?;
    Ok(SharedTable::from_bytes(&saved)?)
}
