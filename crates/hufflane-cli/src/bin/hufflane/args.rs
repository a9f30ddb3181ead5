//! The command line.

use std::fmt::Display;
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::Duration;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, ValueEnum};
use hufflane::{Backend, ByteOrder, EncodeOptions, Level, Planes};
use hufflane_cli::documents::Documents;
use hufflane_cli::ending::exit_with;
use hufflane_cli::messages::{is_dash, say};

use crate::levels;

pub const SUFFIX: &str = ".hfl";

const EXAMPLES: &str = "\
Examples:
  hufflane server.log                   write server.log.hfl, and keep server.log
  hufflane -d server.log.hfl            restore it
  hufflane --fast genome.fa             skip short repeats, for the highest speed
  hufflane --best --rm -r weights/      compress every file below a folder, removing the sources
  hufflane --max release.tar            take time, for the smallest file
  hufflane --long backup.tar            find repeats up to 128 MiB apart
  hufflane --patch-from v1.tar v2.tar   write only what has changed; restoring needs v1.tar too
  app | hufflane --flush-timeout 100 --append -o app.hfl
  hufflane -d --follow app.hfl          print that log as it grows
  tar -I hufflane -cf data.tar.hfl data
  hufflane --range 1G:64K big.hfl       print 64 KiB from the middle, without decoding the rest
  hufflane -d --recover damaged.hfl     restore every block that is intact
  hufflane --train -o log.table sample.log
  hufflane --train --dictionary-size 16K --lines -o events.dict events.jsonl
  hufflane --explain --tree code.svg notes.txt

Sizes take K, M, G or T, in powers of 1024.
Exit status: 0 done, 1 failed, 2 wrong usage.";

/// Compress or restore logs, tables, arrays of numbers and other files, fast and with checksums.
///
/// FILE becomes FILE.hfl, and stays unless --rm is given. With no FILE, or with -, standard input
/// goes to standard output.
#[derive(Parser)]
#[command(name = "hufflane", version, args_override_self = true, after_help = EXAMPLES)]
pub struct Args {
    /// The files to work on
    #[arg(value_name = "FILE")]
    pub files: Vec<PathBuf>,

    /// Compress (the default)
    #[arg(short = 'z', long, overrides_with = "decompress", conflicts_with_all = ["report", "recover"])]
    compress: bool,
    /// Restore FILE from FILE.hfl
    #[arg(short, long, alias = "uncompress")]
    decompress: bool,
    /// Decode and check, and write nothing
    #[arg(short, long, group = "report")]
    test: bool,
    /// Show the sizes of compressed files
    #[arg(short, long, group = "report")]
    list: bool,

    /// Write to standard output
    #[arg(short = 'c', long, alias = "to-stdout")]
    pub stdout: bool,
    /// Write to OUT
    #[arg(short, long, value_name = "OUT", conflicts_with_all = ["stdout", "test", "list", "explain"])]
    pub output: Option<PathBuf>,
    /// Overwrite files, let compressed data pass through a terminal, and with -dc copy other data
    #[arg(short, long)]
    pub force: bool,
    /// Keep the source (the default)
    #[arg(short, long, overrides_with = "rm")]
    keep: bool,
    /// Remove the source once its output is safely on disk
    #[arg(long, conflicts_with_all = ["range", "train", "explain"])]
    pub rm: bool,
    /// Use SUFFIX in place of .hfl
    #[arg(short = 'S', long, default_value = SUFFIX, hide_default_value = true, allow_hyphen_values = true, value_parser = parse_suffix)]
    pub suffix: String,
    /// Store no name or time; none is ever stored
    #[arg(short, long)]
    no_name: bool,
    /// Go through folders, leaving out symbolic links
    #[arg(short, long)]
    pub recursive: bool,
    /// Print errors only
    #[arg(short, long, overrides_with = "verbose")]
    pub quiet: bool,
    /// Print a line for each file
    #[arg(short, long)]
    pub verbose: bool,
    /// Show a progress bar on a terminal from the start, even with -q
    #[arg(long, overrides_with = "no_progress")]
    pub progress: bool,
    /// Show no progress bar
    #[arg(long)]
    pub no_progress: bool,
    /// Threads to use; 0 is one for each core
    #[arg(short = 'T', long, value_name = "N", default_value_t = 0, value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: u16,

