//! An input, with a progress bar when reading it takes long.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read, Seek, SeekFrom};
#[cfg(unix)]
use std::os::unix::fs::FileTypeExt;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use hufflane_cli::identity::Identity;
#[cfg(unix)]
use hufflane_cli::links::Descriptor;
use hufflane_cli::links::open_to_read;
use hufflane_cli::messages::{is_dash, name_of};
use hufflane_cli::streams::{self, Patient};
use hufflane_cli::system::is_seekable;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::args::Args;

/// Quicker work would only make the bar flicker.
const BAR_DELAY: Duration = Duration::from_millis(500);

pub struct Source {
    pub file: File,
    /// As it was when the file was opened.
    pub metadata: Metadata,
    pub is_regular: bool,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
    /// How long a progress bar waits, if there may be one.
    bar_delay: Option<Duration>,
}

impl Source {
    pub fn open(args: &Args, path: &Path) -> Result<Self> {
        #[cfg(unix)]
        if !is_dash(path)
            && kind_of(path).is_some_and(|kind| kind.is_fifo())
            && Descriptor::at(path).is_none()
        {
            args.warn(name_of(path), "this is a FIFO; waiting for a program to write to it");
        }
        let file = if is_dash(path) { streams::stdin()?.0 } else { open_to_read(path)? };
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "this is a folder; -r goes through it");
        let path = (!is_dash(path)).then(|| path.to_owned());
        let bar_delay = match args.progress {
            true => Some(Duration::ZERO),
            false => (!args.quiet && !args.no_progress).then_some(BAR_DELAY),
        };
        Ok(Self { is_regular: is_seekable(&file), file, metadata, path, bar_delay })
    }

    /// Opens a file that is to be read to its end. A character device may have none.
    pub fn open_data(args: &Args, path: &Path) -> Result<Self> {
        #[cfg(unix)]
        ensure!(
            is_dash(path)
                || args.takes_devices()
                || kind_of(path).is_none_or(|kind| !kind.is_char_device()),
            "this is a character device, which may never end; to read it anyway, use -c, -o or <"
        );
        Self::open(args, path)
    }

    pub fn name(&self) -> String {
        name_of(self.path.as_deref().unwrap_or("-".as_ref()))
    }

    pub fn identity(&self) -> Option<Identity> {
        Identity::of_file(&self.file)
    }

    /// Removes the file, unless something was added or changed that the output may lack.
    pub fn remove(self, args: &Args) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        ensure!(self.is_regular, "not removed, as it is not a regular file");
        let now = self.file.metadata()?;
        let is_unchanged =
            (now.len(), now.modified()?) == (self.metadata.len(), self.metadata.modified()?);
        ensure!(
            is_unchanged && self.identity() == Identity::of_path(path),
            "not removed, as it changed while it was read"
        );
        let is_link = path.is_symlink();
        fs::remove_file(path).context("the output is written, but this cannot be removed")?;
        if is_link {
            args.warn(self.name(), "removed this link; the file that it led to stays");
        }
        #[cfg(unix)]
        if !is_link && std::os::unix::fs::MetadataExt::nlink(&now) > 1 {
            args.warn(self.name(), "removed this link; the file stays under its other names");
        }
        Ok(())
    }

    /// `is_unwatched` leaves the progress bar out.
    pub fn reader(&self, is_unwatched: bool) -> Watched<'_> {
        let len = self.is_regular.then_some(self.metadata.len());
        let template = match len {
            Some(_) => "{msg} {wide_bar} {percent:>3}% {binary_bytes_per_sec:>13}, {eta} left",
            None => "{msg} {binary_bytes}, {binary_bytes_per_sec}",
        };
        let is_watched = self.bar_delay.is_some() && !is_unwatched;
        let bar =
            (is_watched && io::stderr().is_terminal() && !self.file.is_terminal()).then(|| {
                ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden())
                    .with_style(
                        ProgressStyle::with_template(template).expect("the template is valid"),
                    )
                    .with_message(self.name())
                    .with_finish(ProgressFinish::AndClear)
            });
        Watched {
            file: &self.file,
            bar,
            hidden_until: self.bar_delay.map(|delay| Instant::now() + delay),
        }
    }
}

#[cfg(unix)]
fn kind_of(path: &Path) -> Option<fs::FileType> {
    Some(fs::metadata(path).ok()?.file_type())
}

pub struct Watched<'a> {
    file: &'a File,
    bar: Option<ProgressBar>,
    hidden_until: Option<Instant>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = Patient(self.file).read(buffer)?;
        if let Some(bar) = &self.bar {
            if self.hidden_until.take_if(|time| *time <= Instant::now()).is_some() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(count as u64);
        }
        Ok(count)
    }
}

impl Seek for Watched<'_> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to)
    }
}
