//! Which files to work on, and what their outputs are called.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, ensure};
use hufflane_cli::messages::{is_dash, name_of, say};
use walkdir::{DirEntry, WalkDir};

use crate::args::{Args, Mode};

const EXTENSION: &str = "hfl";

fn is_compressed(path: &Path) -> bool {
    path.extension().is_some_and(|extension| extension == EXTENSION)
}

pub fn compressed_name(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(format!(".{EXTENSION}"));
    name.into()
}

pub fn restored_name(path: &Path) -> Result<PathBuf> {
    ensure!(
        is_compressed(path),
        "the name does not end in .{EXTENSION}; say where to restore it with -o or -c"
    );
    Ok(path.with_extension(""))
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
        return is_compressed(entry.path()) == wants_compressed;
    }
    if !entry.file_type().is_dir() && !args.quiet {
        say(format_args!(
            "hufflane: {}: left out, as it is not a regular file",
            name_of(entry.path())
        ));
    }
    false
}
