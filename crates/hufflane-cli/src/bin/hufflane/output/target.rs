//! An open output: a file that appears only when it is whole, a live one, or a pipe or device.

use std::fs::{self, File, TryLockError};
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use hufflane_cli::messages::name_of;
use hufflane_cli::streams::Patient;

use super::holes::Holes;
use super::temporary::Temporary;
use crate::args::Args;
use crate::source::Source;

pub struct Target {
    name: String,
    kind: Kind,
    holes: Option<Holes>,
}

enum Kind {
    /// Written in place. It was not made here, so its mode and time are left alone.
    Stream(File),
    /// Under its own name from the start, and kept whatever happens.
    Live(File, PathBuf),
    File {
        temporary: Temporary,
        path: PathBuf,
        replaces: bool,
    },
}

impl Kind {
    fn file(&self) -> &File {
        match self {
            Self::Stream(file) | Self::Live(file, _) => file,
            Self::File { temporary, .. } => &temporary.file,
        }
    }
}

impl Target {
    pub(super) fn stream(name: String, file: File) -> Self {
        Self { name, kind: Kind::Stream(file), holes: None }
    }

    pub(super) fn file(path: &Path, replaces: bool) -> io::Result<Self> {
        let kind =
            Kind::File { temporary: Temporary::beside(path)?, path: path.to_owned(), replaces };
        Ok(Self { name: name_of(path), kind, holes: None })
    }

    /// Unless it `appends`, it locks the file as the library's writers do, and empties it. A new
    /// file is no more open to others than a named `source`.
    pub(super) fn in_place(path: &Path, appends: bool, source: Option<&Source>) -> Result<Self> {
        if !appends && path.symlink_metadata().is_ok_and(|older| !older.is_file()) {
            fs::remove_file(path)?;
        }
        ensure!(path.is_file() || !path.exists(), "it is not a regular file");
        let mut options = File::options();
        #[cfg(not(unix))]
        let _ = source;
        #[cfg(unix)]
        if let Some(source) = source.filter(|source| source.path.is_some() && source.is_regular) {
            use std::os::unix::fs::{MetadataExt, OpenOptionsExt};
            options.mode(source.metadata.mode() & 0o666 | 0o600);
        }
        let file =
            options.write(true).append(cfg!(unix)).create(true).truncate(false).open(path)?;
        if !appends {
            // On Windows a lock would shut readers out.
            let is_busy = cfg!(unix) && matches!(file.try_lock(), Err(TryLockError::WouldBlock));
            ensure!(!is_busy, "another writer has the file open");
            file.set_len(0)?;
        }
        Ok(Self { name: name_of(path), kind: Kind::Live(file, path.to_owned()), holes: None })
    }

    /// Where it is, if it is a live file.
    pub fn path(&self) -> Option<&Path> {
        if let Kind::Live(_, path) = &self.kind { Some(path) } else { None }
    }

    /// From now on, runs of zeros become holes if this is a regular file.
    pub fn leave_holes(&mut self) {
        self.holes = Holes::new(self.kind.file());
    }

    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn is_file(&self) -> bool {
        !matches!(self.kind, Kind::Stream(_))
    }

    pub fn is_terminal(&self) -> bool {
        self.kind.file().is_terminal()
    }

    pub fn check_takes_binary(&self, args: &Args) -> Result<()> {
        ensure!(
            args.force || !self.is_terminal(),
            "binary data is not written to a terminal; -f forces it, -h helps"
        );
        Ok(())
    }

    /// Gives a file its name, and the mode and time of `model` if that is a named regular file.
    pub fn commit(mut self, args: &Args, model: Option<&Source>) -> Result<()> {
        self.flush()?;
        if let (Kind::Live(file, path), true) = (&self.kind, args.rm) {
            let synced = file.sync_all().and_then(|()| super::temporary::sync_name(file, path));
            synced.with_context(|| format!("{} could not be synced to disk", self.name))?;
        }
        let Kind::File { temporary, path, replaces } = self.kind else { return Ok(()) };
        let model = model.filter(|model| model.path.is_some() && model.is_regular);
        // Some file systems have no modes, and the data is what matters.
        if let Err(error) = temporary.dress(model.map(|model| &model.metadata), &path) {
            args.warn(&self.name, format_args!("owner, mode or time not set: {error}"));
        }
        // A sync takes longer than all the work on a small file. It is needed only where a power cut
        // could take the older data, and no source is left to make the output again.
        let is_durable = args.rm || (replaces && model.is_none());
        let renamed = temporary.rename(&path, replaces || args.force, is_durable);
        let file = renamed.with_context(|| format!("cannot write {}", self.name))?;
        if is_durable {
            super::temporary::sync_name(&file, &path).with_context(|| {
                format!("{} is written, but its folder could not be synced to disk", self.name)
            })?;
        }
        Ok(())
    }

    fn blame(&self, error: io::Error) -> io::Error {
        io::Error::new(error.kind(), format!("cannot write {}: {error}", self.name))
    }
}

impl Write for Target {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.holes {
            Some(holes) => holes.write(self.kind.file(), bytes),
            None => Patient(self.kind.file()).write(bytes),
        }
        .map_err(|error| self.blame(error))
    }

    fn flush(&mut self) -> io::Result<()> {
        let flushed = self.holes.as_mut().map_or(Ok(()), |holes| holes.flush(self.kind.file()));
        flushed.map_err(|error| self.blame(error))
    }
}