    /// Find numbers and records, but only long repeats, as suits arrays and binary files; zstd's N is ignored
    #[arg(long, value_name = "N", num_args = 0..=1, require_equals = true, default_missing_value = "1", help_heading = "Compressing")]
    fast: Option<u32>,
    /// Also look for short repeats, as in text, logs and JSON (the default; also -1 to -6)
    #[arg(long, help_heading = "Compressing")]
    balanced: bool,
    /// Search harder, and cut tables and logs into columns (also -7 to -15)
    #[arg(long, help_heading = "Compressing")]
    best: bool,
    /// Take some twenty times as long as --best, for the smallest output; looks 16M back (also -16 to -22)
    #[arg(long, help_heading = "Compressing")]
    max: bool,
    #[arg(long = levels::NUMBERED, hide = true, value_parser = levels::of_number)]
    numbered: Option<Level>,
    /// Do nothing; zstd needs it for -20 to -22
    #[arg(long, help_heading = "Compressing")]
    ultra: bool,
    #[arg(skip)]
    pub level: Level,
    /// Find repeats up to 2^LOG2 bytes apart, from 10 to 30, and hold that much in memory; 0 turns off the window of --max [default: 27]
    #[arg(long, value_name = "LOG2", num_args = 0..=1, require_equals = true, default_missing_value = "27", value_parser = clap::value_parser!(u8), help_heading = "Compressing")]
    long: Option<u8>,
    /// Write a patch against the old version in FILE, of up to 1G; restoring needs the same one
    #[arg(long, value_name = "FILE", conflicts_with = "train", help_heading = "Compressing")]
    pub patch_from: Option<PathBuf>,
    /// The most bytes in a block, from 64 to 1M [default: 1M, or 128K with --fast]
    #[arg(short = 'B', long, value_name = "SIZE", value_parser = parse_block_size, help_heading = "Compressing")]
    block_size: Option<EncodeOptions>,
    /// Code each byte of 2, 4 or 8-byte elements apart
    #[arg(long, default_value = "auto", value_parser = planes(), help_heading = "Compressing")]
    planes: Planes,
    /// Take the data for elements of 1, 2, 4 or 8 bytes
    #[arg(long, value_name = "BYTES", value_parser = PossibleValuesParser::new(["1", "2", "4", "8"]).try_map(|width| width.parse::<usize>()), help_heading = "Compressing")]
    element_width: Option<usize>,
    /// Take the elements for rows of this many
    #[arg(long, value_name = "ELEMENTS", help_heading = "Compressing")]
    row_length: Option<NonZeroUsize>,
    /// Take the data for records of this many bytes; 3 is for 24-bit samples
    #[arg(long, value_name = "BYTES", help_heading = "Compressing")]
    record_width: Option<NonZeroUsize>,
    /// Take the numbers to have this byte order
    #[arg(long, value_name = "ORDER", value_parser = byte_orders(), help_heading = "Compressing")]
    byte_order: Option<ByteOrder>,
    /// Use only the frequencies of bytes: no records, differences, repeats or the like
    #[arg(long, help_heading = "Compressing")]
    no_models: bool,
    /// Write this format; Hufflane 0.3 reads 3, 0.2 reads 2, and 0.1 reads 1, which has no models [default: 4]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(1..=4), help_heading = "Compressing")]
    format_version: Option<u8>,

    /// Restore only these bytes, to standard output or OUT; START: runs to the end
    #[arg(long, value_name = "START:LENGTH", value_parser = parse_range, group = "report", help_heading = "Restoring")]
    pub range: Option<Range>,
    /// Restore every intact block of a damaged file, with zeros for what is lost
    #[arg(long, group = "report", help_heading = "Restoring")]
    pub recover: bool,
    /// Fail rather than restore more than this from one file
    #[arg(long, value_name = "BYTES", value_parser = parse_size, help_heading = "Restoring")]
    pub max_output: Option<u64>,
    /// Refuse a file that was compressed with a larger window than this [default: 1G, which allows all]
    #[arg(long, value_name = "BYTES", value_parser = parse_size, help_heading = "Restoring")]
    pub max_window: Option<u64>,

