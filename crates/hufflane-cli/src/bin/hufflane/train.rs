//! `--train`: making a shared table or a dictionary, and loading one.

use std::io::{Read, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use hufflane::{Dictionary, ErrorKind, SharedTable};
use hufflane_cli::messages::{name_of, say};

use crate::args::Args;
use crate::output::{Destination, Guard};
use crate::source::Source;

pub enum Trained {
    Table(Box<SharedTable>),
    Dictionary(Dictionary),
}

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
        .flat_map(|source| pieces_of(source, args.lines))
        .map_while(|piece| piece.map_err(|error| failure = Err(error)).ok());
    let samples = pieces.inspect(|piece| total += piece.len() as u64);
    let (saved, name) = if let Some(size) = args.dictionary_size {
        let dictionary = Dictionary::train(samples, size);
        (dictionary.to_bytes(), format!("dictionary {:08x}", dictionary.id()))
    } else {
        let table = SharedTable::train(samples);
        (table.to_bytes(), format!("table {:04x}", table.id()))
    };
    failure?;
    ensure!(total > 0, "the samples are empty");

    let mut target = guard.open(destination, None)?;
    target.check_takes_binary(args)?;
    target.write_all(&saved)?;
    if args.verbose {
        say(format_args!("{name}, trained on {total} bytes, in {}", target.name()));
    }
    target.commit(args, None)
}

/// A source as pieces of bounded size, which end with a line if they are to be `lines`.
fn pieces_of(source: Result<Source>, lines: bool) -> impl Iterator<Item = Result<Vec<u8>>> {
    let mut source = Some(source);
    let reads = std::iter::from_fn(move || {
        let read = source.take()?.and_then(|open| {
            let mut piece = Vec::new();
            if open.reader(true).take(1 << 20).read_to_end(&mut piece).context(open.name())? > 0 {
                source = Some(Ok(open));
            }
            Ok(piece)
        });
        Some(read)
    });
    // A line that two reads share counts as two, which is one sample in thousands.
    reads.flat_map(move |read| match read {
        Ok(piece) if lines => {
            piece.split_inclusive(|&byte| byte == b'\n').map(|line| Ok(line.to_vec())).collect()
        }
        read => vec![read],
    })
}

pub fn load(source: &Source) -> Result<Trained> {
    // Far more than any dictionary, so that a large file given by mistake is not read whole.
    let mut saved = Vec::new();
    source.reader(true).take(1 << 20).read_to_end(&mut saved)?;
    match Dictionary::from_bytes(&saved) {
        Err(error) if *error.kind() == ErrorKind::NotADictionary => {
            Ok(Trained::Table(SharedTable::from_bytes(&saved)?.into()))
        }
        loaded => Ok(Trained::Dictionary(loaded?)),
    }
}
