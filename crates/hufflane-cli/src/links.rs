//! Where a path leads: through links, and perhaps to a descriptor of this process.
//!
//! No path is made absolute, since a user may work in a folder whose ancestors are closed to them.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

/// `path`, and then each path that its links lead to.
fn steps(path: &Path) -> impl Iterator<Item = PathBuf> {
    /// As many as Linux follows.
    const MOST_LINKS: usize = 40;
    let next = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    std::iter::successors(Some(path.to_owned()), next).take(1 + MOST_LINKS)
}

/// What `path` leads to, if it is a link.
pub fn followed(path: &Path) -> PathBuf {
    steps(path).last().expect("the path itself is a step")
}

/// An open descriptor of this process.
#[derive(Clone, Copy)]
pub struct Descriptor {
    number: i32,
    /// Whether it was opened for reading.
    pub reads: bool,
    /// Whether it was opened for writing.
    pub writes: bool,
}

impl Descriptor {
    /// The one that `path` leads to, as /dev/stdout does, if it leads to one.
    pub fn at(path: &Path) -> Option<Self> {
        let is_number = |link: &PathBuf| number_of(link).is_some();
        let is_ours = |link: &PathBuf| -> bool {
            let ours = ["/dev/fd", "/proc/self/fd", "/proc/thread-self/fd"].map(fs::canonicalize);
            fs::canonicalize(folder_of(link))
                .is_ok_and(|folder| ours.iter().flatten().any(|ours| *ours == folder))
        };
        let link = steps(path).filter(is_number).find(is_ours)?;
        let permissions = link.symlink_metadata().ok()?.permissions();
        #[cfg(unix)]
        let reads = std::os::unix::fs::PermissionsExt::mode(&permissions) & 0o400 != 0;
        #[cfg(not(unix))]
        let reads = true;
        Some(Self { number: number_of(&link)?, reads, writes: !permissions.readonly() })
    }

    /// A file that shares its position. Opening the path would give one with a position of its own,
    /// and fails for a socket or for a pipe that another user made.
    pub fn duplicate(self) -> io::Result<File> {
        crate::system::duplicate(self.number)
    }
}

fn number_of(link: &Path) -> Option<i32> {
    link.file_name()?.to_str()?.parse().ok()
}

/// Opens `path` for reading. As with `cat`, a regular file is read from its start.
pub fn open_to_read(path: &Path) -> io::Result<File> {
    match Descriptor::at(path) {
        Some(descriptor) if !descriptor.reads => {
            Err(io::Error::other("this is not open for reading"))
        }
        Some(descriptor) if !path.is_file() => descriptor.duplicate(),
        Some(descriptor) => File::open(path).or_else(|_| descriptor.duplicate()),
        None => File::open(path),
    }
}
