//! What is done to each file.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, bail, ensure};
use hufflane::{Backend, DecodeOptions, EncodeOptions, HuffmanWriter, Tail, parallel};
use hufflane_cli::messages::{name_of, say};
use hufflane_cli::system::{die_if_stopped, stop_flag};

use crate::advice::Sampled;
use crate::args::{Args, Check, Mode, Range};
use crate::inputs::{compressed_name, has_suffix, restored_name};
use crate::list::{Listing, Sizes};
use crate::output::{Destination, Guard, Target};
use crate::restore::Restorer;
use crate::source::Source;
use crate::train::{self, Trained};
use crate::{follow, live, patch};

pub struct Jobs<'a> {
    args: &'a Args,
    pub encode: EncodeOptions,
    decode: DecodeOptions,
    pub guard: Guard<'a>,
    listing: Listing,
}

impl<'a> Jobs<'a> {
    pub fn new(args: &'a Args) -> Result<Self> {
        let backend = args.backend.unwrap_or_else(Backend::best);
        let mut encode = args.encode_options()?.backend(backend)?;
        let limit = args.max_output.unwrap_or(u64::MAX);
        let window = args
            .max_window
            .map_or(usize::MAX, |bytes| usize::try_from(bytes).unwrap_or(usize::MAX));
        let mut decode = DecodeOptions::new()
            .zero_padding(true)
            .max_output(limit)
            .max_window(window)
            .backend(backend)?;
        let (mut needed, is_encoding) = (Vec::new(), args.is_encoding());
        for path in &args.table {
            let source = Source::open(args, path).with_context(|| name_of(path))?;
            (encode, decode) = match train::load(&source).with_context(|| name_of(path))? {
                Trained::Table(table) => (encode.table((*table).clone()), decode.table(*table)),
                Trained::Dictionary(words) => {
                    (encode.dictionary(words.clone()), decode.dictionary(words))
                }
            };
            needed.extend(
                source.identity().map(|identity| (identity, "the shared table or dictionary")),
            );
        }
        if let Some(flag) = args
            .flag_against_dictionary()
            .filter(|_| is_encoding && encode.chosen_dictionary().is_some())
        {
            bail!("a dictionary cannot be used with this {flag}");
        }
        if let Some(path) = &args.patch_from {
            let source = Source::open_data(args, path).with_context(|| name_of(path))?;
            let reference = patch::load(&source).with_context(|| name_of(path))?;
            match is_encoding {
                true => encode = encode.reference(reference),
                false => decode = decode.reference(reference),
            }
            needed.extend(
                source.identity().map(|identity| (identity, "the old version of --patch-from")),
            );
        }
        encode.check()?;
        Ok(Self {
            args,
            encode,
            decode,
            guard: Guard::new(args, needed),
            listing: Listing::default(),
        })
    }

    pub fn run(&mut self, path: &Path) -> Result<()> {
        let (args, source) = (self.args, Source::open_data(self.args, path)?);
        ensure!(
            args.mode() == Mode::Compress || args.force || !source.file.is_terminal(),
            "compressed data is not read from a terminal; -f forces it, -h helps"
        );
        match args.mode() {
            Mode::List => {
                let mut out = self.guard.open(Destination::Stdout, Some(&source))?;
                let sizes = self.restorer(&source).sizes()?;
                Ok(self.listing.add(args, &mut out, &source.name(), sizes)?)
            }
            Mode::Test => {
                let sizes = self.restorer(&source).test()?;
                if args.verbose {
                    say(format_args!("{}: intact, {} bytes", source.name(), sizes.decoded));
                }
                Ok(())
            }
            _ => self.convert(source),
        }
    }

    /// What comes after the last file.
    pub fn finish(self) -> Result<()> {
        if self.listing.has_total(self.args) {
            self.listing.add_total(&mut self.guard.open(Destination::Stdout, None)?)?;
        }
        Ok(())
    }

    fn restorer<'b>(&'b self, source: &'b Source) -> Restorer<'b> {
        Restorer { args: self.args, options: self.decode.clone(), source }
    }

    /// The name that the output gets from the input's, unless it is told where to go.
    fn derived_name(&self, source: &Source) -> Result<Option<PathBuf>> {
        let args = self.args;
        let Some(path) = source.path.as_ref().filter(|_| !args.has_destination()) else {
            return Ok(None);
        };
        Ok(Some(match args.mode() {
            Mode::Compress => compressed_name(args, path),
            _ => restored_name(args, path)?,
        }))
    }

