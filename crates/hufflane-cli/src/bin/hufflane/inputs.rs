//! Which files to work on, and what their outputs are called.

use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};
use hufflane_cli::identity::Identity;
use hufflane_cli::messages::{is_dash, name_of};
use hufflane_cli::streams;
use walkdir::{DirEntry, WalkDir};

use crate::args::{Args, Mode, SUFFIX};
use crate::output::Destination;

#[cfg(unix)]
fn strip<'a>(name: &'a OsStr, suffix: &str) -> Option<&'a OsStr> {
    use std::os::unix::ffi::OsStrExt;
    name.as_bytes().strip_suffix(suffix.as_bytes()).map(OsStr::from_bytes)
}

#[cfg(not(unix))]
fn strip<'a>(name: &'a OsStr, suffix: &str) -> Option<&'a OsStr> {
    name.to_str()?.strip_suffix(suffix).map(OsStr::new)
}

/// As in gzip, the usual suffix is known beside the one that -S gives.
fn without_suffix(args: &Args, path: &Path) -> Option<PathBuf> {
    let name = path.file_name()?;
    let stems = [&args.suffix, SUFFIX].into_iter().filter_map(|suffix| strip(name, suffix));
    stems.into_iter().find(|stem| !stem.is_empty()).map(|stem| path.with_file_name(stem))
}

pub fn has_suffix(args: &Args, path: &Path) -> bool {
    without_suffix(args, path).is_some()
}

pub fn compressed_name(args: &Args, path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(&args.suffix);
    name.into()
}

pub fn restored_name(args: &Args, path: &Path) -> Result<PathBuf> {
    without_suffix(args, path).with_context(|| {
        format!("the name does not end in {}; say where to restore it with -o or -c", args.suffix)
    })
}

/// Refuses to start if the output for one file would be added to another that holds data.
pub fn check_none_is_stdout(args: &Args) -> Result<()> {
    let is_used = match args.mode() {
        Mode::List => true,
        Mode::Test => false,
        _ => args.stdout || args.files.iter().any(|path| is_dash(path)),
    };
    let metadata = streams::stdout()?.0.metadata();
    if is_used && metadata.is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0) {
        let below = |path: &PathBuf| {
            WalkDir::new(path).max_depth(if args.recursive { usize::MAX } else { 0 })
        };
        for entry in args.files.iter().flat_map(below).flatten() {
            let path = entry.path();
            if entry.depth() == 0 || (entry.file_type().is_file() && is_wanted(args, &entry)) {
                Destination::Stdout
                    .check_is_not(Identity::of_path(path))
                    .with_context(|| name_of(path))?;
            }
        }
    }
    Ok(())
}

/// The files named, with each folder replaced by what it holds if -r was given.
pub fn list(args: &Args) -> impl Iterator<Item = Result<PathBuf>> {
    args.files.iter().flat_map(move |path| {
        if !args.recursive || is_dash(path) || !path.is_dir() {
            return vec![Ok(path.clone())];
        }
        // Listed whole before any work, so that no output is taken for an input.
        let entries = WalkDir::new(path).min_depth(1).sort_by_file_name().into_iter();
        let wanted =
            entries.filter(|entry| entry.as_ref().map_or(true, |entry| is_wanted(args, entry)));
        let describe = |error: walkdir::Error| -> anyhow::Error {
            let name = name_of(error.path().unwrap_or(path));
            error
                .into_io_error()
                .map_or_else(|| anyhow!("a loop of links"), anyhow::Error::from)
                .context(name)
        };
        wanted.map(|entry| entry.map(DirEntry::into_path).map_err(describe)).collect()
    })
}

fn is_wanted(args: &Args, entry: &DirEntry) -> bool {
    let wants_compressed = matches!(args.mode(), Mode::Decompress | Mode::Test | Mode::List);
    if entry.file_type().is_file() {
        return has_suffix(args, entry.path()) == wants_compressed;
    }
    if !entry.file_type().is_dir() {
        args.warn(name_of(entry.path()), "left out, as it is not a regular file");
    }
    false
}