    /// Write data out at most this long after it came; a file is written in place, and a signal ends it properly; 0 is off
    #[arg(long, value_name = "MILLISECONDS", help_heading = "Live logs")]
    flush_timeout: Option<u32>,
    /// Add to the output file, after checking it and mending what a crash left; =tail checks only its end
    #[arg(long, value_enum, value_name = "CHECK", num_args = 0..=1, require_equals = true, default_missing_value = "all", help_heading = "Live logs")]
    pub append: Option<Check>,
    /// With -d or --range, print the file and then whatever is added to it, until stopped
    #[arg(long, conflicts_with_all = ["recover", "rm"], help_heading = "Live logs")]
    pub follow: bool,

    /// Use a dictionary or a shared table; restoring needs the same one, and takes several dictionaries
    #[arg(
        short = 'D',
        long,
        visible_alias = "dictionary",
        value_name = "FILE",
        help_heading = "Short files"
    )]
    pub table: Vec<PathBuf>,
    /// Train a shared table on the files, and write it to standard output or OUT
    #[arg(long, group = "report", conflicts_with = "decompress", help_heading = "Short files")]
    train: bool,
    /// Train a dictionary of this size instead, up to 128K; 16K suits most
    #[arg(long, alias = "maxdict", value_name = "SIZE", value_parser = parse_dictionary_size, requires = "train", help_heading = "Short files")]
    pub dictionary_size: Option<usize>,
    /// Take each line for a sample, and not each file
    #[arg(long, requires = "dictionary_size", help_heading = "Short files")]
    pub lines: bool,

    /// Show the file's symbols, their optimal code, its layout, and what it all costs
    #[arg(long, group = "report", conflicts_with_all = ["decompress", "recursive"], help_heading = "Explaining")]
    explain: bool,
    /// What counts as a symbol
    #[arg(long, value_enum, default_value_t, requires = "explain", help_heading = "Explaining")]
    pub symbols: Symbols,
    /// Print JSON instead of a table
    #[arg(long, requires = "explain", help_heading = "Explaining")]
    pub json: bool,
    /// Also draw the code's tree
    #[arg(long, value_name = "OUT.svg", requires = "explain", help_heading = "Explaining")]
    pub tree: Option<PathBuf>,

    /// Use these kernels instead of the CPU's best
    #[arg(long, value_parser = backends(), help_heading = "Other")]
    pub backend: Option<Backend>,
    #[command(flatten, next_help_heading = "Other")]
    pub documents: Documents,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Compress,
    Decompress,
    Test,
    List,
    Train,
    Explain,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Symbols {
    #[default]
    Bytes,
    Chars,
    Words,
}

/// How much of a log is checked before it goes on.
#[derive(Clone, Copy, ValueEnum)]
pub enum Check {
    All,
    Tail,
}

#[derive(Clone, Copy)]
pub struct Range {
    pub start: u64,
    pub len: Option<u64>,
}

impl Args {
    /// Exits on wrong usage.
    pub fn from_environment() -> Self {
        let command = Self::command();
        let words = levels::spelt_out(&command, std::env::args_os());
        let matches = command.try_get_matches_from(words).unwrap_or_else(|error| exit_with(error));
        let mut args = Self::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        args.level = args.last_level(&matches);
        if args.files.is_empty() {
            args.files.push("-".into());
        }
        if args.output.take_if(|output| is_dash(output)).is_some() {
            args.stdout = true;
        }
        if let Some(problem) = args.conflict() {
            Self::command().error(clap::error::ErrorKind::ArgumentConflict, problem).exit();
        }
        args
    }

    fn last_level(&self, matches: &ArgMatches) -> Level {
        let given = [
            ("fast", self.fast.map(|_| Level::Fast)),
            ("balanced", self.balanced.then_some(Level::Balanced)),
            ("best", self.best.then_some(Level::Best)),
            ("max", self.max.then_some(Level::Max)),
            ("numbered", self.numbered),
        ];
        let placed =
            given.into_iter().filter_map(|(id, level)| Some((level?, matches.index_of(id))));
        placed.max_by_key(|&(_, index)| index).map_or(Level::Balanced, |(level, _)| level)
    }

