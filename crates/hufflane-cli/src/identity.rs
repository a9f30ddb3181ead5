//! Telling whether two names stand for one store of data.

use std::fs::File;
use std::path::Path;

/// A regular file, a disk or a pipe. Terminals, sockets and the like have none, since what is
/// written to them is not what is read.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Identity {
    /// `None` for a whole disk.
    volume: Option<u64>,
    number: u64,
}

#[cfg(unix)]
impl Identity {
    /// That of an open file.
    pub fn of_file(file: &File) -> Option<Self> {
        Self::of(&file.metadata().ok()?)
    }

    /// That of what `path` leads to. Opening a pipe could block, so this opens nothing.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of(&std::fs::metadata(path).ok()?)
    }

    fn of(metadata: &std::fs::Metadata) -> Option<Self> {
        use std::os::unix::fs::{FileTypeExt, MetadataExt};
        let kind = metadata.file_type();
        if kind.is_block_device() {
            return Some(Self { volume: None, number: metadata.rdev() });
        }
        (kind.is_file() || kind.is_fifo())
            .then(|| Self { volume: Some(metadata.dev()), number: metadata.ino() })
    }
}

#[cfg(windows)]
impl Identity {
    /// That of an open file.
    pub fn of_file(file: &File) -> Option<Self> {
        let information = winapi_util::file::information(file).ok()?;
        crate::system::is_seekable(file).then(|| Self {
            volume: Some(information.volume_serial_number()),
            number: information.file_index(),
        })
    }

    /// That of what `path` leads to.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_file(winapi_util::Handle::from_path_any(path).ok()?.as_file())
    }
}
