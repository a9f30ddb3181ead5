//! The one way to an output, which decides what may be written and what may be replaced.

use std::fs::{self, File, Metadata};
use std::io::{self, BufRead, BufReader, IsTerminal, Write};
use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use hufflane_cli::identity::Identity;
use hufflane_cli::links::{Descriptor, followed};
use hufflane_cli::messages::{is_dash, name_of};
use hufflane_cli::streams;

use super::target::Target;
use crate::args::Args;
use crate::source::Source;

/// Where output is asked to go.
#[derive(Clone, Copy)]
pub enum Destination<'a> {
    Stdout,
    /// A path that the user gave, which may be a device or lead through a link.
    Named(&'a Path),
    /// A name made from the input's. A regular file takes the place of whatever has it.
    Derived(&'a Path),
}

impl<'a> Destination<'a> {
    /// `path`, or else standard output.
    pub fn of(path: Option<&'a Path>) -> Self {
        path.map_or(Self::Stdout, Self::Named)
    }

    fn identity(self) -> Option<Identity> {
        match self {
            Self::Stdout => Identity::of_file(&streams::stdout().ok()?.0),
            Self::Named(path) | Self::Derived(path) => Identity::of_path(path),
        }
    }

    /// Refuses to be `input` under any name.
    pub fn check_is_not(self, input: Option<Identity>) -> Result<()> {
        ensure!(input.is_none() || input != self.identity(), "the output is the input itself");
        Ok(())
    }
}

pub struct Guard<'a> {
    args: &'a Args,
    /// The files of `-D` and `--patch-from`, each with what it is. What was compressed with one is lost
    /// without it, so none is removed or overwritten.
    needed: Vec<(Identity, &'static str)>,
}

impl<'a> Guard<'a> {
    pub fn new(args: &'a Args, needed: Vec<(Identity, &'static str)>) -> Self {
        Self { args, needed }
    }

    /// What a file is, if it is one of those.
    pub fn role_of(&self, identity: Option<Identity>) -> Option<&'static str> {
        let identity = identity?;
        self.needed.iter().find(|(needed, _)| *needed == identity).map(|&(_, role)| role)
    }

    /// Opens an output for what is made from `source`.
    pub fn open(&self, destination: Destination, source: Option<&Source>) -> Result<Target> {
        destination.check_is_not(source.and_then(Source::identity))?;
        if let Some(role) = self.role_of(destination.identity()) {
            bail!("the output is {role}");
        }
        match destination {
            Destination::Stdout => {
                Ok(Target::stream("standard output".into(), streams::stdout()?.0))
            }
            Destination::Derived(path) => self.file(path, source),
            Destination::Named(path) => self.named(path, source),
        }
    }

    fn named(&self, path: &Path, source: Option<&Source>) -> Result<Target> {
        let Ok(existing) = fs::metadata(path) else { return self.file(path, source) };
        let name = name_of(path);
        let is_stream = !existing.is_file() && !existing.is_dir();
        let descriptor = Descriptor::at(path);
        let is_for_writing = descriptor.map(|descriptor| descriptor.writes);
        ensure!(!is_stream || is_for_writing != Some(false), "{name} is not open for writing");
        if !is_stream && is_for_writing != Some(true) {
            return self.file(&followed(path), source);
        }
        let file = self.open_in_place(path, &existing, descriptor);
        Ok(Target::stream(name.clone(), file.with_context(|| format!("cannot open {name}"))?))
    }

    fn open_in_place(
        &self,
        path: &Path,
        existing: &Metadata,
        descriptor: Option<Descriptor>,
    ) -> Result<File> {
        // Whoever handed us a descriptor may write to it before and after us.
        let open = || {
            descriptor.map_or_else(|| File::options().write(true).open(path), Descriptor::duplicate)
        };
        #[cfg(not(unix))]
        let _ = existing;
        #[cfg(unix)]
        {
            use std::os::unix::fs::FileTypeExt;
            let kind = existing.file_type();
            ensure!(self.args.force || !kind.is_block_device(), "it is a disk; -f overwrites it");
            if kind.is_fifo() && descriptor.is_none() {
                return Ok(self.open_fifo(path, open)?);
            }
        }
        Ok(open()?)
    }

    /// A reader that is started beside us comes at once, and is not worth a warning.
    #[cfg(unix)]
    fn open_fifo(&self, path: &Path, wait: impl FnOnce() -> io::Result<File>) -> io::Result<File> {
        use std::os::unix::fs::OpenOptionsExt;
        for _ in 0..200 {
            match File::options().write(true).custom_flags(libc::O_NONBLOCK).open(path) {
                Err(error) if error.raw_os_error() == Some(libc::ENXIO) => {}
                opened => return opened,
            }
            std::thread::sleep(std::time::Duration::from_millis(10));
        }
        self.args.warn(name_of(path), "this is a FIFO; waiting for a program to read it");
        wait()
    }

    fn file(&self, path: &Path, source: Option<&Source>) -> Result<Target> {
        let name = name_of(path);
        ensure!(!path.is_dir(), "{name} is a folder");
        let replaces = path.symlink_metadata().is_ok();
        let (appends, is_live) = (self.args.append.is_some(), self.args.is_live());
        ensure!(
            !replaces || appends || self.args.force || self.is_allowed(&name)?,
            "{name} exists already; -f overwrites it{}",
            if self.args.flush_timeout().is_some() { ", and --append goes on with it" } else { "" }
        );
        let target = if is_live {
            Target::in_place(path, appends, source)
        } else {
            Target::file(path, replaces).map_err(Into::into)
        };
        target.with_context(|| format!("cannot create {name}"))
    }

    /// Asks before overwriting, if someone is there and standard input is not data.
    fn is_allowed(&self, name: &str) -> io::Result<bool> {
        let args = self.args;
        if args.quiet || !io::stdin().is_terminal() || args.files.iter().any(|path| is_dash(path)) {
            return Ok(false);
        }
        write!(io::stderr(), "hufflane: {name} exists already; overwrite it? [y/N] ")?;
        let mut answer = String::new();
        BufReader::new(streams::stdin()?).read_line(&mut answer)?;
        Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
    }
}
