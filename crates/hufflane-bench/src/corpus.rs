//! The files to race on.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

pub struct Sample {
    pub name: String,
    pub bytes: Vec<u8>,
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    fs::read(path).with_context(|| format!("cannot read {}", path.display()))
}

/// The files of a folder by name, without empty ones and the two that describe them.
pub fn load(folder: &Path) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let entry = entry?;
        let (name, metadata) =
            (entry.file_name().to_string_lossy().into_owned(), fs::metadata(entry.path())?);
        if metadata.is_file()
            && metadata.len() > 0
            && !["SOURCES.md", "peers.tsv"].contains(&name.as_str())
        {
            samples.push(Sample { name, bytes: read(&entry.path())? });
        }
    }
    ensure!(!samples.is_empty(), "{} holds no files", folder.display());
    samples.sort_by(|a, b| a.name.cmp(&b.name));
    Ok(samples)
}

/// Each file, and the files of each folder.
pub fn load_all(paths: &[PathBuf]) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    for path in paths {
        if path.is_dir() {
            samples.extend(load(path)?);
        } else {
            let name = path.file_name().unwrap_or_default().to_string_lossy().into_owned();
            samples.push(Sample { name, bytes: read(path)? });
        }
    }
    Ok(samples)
}

/// The files one after another, over and over, cut at `len` bytes.
pub fn repeated(samples: &[Sample], len: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(len);
    for sample in samples.iter().cycle() {
        if bytes.len() == len {
            break;
        }
        bytes.extend_from_slice(&sample.bytes[..sample.bytes.len().min(len - bytes.len())]);
    }
    bytes
}
