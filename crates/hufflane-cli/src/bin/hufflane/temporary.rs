//! A private file that gets its real name only when it is whole, and is removed otherwise.

use std::fs::{File, Metadata};
use std::io;
use std::path::Path;
use std::sync::{Mutex, MutexGuard, PoisonError};

use hufflane_cli::signals::{self, Then};
use tempfile::TempPath;

struct Registry {
    is_watching: bool,
    /// Dropping it removes the file. There is one at a time.
    unfinished: Option<TempPath>,
}

static REGISTRY: Mutex<Registry> = Mutex::new(Registry { is_watching: false, unfinished: None });

fn registry() -> MutexGuard<'static, Registry> {
    REGISTRY.lock().unwrap_or_else(PoisonError::into_inner)
}

fn clean_up_and_die() -> Then {
    let mut registry = registry();
    registry.unfinished = None;
    // The lock is never given back, so no file is made or renamed in the time that is left.
    std::mem::forget(registry);
    Then::Die
}

pub struct Temporary {
    pub file: File,
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(".".as_ref())
}

impl Temporary {
    /// In the folder of `target`, since a rename cannot leave its file system.
    pub fn beside(target: &Path) -> io::Result<Self> {
        let mut registry = registry();
        if !std::mem::replace(&mut registry.is_watching, true) {
            signals::on_stop(clean_up_and_die)?;
        }
        let (file, path) = tempfile::Builder::new()
            .prefix(".hufflane-")
            .tempfile_in(folder_of(target))?
            .into_parts();
        registry.unfinished = Some(path);
        Ok(Self { file })
    }

    /// Takes over the modification time, mode and, as far as is allowed, owner of `source`.
    pub fn inherit(&self, source: &Metadata) -> io::Result<()> {
        self.file.set_modified(source.modified()?)?;
        #[cfg(unix)]
        let permissions = {
            use std::os::unix::fs::{MetadataExt, PermissionsExt, fchown};
            // Only root may give a file away, and only a member may give it to a group.
            let _ = fchown(&self.file, Some(source.uid()), None);
            let has_group = fchown(&self.file, None, Some(source.gid())).is_ok();
            // Another group gets no more than everyone does.
            let group = if has_group { 0o070 } else { (source.mode() & 0o007) << 3 };
            std::fs::Permissions::from_mode(source.mode() & (0o707 | group))
        };
        #[cfg(not(unix))]
        let permissions = source.permissions();
        self.file.set_permissions(permissions)
    }

    /// Takes the mode of an older `target`, or else of any new file, which an empty one is made to show.
    pub fn take_default_mode(&self, target: &Path) -> io::Result<()> {
        if let Ok(older) = target.metadata() {
            return self.file.set_permissions(older.permissions());
        }
        let _no_signal_meanwhile = registry();
        let probe =
            tempfile::Builder::new().make_in(folder_of(target), |path| File::create_new(path))?;
        self.file.set_permissions(probe.as_file().metadata()?.permissions())
    }

    /// Renames the file. If `durably`, it and its name are on disk when this returns.
    pub fn rename(self, target: &Path, may_replace: bool, durably: bool) -> io::Result<()> {
        if durably {
            self.file.sync_all()?;
        }
        let mut registry = registry();
        let path = registry.unfinished.take().expect("a temporary file is registered");
        if may_replace { path.persist(target) } else { path.persist_noclobber(target) }?;
        drop(registry);
        if durably && cfg!(unix) {
            File::open(folder_of(target))?.sync_all()?;
        }
        Ok(())
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        registry().unfinished = None;
    }
}
