//! The files to race on.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

/// Hufflane's largest block. Without a long window, no peer that is given joined files looks further back.
const WIDEST_WINDOW: usize = 1 << 20;

pub struct Sample {
    pub name: String,
    pub bytes: Vec<u8>,
}

pub fn read(path: &Path) -> Result<Vec<u8>> {
    let bytes = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    ensure!(!bytes.is_empty(), "{} is empty", path.display());
    Ok(bytes)
}

/// The files of a folder by name, without the two that describe them.
pub fn load(folder: &Path) -> Result<Vec<Sample>> {
    let mut samples = Vec::new();
    for entry in
        fs::read_dir(folder).with_context(|| format!("cannot list {}", folder.display()))?
    {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        let metadata = fs::metadata(entry.path())
            .with_context(|| format!("cannot read {}", entry.path().display()))?;
        if !metadata.is_file() || metadata.len() == 0 {
            eprintln!("leaving out {}, which is empty or no file", entry.path().display());
        } else if !["SOURCES.md", "peers.tsv"].contains(&name.as_str()) {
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
pub fn repeated(samples: &[Sample], len: usize) -> Result<Vec<u8>> {
    let period: usize = samples.iter().map(|sample| sample.bytes.len()).sum();
    ensure!(
        period >= WIDEST_WINDOW,
        "the files have {period} bytes in all; with under {WIDEST_WINDOW}, a codec could see them repeat"
    );
    let mut bytes = Vec::with_capacity(len);
    for sample in samples.iter().cycle() {
        if bytes.len() == len {
            break;
        }
        bytes.extend_from_slice(&sample.bytes[..sample.bytes.len().min(len - bytes.len())]);
    }
    Ok(bytes)
}

/// A folder's `peers.tsv`, which has the sizes of its files under codecs that are not raced.
pub struct Listing(Vec<HashMap<String, String>>);

impl Listing {
    /// `None` if the folder has none.
    pub fn of(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join("peers.tsv");
        if !path.exists() {
            return Ok(None);
        }
        let text = String::from_utf8(read(&path)?).context("peers.tsv is not text")?;
        let mut lines = text.lines().map(|line| line.split('\t').map(String::from));
        let columns = lines.next().context("peers.tsv is empty")?;
        Ok(Some(Self(lines.map(|cells| columns.clone().zip(cells).collect()).collect())))
    }

    /// The bytes in this column, over the sample's own.
    pub fn size(&self, sample: &Sample, column: &str) -> Option<f64> {
        let row = self.0.iter().find(|row| row.get("file") == Some(&sample.name))?;
        Some(row.get(column)?.parse::<f64>().ok()? / sample.bytes.len() as f64)
    }
}

pub fn names(samples: &[Sample]) -> Vec<&str> {
    samples.iter().map(|sample| &sample.name[..]).collect()
}
