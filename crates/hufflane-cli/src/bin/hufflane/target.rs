//! An output: a file that appears only when it is whole, or a pipe or device.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use hufflane_cli::messages::{is_dash, name_of, say};
use same_file::Handle;

use crate::args::Args;
use crate::source::Source;
use crate::temporary::Temporary;

pub struct Target {
    name: String,
    kind: Kind,
}

enum Kind {
    /// Written in place. It was not made here, so its mode and time are left alone.
    Stream(File),
    File {
        temporary: Temporary,
        path: PathBuf,
        replaces: bool,
    },
}

impl Target {
    /// Refuses an output, at `path` or else standard output, that is `source` under any name.
    pub fn check_is_not(path: Option<&Path>, source: &Source) -> Result<()> {
        let is_source = match path {
            Some(path) if path.is_file() => source.is(Handle::from_path(path)),
            Some(path) => source.is_device(path),
            None => source.is(Handle::stdout()) || source.is_device("/dev/stdout".as_ref()),
        };
        ensure!(!is_source, "the output is the input itself");
        Ok(())
    }

    pub fn stdout() -> Result<Self> {
        // A handle of our own, because `Stdout` would search every block for line ends.
        let file = Handle::stdout()?.as_file().try_clone()?;
        Ok(Self { name: "standard output".to_owned(), kind: Kind::Stream(file) })
    }

    /// A path that the user gave, which may be a device or lead through a link.
    pub fn named(args: &Args, path: &Path) -> Result<Self> {
        let Ok(existing) = fs::metadata(path) else { return Self::file(args, path) };
        let name = name_of(path);
        // These stand for a file that someone else has opened, and may have written to.
        let is_descriptor = ["/dev/fd", "/dev/stdout", "/dev/stderr", "/proc"]
            .iter()
            .any(|start| path.starts_with(start));
        if !is_descriptor && (existing.is_file() || existing.is_dir()) {
            return if path.is_symlink() {
                Self::file(args, &fs::canonicalize(path)?)
            } else {
                Self::file(args, path)
            };
        }
        #[cfg(unix)]
        ensure!(
            args.force || !std::os::unix::fs::FileTypeExt::is_block_device(&existing.file_type()),
            "{name} is a disk; -f overwrites it"
        );
        let file = File::options()
            .write(true)
            .append(existing.is_file())
            .open(path)
            .with_context(|| format!("cannot open {name}"))?;
        Ok(Self { name, kind: Kind::Stream(file) })
    }

    /// A regular file, which takes the place of whatever has its name.
    pub fn file(args: &Args, path: &Path) -> Result<Self> {
        let name = name_of(path);
        ensure!(!path.is_dir(), "{name} is a folder");

        let replaces = path.symlink_metadata().is_ok();
        ensure!(
            !replaces || args.force || is_allowed(args, &name)?,
            "{name} exists already; -f overwrites it"
        );
        let temporary = Temporary::beside(path).with_context(|| format!("cannot create {name}"))?;
        Ok(Self { name, kind: Kind::File { temporary, path: path.to_owned(), replaces } })
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_file(&self) -> bool {
        matches!(self.kind, Kind::File { .. })
    }

    pub fn is_terminal(&self) -> bool {
        matches!(&self.kind, Kind::Stream(file) if file.is_terminal())
    }

    pub fn check_takes_binary(&self, args: &Args) -> Result<()> {
        ensure!(
            args.force || !self.is_terminal(),
            "binary data is not written to a terminal; -f forces it, -h helps"
        );
        Ok(())
    }

    /// Gives a file its name, and the mode and time of `model` if that is a named regular file.
    pub fn commit(self, args: &Args, model: Option<&Source>) -> Result<()> {
        let Kind::File { temporary, path, replaces } = self.kind else { return Ok(()) };
        let dressed = match model.filter(|model| model.path.is_some() && model.metadata.is_file()) {
            Some(model) => temporary.inherit(&model.metadata),
            None => temporary.take_default_mode(&path),
        };
        // Some file systems have no modes, and the data is what matters.
        if let (Err(error), false) = (dressed, args.quiet) {
            say(format_args!("hufflane: {}: mode and time not set: {error}", self.name));
        }
        let renamed = temporary.rename(&path, replaces || args.force, replaces || args.rm);
        renamed.with_context(|| format!("cannot write {}", self.name))
    }
}

/// Asks before overwriting, if someone is there and standard input is not data.
fn is_allowed(args: &Args, name: &str) -> io::Result<bool> {
    if args.quiet || !io::stdin().is_terminal() || args.files.iter().any(|path| is_dash(path)) {
        return Ok(false);
    }
    write!(io::stderr(), "hufflane: {name} exists already; overwrite it? [y/N] ")?;
    let mut answer = String::new();
    io::stdin().read_line(&mut answer)?;
    Ok(matches!(answer.trim().to_lowercase().as_str(), "y" | "yes"))
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let (Kind::Stream(file) | Kind::File { temporary: Temporary { file }, .. }) =
            &mut self.kind;
        file.write(bytes).map_err(|error| {
            io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
        })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
