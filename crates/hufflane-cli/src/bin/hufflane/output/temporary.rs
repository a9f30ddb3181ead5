//! A private file that gets its real name only when it is whole, and is removed otherwise.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::path::Path;

use hufflane_cli::system::{Unfinished, without_signals};
use tempfile::TempPath;

pub struct Temporary {
    pub file: File,
    /// Dropping it removes the file, which must happen before the mark goes.
    path: TempPath,
    _mark: Unfinished,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

impl Temporary {
    /// In the folder of `target`, since a rename cannot leave its file system.
    pub fn beside(target: &Path) -> io::Result<Self> {
        without_signals(|| {
            let made =
                tempfile::Builder::new().prefix(".hufflane-").tempfile_in(folder_of(target))?;
            let (file, path) = made.into_parts();
            Ok(Self { file, _mark: Unfinished::new(&path)?, path })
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
    pub fn rename(self, target: &Path, may_replace: bool, is_durable: bool) -> io::Result<File> {
        if is_durable {
            self.file.sync_all()?;
        }
        if may_replace { self.path.persist(target) } else { self.path.persist_noclobber(target) }?;
        Ok(self.file)
    }
}

/// Those of any new file beside `target`, which an empty one is made to show.
fn default_permissions(target: &Path) -> io::Result<Permissions> {
    without_signals(|| {
        let probe =
            tempfile::Builder::new().make_in(folder_of(target), |path| File::create_new(path))?;
        Ok(probe.as_file().metadata()?.permissions())
    })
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
