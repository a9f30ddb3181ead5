//! An input, with a progress bar when reading it takes long.

use std::fs::{self, File, Metadata};
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use hufflane_cli::messages::{is_dash, name_of};
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};
use same_file::Handle;

/// Quicker work would only make the bar flicker.
const BAR_DELAY: Duration = Duration::from_millis(500);

pub struct Source {
    pub file: File,
    /// As it was when the file was opened.
    pub metadata: Metadata,
    /// `None` for standard input.
    pub path: Option<PathBuf>,
}

impl Source {
    pub fn open(path: &Path) -> Result<Self> {
        let file =
            if is_dash(path) { Handle::stdin()?.as_file().try_clone()? } else { File::open(path)? };
        let metadata = file.metadata()?;
        ensure!(!metadata.is_dir(), "this is a folder; -r goes through it");
        Ok(Self { file, metadata, path: (!is_dash(path)).then(|| path.to_owned()) })
    }

    /// Whether `other` is this same regular file, under any name.
    pub fn is(&self, other: io::Result<Handle>) -> bool {
        let own = self.file.try_clone().and_then(Handle::from_file);
        self.metadata.is_file() && matches!((own, other), (Ok(own), Ok(other)) if own == other)
    }

    /// Whether `path` is this same disk or named pipe. Opening a pipe to compare could block.
    pub fn is_device(&self, path: &Path) -> bool {
        #[cfg(unix)]
        if let Ok(other) = fs::metadata(path) {
            use std::os::unix::fs::{FileTypeExt, MetadataExt};
            let (own, kind) = (&self.metadata, other.file_type());
            return kind == own.file_type()
                && ((kind.is_block_device() && other.rdev() == own.rdev())
                    || (kind.is_fifo() && (other.dev(), other.ino()) == (own.dev(), own.ino())));
        }
        false
    }

    /// Removes the file, unless something was added or changed that the output may lack.
    pub fn remove(self) -> Result<()> {
        let Some(path) = &self.path else { return Ok(()) };
        ensure!(self.metadata.is_file(), "not removed, as it is not a regular file");
        let now = self.file.metadata()?;
        let is_unchanged =
            (now.len(), now.modified()?) == (self.metadata.len(), self.metadata.modified()?);
        ensure!(
            is_unchanged && self.is(Handle::from_path(path)),
            "not removed, as it changed while it was read"
        );
        Ok(fs::remove_file(path)?)
    }

    pub fn reader(&self, quiet: bool) -> Watched<'_> {
        let len = self.metadata.is_file().then_some(self.metadata.len());
        let template = match len {
            Some(_) => "{msg} {wide_bar} {percent:>3}% {binary_bytes_per_sec:>13}, {eta} left",
            None => "{msg} {binary_bytes}, {binary_bytes_per_sec}",
        };
        let bar = (!quiet && io::stderr().is_terminal() && !self.file.is_terminal()).then(|| {
            ProgressBar::with_draw_target(len, ProgressDrawTarget::hidden())
                .with_style(ProgressStyle::with_template(template).expect("the template is valid"))
                .with_message(name_of(self.path.as_deref().unwrap_or("-".as_ref())))
                .with_finish(ProgressFinish::AndClear)
        });
        Watched { file: &self.file, bar, hidden_since: Some(Instant::now()) }
    }
}

pub struct Watched<'a> {
    file: &'a File,
    bar: Option<ProgressBar>,
    hidden_since: Option<Instant>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.file.read(buffer)?;
        if let Some(bar) = &self.bar {
            if self.hidden_since.take_if(|start| start.elapsed() > BAR_DELAY).is_some() {
                bar.set_draw_target(ProgressDrawTarget::stderr());
            }
            bar.inc(count as u64);
        }
        Ok(count)
    }
}
