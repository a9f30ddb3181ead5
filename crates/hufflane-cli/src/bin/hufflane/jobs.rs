//! What is done to each file.

use std::fs::File;
use std::io::{self, BufRead, IsTerminal, Read, Seek, SeekFrom, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use hufflane::{Backend, DecodeOptions, EncodeOptions, HuffmanReader, SharedTable, parallel};
use hufflane_cli::messages::{name_of, say};
use same_file::Handle;

use crate::args::{Args, Mode, Range};
use crate::inputs::{compressed_name, restored_name};
use crate::source::Source;
use crate::target::Target;

pub struct Jobs<'a> {
    args: &'a Args,
    pub encode: EncodeOptions,
    decode: DecodeOptions,
    /// Without it, what was compressed with it is lost; so it is never removed or overwritten.
    table: Option<Source>,
    has_listed: bool,
}

impl<'a> Jobs<'a> {
    pub fn new(args: &'a Args) -> Result<Self> {
        let backend = args.backend.unwrap_or_else(Backend::best);
        let mut encode = args
            .block_size
            .clone()
            .unwrap_or_default()
            .level(args.level)
            .planes(args.planes)
            .backend(backend)?;
        let mut decode = DecodeOptions::new().backend(backend)?;
        let mut table = None;
        if let Some(path) = &args.table {
            let source = table.insert(Source::open(path).with_context(|| name_of(path))?);
            let loaded = load_table(&source.file).with_context(|| name_of(path))?;
            (encode, decode) = (encode.table(loaded.clone()), decode.table(loaded));
        }
        Ok(Self { args, encode, decode, table, has_listed: false })
    }

    pub fn run(&mut self, path: &Path) -> Result<()> {
        let (args, source) = (self.args, Source::open(path)?);
        ensure!(
            args.mode() == Mode::Compress || args.force || !source.file.is_terminal(),
            "compressed data is not read from a terminal; -f forces it, -h helps"
        );
        match args.mode() {
            Mode::List => self.list(path, &source),
            Mode::Test => {
                let (_, decoded) = self.restore(&source, io::sink(), args.quiet)?;
                if args.verbose {
                    say(format_args!("{}: intact, {decoded} bytes", name_of(path)));
                }
                Ok(())
            }
            _ => self.convert(path, source),
        }
    }

    fn target(&self, source: &Source) -> Result<Target> {
        let args = self.args;
        let derived = match &source.path {
            Some(path) if args.output.is_none() && !args.stdout && args.range.is_none() => {
                Some(if args.mode() == Mode::Compress {
                    compressed_name(path)
                } else {
                    restored_name(path)?
                })
            }
            _ => None,
        };
        let output = args.output.as_deref().or(derived.as_deref());
        Target::check_is_not(output, source)?;
        if let Some(table) = &self.table {
            ensure!(Target::check_is_not(output, table).is_ok(), "the output is the shared table");
            ensure!(
                !table.is(source.file.try_clone().and_then(Handle::from_file)),
                "this is the shared table, and is left as it is"
            );
        }
        match (&args.output, &derived) {
            (Some(output), _) => Target::named(args, output),
            (None, Some(path)) => Target::file(args, path),
            (None, None) => Target::stdout(),
        }
    }

    fn convert(&self, path: &Path, source: Source) -> Result<()> {
        let (args, mut target) = (self.args, self.target(&source)?);
        let (start, no_bar) = (Instant::now(), args.quiet || target.is_terminal());
        let (read, written) = if args.mode() == Mode::Compress {
            target.check_takes_binary(args)?;
            let totals = parallel::compress(
                source.reader(no_bar),
                &mut target,
                self.encode.clone(),
                args.threads(),
            )?;
            (totals.read, totals.written)
        } else if let Some(range) = args.range {
            self.restore_range(&source, range, &mut target)?
        } else {
            self.restore(&source, &mut target, no_bar)?
        };
        let (name, is_file) = (target.name().to_owned(), target.is_file());
        target.commit(args, Some(&source))?;

        if args.verbose {
            let rate = read.max(written) as f64 / 1e6 / start.elapsed().as_secs_f64();
            let (share, backend) =
                (share(written, read), args.backend.unwrap_or_else(Backend::best));
            say(format_args!(
                "{}: {read} -> {written} bytes ({share}) in {name}, {rate:.0} MB/s, {backend}",
                name_of(path)
            ));
        }
        if args.rm && is_file {
            source.remove()?;
        } else if args.rm && source.path.is_some() && !args.quiet {
            say(format_args!(
                "hufflane: {}: kept, as the output is not a file of its own",
                name_of(path)
            ));
        }
        Ok(())
    }