    fn conflict(&self) -> Option<&'static str> {
        let is_many = self.files.len() > 1 || self.recursive;
        match self.mode() {
            Mode::Explain if is_many => Some("--explain takes one file"),
            Mode::Compress | Mode::Decompress if is_many && self.output.is_some() => {
                Some("-o takes one input; use -c to join several")
            }
            _ if is_many && self.range.is_some() => Some("--range takes one file"),
            _ if is_many && self.follow => Some("--follow takes one file"),
            mode if self.follow && mode != Mode::Decompress => {
                Some("--follow prints a compressed log; add -d")
            }
            mode if self.append.is_some() && mode != Mode::Compress => {
                Some("--append is for compressing")
            }
            _ if self.append.is_some()
                && self.output.is_none()
                && (self.stdout || self.files.iter().any(|path| is_dash(path))) =>
            {
                Some("--append must read its output first; name that file with -o")
            }
            Mode::Compress | Mode::Train | Mode::Explain if self.max_output.is_some() => {
                Some("--max-output limits restoring; add -d")
            }
            Mode::Compress | Mode::Train | Mode::Explain if self.max_window.is_some() => {
                Some("--max-window limits restoring; to compress with a window, use --long")
            }
            _ if self.patch_from.as_deref().is_some_and(is_dash)
                && self.files.iter().any(|path| is_dash(path)) =>
            {
                Some("standard input cannot be both the old version and the data")
            }
            Mode::Compress | Mode::Explain
                if self.long.is_some_and(|log| !matches!(log, 0 | 10..=30)) =>
            {
                Some("--long takes from 10, for 1K, to 30, for 1G, or 0 for no window")
            }
            Mode::Compress | Mode::Explain if self.long > Some(0) || self.patch_from.is_some() => {
                let flags = [
                    (
                        self.format_version.is_some_and(|version| version < 4),
                        "--long and --patch-from need format 4",
                    ),
                    (self.no_models, "--long and --patch-from cannot be used with --no-models"),
                    (
                        self.forces_planes(),
                        "--long and --patch-from cannot be used with this --planes",
                    ),
                ];
                flags.into_iter().find_map(|(is_given, problem)| is_given.then_some(problem))
            }
            _ => None,
        }
    }

    pub fn mode(&self) -> Mode {
        let modes = [
            (self.explain, Mode::Explain),
            (self.train, Mode::Train),
            (self.list, Mode::List),
            (self.test, Mode::Test),
            (self.decompress || self.recover || self.range.is_some(), Mode::Decompress),
        ];
        modes
            .into_iter()
            .find_map(|(is_chosen, mode)| is_chosen.then_some(mode))
            .unwrap_or(Mode::Compress)
    }

    /// The flag with which compressing could not use a dictionary, if one was given.
    pub fn flag_against_dictionary(&self) -> Option<&'static str> {
        let flags = [
            (self.format_version.is_some_and(|version| version < 3), "--format-version"),
            (self.no_models, "--no-models"),
            (self.forces_planes(), "--planes"),
            (self.patch_from.is_some(), "--patch-from"),
        ];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }

    fn forces_planes(&self) -> bool {
        !matches!(self.planes, Planes::Auto | Planes::Off)
    }

    /// Whether it compresses, if only to explain.
    pub fn is_encoding(&self) -> bool {
        matches!(self.mode(), Mode::Compress | Mode::Explain)
    }

    pub fn encode_options(&self) -> Result<EncodeOptions, hufflane::Error> {
        let options =
            self.block_size.clone().unwrap_or_default().level(self.level).planes(self.planes);
        let options =
            options.models(!self.no_models).row_length(self.row_length.map_or(0, usize::from));
        let options =
            self.element_width.into_iter().try_fold(options, EncodeOptions::element_width)?;
        let options = self.byte_order.into_iter().fold(options, EncodeOptions::byte_order);
        let options = self
            .record_width
            .map(usize::from)
            .into_iter()
            .try_fold(options, EncodeOptions::record_width)?;
        // zstd needs --long to restore too, so scripts give it then, and `tar -I` always does.
        let options = match self.long.filter(|_| self.is_encoding()) {
            None => options,
            Some(0) => options.history(false),
            Some(log) => options.window(1 << log)?,
        };
        self.format_version.into_iter().try_fold(options, EncodeOptions::format_version)
    }

    /// Whether the output goes somewhere else than to a name made from the input's.
    pub fn has_destination(&self) -> bool {
        self.stdout || self.output.is_some() || self.range.is_some() || self.follow
    }

    /// As in xz, it is ignored in restoring, so that `tar -I` can give it both ways.
    pub fn flush_timeout(&self) -> Option<Duration> {
        let milliseconds =
            self.flush_timeout.filter(|&time| time > 0 && self.mode() == Mode::Compress);
        milliseconds.map(|time| Duration::from_millis(time.into()))
    }

    /// Whether an output file is written under its own name, and kept whatever happens.
    pub fn is_live(&self) -> bool {
        self.flush_timeout().is_some() || self.append.is_some() || self.follow
    }

    /// Whether an input may be a character device. Testing and listing stop at its first bytes.
    #[cfg(unix)]
    pub fn takes_devices(&self) -> bool {
        self.has_destination() || matches!(self.mode(), Mode::Test | Mode::List)
    }

    pub fn warn(&self, subject: impl Display, warning: impl Display) {
        if !self.quiet {
            say(format_args!("hufflane: {subject}: {warning}"));
        }
    }

    pub fn threads(&self) -> NonZeroUsize {
        NonZeroUsize::new(self.threads.into())
            .unwrap_or_else(|| std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN))
    }
}

