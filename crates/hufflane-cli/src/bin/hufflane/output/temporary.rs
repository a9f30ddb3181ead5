//! A private file that gets its real name only when it is whole, and is removed otherwise.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::hash::{BuildHasher, RandomState};
use std::io;
use std::path::{Path, PathBuf};

use hufflane_cli::links::folder_of;
use hufflane_cli::system::{Unfinished, without_signals};

pub struct Temporary {
    pub file: File,
    /// Dropping it removes the file, which must happen before the mark goes.
    name: Name,
    _mark: Unfinished,
}

/// A random name, whose file is removed with it. The tempfile crate makes every path absolute, which
/// fails below a folder that may not be searched.
struct Name(Option<PathBuf>);

impl Name {
    /// Makes a new file in the folder of `target`, since a rename cannot leave its file system.
    fn create(target: &Path, options: &mut OpenOptions) -> io::Result<(Self, File)> {
        let random = RandomState::new().hash_one(());
        let path = folder_of(target).join(format!(".hufflane-{random:016x}"));
        let file = options.write(true).create_new(true).open(&path)?;
        Ok((Self(Some(path)), file))
    }

    fn path(&self) -> &Path {
        self.0.as_deref().expect("the name stays until the file is renamed")
    }
}

impl Drop for Name {
    fn drop(&mut self) {
        // The error that led here is the one to report.
        let _ = self.0.take().map(fs::remove_file);
    }
}

impl Temporary {
    pub fn beside(target: &Path) -> io::Result<Self> {
        let mut options = File::options();
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
        without_signals(|| {
            let (name, file) = Name::create(target, &mut options)?;
            Ok(Self { file, _mark: Unfinished::new(name.path())?, name })
        })
    }

    /// Sets the owner, mode and time of what will be `target`. A file that is replaced keeps its
    /// owner. The rest comes from `source`, or else from that file, or else is as for any new one.
    pub fn dress(&self, source: Option<&Metadata>, target: &Path) -> io::Result<()> {
        let older = target.symlink_metadata().ok().filter(Metadata::is_file);
        let dated = source.map_or(Ok(()), |source| self.file.set_modified(source.modified()?));
        let (permissions, owned) = match source.or(older.as_ref()) {
            Some(model) => self.take_owner(model, older.as_ref()),
            None => (default_permissions(target)?, Ok(())),
        };
        self.file.set_permissions(permissions).and(dated).and(owned)
    }

    /// Gives the file away as far as is allowed. Returns the permissions that are then right, which
    /// never have a set-id bit, and whether an older file's owner could be kept.
    #[cfg(unix)]
    fn take_owner(
        &self,
        model: &Metadata,
        older: Option<&Metadata>,
    ) -> (Permissions, io::Result<()>) {
        use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
        let owner = older.unwrap_or(model);
        // Only root may give a file away, and only a member may give it to a group.
        let has_group = fchown(&self.file, None, Some(owner.gid())).is_ok();
        let owned = fchown(&self.file, Some(owner.uid()), None);
        // A group other than the model's gets no more than it had, or than everyone does.
        let had = if has_group { owner.mode() & 0o070 } else { 0 };
        let is_same_group = has_group && owner.gid() == model.gid();
        let group = if is_same_group { 0o070 } else { had | (model.mode() & 0o007) << 3 };
        let permissions = Permissions::from_mode(model.mode() & (0o707 | group));
        (permissions, if older.is_some() { owned } else { Ok(()) })
    }

    #[cfg(not(unix))]
    fn take_owner(&self, model: &Metadata, _: Option<&Metadata>) -> (Permissions, io::Result<()>) {
        (model.permissions(), Ok(()))
    }

    /// Renames the file and returns it. If `is_durable`, its bytes are on disk before that.
    pub fn rename(
        mut self,
        target: &Path,
        may_replace: bool,
        is_durable: bool,
    ) -> io::Result<File> {
        if is_durable {
            self.file.sync_all()?;
        }
        let from = self.name.path();
        // A link fails if the name has been taken meanwhile. Not every file system has them.
        if may_replace || fs::hard_link(from, target).is_err() {
            if !may_replace && target.symlink_metadata().is_ok() {
                return Err(io::ErrorKind::AlreadyExists.into());
            }
            fs::rename(from, target)?;
            self.name.0 = None;
        }
        Ok(self.file)
    }
}

/// Those of any new file beside `target`, which an empty one is made to show.
fn default_permissions(target: &Path) -> io::Result<Permissions> {
    without_signals(|| Ok(Name::create(target, &mut File::options())?.1.metadata()?.permissions()))
}

/// Puts on disk that `file` is now called `path`.
#[cfg(unix)]
pub fn sync_name(file: &File, path: &Path) -> io::Result<()> {
    match File::open(folder_of(path)) {
        Ok(folder) => match folder.sync_all() {
            // Some file systems have nothing to sync for a folder.
            Err(error) if error.kind() == io::ErrorKind::InvalidInput => Ok(()),
            synced => synced,
        },
        // A folder that may be written and not read cannot be opened, so all must be synced.
        #[cfg(target_os = "linux")]
        Err(_) => Ok(rustix::fs::syncfs(file)?),
        #[cfg(not(target_os = "linux"))]
        Err(_) => {
            rustix::fs::sync();
            file.sync_all()
        }
    }
}

#[cfg(not(unix))]
pub fn sync_name(file: &File, _: &Path) -> io::Result<()> {
    file.sync_all()
}