    /// Returns the bytes read and written.
    fn restore(
        &self,
        source: &Source,
        sink: impl Write + Send,
        no_bar: bool,
    ) -> Result<(u64, u64)> {
        let options = self.decode.clone().max_output(self.args.max_output.unwrap_or(u64::MAX));
        // A pipe is slower than one thread, and a second one waiting on it would hold back an error.
        let threads =
            if source.metadata.is_file() { self.args.threads() } else { NonZeroUsize::MIN };
        let totals = parallel::decompress(source.reader(no_bar), sink, options, threads)?;
        Ok((totals.read, totals.written))
    }

    fn restore_range(
        &self,
        source: &Source,
        range: Range,
        target: &mut Target,
    ) -> Result<(u64, u64)> {
        let mut reader = HuffmanReader::with_options(&source.file, self.decode.clone());
        if source.metadata.is_file() {
            reader.seek(SeekFrom::Start(range.start))?;
        } else {
            pour(&mut reader, range.start, &mut io::sink())?;
        }
        let (before, limit) = (reader.total_in(), self.args.max_output.unwrap_or(u64::MAX));
        let wanted = range.len.unwrap_or(u64::MAX);
        let written = pour(&mut reader, wanted.min(limit), target)?;
        ensure!(
            written == wanted || reader.fill_buf()?.is_empty(),
            "the output would pass the limit of {limit} bytes"
        );
        if written < range.len.unwrap_or(0) && !self.args.quiet {
            say(format_args!("hufflane: the data ends after {written} bytes of the range"));
        }
        Ok((reader.total_in() - before, written))
    }

    fn list(&mut self, path: &Path, source: &Source) -> Result<()> {
        let (encoded, decoded) = if source.metadata.is_file() {
            let mut reader = HuffmanReader::with_options(&source.file, self.decode.clone());
            let decoded = reader.seek(SeekFrom::End(0))?;
            (reader.total_in(), decoded)
        } else {
            self.restore(source, io::sink(), self.args.quiet)?
        };
        if !std::mem::replace(&mut self.has_listed, true) && !self.args.quiet {
            writeln!(io::stdout(), "{:>14} {:>14} {:>7}  name", "compressed", "original", "share")?;
        }
        Ok(writeln!(
            io::stdout(),
            "{encoded:>14} {decoded:>14} {:>7}  {}",
            share(encoded, decoded),
            name_of(path)
        )?)
    }

    /// A table from fewer samples than were named would be a wrong table, so any error ends this.
    pub fn train(&self, paths: impl Iterator<Item = Result<PathBuf>>) -> Result<()> {
        let args = self.args;
        let output = args.output.as_deref();
        let (mut failure, mut total) = (Ok(()), 0);
        let open = |path: Result<PathBuf>| -> Result<Source> {
            let path = path?;
            let source = Source::open(&path).with_context(|| name_of(&path))?;
            Target::check_is_not(output, &source).with_context(|| name_of(&path))?;
            Ok(source)
        };
        let pieces = paths
            .map(open)
            .flat_map(pieces_of)
            .map_while(|piece| piece.map_err(|error| failure = Err(error)).ok());
        let table = SharedTable::train(pieces.inspect(|piece| total += piece.len() as u64));
        failure?;
        ensure!(total > 0, "the samples are empty");

        let mut target = output.map_or_else(Target::stdout, |path| Target::named(args, path))?;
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
}

/// A source as pieces of bounded size.
fn pieces_of(source: Result<Source>) -> impl Iterator<Item = Result<Vec<u8>>> {
    let mut source = Some(source);
    std::iter::from_fn(move || {
        let read = source.take()?.and_then(|open| {
            let mut piece = Vec::new();
            let name = name_of(open.path.as_deref().unwrap_or("-".as_ref()));
            if (&open.file).take(1 << 20).read_to_end(&mut piece).context(name)? > 0 {
                source = Some(Ok(open));
            }
            Ok(piece)
        });
        Some(read)
    })
}

/// Copies up to `len` bytes, a block at a time.
fn pour(reader: &mut impl BufRead, len: u64, sink: &mut impl Write) -> io::Result<u64> {
    let mut reader = reader.take(len);
    while let held @ [_, ..] = reader.fill_buf()? {
        sink.write_all(held)?;
        let count = held.len();
        reader.consume(count);
    }
    Ok(len - reader.limit())
}

fn load_table(file: &File) -> Result<SharedTable> {
    // Far more than any table, so that a large file given by mistake is not read whole.
    let mut saved = Vec::new();
    file.take(64 << 10).read_to_end(&mut saved)?;
    Ok(SharedTable::from_bytes(&saved)?)
}

fn share(part: u64, whole: u64) -> String {
    if whole == 0 { "-".to_owned() } else { format!("{:.1}%", 100.0 * part as f64 / whole as f64) }
}