fn planes() -> impl TypedValueParser<Value = Planes> {
    PossibleValuesParser::new(["auto", "off", "2", "4", "8"]).map(|name| match name.as_str() {
        "off" => Planes::Off,
        "2" => Planes::Two,
        "4" => Planes::Four,
        "8" => Planes::Eight,
        _ => Planes::Auto,
    })
}

fn byte_orders() -> impl TypedValueParser<Value = ByteOrder> {
    PossibleValuesParser::new(["little", "big"])
        .map(|name| if name == "big" { ByteOrder::Big } else { ByteOrder::Little })
}

fn backends() -> impl TypedValueParser<Value = Backend> {
    PossibleValuesParser::new(Backend::ALL.iter().map(|backend| backend.name())).try_map(|name| {
        Backend::ALL
            .iter()
            .copied()
            .find(|backend| backend.name() == name)
            .ok_or("no such back end")
    })
}

/// As in zstd, `64K`, `64KB` and `64KiB` are all 65,536.
fn parse_size(text: &str) -> Result<u64, String> {
    let (digits, unit) = text.split_at(text.bytes().take_while(u8::is_ascii_digit).count());
    let unit = unit.trim_start().to_ascii_lowercase();
    let prefix = unit
        .strip_suffix("ib")
        .filter(|prefix| !prefix.is_empty())
        .or(unit.strip_suffix('b'))
        .unwrap_or(&unit);
    let power = ["", "k", "m", "g", "t"]
        .iter()
        .position(|&known| known == prefix)
        .filter(|_| !digits.is_empty());
    let power = power.ok_or("expected a whole number of bytes, such as 4096, 64K or 2G")?;
    let bytes = digits.parse::<u64>().ok().and_then(|number| number.checked_mul(1 << (10 * power)));
    bytes.ok_or_else(|| "that is more than 64 bits can count".to_owned())
}

fn parse_suffix(text: &str) -> Result<String, &'static str> {
    if text.is_empty() || text.contains(std::path::is_separator) {
        return Err("expected the end of a file's name, such as .hfl");
    }
    Ok(text.to_owned())
}

fn parse_dictionary_size(text: &str) -> Result<usize, String> {
    let size = parse_size(text)?;
    if size <= 128 << 10 { Ok(size as usize) } else { Err("the most is 128K".into()) }
}

fn parse_block_size(text: &str) -> Result<EncodeOptions, String> {
    let size = usize::try_from(parse_size(text)?).unwrap_or(usize::MAX);
    EncodeOptions::new().block_size(size).map_err(|error| error.to_string())
}

fn parse_range(text: &str) -> Result<Range, String> {
    let (start, len) = text.split_once(':').ok_or("expected START:LENGTH, such as 1M:64K")?;
    Ok(Range {
        start: parse_size(start)?,
        len: (!len.is_empty()).then(|| parse_size(len)).transpose()?,
    })
}