    fn convert(&self, source: Source) -> Result<()> {
        let (args, derived) = (self.args, self.derived_name(&source)?);
        let destination = derived
            .as_deref()
            .map_or(Destination::of(args.output.as_deref()), Destination::Derived);
        if let Some(role) = self.guard.role_of(source.identity()) {
            bail!("this is {role}, and is left as it is");
        }
        if args.is_live() && args.mode() == Mode::Compress {
            // From before the file exists, so that no signal leaves one without a stream.
            stop_flag();
        }
        let mut target = self.guard.open(destination, Some(&source))?;

        let start = Instant::now();
        let (sizes, is_complete) = if args.mode() == Mode::Compress {
            (self.compress(&source, &mut target)?, true)
        } else {
            let restored =
                self.restore(&source, &mut target, matches!(destination, Destination::Stdout));
            // Zeros that were restored before a fault belong in a stream as other bytes do.
            let flushed = target.flush();
            restored.and_then(|done| Ok(flushed.map(|()| done)?))?
        };
        let (name, is_file) = (target.name().to_owned(), target.is_file());
        target.commit(args, Some(&source))?;

        if args.verbose {
            self.report(&source, &name, sizes, start);
        }
        ensure!(is_complete, "some data is lost; what could be restored is in {name}");
        if args.rm && source.path.is_some() {
            if args.recover {
                args.warn(source.name(), "kept, as --recover never removes its input");
            } else if is_file {
                source.remove(args)?;
            } else {
                args.warn(source.name(), "kept, as the output is not a file of its own");
            }
        }
        Ok(())
    }

    fn compress(&self, source: &Source, target: &mut Target) -> Result<Sizes> {
        let args = self.args;
        target.check_takes_binary(args)?;
        if source.path.as_ref().is_some_and(|path| has_suffix(args, path)) {
            args.warn(
                source.name(),
                "its name says that it is compressed already; compressing it again",
            );
        }
        if args.is_live() {
            return self.compress_live(source, target).inspect(|_| die_if_stopped());
        }
        let input = source.reader(target.is_terminal());
        let mut input = Sampled::new(input, args.verbose);
        let totals = parallel::compress(&mut input, target, self.encode.clone(), args.threads())?;
        if let Some(advice) = input.advice(&self.encode) {
            args.warn(source.name(), advice);
        }
        Ok(Sizes { encoded: totals.written, decoded: totals.read })
    }

    fn compress_live(&self, source: &Source, target: &mut Target) -> Result<Sizes> {
        let (args, options, stop) = (self.args, self.encode.clone(), stop_flag());
        let Some(check) = args.append else {
            // As an empty log that goes on, it gets signposts even if the pipe never idles.
            let empty = Tail::find(io::empty(), DecodeOptions::new())?;
            let writer = HuffmanWriter::with_options(target, options)
                .after(&empty)
                .with_threads(args.threads());
            return live::compress(source, writer, args.flush_timeout(), &stop);
        };
        let cannot_append = || format!("cannot append to {}", target.name());
        let path = target.path().context("it is not a regular file").with_context(cannot_append)?;
        let writer = match check {
            Check::All => HuffmanWriter::append(path, options),
            Check::Tail => HuffmanWriter::append_checking_tail(path, options),
        };
        let writer = writer.with_context(cannot_append)?.with_threads(args.threads());
        if args.verbose {
            say(format_args!("{}: goes on at byte {}", target.name(), writer.position()));
        }
        live::compress(source, writer, args.flush_timeout(), &stop).with_context(cannot_append)
    }

    /// Also returns whether nothing was lost.
    fn restore(
        &self,
        source: &Source,
        target: &mut Target,
        is_stdout: bool,
    ) -> Result<(Sizes, bool)> {
        let (args, restorer) = (self.args, self.restorer(source));
        // A pipe is followed anyway, and ends when its writer does.
        if args.follow && source.is_regular {
            let range = args.range.unwrap_or(Range { start: 0, len: None });
            let limit = range.start.saturating_add(args.max_output.unwrap_or(u64::MAX));
            let options = self.decode.clone().max_output(limit);
            return Ok((follow::follow(&source.file, range, options, target)?, true));
        }
        if !args.follow {
            target.leave_holes();
        }
        let input = source.reader(target.is_terminal());
        let sizes = match args.range {
            Some(range) => restorer.range(range, target),
            None if args.recover => return restorer.recover(input, target),
            None if args.force && is_stdout => restorer.whole_or_copy(input, target),
            None => restorer.whole(input, target),
        };
        Ok((sizes?, true))
    }

    fn report(&self, source: &Source, target: &str, sizes: Sizes, start: Instant) {
        let Sizes { encoded, decoded } = sizes;
        let (read, written) = if self.args.mode() == Mode::Compress {
            (decoded, encoded)
        } else {
            (encoded, decoded)
        };
        let rate = read.max(written) as f64 / 1e6 / start.elapsed().as_secs_f64();
        let (share, backend) = (sizes.share(), self.args.backend.unwrap_or_else(Backend::best));
        say(format_args!(
            "{}: {read} -> {written} bytes ({share}) in {target}, {rate:.0} MB/s, {backend}",
            source.name()
        ));
    }
}
